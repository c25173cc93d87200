//! Tells whether some model has a growing list of axioms true and false, and if not, why.
//!
//! It decides what [`is_possible`](super::is_possible) does, under `--coherent` and `--distinct`,
//! but each assumption costs only what follows from it.

mod setting;
mod witnesses;

pub use self::setting::Setting;
use super::incremental::{self, Derived, Incremental};
use super::index::{ConceptId, Fact};
use super::normaliser::Counterexample;
use super::{Atom, Forbidden};
use crate::kb::AxiomId;
use crate::monitor::{Monitor, Stopped};

/// That an axiom is true, or that it is false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Assumption {
    pub axiom: AxiomId,
    pub holds: bool,
}

impl Assumption {
    pub fn holding(axiom: AxiomId) -> Self {
        Self { axiom, holds: true }
    }

    pub fn failing(axiom: AxiomId) -> Self {
        Self {
            axiom,
            holds: false,
        }
    }
}

/// Assumptions that no model meets.
#[derive(Clone, Default)]
pub struct Nogood {
    /// An axiom that holds comes after those that it builds on.
    pub assumptions: Vec<Assumption>,
    /// Unless one of these were allowed.
    pub forbidden: Vec<Forbidden>,
    /// Whether the ontology's being inconsistent is among the outcomes.
    pub is_inconsistency: bool,
    /// The instances that it also takes for granted. There are none once it leaves this module.
    witnesses: Vec<ConceptId>,
}

impl Nogood {
    pub fn against_a_flag(assumptions: Vec<Assumption>, forbidden: Forbidden) -> Self {
        Self {
            assumptions,
            forbidden: vec![forbidden],
            ..Self::default()
        }
    }

    /// The axioms that it assumes to have this truth value.
    pub fn axioms(&self, holds: bool) -> impl Iterator<Item = AxiomId> {
        let alike = self
            .assumptions
            .iter()
            .filter(move |each| each.holds == holds);
        alike.map(|each| each.axiom)
    }

    fn forbid(&mut self, forbidden: Forbidden) {
        if self
            .forbidden
            .iter()
            .all(|known| known.entailment != forbidden.entailment)
        {
            self.forbidden.push(forbidden);
        }
    }
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    saturation: incremental::Mark,
    failing: usize,
    emptied: usize,
}

pub struct Checker<'a> {
    setting: &'a Setting<'a>,
    saturation: Incremental<'a>,
    /// The axioms that are assumed to be false, in order, and by axiom.
    failing: Vec<AxiomId>,
    is_failing: Vec<bool>,
    /// The empty classes that some `--distinct` covers.
    emptied: Vec<ConceptId>,
}

type Verdict = Result<Option<Nogood>, Stopped>;

impl<'a> Checker<'a> {
    /// The CBox must be consistent and, under `--coherent`, leave no class empty. If the flags
    /// still cannot be met together, the result says why.
    pub fn new(setting: &'a Setting, monitor: &Monitor) -> Result<Result<Self, Nogood>, Stopped> {
        let mut checker = Self {
            setting,
            saturation: Incremental::new(&setting.base),
            failing: Vec::new(),
            is_failing: vec![false; setting.base.ways.len()],
            emptied: setting.certainly_empty.clone(),
        };
        for &class in &setting.compulsory_witnesses {
            checker.saturation.inhabit(class);
        }
        Ok(match checker.settle(monitor)? {
            Some(nogood) => Err(nogood),
            None => Ok(checker),
        })
    }

    /// Adds the assumption, unless no model is left then. After [`Stopped`], the checker must go
    /// back to a checkpoint.
    pub fn assume(&mut self, assumption: Assumption, monitor: &Monitor) -> Verdict {
        let Assumption { axiom, holds } = assumption;
        let before = self.checkpoint();
        let mut nogood = None;
        if holds {
            self.saturation.switch_on(axiom);
        } else if !std::mem::replace(&mut self.is_failing[axiom.index()], true) {
            self.failing.push(axiom);
            nogood = self.derivation_of(axiom);
        }

        if nogood.is_none() {
            nogood = self.settle(monitor)?;
        }
        if nogood.is_some() {
            self.undo(before);
        }
        Ok(nogood)
    }

    /// Adds all of the assumptions, or none.
    pub fn assume_all(
        &mut self,
        assumptions: impl IntoIterator<Item = Assumption>,
        monitor: &Monitor,
    ) -> Verdict {
        let before = self.checkpoint();
        for assumption in assumptions {
            if let Some(nogood) = self.assume(assumption, monitor)? {
                self.undo(before);
                return Ok(Some(nogood));
            }
        }
        Ok(None)
    }

    /// Whether the assumptions could take the place of any others on the same axioms. Those others
    /// must all be that the axiom is false. Nothing changes.
    pub fn suppose(&mut self, assumptions: &[Assumption], monitor: &Monitor) -> Verdict {
        let mut lifted = Vec::new();
        for &Assumption { axiom, holds } in assumptions {
            if holds && std::mem::take(&mut self.is_failing[axiom.index()]) {
                lifted.push(axiom);
            }
        }

        let before = self.checkpoint();
        let verdict = self.assume_all(assumptions.iter().copied(), monitor);
        self.undo(before);
        for axiom in lifted {
            self.is_failing[axiom.index()] = true;
        }
        verdict
    }

    /// A nogood within the given one that needs all its assumptions. The checker must have none.
    pub fn minimise(&mut self, mut nogood: Nogood, monitor: &Monitor) -> Result<Nogood, Stopped> {
        let start = self.checkpoint();
        let mut undecided = nogood.assumptions.clone();
        while !undecided.is_empty() {
            // The assumption that tips the balance is needed, and those after it are not.
            let before = self.checkpoint();
            let mut tipping = undecided.len() - 1;
            for (at, &assumption) in undecided[..tipping].iter().enumerate() {
                if self.assume(assumption, monitor)?.is_some() {
                    tipping = at;
                    break;
                }
            }
            self.undo(before);

            let needed = undecided[tipping];
            undecided.truncate(tipping);
            if let Some(smaller) = self.assume(needed, monitor)? {
                nogood = smaller;
                break;
            }
        }
        self.undo(start);
        Ok(nogood)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            saturation: self.saturation.mark(),
            failing: self.failing.len(),
            emptied: self.emptied.len(),
        }
    }

    pub fn undo(&mut self, checkpoint: Checkpoint) {
        self.saturation.undo(checkpoint.saturation);
        for axiom in self.failing.drain(checkpoint.failing..) {
            self.is_failing[axiom.index()] = false;
        }
        self.emptied.truncate(checkpoint.emptied);
    }

    fn settle(&mut self, monitor: &Monitor) -> Verdict {
        match self.saturate(monitor)? {
            None => self.find_witnesses(monitor),
            nogood => Ok(nogood),
        }
    }

    /// Stops at the first fact that must not hold.
    fn saturate(&mut self, monitor: &Monitor) -> Verdict {
        while let Some(Derived { root, fact, .. }) = self.saturation.next_fact(monitor)? {
            let nogood = match fact {
                Fact::Subsumer(ConceptId::BOTTOM) => self.on_emptiness(root),
                Fact::Subsumer(subsumer) => self.on_subsumption(root, subsumer),
                _ => None,
            };
            if nogood.is_some() {
                return Ok(nogood);
            }
        }
        Ok(None)
    }

    fn on_emptiness(&mut self, root: ConceptId) -> Option<Nogood> {
        let is_empty = self.refutation(root, ConceptId::BOTTOM)?;
        if self.setting.base.index().is_inhabited(root) {
            return Some(Nogood {
                is_inconsistency: true,
                ..self.explain(&[is_empty])
            });
        }
        if let Some(forbidden) = self.setting.emptiness(root) {
            let mut nogood = self.explain(&[is_empty]);
            nogood.forbid(forbidden);
            return Some(nogood);
        }
        if self.setting.is_distinct(root) {
            let merger = self
                .emptied
                .iter()
                .find_map(|&other| self.merger(root, other));
            if merger.is_some() {
                return merger;
            }
            self.emptied.push(root);
        }
        self.first_derived(self.setting.goals(root))
    }

    fn on_subsumption(&self, root: ConceptId, subsumer: ConceptId) -> Option<Nogood> {
        if self.setting.is_distinct(subsumer) && self.setting.is_distinct(root) {
            let merger = self.merger(root, subsumer);
            if merger.is_some() {
                return merger;
            }
        }
        if self.failing.is_empty() {
            return None;
        }
        let goals = self.setting.goals(root);
        let start = goals.partition_point(|&(goal, _)| goal < subsumer);
        let end = goals.partition_point(|&(goal, _)| goal <= subsumer);
        self.first_derived(&goals[start..end])
    }

    /// If the classes are equivalent, and a flag forbids that.
    fn merger(&self, first: ConceptId, second: ConceptId) -> Option<Nogood> {
        let inclusions = [
            self.refutation(second, first)?,
            self.refutation(first, second)?,
        ];
        let forbidden = self.setting.equivalence(first, second)?;
        let mut nogood = self.explain(&inclusions);
        nogood.forbid(forbidden);
        Some(nogood)
    }

    fn first_derived(&self, goals: &[(ConceptId, AxiomId)]) -> Option<Nogood> {
        let mut failing = goals
            .iter()
            .filter(|(_, axiom)| self.is_failing[axiom.index()]);
        failing.find_map(|&(_, axiom)| self.derivation_of(axiom))
    }

    /// If every way for the axiom to be false is ruled out.
    fn derivation_of(&self, axiom: AxiomId) -> Option<Nogood> {
        let ways = self.setting.base.ways[axiom.index()].iter();
        let refutation = |way: &Counterexample| self.refutation(way.context, way.goal);
        let refutations: Vec<_> = ways.map(refutation).collect::<Option<_>>()?;

        let mut nogood = self.explain(&refutations);
        nogood.assumptions.push(Assumption::failing(axiom));
        Some(nogood)
    }

    /// The fact by which no instance of `context` is outside `goal`.
    fn refutation(&self, context: ConceptId, goal: ConceptId) -> Option<Atom> {
        let subsumption = |subsumer| self.saturation.atom(context, Fact::Subsumer(subsumer));
        subsumption(goal).or_else(|| subsumption(ConceptId::BOTTOM))
    }

    fn explain(&self, atoms: &[Atom]) -> Nogood {
        let premises = self.saturation.premises(atoms);
        let mut nogood = Nogood::default();
        nogood
            .assumptions
            .extend(premises.axioms.into_iter().map(Assumption::holding));
        for witness in premises.witnesses {
            match self.setting.emptiness(witness) {
                Some(forbidden) => nogood.forbid(forbidden),
                None => nogood.witnesses.push(witness),
            }
        }
        nogood
    }
}
