//! Frequencies of 0 that rows which are not used speak against.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::{Chunk, Says};
use crate::kb::{Axiom, Concept, Kb, Name};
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
    let (mut found, mut open) = (FxHashSet::from_iter([class]), vec![class]);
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

impl Table<'_> {
    /// A 0 rules out every kind of its phenotype, which the row that elprob cannot use would have prevented.
    pub(super) fn warn_of_sightings(&mut self, chunks: &[Chunk], zeros: &Zeros) {
        if zeros.is_empty() {
            return;
        }
        let parents = parents(&self.builder.kb);
        let mut cases = std::collections::BTreeMap::<u32, Case>::new();
        for chunk in chunks {
            let zeros_of = |id: &str| zeros.get(&self.builder.kb.names.find(&patient(id))?);
            let zeros: Vec<_> = chunk.diseases.keys().map(|id| zeros_of(id)).collect();
            for entry in &chunk.entries {
                let Says::Nothing {
                    reason,
                    is_sighting: true,
                } = entry.says
                else {
                    continue;
                };
                let Some(zeros) = zeros[entry.disease as usize] else {
                    continue;
                };
                let Some(seen) = self.known_class(triples::name(&chunk.terms[entry.term as usize]))
                else {
                    continue;
                };
                let (above, names) = (with_ancestors(seen, &parents), &self.builder.kb.names);
                for &(absent, line) in zeros.iter().filter(|(absent, _)| above.contains(absent)) {
                    let what = if seen == absent {
                        "it".into()
                    } else {
                        format!("{}, a kind of it", names.readable(seen))
                    };
                    let text = format!(
                        "the frequency of {} is 0, but line {} reports {what}; rows {} are not used",
                        names.readable(absent),
                        entry.line,
                        reason.text()
                    );
                    cases
                        .entry(line)
                        .or_insert(Case {
                            lines: vec![line],
                            text,
                        })
                        .lines
                        .push(entry.line);
                }
            }
        }
        self.remarks.warn_of_each(
            "frequencies of 0 beside a report",
            cases.into_values().collect(),
        );
    }
}
