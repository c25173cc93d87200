//! The YAML of a mapping set: in the comments above its table, or in a file beside it.

use std::path::{Path, PathBuf};

use yaml_rust2::Yaml;
use yaml_rust2::yaml::Hash;

use crate::error::{Error, Fault, excerpt};
use crate::kb::Ratio;
use crate::kb::number::parse_probability;
use crate::load::table::sheet::Sheet;
use crate::load::table::{Table, prefix_map, yaml};
use crate::syntax::bytes::{self, Unmarked};

/// The slots that change what the rows mean.
const DECISIVE: [&str; 4] = [
    "curie_map",
    "mapping_set_confidence",
    "subject_type",
    "object_type",
];

#[derive(Default)]
pub struct Metadata {
    pub slots: Hash,
    pub prefixes: Vec<(String, String)>,
    pub confidence: Option<Ratio>,
}

impl Metadata {
    pub fn text(&self, slot: &str) -> Option<String> {
        self.slots
            .get(&Yaml::String(slot.into()))
            .and_then(yaml::scalar)
    }

    /// Adds slots that were parsed from `text`. They win over those that it has.
    fn add(&mut self, slots: Hash, text: &str) -> Result<(), Fault> {
        for (slot, value) in slots.into_iter().filter(|(_, value)| !value.is_null()) {
            match slot.as_str() {
                Some("curie_map") => {
                    let entries = prefix_map::entries(&with_iris_only(&value), text)?;
                    self.prefixes
                        .retain(|(known, _)| entries.iter().all(|(prefix, _)| prefix != known));
                    self.prefixes.extend(entries);
                }
                Some(name @ "mapping_set_confidence") => {
                    let confidence = parse_probability(&yaml::scalar(&value).unwrap_or_default());
                    self.confidence = Some(
                        confidence
                            .map_err(|fault| fault.within(name).near(yaml::line_of(name, text)))?,
                    );
                }
                _ => {}
            }
            self.slots.replace(slot, value);
        }
        Ok(())
    }
}

/// A prefix whose namespace is no IRI counts as undeclared,
/// and gets that warning if a mapping uses it.
fn with_iris_only(map: &Yaml) -> Yaml {
    let Yaml::Hash(entries) = map else {
        return map.clone();
    };
    let entries = entries
        .iter()
        .filter(|(_, namespace)| namespace.as_str().is_some_and(|iri| iri.contains(':')));
    Yaml::Hash(
        entries
            .map(|(prefix, namespace)| (prefix.clone(), namespace.clone()))
            .collect(),
    )
}

/// Where the metadata of `x.sssom.tsv`, or of `x.tsv`, may stand.
fn places_beside(table: &Path) -> Vec<PathBuf> {
    let Some(name) = table
        .file_name()
        .and_then(|name| name.to_str())
        .filter(|_| !bytes::is_stdin(table))
    else {
        return Vec::new();
    };
    let name = name.strip_suffix(".gz").unwrap_or(name);
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let stem = stem.strip_suffix(".sssom").unwrap_or(stem);
    ["yml", "yaml"]
        .map(|extension| table.with_file_name(format!("{stem}.sssom.{extension}")))
        .into()
}

fn read_file(path: &Path, metadata: &mut Metadata) -> Result<(), Fault> {
    let name = bytes::name_of(path);
    let (text, _) = bytes::read_text(path, Unmarked::Refuse).map_err(|error| match error {
        Error::Input(error) => Fault(error),
        other => Fault::new(other.to_string()),
    })?;
    let added = yaml::parse(&text).and_then(|document| match document {
        Yaml::Hash(slots) => metadata.add(slots, &text),
        Yaml::Null => Ok(()),
        _ => Err(Fault::new("the metadata of a mapping set is not a YAML map").near(1)),
    });
    added.map_err(|fault| fault.of_file(&name))
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether the line gives one of the short slots its value, so that what follows is a remark,
/// however indented.
fn is_complete(line: &str) -> bool {
    let is_short = |slot: &str| slot != "curie_map" && DECISIVE.contains(&slot);
    line.split_once(':').is_some_and(|(slot, value)| {
        is_short(slot.trim()) && !["", ">", "|", ">-", "|-"].contains(&value.trim())
    })
}

/// The lines of each slot, with the number of the first.
fn blocks(lines: &[String]) -> Vec<(u32, Vec<&str>)> {
    let mut blocks: Vec<(u32, Vec<&str>)> = Vec::new();
    for (number, line) in (1..).zip(lines).filter(|(_, line)| !line.trim().is_empty()) {
        let is_decisive = DECISIVE
            .iter()
            .any(|slot| line.trim_start().starts_with(slot));
        let goes_on = |first: &str| {
            indent(line) > indent(first) || line.trim_start().starts_with(['-', '}', ']'])
        };
        match blocks.last_mut() {
            Some((_, block)) if !is_decisive && goes_on(block[0]) && !is_complete(block[0]) => {
                block.push(line)
            }
            _ => blocks.push((number, vec![line])),
        }
    }
    blocks
}

/// A `curie_map` that is no YAML, as far as its lines are `prefix: namespace`.
fn loose_prefixes(block: &[&str]) -> Yaml {
    let inline = block[0]
        .split_once('{')
        .map_or("", |(_, entries)| entries.trim_end_matches('}'))
        .split(',');
    let word = |text: &str| {
        Yaml::String(
            text.split_whitespace()
                .next()
                .unwrap_or("")
                .trim_matches(['"', '\''])
                .into(),
        )
    };
    let pairs = inline
        .chain(block[1..].iter().copied())
        .filter_map(|entry| entry.split_once(':'));
    Yaml::Hash(
        pairs
            .map(|(prefix, namespace)| (word(prefix), word(namespace)))
            .collect(),
    )
}

impl Table<'_> {
    pub(super) fn metadata(
        &mut self,
        path: Option<&Path>,
        sheet: &Sheet,
    ) -> Result<Metadata, Fault> {
        let mut metadata = Metadata::default();
        let places = path.map(places_beside).unwrap_or_default();
        self.builder.paths.extend(places.clone());
        if let Some(beside) = places
            .iter()
            .find(|place| place.exists() && !self.options.is_as_in_version_1)
        {
            read_file(beside, &mut metadata)?;
        }

        let lines = sheet.comments();
        let text = lines.join("\n");
        let slots = match yaml::parse(&text) {
            Ok(Yaml::Hash(slots)) if is_whole(&slots, &lines) => slots,
            _ => self.slot_by_slot(&lines)?,
        };
        metadata.add(slots, &text)?;
        Ok(metadata)
    }

    /// People write remarks among the metadata.
    /// One line that is no YAML must not cost the others their meaning.
    fn slot_by_slot(&mut self, lines: &[String]) -> Result<Hash, Fault> {
        let mut slots = Hash::new();
        for (line, block) in blocks(lines) {
            let slot = block[0].split_once(':').map_or("", |(slot, _)| slot.trim());
            match yaml::parse(&block.join("\n")) {
                Ok(Yaml::Hash(parsed)) if slot != "curie_map" || has_prefixes(&parsed) => {
                    slots.extend(parsed)
                }
                _ if slot == "curie_map" => {
                    self.remarks.warn(
                        line,
                        "the curie_map is not valid YAML, and is read line by line".into(),
                    );
                    slots.insert(Yaml::String(slot.into()), loose_prefixes(&block));
                }
                Err(fault) if DECISIVE.contains(&slot) => {
                    return Err(fault.within(slot).on_line(line));
                }
                Err(fault) if !slot.is_empty() => {
                    self.remarks.warn(
                        line,
                        format!(
                            "the metadata {} is ignored: {}",
                            excerpt(slot),
                            fault.0.cause
                        ),
                    );
                }
                _ => {}
            }
        }
        Ok(slots)
    }
}

fn has_prefixes(slots: &Hash) -> bool {
    let map = slots.get(&Yaml::String("curie_map".into()));
    map.is_some_and(|map| map.is_hash() || map.is_array() || map.is_null())
}

/// Uneven indents can end a document early, or tuck a slot into another, without being an error.
fn is_whole(slots: &Hash, lines: &[String]) -> bool {
    let is_written = |slot: &str| {
        lines
            .iter()
            .any(|line| line.trim_start().starts_with(&format!("{slot}:")))
    };
    let is_read = |slot: &str| {
        if slot == "curie_map" {
            has_prefixes(slots)
        } else {
            slots.contains_key(&Yaml::String(slot.into()))
        }
    };
    let runs_on = |pair: &[String]| is_complete(&pair[0]) && indent(&pair[1]) > indent(&pair[0]);
    DECISIVE
        .iter()
        .all(|slot| is_read(slot) || !is_written(slot))
        && !lines.windows(2).any(runs_on)
}
