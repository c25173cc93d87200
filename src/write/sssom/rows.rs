//! The rows of the table: those of mapping sets as they were, and a new one for any other mapping.

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};

use super::cells::{self, Cells, fill, inert};
use super::curies::Curies;
use super::verdicts::decimal;
use super::{Mapping, Selection, Verdict, Verdicts, input, slots};
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::kb::{AxiomId, number};
use crate::load::Loaded;
use crate::load::mappings::{MappingSet, Record};
use crate::load::sssom::is_negation;
use crate::owl::vocab::owl;

const UNSPECIFIED: &str = "semapv:UnspecifiedMatching";

/// The namespace of the record ids that elprob makes up.
const RECORDS: &str = "https://w3id.org/elprob/records/";

/// The justifications that `match_type` held before version 1.0.
const MATCH_TYPES: [(&str, &str); 5] = [
    ("Lexical", "semapv:LexicalMatching"),
    ("Logical", "semapv:LogicalReasoning"),
    ("HumanCurated", "semapv:ManualMappingCuration"),
    ("Complex", "semapv:CompositeMatching"),
    (
        "SemanticSimilarity",
        "semapv:SemanticSimilarityThresholdMatching",
    ),
];

pub struct Rows<'a> {
    loaded: &'a Loaded,
    pub cells: Vec<Cells>,
    pub curies: Curies<'a>,
    /// Whether all mappings come from one table, whose metadata then still holds for every row.
    pub has_one_source: bool,
    /// The number of selected axioms and cells that map no name to another.
    pub left_out: usize,
}

fn fill_verdict(cells: &mut Cells, verdict: &Verdict) {
    for (slot, value) in verdict.slots() {
        fill(cells, slot, inert(&value));
    }
}

impl<'a> Rows<'a> {
    pub fn new(loaded: &'a Loaded, resolution: &Resolution, selection: Selection) -> Self {
        let kb = &loaded.kb;
        let sets = &loaded.mapping_sets;
        let verdicts = Verdicts::new(sets, resolution);
        let records = sets.iter().flat_map(|set| &set.records);
        let mut written: FxHashSet<_> = records.filter_map(Record::axiom).collect();

        let is_new =
            |row: &Ruling| !written.contains(&row.number) && Mapping::of(kb, row.number).is_some();
        let mut rows = Self {
            loaded,
            cells: Vec::new(),
            curies: Curies::new(sets, &loaded.vocabulary.prefixes),
            has_one_source: sets.len() == 1 && !resolution.rows.iter().any(is_new),
            left_out: 0,
        };

        for set in sets {
            rows.add_set(set, &verdicts, selection);
        }
        if selection == Selection::Kept {
            rows.add_equivalences(&verdicts, &mut written);
        }
        for ruling in &resolution.rows {
            let verdict = Verdict::of(ruling);
            if written.contains(&ruling.number) || !verdict.is_in(selection) {
                continue;
            }
            match Mapping::of(kb, ruling.number) {
                Some(mapping) => rows.add_new(mapping, &verdict),
                None => rows.left_out += 1,
            }
        }

        rows.complete_record_ids();
        rows
    }

    /// Whether the set's confidence has no place in the output but in that of each row.
    pub fn multiplies_confidences(&self, set: &MappingSet) -> bool {
        let is_in_column = set.columns.iter().any(|it| it == slots::SET_CONFIDENCE);
        let is_in_metadata = input::slot(set, slots::SET_CONFIDENCE).is_some();
        is_in_column || is_in_metadata && !self.has_one_source
    }

    fn add_set(&mut self, set: &MappingSet, verdicts: &Verdicts, selection: Selection) {
        let columns = input::columns_of(set);
        let multiplies_confidences = self.multiplies_confidences(set);
        let of_set = if self.has_one_source {
            Vec::new()
        } else {
            input::propagated(set, &self.loaded.mapping_sets)
        };

        for record in &set.records {
            let Some(verdict) = verdicts.of_record(record).filter(|it| it.is_in(selection)) else {
                continue;
            };
            let mut cells = self.copy(record, set, &columns, &of_set);
            let has_ids = cells.contains_key("subject_id") && cells.contains_key("object_id");
            if set.alignment.is_some() && !has_ids {
                self.left_out += 1;
                continue;
            }

            if multiplies_confidences {
                let confidence = record.confidence.to_f64().value();
                fill(&mut cells, "confidence", confidence.to_string());
                cells.shift_remove(slots::SET_CONFIDENCE);
            }
            fill_verdict(&mut cells, &verdict);
            self.cells.push(cells);
        }
    }

    /// The cells of an input row, over those that it gets from its set.
    fn copy(
        &mut self,
        record: &Record,
        set: &MappingSet,
        columns: &[Option<String>],
        of_set: &[(String, String)],
    ) -> Cells {
        let own = columns
            .iter()
            .zip(&record.cells)
            .filter_map(|(slot, cell)| Some((slot.as_deref()?, cell)));
        let inherited = of_set.iter().map(|(slot, value)| (&**slot, &**value));
        let mut cells = Cells::new();
        for (slot, cell) in inherited.chain(own).filter(|(_, cell)| !cell.is_empty()) {
            fill(&mut cells, slot, self.respelt(slot, cell, set));
        }

        let old = MATCH_TYPES
            .iter()
            .find(|(old, _)| cells.get("match_type").is_some_and(|cell| cell == old));
        cells
            .entry("mapping_justification".into())
            .or_insert(old.map_or(UNSPECIFIED, |(_, new)| new).into());
        cells
    }

    /// A cell, with what the reader forgives spelt as the specification wants it.
    fn respelt(&mut self, slot: &str, cell: &str, set: &MappingSet) -> String {
        let is_reference = slots::REFERENCES.contains(&slot);
        let is_from_alignment = set.alignment.is_some();

        if is_reference && is_from_alignment {
            self.curies.contract(cell)
        } else if is_reference && slots::MULTI_VALUED.contains(&slot) {
            let rewrite = |reference: &String| self.curies.rewrite(reference, set);
            cells::joined(&cells::split(cell).iter().map(rewrite).collect::<Vec<_>>())
        } else if is_reference {
            self.curies.rewrite(cell, set)
        } else if slots::NUMBERS.contains(&slot) && cell.parse::<f64>().is_err() {
            number::parse(&cell.replacen(',', ".", 1))
                .map_or(cell.into(), |value| value.to_f64().value().to_string())
        } else if slot == "predicate_modifier" && is_negation(cell) {
            "Not".into()
        } else if is_from_alignment && slot.ends_with("_label") {
            inert(cell)
        } else {
            cell.into()
        }
    }

    /// Where both inclusions of a ptable's row are kept, they make one mapping.
    fn add_equivalences(&mut self, verdicts: &Verdicts, written: &mut FxHashSet<AxiomId>) {
        let kb = &self.loaded.kb;
        for coin in kb.coins() {
            let kept = |axiom| {
                let ruling = verdicts.ruling(axiom)?;
                let is_due = ruling.decision != Decision::Rejected && !written.contains(&axiom);
                is_due.then_some(ruling)
            };
            let [Some(inclusion), Some(converse)] = coin.axioms.map(kept) else {
                continue;
            };
            let Some(mapping) = Mapping::of(kb, inclusion.number) else {
                continue;
            };

            let equivalence = Mapping {
                predicate: owl::EQUIVALENT_CLASS,
                ..mapping
            };
            let verdict = Verdict {
                is_kept: true,
                prior: Some(coin.chances[2].to_f64().value()),
                posterior: inclusion.mutual_posterior,
                is_tie: inclusion.is_tie || converse.is_tie,
                ..Verdict::default()
            };
            self.add_new(equivalence, &verdict);
            written.extend(coin.axioms);
        }
    }

    fn add_new(&mut self, mapping: Mapping, verdict: &Verdict) {
        let kb = &self.loaded.kb;
        let mut cells = cells::of_triple(mapping.iris(kb), &kb.names, &mut self.curies);
        fill(&mut cells, "mapping_justification", UNSPECIFIED);
        let confidence = verdict.prior.map(decimal).unwrap_or_default();
        fill(&mut cells, "confidence", confidence);
        fill_verdict(&mut cells, verdict);
        self.cells.push(cells);
    }

    /// Either no row of a set has a `record_id`, or each has one of its own.
    fn complete_record_ids(&mut self) {
        if !self.cells.iter().any(|row| row.contains_key("record_id")) {
            return;
        }
        let mut taken = FxHashSet::default();
        for (number, row) in self.cells.iter_mut().enumerate() {
            let is_unique = |id: &String| taken.insert(id.clone());
            if !row.get("record_id").is_some_and(is_unique) {
                let digest = row.values().fold(Sha256::new(), Sha256::chain_update);
                let digest = format!("{:x}", digest.chain_update(number.to_string()).finalize());
                let prefix = self.curies.declare("record", RECORDS);
                fill(row, "record_id", format!("{prefix}:{}", &digest[..16]));
            }
        }
    }
}
