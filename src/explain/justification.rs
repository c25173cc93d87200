//! The certain axioms behind an inequality.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::proof::proofs;
use crate::el::{Extent, Theory};
use crate::findings::{Citation, Proof};
use crate::kb::{AxiomId, Constraint, Kb, Standing};
use crate::monitor::Monitor;
use crate::worlds::{Inequality, Slicer};

/// A minimal set of certain axioms under which an inequality holds, and how it follows from them.
#[derive(Default)]
pub struct Justification {
    pub axioms: Vec<Citation>,
    pub proofs: Vec<Proof>,
}

/// One for each inequality; None if that takes more than the monitor that `ration` makes for it.
///
/// The usual trace forgets certain premises, so this makes one in which the CBox is guarded too.
pub fn justifications(
    kb: &Kb,
    constraints: &[Constraint],
    inequalities: &[&Inequality],
    monitor: &Monitor,
    ration: fn(&Monitor) -> Monitor,
) -> Vec<Option<Justification>> {
    if inequalities.is_empty() {
        return Vec::new();
    }
    let own: IndexSet<_> = inequalities
        .iter()
        .flat_map(|each| each.axioms(constraints))
        .collect();
    let mut guarded: Vec<_> = own.iter().copied().chain(kb.cbox()).collect();
    guarded.sort_unstable();
    guarded.dedup();

    let may_fail = |axiom| own.contains(&axiom);
    let theory = Theory::with_goals(
        kb,
        &[],
        &guarded,
        &may_fail,
        Extent::Needed,
        &monitor.unrecorded(),
    );
    if theory.is_partial {
        return inequalities.iter().map(|_| None).collect();
    }

    let is_certain = |axiom| kb.standing(axiom) == Standing::Certain;
    let justify = |slicer: &mut Slicer, inequality: &&Inequality| {
        let axioms = inequality
            .prove(slicer, &theory, constraints, is_certain, &ration(monitor))
            .ok()??;
        Some(laid_out(kb, constraints, inequality, axioms))
    };
    inequalities
        .par_iter()
        .map_init(Slicer::default, justify)
        .collect()
}

/// With the axioms in the order of the proofs.
fn laid_out(
    kb: &Kb,
    constraints: &[Constraint],
    inequality: &Inequality,
    mut axioms: Vec<AxiomId>,
) -> Justification {
    axioms.sort_by_key(|&axiom| kb.origin(axiom));
    let proofs = proofs(kb, constraints, inequality, &axioms);

    let steps = proofs.iter().flat_map(|proof| &proof.steps);
    let order: IndexSet<_> = steps.map(|step| &step.axiom.text).collect();
    let mut axioms: Vec<_> = axioms
        .into_iter()
        .map(|axiom| Citation::of_axiom(kb, axiom))
        .collect();
    axioms.sort_by_cached_key(|axiom| order.get_index_of(&axiom.text).unwrap_or(usize::MAX));
    Justification { axioms, proofs }
}
