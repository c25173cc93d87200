//! The Alignment format, which matchers write. Each cell is read as a row of a mapping set.

mod document;

pub use self::document::{Alignment, Cell, EXTENSIONS, is_alignment};
use super::Table;
use super::mappings::{MappingSet, Record, Usage};
use super::row::with_point;
use super::sssom::meaning::{EntityType, Meaning};
use crate::error::{Fault, excerpt};
use crate::fault::Faults;
use crate::kb::number::parse_probability;
use crate::owl::vocab::skos;
use crate::syntax::bytes::is_absolute;

/// The slots of SSSOM that a cell fills.
const COLUMNS: [&str; 7] = [
    "subject_id",
    "subject_label",
    "predicate_id",
    "object_id",
    "object_label",
    "confidence",
    "comment",
];

/// What SKOS calls any relation between two vocabularies.
const SOME_RELATION: &str = "http://www.w3.org/2004/02/skos/core#mappingRelation";

/// The predicate for a relation: a sign, its name, its class in the Alignment API, or an IRI.
fn predicate(relation: &str) -> Option<&str> {
    let name = relation.trim_start_matches("fr.inrialpes.exmo.align.impl.rel.");
    match name {
        "" | "=" | "≡" | "Equivalence" | "EquivRelation" => Some(skos::EXACT_MATCH),
        "<" | "<=" | "⊑" | "SubsumedBy" | "SubsumedRelation" => Some(skos::BROAD_MATCH),
        ">" | ">=" | "⊒" | "Subsumes" | "SubsumeRelation" => Some(skos::NARROW_MATCH),
        _ if relation.contains("://") => Some(relation),
        _ => None,
    }
}

impl Table<'_> {
    pub(super) fn read_alignment(&mut self, alignment: Alignment) -> Result<(), Faults> {
        let mut records = Vec::new();
        let mut faults = Faults::default();
        for cell in &alignment.cells {
            match self.read_cell(cell) {
                Ok(record) => records.push(record),
                Err(fault) => faults.push(fault.on_line(cell.line)),
            }
        }
        faults.into_result()?;

        self.all.mapping_sets.push(MappingSet {
            file: self.file,
            metadata: Default::default(),
            prefixes: Vec::new(),
            columns: COLUMNS.map(String::from).into(),
            records,
            alignment: Some(alignment),
        });
        Ok(())
    }

    fn read_cell(&mut self, cell: &Cell) -> Result<Record, Fault> {
        if let Some(iri) = cell.entities.iter().flatten().find(|iri| !is_absolute(iri)) {
            let cause = format!("the entity {} is not a full IRI", excerpt(iri));
            return Err(Fault::new(cause));
        }
        let measure = match &*cell.measure {
            "" => None,
            text => Some(parse_probability(&with_point(text))?),
        };

        let predicate = predicate(&cell.relation);
        let triple = match (&cell.entities, predicate) {
            ([Some(subject), Some(object)], Some(predicate)) => {
                Some([subject, predicate, object].map(String::from))
            }
            _ => None,
        };
        let meaning = match (&triple, predicate) {
            (Some(triple), _) => {
                self.meaning_of(triple, &cell.relation, [EntityType::Open; 2], cell.line)?
            }
            (None, Some(_)) => Meaning::Unused("that map a composed entity".into()),
            (None, None) => Meaning::Unused(format!(
                "with the relation {}, which is none of =, < and >",
                excerpt(&cell.relation)
            )),
        };

        let usage = match meaning {
            Meaning::Unused(reason) => self.leave_unchecked(reason, cell.line),
            Meaning::Axiom(axiom) => {
                let confidence = self.confidence_or_default(measure.clone());
                let chance = self.chance_of_score(confidence);
                Usage::States(self.add_mapping(axiom, chance, cell.line)?)
            }
        };
        Ok(Record {
            cells: self.cells_of(cell),
            line: cell.line,
            triple,
            usage,
            is_negated: false,
            is_curated: false,
            confidence: self.confidence_or_one(measure),
        })
    }

    /// In the order of [`COLUMNS`].
    fn cells_of(&self, cell: &Cell) -> csv::StringRecord {
        let names = &self.builder.kb.names;
        let label = |iri| names.find(iri).and_then(|name| names.label(name));
        let [subject, object] = [0, 1].map(|side| cell.entities[side].as_deref().unwrap_or(""));
        let (predicate, comment) = match predicate(&cell.relation) {
            Some(predicate) => (predicate, String::new()),
            None => (SOME_RELATION, format!("relation {}", cell.relation)),
        };
        csv::StringRecord::from(vec![
            subject,
            label(subject).unwrap_or(""),
            predicate,
            object,
            label(object).unwrap_or(""),
            &cell.measure,
            &comment,
        ])
    }
}
