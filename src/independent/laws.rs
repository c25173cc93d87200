//! What a draw must not derive, if some model is to fit it.

use smallvec::{SmallVec, smallvec};

use crate::el::{Atom, Body, Entailment, Theory};
use crate::kb::{AxiomId, Entity};

/// One way for an axiom to be false: its witness exists, and none of these bodies holds.
#[derive(Clone)]
pub struct Way {
    /// [`Atom::CERTAIN`] where a witness can affect nothing else.
    pub witness: Atom,
    pub refutations: SmallVec<[Body; 2]>,
}

/// All the ways for an axiom to be false.
pub type Ways = SmallVec<[Way; 1]>;

impl Way {
    /// The ways of an axiom that the theory guards.
    pub fn of_axiom(theory: &Theory, axiom: AxiomId) -> Ways {
        let ways = theory.view().ways(axiom).iter();
        ways.map(|way| Self {
            witness: way.witness,
            refutations: smallvec![Body::of([way.goal])],
        })
        .collect()
    }

    /// The way for an axiom about `subject` that these bodies derive. All is true of an empty
    /// class.
    pub fn about(theory: &Theory, subject: Entity, bodies: impl IntoIterator<Item = Body>) -> Self {
        let is_empty = theory
            .emptiness(subject)
            .filter(|_| matches!(subject, Entity::Class(_)));
        let refutations = bodies
            .into_iter()
            .chain(is_empty.map(|atom| Body::of([atom])))
            .collect();
        Self {
            witness: theory.witness(subject),
            refutations,
        }
    }

    /// The ways for an entailment not to hold.
    pub fn of_entailment(theory: &Theory, entailment: Entailment) -> Ways {
        let not_below = |sub, sup| {
            let is_below = theory.subsumption(sub, sup);
            Self::about(
                theory,
                Entity::Class(sub),
                is_below.map(|atom| Body::of([atom])),
            )
        };
        match entailment {
            Entailment::Empty(class) => smallvec![Self::about(theory, Entity::Class(class), [])],
            Entailment::Equivalent([a, b]) => smallvec![not_below(a, b), not_below(b, a)],
        }
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.refutations.iter().flat_map(|body| body.atoms())
    }
}

/// One of the ways must stay open.
pub struct Law {
    /// If there is one, the law says that this axiom is false, and binds only in the draws that say
    /// so.
    pub axiom: Option<AxiomId>,
    pub ways: Ways,
}

impl Law {
    pub fn of_consistency(theory: &Theory) -> impl Iterator<Item = Self> {
        let way = |&body| Way {
            witness: Atom::CERTAIN,
            refutations: smallvec![body],
        };
        let denials = theory.trace.derivations(Atom::CONTRADICTION).iter();
        denials.map(move |body| Self {
            axiom: None,
            ways: smallvec![way(body)],
        })
    }

    pub fn of_axiom(theory: &Theory, axiom: AxiomId) -> Self {
        Self {
            axiom: Some(axiom),
            ways: Way::of_axiom(theory, axiom),
        }
    }

    pub fn witnesses(&self) -> impl Iterator<Item = Atom> {
        self.ways
            .iter()
            .map(|way| way.witness)
            .filter(|&witness| witness != Atom::CERTAIN)
    }
}
