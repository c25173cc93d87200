//! Adds one axiom over names to a finished trace, in an overlay, so that a query needs no new saturation.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::index::{ConceptId, Fact};
use super::rules::{Context, Mail, Message, Mode, deliver};
use super::trace::Log;
use super::{Atom, Body, Consequence, Groups, Inference, Theory, Way};
use crate::kb::{AxiomId, Entity, Triple};

/// The inferences that one more axiom, [`Theory::probe_axiom`], adds to the trace.
#[derive(Default)]
pub struct Probe {
    /// Sorted by head.
    pub inferences: Vec<Inference>,
    new_atoms: usize,
    way: Option<Way>,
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

    pub fn ways(self, axiom: AxiomId) -> &'a [Way] {
        self.theory.ways.get(axiom.index()).map_or(self.probe.way.as_slice(), |ways| ways)
    }

    pub fn derivations(self, atom: Atom) -> impl Iterator<Item = Body> + 'a {
        let added = &self.probe.inferences[self.probe.inferences.partition_point(|inference| inference.head < atom)..];
        let added = added.iter().take_while(move |inference| inference.head == atom).map(|inference| inference.body);
        self.theory.trace.derivations(atom).iter().copied().chain(added)
    }
}

/// The contexts that hold an atom of interest.
#[derive(Clone)]
pub struct Focus(FixedBitSet);

impl Theory {
    pub fn view(&self) -> View<'_> {
        static NO_PROBE: Probe = Probe { inferences: Vec::new(), new_atoms: 0, way: None };
        View { theory: self, probe: &NO_PROBE }
    }

    pub fn focus(&self, is_of_interest: impl Fn(Atom) -> bool) -> Focus {
        let contexts = self.saturation.contexts.iter().enumerate();
        Focus(
            contexts
                .filter(|(_, context)| context.facts.values().any(|&atom| is_of_interest(atom)))
                .map(|(root, _)| root)
                .collect(),
        )
    }

    /// A probe that tells when the axiom must be true. It derives nothing from the axiom.
    pub fn ask(&self, consequence: &Consequence) -> Probe {
        let (subject, goal) = (consequence.triple.left(), Atom(self.trace.atom_count() as u32));
        let vacuous = self
            .emptiness(subject)
            .filter(|_| matches!(subject, Entity::Class(_)))
            .map(|is_empty| Body::of([is_empty]));
        let inferences =
            consequence.bodies.iter().copied().chain(vacuous).map(|body| Inference { head: goal, body }).collect();
        Probe { inferences, new_atoms: 1, way: Some(Way { witness: self.witness(subject), goal }) }
    }

    /// A probe that tells what follows from the axiom.
    ///
    /// If the trace derives the axiom anyway, its consequences are atoms already, and it can help to derive those of
    /// interest only if it applies in a context of `focus`.
    pub fn assume(&self, consequence: &Consequence, focus: &Focus) -> Probe {
        let Self { saturation, .. } = self;
        let (index, triple, guard) = (&saturation.index, consequence.triple, Atom::of(self.probe_axiom()));
        let subject = index.concept(triple.left());
        let own = [(subject, Atom::CERTAIN)];
        let below = if index.is_nominal(subject) { &own } else { self.subclasses().get(subject.index()) };
        let is_in_focus = |root: ConceptId| consequence.bodies.is_empty() || focus.0.contains(root.index());
        if !below.iter().any(|&(root, _)| is_in_focus(root)) {
            return Probe::default();
        }
        let mut mail = Mail::default();
        let fact = self.fact_of(triple, &mut mail);
        let apply = |(root, atom)| Message::fact(root, fact, Body::of([atom, guard]));
        // A new link leads to contexts that the old ones did not, so then all count.
        let is_link = matches!(fact, Fact::Link(..));
        mail.outgoing.extend(below.iter().copied().filter(|&(root, _)| is_link || is_in_focus(root)).map(apply));
        let mut log = Log { atom_count: self.trace.atom_count() as u32, inferences: Vec::new() };
        let mut overlay = FxHashMap::<ConceptId, Context>::default();
        while let Some(message) = mail.outgoing.pop_front() {
            let (shared, context) = (&saturation.contexts[message.to.index()], overlay.entry(message.to).or_default());
            let had_subject = context.facts.contains_key(&Fact::Subsumer(subject));
            deliver(index, shared, context, message, &mut Mode::Record(&mut log), &mut mail);
            if let Some(&atom) = context.facts.get(&Fact::Subsumer(subject)).filter(|_| !had_subject) {
                mail.outgoing.push_back(apply((message.to, atom)));
            }
        }
        for (root, context) in &overlay {
            if let Some(&is_empty) = context.facts.get(&Fact::Subsumer(ConceptId::BOTTOM)) {
                let goals = self.goals.get(root).into_iter().flatten().copied();
                let heads = goals.chain(index.is_inhabited(*root).then_some(Atom::CONTRADICTION));
                heads.for_each(|head| log.add(head, Body::of([is_empty])));
            }
        }
        log.inferences.sort_by_key(|inference| inference.head);
        Probe { inferences: log.inferences, new_atoms: log.atom_count as usize - self.trace.atom_count(), way: None }
    }

    /// What a triple says of its subject. Under a range, it starts the context of the successor.
    fn fact_of(&self, triple: Triple, mail: &mut Mail) -> Fact {
        let index = &self.saturation.index;
        let object = index.concept(triple.right());
        let Some(role) = triple.shape.property().map(|property| index.role_ids[&property]) else {
            return Fact::Subsumer(object);
        };
        if !index.role(role).has_range {
            return Fact::Link(role, object);
        }
        let (root, subsumers) = (index.probe_root(), [ConceptId::TOP, object, index.role(role).image]);
        mail.outgoing.extend(subsumers.map(|subsumer| Message::fact(root, Fact::Subsumer(subsumer), Body::EMPTY)));
        Fact::Link(role, root)
    }

    fn subclasses(&self) -> &Groups<(ConceptId, Atom)> {
        self.subclasses.get_or_init(|| {
            let classes = self.saturation.index.names.len();
            let mut pairs = Vec::new();
            for (root, context) in (0..).map(ConceptId).zip(&self.saturation.contexts) {
                pairs.extend(context.facts.iter().filter_map(|(fact, &atom)| match fact {
                    Fact::Subsumer(class) if class.index() < classes => Some((class.index(), (root, atom))),
                    _ => None,
                }));
            }
            Groups::new(classes, pairs.iter().copied())
        })
    }
}
