//! Tables that make axioms uncertain. The header tells the kind.

mod axioms;
mod hpoa;
pub mod prefix_map;
mod ptable;
mod sheet;
mod sssom;
mod triples;
mod wilson;
mod yaml;

use indexmap::{IndexMap, IndexSet};

pub use self::sheet::Sheet;
use super::builder::Builder;
use super::vocabulary::{Lookup, Unknown, Vocabulary};
use crate::error::{Fault, Result, excerpt};
use crate::kb::{Name, Origin};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Axioms,
    Sssom,
    Hpoa,
}

/// Columns, each with the names that it may have.
type Columns = &'static [&'static [&'static str]];

/// A kind of table, the columns that mark it, and the columns of which it needs one for its numbers.
const KINDS: [(Kind, &[&str], Columns); 4] = [
    (Kind::Hpoa, &["database_id", "hpo_id"], &[&["frequency"]]),
    (Kind::Sssom, &["subject_id", "predicate_id", "object_id"], &[&["confidence"]]),
    (Kind::Axioms, &["axiom"], &axioms::NUMBERS),
    (Kind::Axioms, &["subject", "predicate", "object"], &axioms::NUMBERS),
];

/// The kind that a header marks, and the columns for numbers if it has none of them.
fn kind_of(header: &[String]) -> Option<(Kind, Option<Columns>)> {
    let has = |name: &&str| header.iter().any(|column| column == name);
    let &(kind, _, numbers) = KINDS.iter().find(|(_, marks, _)| marks.iter().all(has))?;
    Some((kind, (!numbers.iter().any(|names| names.iter().any(has))).then_some(numbers)))
}

/// One table on its way into the knowledge base.
pub struct Table<'a> {
    builder: &'a mut Builder,
    vocabulary: &'a Vocabulary,
    file: u32,
    /// The names that the ontology lacks.
    fresh: IndexSet<String>,
    /// The rows that were not used, counted by reason.
    unused: IndexMap<String, usize>,
}

/// Reads a table. Returns the individuals that it introduced and labelled.
pub fn read(
    name: &str,
    text: &str,
    builder: &mut Builder,
    vocabulary: &Vocabulary,
    confidence: Option<f64>,
) -> Result<Vec<Name>> {
    let file = builder.add_file(name);
    let mut table = Table { builder, vocabulary, file, fresh: IndexSet::new(), unused: IndexMap::new() };
    let text = if text.contains('\n') { text } else { &text.replace('\r', "\n") };
    let introduced = table.read(name, text, confidence).map_err(|fault| fault.in_file(name))?;
    let Table { builder, fresh, unused, .. } = table;
    if !fresh.is_empty() {
        let examples: Vec<_> = fresh.iter().take(3).map(|name| excerpt(name)).collect();
        let (count, examples) = (fresh.len(), examples.join(", "));
        builder.warnings.push(format!(
            "{name}: unknown names, which the ontology lacks, are taken as new: {count}, such as {examples}"
        ));
    }
    if !unused.is_empty() {
        let reasons: Vec<_> = unused.iter().map(|(reason, count)| format!("{count} {reason}")).collect();
        builder.warnings.push(format!("{name}: rows not used: {}", reasons.join(", ")));
    }
    Ok(introduced)
}

impl Table<'_> {
    fn read(&mut self, name: &str, text: &str, confidence: Option<f64>) -> Result<Vec<Name>, Fault> {
        let score = |header: &[String]| kind_of(header).map_or(0, |(_, lacking)| if lacking.is_some() { 1 } else { 2 });
        let found = Sheet::find(text, score, 2).and_then(|sheet| Some((kind_of(&sheet.header)?, sheet)));
        let Some(((kind, lacking), sheet)) = found else {
            if let Some(sheet) = ptable::sheet(name, text) {
                return self.read_ptable(&sheet).map(|()| Vec::new());
            }
            let help = "name the columns `axiom`, or `subject`, `predicate` and `object`; and `probability`, or `min` and `max`";
            return Err(Fault::new("the table has no header that elprob knows").near(1).help(help));
        };
        if let Some(numbers) = lacking {
            let names: Vec<_> = numbers.iter().map(|names| format!("`{}`", names[0])).collect();
            let what = if kind == Kind::Sssom { "SSSOM table" } else { "table" };
            return Err(Fault::new(format!("the {what} has no {} column", names.join(" or "))).near(sheet.header_line));
        }
        if sheet.is_empty() {
            self.builder.warnings.push(format!("{}: the table has no rows", self.builder.kb.place(self.origin(0))));
        }
        match kind {
            Kind::Axioms => self.read_axioms(&sheet).map(|()| Vec::new()),
            Kind::Sssom => self.read_sssom(&sheet).map(|()| Vec::new()),
            Kind::Hpoa => self.read_hpoa(&sheet, confidence),
        }
    }

    fn origin(&self, line: u32) -> Origin {
        Origin { file: self.file, line }
    }

    fn lookup(&mut self) -> Lookup<'_> {
        Lookup {
            names: &self.builder.kb.names,
            vocabulary: self.vocabulary,
            unknown: Unknown::Admit,
            fresh: &mut self.fresh,
        }
    }

    fn leave_out(&mut self, reason: &str) {
        match self.unused.get_mut(reason) {
            Some(count) => *count += 1,
            None => _ = self.unused.insert(reason.into(), 1),
        }
    }
}
