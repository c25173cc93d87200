//! The rows of the table: those of SSSOM inputs as they were, and a new one for any other mapping.

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::curies::Curies;
use super::{Mapping, Selection, input, slots};
use crate::kb::{Axiom, AxiomId, Concept, Name, number};
use crate::load::Loaded;
use crate::load::mappings::{MappingSet, Record};

const UNSPECIFIED: &str = "semapv:UnspecifiedMatching";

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

/// By slot. An empty cell is not there.
pub type Cells = IndexMap<String, String>;

pub struct Rows<'a> {
    loaded: &'a Loaded,
    pub cells: Vec<Cells>,
    pub curies: Curies<'a>,
    /// Whether all mappings come from one SSSOM table, whose metadata then still holds for every row.
    pub has_one_source: bool,
    /// The number of selected axioms that are no mapping.
    pub left_out: usize,
}

/// An axiom between two names as subject, predicate and object.
fn as_triple(axiom: &Axiom) -> Option<(Name, &'static str, Name)> {
    use Concept::Class;
    Some(match axiom {
        Axiom::SubClassOf(Class(a), Class(b)) => (*a, "rdfs:subClassOf", *b),
        Axiom::ClassAssertion(Class(class), a) => (*a, "rdf:type", *class),
        Axiom::EquivalentClasses(all) | Axiom::DisjointClasses(all) => {
            let [Class(a), Class(b)] = **all else {
                return None;
            };
            (
                a,
                if matches!(axiom, Axiom::DisjointClasses(_)) {
                    "owl:disjointWith"
                } else {
                    "owl:equivalentClass"
                },
                b,
            )
        }
        Axiom::SubPropertyOf(chain, sup) if chain.len() == 1 => {
            (chain[0], "rdfs:subPropertyOf", *sup)
        }
        Axiom::EquivalentProperties(all) if all.len() == 2 => {
            (all[0], "owl:equivalentProperty", all[1])
        }
        Axiom::SameIndividual(all) if all.len() == 2 => (all[0], "owl:sameAs", all[1]),
        Axiom::DifferentIndividuals(all) if all.len() == 2 => (all[0], "owl:differentFrom", all[1]),
        _ => return None,
    })
}

fn decimal(value: f64) -> String {
    format!("{:.6}", value.clamp(0.0, 1.0))
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// Text from the ontology, on one line, and such that no spreadsheet runs it.
fn inert(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text
    }
}

fn fill(cells: &mut Cells, slot: &str, value: impl Into<String>) {
    let value = value.into();
    if value.is_empty() {
        cells.shift_remove(slot);
    } else {
        cells.insert(slot.into(), value);
    }
}

fn fill_decision(cells: &mut Cells, prior: f64, posterior: Option<f64>, reason: &str) {
    fill(cells, slots::PRIOR, decimal(prior));
    fill(
        cells,
        slots::POSTERIOR,
        posterior.map(decimal).unwrap_or_default(),
    );
    fill(cells, slots::REASON, inert(reason));
}

impl<'a> Rows<'a> {
    pub fn new(loaded: &'a Loaded, mappings: &[Mapping], selection: Selection) -> Self {
        let Loaded {
            kb,
            mapping_sets: sets,
            vocabulary,
            ..
        } = loaded;
        let by_axiom: FxHashMap<_, _> = mappings
            .iter()
            .map(|mapping| (mapping.axiom, mapping))
            .collect();
        let mut written: FxHashSet<_> = sets
            .iter()
            .flat_map(|set| &set.records)
            .filter_map(Record::axiom)
            .collect();
        let is_new = |mapping: &Mapping| {
            !written.contains(&mapping.axiom) && as_triple(kb.axiom(mapping.axiom)).is_some()
        };
        let has_one_source = sets.len() == 1 && !mappings.iter().any(is_new);
        let curies = Curies::new(sets, &vocabulary.prefixes);
        let mut rows = Self {
            loaded,
            cells: Vec::new(),
            curies,
            has_one_source,
            left_out: 0,
        };
        for set in sets {
            rows.add_set(set, &by_axiom, selection);
        }
        if selection == Selection::Kept {
            rows.add_equivalences(&by_axiom, &mut written);
        }
        let is_selected = |mapping: &&Mapping| mapping.is_kept == (selection == Selection::Kept);
        for mapping in mappings
            .iter()
            .filter(is_selected)
            .filter(|mapping| !written.contains(&mapping.axiom))
        {
            match as_triple(kb.axiom(mapping.axiom)) {
                Some(triple) => {
                    rows.add_new(triple, mapping.prior, mapping.posterior, &mapping.comment)
                }
                None => rows.left_out += 1,
            }
        }
        rows
    }

    fn add_set(
        &mut self,
        set: &MappingSet,
        by_axiom: &FxHashMap<AxiomId, &Mapping>,
        selection: Selection,
    ) {
        let columns = input::columns_of(set);
        let of_set = if self.has_one_source {
            Vec::new()
        } else {
            input::propagated(set)
        };
        for record in &set.records {
            let Some(mapping) = record.axiom().and_then(|axiom| by_axiom.get(&axiom)) else {
                continue;
            };
            // A denial stands where its axiom falls.
            if (mapping.is_kept != record.is_negated) != (selection == Selection::Kept) {
                continue;
            }
            let mut cells = self.copy(record, set, &columns, &of_set);
            if record.is_negated {
                let reason = if mapping.is_kept {
                    "the mapping that it denies is kept"
                } else {
                    ""
                };
                fill_decision(
                    &mut cells,
                    1.0 - mapping.prior,
                    mapping.posterior.map(|holds| 1.0 - holds),
                    reason,
                );
            } else {
                fill_decision(
                    &mut cells,
                    mapping.prior,
                    mapping.posterior,
                    &mapping.comment,
                );
            }
            self.cells.push(cells);
        }
    }

    /// The cells of an input row, with what the reader forgives spelt as the specification wants it.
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
            let value = if slots::REFERENCES.contains(&slot) {
                cell.split('|')
                    .map(|reference| self.curies.rewrite(reference, set))
                    .collect::<Vec<_>>()
                    .join("|")
            } else if slots::NUMBERS.contains(&slot) && cell.parse::<f64>().is_err() {
                number::parse(&cell.replacen(',', ".", 1))
                    .map_or(cell.into(), |value| value.to_f64().value().to_string())
            } else if slot == "predicate_modifier" {
                "Not".into()
            } else {
                cell.into()
            };
            fill(&mut cells, slot, value);
        }
        let old = MATCH_TYPES
            .iter()
            .find(|(old, _)| cells.get("match_type").is_some_and(|cell| cell == old));
        cells
            .entry("mapping_justification".into())
            .or_insert(old.map_or(UNSPECIFIED, |(_, new)| new).into());
        cells
    }

    /// Where both inclusions of a ptable's row are kept, they make one mapping.
    fn add_equivalences(
        &mut self,
        by_axiom: &FxHashMap<AxiomId, &Mapping>,
        written: &mut FxHashSet<AxiomId>,
    ) {
        let kb = &self.loaded.kb;
        for coin in kb.coins() {
            let kept = |axiom| {
                by_axiom
                    .get(&axiom)
                    .filter(|mapping| mapping.is_kept && !written.contains(&axiom))
            };
            let [Some(inclusion), Some(_)] = coin.axioms.map(kept) else {
                continue;
            };
            let Some((subject, _, object)) = as_triple(kb.axiom(inclusion.axiom)) else {
                continue;
            };
            let prior = coin.chances[2].to_f64().value();
            self.add_new(
                (subject, "owl:equivalentClass", object),
                prior,
                inclusion.mutual_posterior,
                "",
            );
            written.extend(coin.axioms);
        }
    }

    fn add_new(
        &mut self,
        (subject, predicate, object): (Name, &str, Name),
        prior: f64,
        posterior: Option<f64>,
        reason: &str,
    ) {
        let (names, mut cells) = (&self.loaded.kb.names, Cells::new());
        if names.is_anonymous(subject) || names.is_anonymous(object) {
            self.left_out += 1;
            return;
        }
        for (side, name) in [("subject", subject), ("object", object)] {
            fill(
                &mut cells,
                &format!("{side}_id"),
                self.curies.contract(names.iri(name)),
            );
            fill(
                &mut cells,
                &format!("{side}_label"),
                inert(names.label(name).unwrap_or_default()),
            );
        }
        fill(&mut cells, "predicate_id", predicate);
        fill(&mut cells, "mapping_justification", UNSPECIFIED);
        fill(&mut cells, "confidence", decimal(prior));
        fill_decision(&mut cells, prior, posterior, reason);
        self.cells.push(cells);
    }
}
