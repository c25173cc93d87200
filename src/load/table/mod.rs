//! Tables that make axioms uncertain. The header tells the kind.

pub mod alignment;
mod axioms;
mod hpoa;
pub mod mappings;
pub mod prefix_map;
mod ptable;
mod quotes;
mod remarks;
mod row;
mod sheet;
pub mod sssom;
mod terms;
mod triples;
mod yaml;

use std::path::{Path, PathBuf};

use self::alignment::{Alignment, is_alignment};
use self::mappings::MappingSet;
use self::remarks::Remarks;
pub use self::remarks::UnusedRows;
pub use self::sheet::Sheet;
use self::terms::Terms;
use super::Options;
use super::builder::Builder;
use super::vocabulary::{Lookup, Unknown, Vocabulary};
use crate::error::{Fault, Result};
use crate::fault::Faults;
use crate::kb::{Name, Origin};
use crate::syntax::bytes::{self, Unmarked};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Axioms,
    Sssom,
    Hpoa,
    Ptable,
}

/// Columns, each with the names that it may have.
type Columns = &'static [&'static [&'static str]];

/// A kind of table, the columns that mark it, and the columns of which it needs one for its numbers.
const KINDS: [(Kind, Columns, Columns); 5] = [
    (
        Kind::Hpoa,
        &[hpoa::DISEASE, hpoa::PHENOTYPE],
        &[&["frequency"]],
    ),
    // Mappings of literals may lack the ids of one side.
    (
        Kind::Sssom,
        &[
            &["subject_id"],
            &["predicate_id"],
            &["object_id", "object_label"],
        ],
        &[],
    ),
    (
        Kind::Sssom,
        &[&["subject_label"], &["predicate_id"], &["object_id"]],
        &[],
    ),
    (Kind::Axioms, &[&["axiom"]], &axioms::NUMBERS),
    (
        Kind::Axioms,
        &[&["subject"], &["predicate"], &["object"]],
        &axioms::NUMBERS,
    ),
];

/// The kind that a header marks, and the columns for numbers if it needs one and has none.
fn kind_of(header: &[String]) -> Option<(Kind, Option<Columns>)> {
    let has = |names: &&[&str]| header.iter().any(|column| names.contains(&&**column));
    let &(kind, _, numbers) = KINDS.iter().find(|(_, marks, _)| marks.iter().all(has))?;
    Some((
        kind,
        (!numbers.is_empty() && !numbers.iter().any(has)).then_some(numbers),
    ))
}

fn recognise<'a>(
    path: &Path,
    text: &'a str,
    options: &Options,
) -> Result<(Kind, Sheet<'a>), Fault> {
    let (kind, mut sheet) = find_header(path, text)?;
    sheet.trusts_quotes = options.is_as_released();
    Ok((kind, sheet))
}

fn find_header<'a>(path: &Path, text: &'a str) -> Result<(Kind, Sheet<'a>), Fault> {
    let score = |header: &[String]| {
        kind_of(header).map_or(0, |(_, lacking)| if lacking.is_some() { 1 } else { 2 })
    };
    match Sheet::find(text, score, 2).and_then(|sheet| Some((kind_of(&sheet.header)?, sheet))) {
        Some(((kind, None), sheet)) => Ok((kind, sheet)),
        Some(((_, Some(numbers)), sheet)) => {
            let names: Vec<_> = numbers.iter().map(|names| format!("`{}`", names[0])).collect();
            Err(Fault::new(format!("the table has no {} column", names.join(" or "))).near(sheet.header_line))
        }
        None if text.trim_start().starts_with("<?xml") => {
            let fault = Fault::new("this XML is not in the Alignment format");
            Err(fault.help("an ontology goes after -i").near(1))
        }
        None => ptable::sheet(path, text).map(|sheet| (Kind::Ptable, sheet)).ok_or_else(|| {
            let help = "name the columns `axiom`, or `subject`, `predicate` and `object`; and `probability`, or `min` and `max`";
            Fault::new("the table has no header that elprob knows").near(1).help(help)
        }),
    }
}

/// A table, read as far as it can be without the ontology.
pub struct Unbound {
    path: PathBuf,
    content: Content,
    warnings: Vec<&'static str>,
}

enum Content {
    /// HPOA is the large one. Its rows are taken apart while the ontology is read, and its text is let go.
    Annotations(hpoa::Annotations),
    Alignment(Alignment),
    Text(String),
    Unreadable(Fault),
}

impl Unbound {
    pub fn read(path: &Path, options: &Options) -> Result<Self> {
        let (text, storage) = bytes::read_text(path, Unmarked::Windows1252)?;
        let mut table = Self::parse(path, text, options);
        if storage.encoding == encoding_rs::WINDOWS_1252 && !table.declares_encoding() {
            let warning = "this is not UTF-8, so it is read as Windows-1252";
            table.warnings.insert(0, warning);
        }
        Ok(table)
    }

    /// An alignment that was given as an ontology.
    pub fn misplaced(path: &Path, text: String, options: &Options) -> Self {
        let mut table = Self::parse(path, text, options);
        let warning = "this is an alignment, so it is read as a table; give it with -p";
        table.warnings.insert(0, warning);
        table
    }

    fn parse(path: &Path, text: String, options: &Options) -> Self {
        let mut warnings = Vec::new();
        let content = Content::parse(path, text, options, &mut warnings);
        Self {
            path: path.into(),
            content: content.unwrap_or_else(Content::Unreadable),
            warnings,
        }
    }

    fn declares_encoding(&self) -> bool {
        let Content::Alignment(alignment) = &self.content else {
            return false;
        };
        let declaration = alignment.text.split('>').next().unwrap_or_default();
        let declaration = declaration.to_lowercase();
        declaration.contains("encoding") && !declaration.contains("utf")
    }
}

impl Content {
    fn parse(
        path: &Path,
        mut text: String,
        options: &Options,
        warnings: &mut Vec<&str>,
    ) -> Result<Self, Fault> {
        if !text.contains('\n') {
            text = text.replace('\r', "\n");
        }
        if is_alignment(&text) {
            let alignment = Alignment::parse(text)?;
            if alignment.cells.is_empty() {
                warnings.push("the alignment has no cells");
            }
            return Ok(Self::Alignment(alignment));
        }

        let (kind, sheet) = recognise(path, &text, options)?;
        if sheet.is_empty() {
            warnings.push("the table has no rows");
        }
        if kind == Kind::Hpoa {
            return hpoa::Annotations::parse(&sheet).map(Self::Annotations);
        }
        Ok(Self::Text(text))
    }
}

/// What the tables leave behind besides their axioms and constraints.
#[derive(Default)]
pub struct Tables {
    /// The individuals that they introduced and labelled.
    pub introduced: Vec<Name>,
    pub mapping_sets: Vec<MappingSet>,
    pub unused: Vec<UnusedRows>,
    /// Every file that was read or looked for.
    pub paths: Vec<PathBuf>,
    has_counts: bool,
    lacks_a_confidence: bool,
}

/// One table on its way into the knowledge base.
struct Table<'a> {
    builder: &'a mut Builder,
    vocabulary: &'a Vocabulary,
    options: &'a Options,
    all: &'a mut Tables,
    file: u32,
    remarks: Remarks,
}

/// Adds the tables in order. Fails with the bad rows of them all.
pub fn add(
    tables: Vec<Unbound>,
    builder: &mut Builder,
    vocabulary: &mut Vocabulary,
    options: &Options,
) -> Result<Tables> {
    let (mut all, mut faults) = (Tables::default(), Faults::default());
    if options.is_as_in_version_1 {
        builder.replacements = Default::default();
    }
    for Unbound {
        path,
        content,
        warnings,
    } in tables
    {
        let name = bytes::name_of(&path);
        builder
            .warnings
            .extend(warnings.iter().map(|warning| format!("{name}: {warning}")));
        let file = builder.add_file(&name);
        let mut table = Table {
            builder,
            vocabulary,
            options,
            all: &mut all,
            file,
            remarks: Remarks::default(),
        };
        let mut bad_rows = table.read(&path, content).err().unwrap_or_default();
        let remarks = table.remarks;
        if options.is_strict {
            bad_rows.extend(remarks.unused.refusals());
        }
        faults.extend(bad_rows.of_file(&name));
        builder.warnings.extend(remarks.warnings(&name));
        all.unused.push(remarks.unused.of_file(name));
        all.paths.push(path);
        vocabulary.refresh();
    }
    faults.into_result().map_err(Faults::merged)?;
    vocabulary.table_prefixes = all
        .mapping_sets
        .iter()
        .flat_map(|set| set.prefixes.clone())
        .collect();
    builder.warnings.extend(idle_flags(&all, options));
    Ok(all)
}

/// A warning for each flag about tables that these tables give nothing to do.
fn idle_flags(tables: &Tables, options: &Options) -> impl Iterator<Item = String> {
    let flags = [
        (
            "--confidence",
            options.confidence.is_some() && !tables.has_counts,
            "no HPOA table has counts",
        ),
        (
            "--sssom-confidence",
            options.sssom_confidence.is_some() && tables.mapping_sets.is_empty(),
            "no table is SSSOM",
        ),
        (
            "--scores",
            options.has_scores
                && tables.mapping_sets.is_empty()
                && options.probability_properties.is_empty(),
            "no table is SSSOM or an alignment",
        ),
        (
            "--default-confidence",
            options.default_confidence.is_some() && !tables.lacks_a_confidence,
            "no SSSOM mapping that is used lacks a confidence",
        ),
    ];
    flags
        .into_iter()
        .filter(|(_, is_idle, _)| *is_idle)
        .map(|(flag, _, why)| format!("{flag} has no effect: {why}"))
}

impl Table<'_> {
    fn read(&mut self, path: &Path, content: Content) -> Result<(), Faults> {
        match content {
            Content::Unreadable(fault) => Err(fault.into()),
            Content::Annotations(annotations) => self.read_hpoa(annotations),
            Content::Alignment(alignment) => self.read_alignment(alignment),
            Content::Text(text) => match recognise(path, &text, self.options)? {
                (Kind::Sssom, sheet) => self.read_sssom(path, &sheet),
                (Kind::Ptable, sheet) => self.read_ptable(&sheet),
                (_, sheet) => self.read_axioms(&sheet),
            },
        }
    }

    fn origin(&self, line: u32) -> Origin {
        Origin {
            file: self.file,
            line,
        }
    }

    /// What the names on a line mean.
    fn terms(&mut self, line: u32) -> Terms<'_> {
        let Remarks {
            fresh, obsolete, ..
        } = &mut self.remarks;
        let lookup = Lookup {
            names: &self.builder.kb.names,
            vocabulary: self.vocabulary,
            unknown: Unknown::Admit,
            fresh,
        };
        Terms {
            lookup,
            replacements: &self.builder.replacements,
            obsolete,
            line,
        }
    }

    /// Extra columns are ignored, but one that looks like a misspelt column of numbers deserves a word.
    fn warn_of_near_misses(&mut self, sheet: &Sheet, known: &[&str]) {
        for name in sheet
            .header
            .iter()
            .filter(|name| !known.contains(&name.as_str()))
        {
            if let Some(near) = known
                .iter()
                .find(|known| strsim::damerau_levenshtein(name, known) <= known.len() / 4 + 1)
            {
                let text = format!(
                    "the column {} is ignored; did you mean `{near}`?",
                    crate::error::excerpt(name)
                );
                self.remarks.warn(sheet.header_line, text);
            }
        }
    }
}
