//! Lays one axiom over names on a finished trace, so that a query needs no new saturation.

use std::sync::LazyLock;

use smallvec::SmallVec;

use super::overlay::{Interest, Overlay};
use super::{Atom, Body, Consequence, Inference, Theory, Way};
use crate::kb::{AxiomId, Entity, Triple};
use crate::monitor::{Monitor, Stopped};

/// The inferences that one more axiom, [`Theory::probe_axiom`], adds to the trace.
#[derive(Default)]
pub struct Probe {
    /// Sorted by head.
    pub inferences: SmallVec<[Inference; 4]>,
    new_atoms: usize,
    way: Option<Way>,
    /// Sorted. None if it is not known which axioms it can help to derive.
    targets: Option<Vec<AxiomId>>,
}

impl Probe {
    /// Records that, of the axioms that may have to be false, it makes a difference to these at
    /// most.
    pub fn restrict_to(&mut self, mut axioms: Vec<AxiomId>) {
        axioms.sort_unstable();
        self.targets = Some(axioms);
    }

    pub fn may_derive(&self, axiom: AxiomId) -> bool {
        self.targets
            .as_ref()
            .is_none_or(|targets| targets.binary_search(&axiom).is_ok())
    }
}

/// A theory, with or without a probe.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub theory: &'a Theory,
    pub probe: &'a Probe,
}

impl<'a> View<'a> {
    pub fn atom_count(self) -> usize {
        self.theory.trace.atom_count() + self.probe.new_atoms
    }

    /// Whether the atom is the goal of a probe that only [asks](Theory::ask).
    pub fn is_asked(self, atom: Atom) -> bool {
        self.probe.way.is_some_and(|way| way.goal == atom)
    }

    pub fn ways(self, axiom: AxiomId) -> &'a [Way] {
        self.theory
            .ways
            .get(axiom.index())
            .map_or(self.probe.way.as_slice(), |ways| ways)
    }

    pub fn derivations(self, atom: Atom) -> impl Iterator<Item = Body> + 'a {
        let added = &self.probe.inferences[self
            .probe
            .inferences
            .partition_point(|inference| inference.head < atom)..];
        let added = added
            .iter()
            .take_while(move |inference| inference.head == atom)
            .map(|inference| inference.body);
        // A probe that derives atoms of the trace can make a detour useful.
        let detours = self
            .theory
            .tables
            .detours
            .get()
            .filter(|_| self.probe.way.is_some() || self.probe.inferences.is_empty());
        let traced = self.theory.trace.numbered_derivations(atom);
        traced
            .filter(move |(number, _)| detours.is_none_or(|detours| !detours.contains(*number)))
            .map(|(_, body)| body)
            .chain(added)
    }
}

impl Theory {
    pub fn view(&self) -> View<'_> {
        static NO_PROBE: LazyLock<Probe> = LazyLock::new(Probe::default);
        View {
            theory: self,
            probe: &NO_PROBE,
        }
    }

    /// A probe that tells when the axiom must be true. It derives nothing from the axiom.
    pub fn ask(&self, consequence: &Consequence) -> Probe {
        let subject = consequence.triple.left();
        let emptiness = self
            .emptiness(subject)
            .filter(|_| matches!(subject, Entity::Class(_)));
        let vacuous = emptiness.map(|is_empty| Body::of([is_empty]));
        self.probe_for(subject, consequence.bodies.iter().copied().chain(vacuous))
    }

    /// The same without the proofs from an empty subject. The trace has the consequences of the
    /// others in every context, but not of those.
    pub fn ask_derived(&self, consequence: &Consequence) -> Probe {
        self.probe_for(
            consequence.triple.left(),
            consequence.bodies.iter().copied(),
        )
    }

    fn probe_for(&self, subject: Entity, bodies: impl Iterator<Item = Body>) -> Probe {
        let goal = Atom(self.trace.atom_count() as u32);
        let inferences = bodies.map(|body| Inference { head: goal, body }).collect();
        Probe {
            inferences,
            new_atoms: 1,
            targets: None,
            way: Some(Way {
                witness: self.witness(subject),
                goal,
                context: self.saturation.index.concept(subject),
            }),
        }
    }

    /// A probe that tells what follows from the axiom.
    pub fn assume(
        &self,
        triple: Triple,
        interest: Interest,
        monitor: &Monitor,
    ) -> Result<Probe, Stopped> {
        let log = Overlay::new(self, triple, interest).saturate(monitor)?;
        let mut inferences = log.inferences;
        inferences.sort_by_key(|inference| inference.head);
        Ok(Probe {
            inferences: inferences.into(),
            new_atoms: log.atom_count as usize - self.trace.atom_count(),
            way: None,
            targets: None,
        })
    }
}
