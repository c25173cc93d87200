//! Satisfiability, and conflicts with the certain axioms that link them.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::{Job, Notes, OnConflict};
use crate::bounds::{Core, MinimalCore, Solver};
use crate::certificate::{Certificate, Repair};
use crate::el::{Extent, Theory};
use crate::error::Result;
use crate::explain::proof::proofs;
use crate::findings::{Citation, Conflict, Probability, Proof};
use crate::kb::{Constraint, Ratio, Standing};
use crate::monitor::Monitor;
use crate::worlds::{Inequality, Slicer};

/// The certain axioms under which an inequality holds, and how it follows from them.
#[derive(Default)]
pub(super) struct Links {
    pub axioms: Vec<Citation>,
    pub proofs: Vec<Proof>,
}

/// `0 ≥ 1`, which holds in every world just if there is none.
fn absurdity() -> Inequality {
    Inequality {
        constant: Ratio::ONE,
        ..Inequality::default()
    }
}

impl Job<'_> {
    /// The verdict is in the notes. There is no certificate where a limit was reached.
    pub fn check(&self, wants_certificate: bool) -> Result<(Option<Certificate>, Notes)> {
        let (theory, mut notes) = self.theory(&self.guarded(&[]), Extent::Needed)?;
        if !theory.is_consistent() {
            notes.conflicts = vec![self.inconsistency()];
            return Ok((
                wants_certificate
                    .then(|| Certificate::of_conflict(self.kb, &Ratio::ONE, &absurdity())),
                notes,
            ));
        }
        let mut solver = Solver::new(
            &theory,
            &self.kb.constraints,
            self.method,
            false,
            &self.monitor,
        );
        let cores = solver.decide();
        self.count_conflicts(&solver, &cores, &mut notes.summary);
        let cores = self.minimal_cores(&solver, &cores);
        notes.conflicts = self.conflicts(&cores);
        (notes.summary.undecided, notes.is_unfinished) =
            (solver.is_undecided && cores.is_empty(), solver.is_undecided);
        let certificate = match cores.iter().find_map(|core| core.gap.as_ref()) {
            _ if !wants_certificate => None,
            Some((gap, inequality)) => Some(Certificate::of_conflict(self.kb, gap, inequality)),
            None => solver
                .distributions()
                .map(|parts| Certificate::of_satisfiability(self.kb, &parts))
                .filter(|_| cores.is_empty()),
        };
        Ok((certificate, notes))
    }

    fn optional_work(&self) -> Monitor {
        self.monitor
            .for_optional_work(self.on_conflict == OnConflict::Fail)
    }

    pub(super) fn inconsistency(&self) -> Conflict {
        let links = self
            .links(&self.kb.constraints, &[&absurdity()])
            .pop()
            .flatten();
        let is_minimal = links.is_some();
        let Links { axioms, proofs } = links.unwrap_or_default();
        Conflict {
            constraints: Vec::new(),
            axioms,
            proofs,
            gap: None,
            is_minimal,
        }
    }

    /// One for each core, in their order.
    pub(super) fn minimal_cores(&self, solver: &Solver, cores: &[Core]) -> Vec<MinimalCore> {
        if cores.is_empty() {
            return Vec::new();
        }
        self.monitor.phase("explain conflicts", cores.len());
        cores
            .par_iter()
            .map_init(Slicer::default, |slicer, core| {
                solver.minimise(slicer, core, &self.optional_work())
            })
            .inspect(|_| self.monitor.step())
            .collect()
    }

    /// What is about to be done to the unsatisfiable parts.
    pub(super) fn repairs(&self, solver: &Solver, cores: &[Core]) -> Vec<Repair> {
        let repair = |(core, minimal): (&Core, MinimalCore)| Repair {
            constraints: solver.parts.all[core.part as usize].constraints.to_vec(),
            is_skipped: self.on_conflict == OnConflict::Skip,
            conflict: minimal.gap,
        };
        cores
            .iter()
            .zip(self.minimal_cores(solver, cores))
            .map(repair)
            .collect()
    }

    /// The worst first.
    pub(super) fn conflicts(&self, cores: &[MinimalCore]) -> Vec<Conflict> {
        let inequalities: Vec<_> = cores
            .iter()
            .filter_map(|core| core.gap.as_ref())
            .map(|(_, inequality)| inequality)
            .collect();
        let mut links = self.links(&self.kb.constraints, &inequalities).into_iter();
        let conflict = |core: &MinimalCore| {
            let mut constraints: Vec<_> = core
                .constraints
                .iter()
                .map(|&number| &self.kb.constraints[number as usize])
                .collect();
            constraints.sort_by_key(|constraint| &constraint.origins);
            let Links { axioms, proofs } = core
                .gap
                .as_ref()
                .and_then(|_| links.next()?)
                .unwrap_or_default();
            Conflict {
                constraints: constraints
                    .into_iter()
                    .map(|constraint| Citation::of_constraint(self.kb, constraint))
                    .collect(),
                axioms,
                proofs,
                gap: core.gap.as_ref().map(|(gap, _)| Probability(gap.clone())),
                is_minimal: core.is_minimal,
            }
        };
        let mut conflicts: Vec<_> = cores.iter().map(conflict).collect();
        conflicts.sort_by(|a, b| b.gap.cmp(&a.gap));
        conflicts
    }

    /// For each inequality, a minimal set of certain axioms under which it holds; None if that takes too long.
    ///
    /// The usual trace forgets certain premises, so this makes one in which the CBox is guarded too.
    pub(super) fn links(
        &self,
        constraints: &[Constraint],
        inequalities: &[&Inequality],
    ) -> Vec<Option<Links>> {
        if inequalities.is_empty() {
            return Vec::new();
        }
        let kb = self.kb;
        let mut guarded: Vec<_> = inequalities
            .iter()
            .flat_map(|inequality| inequality.axioms(constraints))
            .chain(kb.cbox())
            .collect();
        guarded.sort_unstable();
        guarded.dedup();
        let theory = Theory::in_time(
            kb,
            &[],
            &guarded,
            Extent::Needed,
            &self.monitor.unrecorded(),
        );
        if theory.is_partial {
            return inequalities.iter().map(|_| None).collect();
        }
        let link = |slicer: &mut Slicer, inequality: &&Inequality| {
            let is_certain = |axiom| kb.standing(axiom) == Standing::Certain;
            let mut axioms = inequality
                .prove(
                    slicer,
                    &theory,
                    constraints,
                    is_certain,
                    &self.optional_work(),
                )
                .ok()??;
            axioms.sort_by_key(|&axiom| kb.origin(axiom));
            let proofs = proofs(kb, constraints, inequality, &axioms);
            let mut axioms: Vec<_> = axioms
                .into_iter()
                .map(|axiom| Citation::of_axiom(kb, axiom))
                .collect();
            let steps = proofs
                .iter()
                .flat_map(|proof| &proof.steps)
                .map(|step| &step.axiom.text);
            let order: IndexSet<_> = steps.collect();
            axioms
                .sort_by_cached_key(|axiom| order.get_index_of(&axiom.text).unwrap_or(usize::MAX));
            Some(Links { axioms, proofs })
        };
        inequalities
            .par_iter()
            .map_init(Slicer::default, link)
            .collect()
    }
}
