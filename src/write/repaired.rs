//! The tables of a knowledge base as one, with the nearest numbers that can all hold.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::report::tsv::push_row;
use crate::error::{Fault, Result, excerpt};
use crate::kb::number::exact;
use crate::kb::{AxiomId, Constraint, Kb, Origin, Ratio, Shape, Style};
use crate::load::Loaded;

/// One row of the table. Without a constraint, it only gives an id.
struct Entry<'a> {
    axiom: AxiomId,
    id: Option<&'a str>,
    stated: Option<&'a Constraint>,
    widened: Option<&'a Constraint>,
}

impl Entry<'_> {
    /// The new value of an exact probability. A least widening leaves no slack, so every
    /// distribution gives the axiom the end that was moved.
    fn probability(&self) -> Option<&Ratio> {
        let stated = self.stated.filter(|stated| stated.lower == stated.upper)?;
        match self.widened {
            Some(widened) if widened.lower != stated.lower => widened.lower.as_ref(),
            Some(widened) => widened.upper.as_ref(),
            None => stated.lower.as_ref(),
        }
    }

    /// The new ends of what is no exact probability.
    fn interval(&self) -> Option<&Constraint> {
        let stated = self.stated.filter(|stated| stated.lower != stated.upper)?;
        Some(self.widened.unwrap_or(stated))
    }

    /// What was stated, if that has changed.
    fn before(&self) -> Option<String> {
        let stated = self.widened.and(self.stated)?;
        Some(match (&stated.lower, &stated.upper) {
            (Some(lower), Some(upper)) if lower == upper => exact(lower),
            (Some(lower), Some(upper)) => format!("{} to {}", exact(lower), exact(upper)),
            (Some(lower), None) => format!("at least {}", exact(lower)),
            (None, upper) => format!("at most {}", exact(upper.as_ref()?)),
        })
    }
}

#[derive(Clone, Copy)]
enum Column {
    Id,
    Subject,
    Predicate,
    Object,
    Axiom,
    Probability,
    Min,
    Max,
    Stated,
}

impl Column {
    fn name(self) -> &'static str {
        match self {
            Self::Id => "id",
            Self::Subject => "subject",
            Self::Predicate => "predicate",
            Self::Object => "object",
            Self::Axiom => "axiom",
            Self::Probability => "probability",
            Self::Min => "min",
            Self::Max => "max",
            Self::Stated => "stated",
        }
    }

    fn cell(self, kb: &Kb, entry: &Entry) -> Option<String> {
        let axiom = kb.axiom(entry.axiom);
        let iri = |name| format!("<{}>", kb.names.iri(name));
        match self {
            Self::Id => entry.id.map(String::from),
            Self::Subject => Some(iri(axiom.triple()?.subject)),
            Self::Predicate => predicate(kb, entry.axiom).map(String::from),
            Self::Object => Some(iri(axiom.triple()?.object)),
            Self::Axiom => Some(kb.axiom_text(axiom, Style::Functional)),
            Self::Probability => entry.probability().map(exact),
            Self::Min => entry.interval()?.lower.as_ref().map(exact),
            Self::Max => entry.interval()?.upper.as_ref().map(exact),
            Self::Stated => entry.before(),
        }
    }
}

/// None unless three cells give the axiom back, whatever the ontology knows of their names.
fn predicate(kb: &Kb, axiom: AxiomId) -> Option<&'static str> {
    let triple = kb.axiom(axiom).triple()?;
    match triple.shape {
        _ if kb.names.is_anonymous(triple.subject) => None,
        Shape::Type => Some("rdf:type"),
        Shape::SubClassOf => Some("rdfs:subClassOf"),
        _ => None,
    }
}

/// The files of the tables are the last that were loaded.
fn is_in_a_table(loaded: &Loaded, origin: Origin) -> bool {
    let count = loaded.kb.files.len();
    (count - loaded.unused_rows.len()..count).contains(&(origin.file as usize))
}

pub struct RepairedTable<'a> {
    kb: &'a Kb,
    entries: Vec<Entry<'a>>,
}

impl<'a> RepairedTable<'a> {
    /// `kb` is that of `loaded` with what `--coherent` and `--distinct` add, and `widened` has the
    /// new constraint for some of its numbers. Fails if a table cannot stand for the repair.
    pub fn new(loaded: &Loaded, kb: &'a Kb, widened: &'a [(u32, Constraint)]) -> Result<Self> {
        let widened: FxHashMap<_, _> = widened.iter().map(|(at, new)| (*at, new)).collect();
        let mut entries = Vec::new();
        for (number, stated) in (0..).zip(&kb.constraints) {
            let widened = widened.get(&number).copied();
            let origin = stated.origins.first().copied().unwrap_or_default();
            let refusal = |cause: &str, help: &str| {
                let text = excerpt(&kb.constraint_text(stated, Style::Readable));
                let fault = Fault::new(format!("{cause}: {text}")).help(help);
                let file = kb.files.get(origin.file as usize);
                Err(fault
                    .near(origin.line)
                    .in_file(file.map_or("", String::as_str)))
            };

            match (is_in_a_table(loaded, origin), stated.sole_axiom()) {
                (true, Some(axiom)) => entries.push(Entry {
                    axiom,
                    id: kb.id(axiom),
                    stated: Some(stated),
                    widened,
                }),
                (true, None) => {
                    return refusal(
                        "the repaired table cannot hold a constraint on two axioms",
                        "for a ptable, `--on-conflict relax` lists the changes",
                    );
                }
                (false, _) if widened.is_some() => {
                    return refusal(
                        "the nearest repair changes a constraint that is in no table",
                        "mend it where it is stated, or move it to a table",
                    );
                }
                (false, _) => {}
            }
        }

        let mut table = Self { kb, entries };
        table.add_other_ids(loaded);
        Ok(table)
    }

    /// Queries, and the ontology's constraints, may use an id that only a table gave.
    fn add_other_ids(&mut self, loaded: &Loaded) {
        let kb = self.kb;
        let written: FxHashSet<_> = self.entries.iter().filter_map(|entry| entry.id).collect();
        for id in kb.ids().filter(|id| !written.contains(id)) {
            let Some(axiom) = kb.with_id(id) else {
                continue;
            };
            // An anonymous individual of the ontology cannot be named in another file.
            let text = kb.axiom_text(kb.axiom(axiom), Style::Functional);
            let is_anonymous = text.split(['(', ' ']).any(|word| word.starts_with("_:"));
            if !is_anonymous || is_in_a_table(loaded, kb.origin(axiom)) {
                self.entries.push(Entry {
                    axiom,
                    id: Some(id),
                    stated: None,
                    widened: None,
                });
            }
        }
    }

    /// Only those that are needed, so that a table of scores comes back in its own shape.
    fn columns(&self) -> Vec<Column> {
        let any = |test: &dyn Fn(&Entry) -> bool| self.entries.iter().any(test);
        let mut columns = Vec::new();
        if any(&|entry| entry.id.is_some()) {
            columns.push(Column::Id);
        }

        if any(&|entry| predicate(self.kb, entry.axiom).is_none()) {
            columns.push(Column::Axiom);
        } else {
            columns.extend([Column::Subject, Column::Predicate, Column::Object]);
        }

        let has_intervals = any(&|entry| entry.interval().is_some());
        if !has_intervals || any(&|entry| entry.probability().is_some()) {
            columns.push(Column::Probability);
        }
        if has_intervals {
            columns.extend([Column::Min, Column::Max]);
        }
        columns.push(Column::Stated);
        columns
    }

    pub fn write(&self, sink: &mut dyn Write) -> io::Result<()> {
        let columns = self.columns();
        let header: Vec<_> = columns.iter().map(|column| column.name()).collect();
        writeln!(sink, "{}", header.join("\t"))?;

        let mut line = String::new();
        for entry in &self.entries {
            let cell = |column: &Column| column.cell(self.kb, entry).unwrap_or_default();
            let cells: Vec<_> = columns.iter().map(cell).collect();
            let cells: Vec<_> = cells.iter().map(String::as_str).collect();
            line.clear();
            push_row(&mut line, &cells);
            sink.write_all(line.as_bytes())?;
        }
        Ok(())
    }
}
