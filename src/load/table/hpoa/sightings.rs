//! Frequencies of 0 that rows which are not used speak against.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::{Chunk, Entry, Reason, Says};
use crate::kb::{Axiom, Concept, Kb, Name, Names};
use crate::load::table::remarks::Case;
use crate::load::table::{Table, triples};
use crate::load::vocabulary::patient;

/// By patient, the phenotypes whose frequency is 0, each with its first line.
pub type Zeros = FxHashMap<Name, Vec<(Name, u32)>>;

/// The named superclasses that the certain axioms give each class outright.
fn parents(kb: &Kb) -> FxHashMap<Name, Vec<Name>> {
    let mut parents = FxHashMap::<_, Vec<_>>::default();
    let mut add = |sub: &Concept, sup: &Concept| {
        let Concept::Class(sub) = sub else { return };
        let conjuncts = if let Concept::And(all) = sup {
            all
        } else {
            std::slice::from_ref(sup)
        };
        let names = conjuncts.iter().filter_map(|sup| {
            if let Concept::Class(name) = sup {
                Some(*name)
            } else {
                None
            }
        });
        parents.entry(*sub).or_default().extend(names);
    };
    for axiom in kb.cbox().flat_map(|id| kb.el_axioms(id)) {
        match axiom {
            Axiom::SubClassOf(sub, sup) => add(sub, sup),
            Axiom::EquivalentClasses(all) => {
                // Along a ring, each member reaches all the others.
                for (sub, sup) in all.iter().zip(all.iter().cycle().skip(1)) {
                    add(sub, sup);
                }
                for sup in all.iter().skip(2) {
                    add(&all[0], sup);
                }
            }
            _ => {}
        }
    }
    parents
}

fn with_ancestors(class: Name, parents: &FxHashMap<Name, Vec<Name>>) -> FxHashSet<Name> {
    let mut found = FxHashSet::from_iter([class]);
    let mut open = vec![class];
    while let Some(class) = open.pop() {
        open.extend(
            parents
                .get(&class)
                .into_iter()
                .flatten()
                .filter(|&&parent| found.insert(parent)),
        );
    }
    found
}

/// A row that is not used, and reports that a patient shows a phenotype.
struct Sighting {
    phenotype: Name,
    line: u32,
    reason: Reason,
}

impl Sighting {
    /// The warning for a frequency of 0 of its phenotype, or of an ancestor.
    fn against(&self, absent: Name, names: &Names) -> String {
        let what = if self.phenotype == absent {
            "it".into()
        } else {
            format!("{}, a kind of it", names.readable(self.phenotype))
        };
        format!(
            "the frequency of {} is 0, but line {} reports {what}; rows {} are not used",
            names.readable(absent),
            self.line,
            self.reason.text()
        )
    }
}

impl Table<'_> {
    /// A 0 rules out every kind of its phenotype,
    /// which the row that elprob cannot use would have prevented.
    pub(super) fn warn_of_sightings(&mut self, chunks: &[Chunk], zeros: &Zeros) {
        if zeros.is_empty() {
            return;
        }
        let parents = parents(&self.builder.kb);

        let mut cases = BTreeMap::<u32, Case>::new();
        for chunk in chunks {
            let zeros_of = |id: &str| zeros.get(&self.builder.kb.names.find(&patient(id))?);
            let zeros: Vec<_> = chunk.diseases.keys().map(|id| zeros_of(id)).collect();

            for entry in &chunk.entries {
                let Some(zeros) = zeros[entry.disease as usize] else {
                    continue;
                };
                let Some(sighting) = self.sighting(entry, chunk) else {
                    continue;
                };

                let above = with_ancestors(sighting.phenotype, &parents);
                for &(absent, line) in zeros.iter().filter(|(absent, _)| above.contains(absent)) {
                    let case = cases.entry(line).or_insert_with(|| Case {
                        lines: vec![line],
                        text: sighting.against(absent, &self.builder.kb.names),
                    });
                    case.lines.push(sighting.line);
                }
            }
        }

        let cases = cases.into_values().collect();
        self.remarks
            .warn_of_each("frequencies of 0 beside a report", cases);
    }

    fn sighting(&mut self, entry: &Entry, chunk: &Chunk) -> Option<Sighting> {
        let Says::Nothing {
            reason,
            is_sighting: true,
        } = entry.says
        else {
            return None;
        };
        let term = triples::name(&chunk.terms[entry.term as usize]);
        Some(Sighting {
            phenotype: self.known_class(term)?,
            line: entry.line,
            reason,
        })
    }
}
