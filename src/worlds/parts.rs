//! Splits the uncertain axioms into parts that can be solved apart.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::slice::Slicer;
use super::ties::{Needs, Target, Ties, open_goals};
use crate::el::{Atom, Input, Theory};
use crate::kb::{AxiomId, Constraint};

pub type PartId = u32;

/// From the simplest to the hardest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    /// One axiom with an interval, tied to nothing.
    #[default]
    Lone,
    /// Intervals, and ties that are all `u → v`, `u → ⊥` or `⊤ → v`.
    Implications,
    General,
}

#[derive(Clone, Default)]
pub struct Part {
    pub axioms: SmallVec<[AxiomId; 2]>,
    pub constraints: SmallVec<[u32; 2]>,
    /// The targets that some input can derive, and those inputs.
    pub ties: Vec<(Target, Ties)>,
    pub form: Form,
}

impl Part {
    pub fn denials(&self) -> impl Iterator<Item = Atom> {
        self.ties.iter().filter_map(|(target, _)| if let Target::Denial(atom) = target { Some(*atom) } else { None })
    }
}

#[derive(Clone)]
pub struct Parts {
    pub all: Vec<Part>,
    /// By axiom.
    needs: Vec<Needs>,
    part_of: Vec<Option<PartId>>,
    /// The axioms that have each atom as a goal or as a witness, and that may have to be false.
    owners: FxHashMap<Atom, SmallVec<[AxiomId; 2]>>,
    /// The atoms that can lead to a target.
    relevant: FixedBitSet,
}

/// Disjoint sets of axioms.
struct Forest(Vec<u32>);

impl Forest {
    fn root(&mut self, AxiomId(mut node): AxiomId) -> usize {
        while self.0[node as usize] != node {
            self.0[node as usize] = self.0[self.0[node as usize] as usize];
            node = self.0[node as usize];
        }
        node as usize
    }

    fn join(&mut self, members: &[AxiomId]) {
        for pair in members.windows(2) {
            let (a, b) = (self.root(pair[0]), self.root(pair[1]));
            self.0[a.max(b)] = a.min(b) as u32;
        }
    }
}

impl Parts {
    /// With `is_two_sided`, every constrained axiom is taken to need both truth values.
    pub fn new(theory: &Theory, constraints: &[Constraint], is_two_sided: bool) -> Self {
        let mut needs = vec![Needs::default(); theory.axiom_count()];
        for constraint in constraints {
            constraint
                .visit_needs(&mut |axiom, value| needs[axiom.index()] = needs[axiom.index()].union(Needs::only(value)));
            constraint.axioms().iter().filter(|_| is_two_sided).for_each(|axiom| needs[axiom.index()] = Needs::BOTH);
        }
        let (view, mut owners) = (theory.view(), FxHashMap::<_, SmallVec<_>>::default());
        let mut targets: Vec<_> =
            theory.trace.derivations(Atom::CONTRADICTION).iter().map(|body| Target::Denial(body.first())).collect();
        for axiom in (0..needs.len() as u32).map(AxiomId).filter(|axiom| needs[axiom.index()].falsity) {
            targets.push(Target::Axiom(axiom));
            let atoms = view.ways(axiom).iter().flat_map(|way| [way.witness, way.goal]);
            atoms.filter(|&atom| atom != Atom::CERTAIN).for_each(|atom| owners.entry(atom).or_default().push(axiom));
        }
        let (relevant, part_of) = (relevant_atoms(theory, &targets), vec![None; needs.len()]);
        let mut parts = Self { all: Vec::new(), needs, part_of, owners, relevant };
        let tied = |slicer: &mut Slicer, &target: &Target| {
            (target, slicer.ties(view, target, |atom| parts.is_active(theory, atom)))
        };
        let ties = targets
            .par_iter()
            .with_min_len(256)
            .map_init(Slicer::default, tied)
            .filter(|(_, ties)| !ties.inputs.is_empty())
            .collect();
        parts.split(theory, constraints, ties);
        parts
    }

    fn split(&mut self, theory: &Theory, constraints: &[Constraint], ties: Vec<(Target, Ties)>) {
        let mut forest = Forest((0..self.needs.len() as u32).collect());
        let members = |(target, ties): &(Target, Ties)| -> SmallVec<[AxiomId; 8]> {
            let own = if let Target::Axiom(axiom) = target { Some(*axiom) } else { None };
            ties.inputs.iter().flat_map(|&input| self.behind(theory, input)).chain(own).collect()
        };
        constraints.iter().for_each(|constraint| forest.join(&constraint.axioms()));
        let anchors: Vec<_> = ties
            .iter()
            .map(members)
            .inspect(|members| forest.join(members))
            .map(|members| members.first().copied())
            .collect();
        for (number, constraint) in (0..).zip(constraints) {
            let axioms = constraint.axioms();
            let id = *self.part_of[forest.root(axioms[0])].get_or_insert(self.all.len() as PartId);
            self.all.resize_with(self.all.len().max(id as usize + 1), Part::default);
            let part = &mut self.all[id as usize];
            part.constraints.push(number);
            part.form = if constraint.sole_axiom().is_some() { part.form } else { Form::General };
            part.axioms.extend(axioms.iter().copied());
            axioms.iter().for_each(|axiom| self.part_of[axiom.index()] = Some(id));
        }
        for (anchor, (target, ties)) in anchors.into_iter().zip(ties) {
            let Some(id) = anchor.and_then(|axiom| self.part_of[axiom.index()]) else { continue };
            let is_general =
                ties.is_joint || ties.inputs.iter().any(|&input| theory.input(input) == Some(Input::Witness));
            let part = &mut self.all[id as usize];
            part.form = part.form.max(if is_general { Form::General } else { Form::Implications });
            part.ties.push((target, ties));
        }
        for part in &mut self.all {
            part.axioms.sort_unstable();
            part.axioms.dedup();
        }
    }

    /// Leaves the part's axioms unconstrained.
    pub fn dissolve(&mut self, id: PartId) {
        for axiom in std::mem::take(&mut self.all[id as usize]).axioms {
            (self.needs[axiom.index()], self.part_of[axiom.index()]) = (Needs::default(), None);
        }
    }

    pub fn needs(&self, axiom: AxiomId) -> Needs {
        self.needs.get(axiom.index()).copied().unwrap_or_default()
    }

    pub fn part_of(&self, axiom: AxiomId) -> Option<PartId> {
        self.part_of.get(axiom.index()).copied().flatten()
    }

    pub fn form_of(&self, axiom: AxiomId) -> Form {
        self.part_of(axiom).map_or(Form::Lone, |part| self.all[part as usize].form)
    }

    pub fn owners(&self, atom: Atom) -> impl Iterator<Item = AxiomId> {
        self.owners.get(&atom).into_iter().flatten().copied().filter(|&axiom| self.needs(axiom).falsity)
    }

    /// The axioms whose truth or falsity switches an input on.
    pub fn behind(&self, theory: &Theory, input: Atom) -> SmallVec<[AxiomId; 2]> {
        match theory.input(input) {
            Some(Input::Axiom(axiom)) => smallvec::smallvec![axiom],
            Some(Input::Witness) => self.owners(input).collect(),
            None => SmallVec::new(),
        }
    }

    /// Whether some constraint may want this input on.
    pub fn is_active(&self, theory: &Theory, input: Atom) -> bool {
        match theory.input(input) {
            Some(Input::Axiom(axiom)) => self.needs(axiom).truth,
            _ => self.owners(input).next().is_some(),
        }
    }

    pub fn is_relevant(&self, atom: Atom) -> bool {
        self.relevant.contains(atom.index())
    }
}

fn relevant_atoms(theory: &Theory, targets: &[Target]) -> FixedBitSet {
    let (mut relevant, mut todo) = (FixedBitSet::with_capacity(theory.trace.atom_count()), vec![Atom::CONTRADICTION]);
    for target in targets {
        if let Target::Axiom(axiom) = target {
            todo.extend(open_goals(theory.view(), *axiom));
        }
    }
    while let Some(atom) = todo.pop() {
        if !relevant.put(atom.index()) {
            todo.extend(theory.trace.derivations(atom).iter().flat_map(|body| body.atoms()));
        }
    }
    relevant
}
