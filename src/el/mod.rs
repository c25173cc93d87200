//! Classifies EL++, and traces how its conclusions depend on guarded axioms. Knows no probabilities.

mod consequences;
mod demand;
mod detours;
mod index;
mod normalise;
mod normaliser;
mod overlay;
mod possible;
mod probe;
mod roles;
mod rounds;
mod rules;
mod saturation;
mod trace;

use std::ops::Range;
use std::sync::OnceLock;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use self::consequences::Consequence;
use self::index::{ConceptId, Fact};
use self::normaliser::{Counterexample, Normaliser};
pub use self::overlay::Interest;
pub use self::possible::is_possible;
pub use self::probe::{Probe, View};
use self::rounds::MustStop;
use self::rules::Message;
use self::saturation::Saturation;
use self::trace::Log;
pub use self::trace::{Atom, Body, Groups, Inference, Trace};
use crate::kb::{AxiomId, Entity, Kb, Sort};
use crate::monitor::Monitor;

/// One way for an axiom to be false: the input `witness` is on, and `goal` is not derived.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// [`Atom::CERTAIN`] where a witness can affect nothing else.
    pub witness: Atom,
    pub goal: Atom,
    context: ConceptId,
}

/// What an atom stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Input {
    Axiom(AxiomId),
    Witness,
}

/// A set of certain axioms, saturated, with the trace of what a set of guarded axioms adds.
pub struct Theory {
    saturation: Saturation,
    pub trace: Trace,
    /// By axiom.
    ways: Vec<SmallVec<[Way; 1]>>,
    witness_atoms: Range<u32>,
    witnesses: FxHashMap<ConceptId, Atom>,
    /// The goals in each context that may be empty.
    goals: FxHashMap<ConceptId, Vec<Atom>>,
    subclasses: OnceLock<Groups<(ConceptId, Atom)>>,
    /// By the number of the inference.
    detours: OnceLock<FixedBitSet>,
    named: OnceLock<Groups<(Entity, Atom)>>,
    successors: OnceLock<Groups<ConceptId>>,
    /// The chains that break the rule of OWL 2 EL on ranges. Their result's range is not applied across them.
    pub unranged_chains: Vec<AxiomId>,
    /// Whether time ran out first. Its inferences are sound, but others are missing.
    pub is_partial: bool,
}

/// Which classes get a context.
#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// Those that the guarded axioms and the individuals need, with the facts that can lead to a goal or to `⊥`.
    Needed,
    All,
}

impl Theory {
    pub fn new(kb: &Kb, certain: &[AxiomId], guarded: &[AxiomId], extent: Extent, monitor: &Monitor) -> Self {
        Self::build(kb, certain, guarded, extent, monitor, &|| false)
    }

    /// The same, but [partial](Self::is_partial) if the monitor becomes overdue.
    pub fn in_time(kb: &Kb, certain: &[AxiomId], guarded: &[AxiomId], extent: Extent, monitor: &Monitor) -> Self {
        Self::build(kb, certain, guarded, extent, monitor, &|| monitor.is_overdue())
    }

    fn build(
        kb: &Kb,
        certain: &[AxiomId],
        guarded: &[AxiomId],
        extent: Extent,
        monitor: &Monitor,
        must_stop: MustStop,
    ) -> Self {
        monitor.phase("normalise", 0);
        let mut normaliser = Normaliser::new(kb, certain.iter().chain(guarded).copied());
        certain.iter().for_each(|&axiom| normaliser.add(axiom, Atom::CERTAIN));
        let mut counterexamples = Vec::with_capacity(guarded.len());
        for &axiom in guarded {
            normaliser.add(axiom, Atom::of(axiom));
            counterexamples
                .extend(normaliser.counterexamples(axiom, Atom::of(axiom)).into_iter().map(|way| (axiom, way)));
        }
        let (mut index, obligations) = normaliser.finish();
        if extent == Extent::Needed {
            index.demand = demand::of(&index, &counterexamples, &obligations);
        }

        monitor.phase("saturate", 0);
        let classes = kb.names.signature(Sort::Class).filter(|_| extent == Extent::All);
        let classes = classes.map(|name| index.concept(Entity::Class(name)));
        let roots: Vec<_> = counterexamples.iter().map(|(_, way)| way.context).chain(classes).collect();
        let mut saturation = Saturation::new(
            kb,
            index,
            roots.iter().copied().chain(obligations.iter().map(|(_, way)| way.context)),
            must_stop,
        );
        let broken =
            obligations.iter().filter(|(_, way)| !saturation.is_partial && !saturation.entails(way.context, way.goal));
        let mut unranged_chains: Vec<_> = broken.map(|&(chain, _)| chain).collect();
        unranged_chains.dedup();

        monitor.phase("trace", 0);
        // One more axiom than there are: the last is the probe's.
        let first_witness = Atom::of(AxiomId(kb.axiom_count() as u32 + 1)).0;
        let mut log = Log::new(first_witness);
        let mut witnesses = FxHashMap::default();
        for &root in roots
            .iter()
            .filter(|&&root| saturation.index.witnesses_meet && saturation.atom(root, Fact::NonEmpty).is_none())
        {
            witnesses.entry(root).or_insert_with(|| log.new_atom());
        }
        let witness_atoms = first_witness..log.atom_count;
        let mut log = saturation.trace(
            witnesses.iter().map(|(&root, &atom)| Message::fact(root, Fact::NonEmpty, Body::of([atom]))),
            log.atom_count,
            must_stop,
        );
        let is_partial = saturation.is_partial;
        let contradictions = saturation.inhabited.iter().filter_map(|&root| saturation.emptiness(root));
        contradictions.for_each(|is_empty| log.add(Atom::CONTRADICTION, Body::of([is_empty])));

        let (mut ways, mut goals) = (vec![SmallVec::new(); kb.axiom_count()], FxHashMap::<_, Vec<_>>::default());
        for (axiom, way) in counterexamples {
            let goal = goal_atom(&saturation, way, &mut log);
            if saturation.index.demand.as_ref().is_some_and(|demand| demand.is_left_out(way.context, Atom::of(axiom))) {
                log.add(goal, Body::of([Atom::of(axiom)]));
            }
            if !saturation.index.is_inhabited(way.context) {
                goals.entry(way.context).or_default().push(goal);
            }
            ways[axiom.index()].push(Way {
                witness: witnesses.get(&way.context).copied().unwrap_or(Atom::CERTAIN),
                goal,
                context: way.context,
            });
        }
        let (trace, (subclasses, named, successors, detours)) = (Trace::new(log), Default::default());
        Self {
            saturation,
            trace,
            ways,
            witness_atoms,
            witnesses,
            goals,
            subclasses,
            named,
            successors,
            detours,
            is_partial,
            unranged_chains,
        }
    }

    pub fn is_consistent(&self) -> bool {
        !self.trace.derivations(Atom::CONTRADICTION).contains(&Body::EMPTY)
    }

    pub fn axiom_count(&self) -> usize {
        self.ways.len()
    }

    /// The id under which a [`Probe`] stands among the axioms.
    pub fn probe_axiom(&self) -> AxiomId {
        AxiomId(self.ways.len() as u32)
    }

    /// None for a derived atom.
    pub fn input(&self, atom: Atom) -> Option<Input> {
        match atom.0 {
            0 | 1 => None,
            number if number < self.witness_atoms.start => Some(Input::Axiom(AxiomId(number - 2))),
            number => (number < self.witness_atoms.end).then_some(Input::Witness),
        }
    }

    /// The input that gives a class an instance, if that can affect anything else.
    pub fn witness(&self, entity: Entity) -> Atom {
        self.witnesses.get(&self.saturation.index.concept(entity)).copied().unwrap_or(Atom::CERTAIN)
    }
}

/// The atom that rules a counterexample out. All is true of an empty class.
fn goal_atom(saturation: &Saturation, Counterexample { context, goal }: Counterexample, log: &mut Log) -> Atom {
    if saturation.entails(context, goal) {
        return Atom::CERTAIN;
    }
    let atom = saturation.atom(context, Fact::Subsumer(goal)).unwrap_or_else(|| log.new_atom());
    if let Some(is_empty) = saturation.emptiness(context).filter(|_| !saturation.index.is_inhabited(context)) {
        log.add(atom, Body::of([is_empty]));
    }
    atom
}
