//! The YAML above the table.

use std::io;

use indexmap::IndexSet;
use sha2::{Digest, Sha256};
use yaml_rust2::yaml::Hash;
use yaml_rust2::{Yaml, YamlEmitter};

use super::curies::Curies;
use super::input::{common_licence, definitions, slot, string, values};
use super::rows::Rows;
use super::{Selection, slots};
use crate::load::Loaded;
use crate::load::mappings::MappingSet;
use crate::load::sssom::scalar;
use crate::owl::vocab::ep;

pub const NO_LICENCE: &str = "https://w3id.org/sssom/license/unspecified";
/// The namespace that the specification gives the extension slots that name no property.
const NO_PROPERTY: &str = "http://sssom.invalid/";

/// What the output must not take over from an input, since it is another set.
const REPLACED: [&str; 6] = [
    "curie_map",
    "mapping_set_id",
    "mapping_set_version",
    "mapping_set_source",
    "publication_date",
    "extension_definitions",
];

/// What the output takes over from the metadata of the inputs.
pub fn inherited(loaded: &Loaded, rows: &mut Rows) -> Hash {
    match &loaded.mapping_sets[..] {
        [only] if rows.has_one_source => of_only_source(only, rows),
        sets => of_several_sources(sets, &mut rows.curies),
    }
}

fn of_only_source(set: &MappingSet, rows: &mut Rows) -> Hash {
    let mut kept = Hash::new();
    for (key, value) in &set.metadata {
        let name = key.as_str().unwrap_or_default();
        let is_in_rows = name == slots::SET_CONFIDENCE && rows.multiplies_confidences(set);
        if !slots::is_plain(name) || REPLACED.contains(&name) || is_in_rows {
            continue;
        }

        let mut rewrite = |reference: &Yaml| {
            let reference = scalar(reference).unwrap_or_default();
            Yaml::String(rows.curies.rewrite(&reference, set))
        };
        let value = match value {
            Yaml::Array(all) if slots::REFERENCES.contains(&name) => {
                Yaml::Array(all.iter().map(rewrite).collect())
            }
            _ if slots::REFERENCES.contains(&name) => rewrite(value),
            Yaml::Array(_) | Yaml::Hash(_) if !slots::is_standard(name) => continue,
            _ => value.clone(),
        };
        kept.insert(key.clone(), value);
    }
    kept
}

/// The creators of all the sets, and their licence if they share one.
fn of_several_sources(sets: &[MappingSet], curies: &mut Curies) -> Hash {
    let mut ids = IndexSet::new();
    let mut labels = IndexSet::new();
    for set in sets {
        let own = |name| slot(set, name).map(values).unwrap_or_default();
        ids.extend(own("creator_id").iter().map(|id| curies.rewrite(id, set)));
        labels.extend(own("creator_label"));
    }

    let mut kept = Hash::new();
    insert_list(&mut kept, "creator_id", ids);
    insert_list(&mut kept, "creator_label", labels);
    if let Some(licence) = common_licence(sets) {
        kept.insert(string("license"), Yaml::String(licence));
    }
    kept
}

fn insert_list(slots: &mut Hash, name: &str, values: IndexSet<String>) {
    if !values.is_empty() {
        let values = values.into_iter().map(Yaml::String).collect();
        slots.insert(string(name), Yaml::Array(values));
    }
}

/// A slot that the specification lacks is valid only if the set defines it.
fn definition(name: &str, loaded: &Loaded, rows: &mut Rows) -> Option<Yaml> {
    if slots::is_standard(name) {
        return None;
    }
    let own_type = slots::OF_VERDICT
        .iter()
        .find(|(slot, _)| *slot == name)
        .map(|(_, datatype)| datatype.to_string());
    let find = |set| {
        Some((
            set,
            definitions(set).find(|stated| stated["slot_name"].as_str() == Some(name))?,
        ))
    };
    let stated = loaded
        .mapping_sets
        .iter()
        .find_map(find)
        .filter(|_| own_type.is_none());
    let [property, type_hint] = ["property", "type_hint"].map(|part| {
        stated.and_then(|(set, stated)| Some(rows.curies.rewrite(stated[part].as_str()?, set)))
    });
    let property = property.unwrap_or_else(|| {
        let (prefix, namespace) = if name == slots::POSTERIOR {
            ("ep", ep::NS)
        } else {
            ("undefined", NO_PROPERTY)
        };
        format!("{}:{name}", rows.curies.declare(prefix, namespace))
    });
    let mut parts = Hash::from_iter([
        (string("slot_name"), string(name)),
        (string("property"), string(&property)),
    ]);
    parts.extend(
        own_type
            .or(type_hint)
            .map(|datatype| (string("type_hint"), Yaml::String(datatype))),
    );
    Some(Yaml::Hash(parts))
}

fn comment(earlier: Option<&Yaml>, selection: Selection, columns: &[String]) -> String {
    let verb = if selection == Selection::Kept {
        "keeps"
    } else {
        "rejects"
    };
    let mut sentences = Vec::from_iter(earlier.and_then(scalar));
    sentences.push(format!(
        "The mappings that elprob resolve {verb} in the likeliest choice that can hold. The column \
         posterior is the probability of a row given that the choice can hold, assuming that the \
         mappings are independent."
    ));

    let notes = [
        (
            slots::APPROXIMATE,
            "is an approximation of it, where it could not be counted",
        ),
        (slots::TIE, "marks a row whose other decision is as likely"),
        (
            slots::NOT_CHECKED,
            "marks a row that was passed through without a check",
        ),
    ];
    for (slot, note) in notes {
        if columns.iter().any(|column| column == slot) {
            sentences.push(format!("The column {slot} {note}."));
        }
    }
    sentences.join(" ")
}

/// `table` is the text that follows. The set is named after it, so that the same result has the
/// same id.
pub fn of_output(
    loaded: &Loaded,
    rows: &mut Rows,
    columns: &[String],
    selection: Selection,
    table: &[u8],
) -> Hash {
    let mut rest = inherited(loaded, rows);
    let sources = (loaded.mapping_sets.iter())
        .flat_map(|set| ["mapping_set_id", "mapping_set_source"].map(|name| slot(set, name)));
    let sources = sources.flatten().flat_map(values).collect();
    insert_list(&mut rest, "mapping_set_source", sources);
    if !rest.contains_key(&string("license")) {
        rest.insert(string("license"), string(NO_LICENCE));
    }
    let comment = comment(rest.get(&string("comment")), selection, columns);
    rest.insert(string("comment"), Yaml::String(comment));

    let names: IndexSet<_> = rest
        .keys()
        .filter_map(Yaml::as_str)
        .chain(columns.iter().map(String::as_str))
        .collect();
    let is_of_1_1 = slots::SINCE_1_1.iter().any(|slot| names.contains(slot)) || has_escapes(rows);
    let definitions = names
        .into_iter()
        .filter_map(|name| definition(name, loaded, rows))
        .collect();

    let digest = format!("{:x}", Sha256::digest(table));
    let id = format!("https://w3id.org/elprob/mappings/{}", &digest[..16]);
    let mut all = Hash::new();
    if is_of_1_1 {
        all.insert(string("sssom_version"), string("1.1"));
    }
    all.insert(string("curie_map"), curie_map(&rows.curies));
    all.insert(string("mapping_set_id"), Yaml::String(id));
    all.extend(rest);
    all.insert(string("extension_definitions"), Yaml::Array(definitions));
    all
}

/// Version 1.0 has no way to escape a `|`.
fn has_escapes(rows: &Rows) -> bool {
    rows.cells.iter().flatten().any(|(slot, cell)| {
        (cell.contains("\\|") || cell.contains("\\\\")) && slots::MULTI_VALUED.contains(&&**slot)
    })
}

pub fn curie_map(curies: &Curies) -> Yaml {
    let entry = |(prefix, namespace)| (string(prefix), string(namespace));
    Yaml::Hash(curies.entries().into_iter().map(entry).collect())
}

/// The slots as YAML, with a `#` before each line.
pub fn comments(slots: Hash) -> io::Result<String> {
    let mut text = String::new();
    YamlEmitter::new(&mut text)
        .dump(&Yaml::Hash(slots))
        .map_err(io::Error::other)?;
    let lines = text.trim_start_matches("---\n").lines();
    Ok(lines.map(|line| format!("#{line}\n")).collect())
}
