//! A problem cut down to some of its features.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::bounds::presolve::HardConstraint;
use crate::sat::Propagator;
use crate::sat::horn::{Clause, Horn};
use crate::worlds::{Linear, Problem, World};

/// Every possible world of the whole is, on the features that are kept, a possible world of the
/// restriction, since that has only some of its clauses. Those that it lacks need an axiom that is
/// not kept, or derive nothing that is.
pub struct Restriction {
    /// Without rows.
    pub problem: Problem,
    /// The features of the whole that it has.
    features: IndexSet<usize, FxBuildHasher>,
}

impl Restriction {
    pub fn new(whole: &Problem, wanted: impl IntoIterator<Item = usize>) -> Self {
        let mut features = IndexSet::default();
        let mut compounds = IndexSet::<_, FxBuildHasher>::default();
        for feature in wanted {
            match feature.checked_sub(whole.axioms.len()) {
                None => _ = features.insert(feature),
                Some(compound) if compounds.insert(compound) => {
                    whole.compounds[compound]
                        .visit(true, &mut |axiom, _| _ = features.insert(axiom as usize));
                }
                Some(_) => {}
            }
        }

        let mut atoms: IndexSet<u32, FxBuildHasher> =
            features.iter().map(|&axiom| axiom as u32).collect();
        atoms.insert(whole.contradiction());
        let mut failures: Vec<_> = whole
            .failures
            .iter()
            .filter(|failure| atoms.contains(&failure.axiom))
            .cloned()
            .collect();
        let mut assumed: Vec<_> = features.iter().map(|&axiom| axiom as u32).collect();
        assumed.extend(
            failures
                .iter()
                .flat_map(|failure| &failure.ways)
                .filter_map(|&(witness, _)| witness),
        );
        let mut number = |atom| atoms.insert_full(atom).0 as u32;
        for failure in &mut failures {
            failure.axiom = number(failure.axiom);
            for (witness, goal) in &mut failure.ways {
                (*witness, *goal) = (witness.map(&mut number), number(*goal));
            }
        }

        let roots: Vec<_> = (0..atoms.len() as u32).collect();
        let reach = Propagator::new(&whole.horn, assumed);
        let mut number = |atom| atoms.insert_full(atom).0 as u32;
        let firing = whole
            .horn
            .clauses
            .iter()
            .filter(|clause| clause.body.iter().all(|&atom| reach.holds(atom)));
        let clauses = firing
            .map(|clause| {
                Clause::new(
                    number(clause.head),
                    clause.body.iter().map(|&atom| number(atom)),
                )
            })
            .collect();
        let mut horn = Horn {
            atom_count: atoms.len(),
            clauses,
        };
        horn.retain_toward(&roots);
        let local =
            |axiom: u32| features.get_index_of(&(axiom as usize)).unwrap_or_default() as u32;
        let problem = Problem {
            axioms: features.iter().map(|&axiom| whole.axioms[axiom]).collect(),
            compounds: compounds
                .iter()
                .map(|&compound| whole.compounds[compound].map(&local))
                .collect(),
            horn,
            failures,
            rows: Vec::new(),
        };
        features.extend(
            compounds
                .iter()
                .map(|compound| whole.axioms.len() + compound),
        );
        Self {
            problem: problem.simplified(),
            features,
        }
    }

    pub fn local(&self, feature: usize) -> Option<usize> {
        self.features.get_index_of(&feature)
    }

    /// The sum over the restriction's features, which must include all of its own.
    pub fn linear(&self, linear: &Linear) -> Linear {
        let local = |feature: &usize| {
            self.local(*feature)
                .expect("the restriction has the sum's features")
        };
        linear
            .iter()
            .map(|(feature, c)| (local(feature), c.clone()))
            .collect()
    }

    pub fn constraint(&self, constraint: &HardConstraint) -> HardConstraint {
        HardConstraint {
            terms: self.linear(&constraint.terms),
            bound: constraint.bound.clone(),
        }
    }

    /// The axioms of the whole that a world of the restriction makes true.
    pub fn true_axioms(&self, world: &World) -> Vec<u32> {
        world
            .ones()
            .take_while(|&axiom| axiom < self.problem.axioms.len())
            .map(|axiom| self.features[axiom] as u32)
            .collect()
    }
}
