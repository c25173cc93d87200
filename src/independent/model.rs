//! The coins and the laws, split into parts that fall independently.

use std::sync::OnceLock;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::circuit::Circuit;
use super::coins::{CoinId, Coins};
use super::laws::{Law, Way};
use crate::el::Forbidden;
use crate::el::{Atom, Theory};
use crate::kb::{AxiomId, Constraint};
use crate::sat::Propagator;
use crate::worlds::Slicer;

/// How many inferences back it is cheap to look for a sign that a law cannot be broken.
const GLANCE: usize = 3;

/// Coins that a law or a constraint ties together. Laws and constraints are given by number.
#[derive(Default)]
pub struct Part {
    /// Sorted.
    pub coins: Vec<CoinId>,
    pub laws: Vec<usize>,
    pub constraints: Vec<usize>,
}

pub struct Model<'a> {
    pub theory: &'a Theory,
    pub coins: &'a Coins,
    pub laws: Vec<Law>,
    /// A coin that nothing ties is in none.
    pub parts: Vec<Part>,
    /// By coin.
    places: Vec<Option<u32>>,
    /// The laws that have each witness.
    witnesses: FxHashMap<Atom, SmallVec<[usize; 2]>>,
    /// By law.
    law_places: Vec<Option<u32>>,
    /// The laws that each atom helps to break.
    watchers: OnceLock<FxHashMap<Atom, SmallVec<[usize; 2]>>>,
}

impl<'a> Model<'a> {
    /// `binding` are the constraints, with their numbers, that tie their coins together.
    pub fn new<'c>(
        theory: &'a Theory,
        coins: &'a Coins,
        forbidden: &[Forbidden],
        binding: impl Iterator<Item = (usize, &'c Constraint)>,
    ) -> Self {
        let mut laws: Vec<_> = Law::of_consistency(theory).collect();
        for each in forbidden {
            laws.push(Law {
                axiom: None,
                ways: Way::of_entailment(theory, each.entailment),
            });
        }
        let tossed = coins.all.iter().flat_map(|coin| &coin.axioms).copied();
        let fallible = tossed.filter(|&axiom| coins.fixed_falsity(axiom) != Some(false));
        laws.extend(fallible.map(|axiom| Law::of_axiom(theory, axiom)));

        let mut witnesses = FxHashMap::<_, SmallVec<_>>::default();
        for (number, law) in laws.iter().enumerate() {
            for witness in law.witnesses() {
                witnesses.entry(witness).or_default().push(number);
            }
        }
        let places = vec![None; coins.all.len()];
        let law_places = vec![None; laws.len()];
        let mut model = Self {
            theory,
            coins,
            laws,
            parts: Vec::new(),
            places,
            witnesses,
            law_places,
            watchers: OnceLock::new(),
        };
        model.split(binding);
        model
    }

    /// Two inputs are tied just if they can help to derive one atom on the way to a law. What
    /// always holds ties nothing.
    fn split<'c>(&mut self, binding: impl Iterator<Item = (usize, &'c Constraint)>) {
        let live: Vec<_> = (0..self.laws.len())
            .filter(|&law| !self.is_idle(&self.laws[law]))
            .collect();
        let circuit = self.circuit(&mut Slicer::default(), &live);
        let is_sure = |atom| {
            self.theory
                .axiom_of(atom)
                .is_some_and(|axiom| self.coins.fixed(axiom) == Some(true))
        };
        let sure_inputs = circuit
            .inputs
            .iter()
            .filter(|&&(_, atom)| is_sure(atom))
            .map(|&(input, _)| input);
        let sure = Propagator::new(&circuit.horn, sure_inputs);

        // The nodes are the coins, then the live laws, then the atoms.
        let first_law = self.coins.all.len();
        let node = |atom: u32| first_law + live.len() + atom as usize;
        let mut forest = UnionFind::new(node(circuit.horn.atom_count as u32));
        for clause in circuit
            .horn
            .clauses
            .iter()
            .filter(|clause| !sure.holds(clause.head))
        {
            for &premise in clause.body.iter().filter(|&&premise| !sure.holds(premise)) {
                forest.union(node(clause.head), node(premise));
            }
        }
        for &(input, atom) in &circuit.inputs {
            if let Some(coin) = self
                .theory
                .axiom_of(atom)
                .and_then(|axiom| self.coins.of(axiom))
            {
                forest.union(coin.index(), node(input));
            }
        }
        for (at, claim) in circuit.claims.iter().enumerate() {
            let ends = claim
                .outlets
                .iter()
                .flat_map(|outlet| outlet.witness.into_iter().chain([outlet.refuted]));
            for atom in ends.chain(claim.input) {
                forest.union(first_law + at, node(atom));
            }
        }
        let mut anchors = Vec::new();
        for (number, constraint) in binding {
            let coins: SmallVec<[_; 4]> = constraint
                .axioms()
                .iter()
                .filter_map(|&a| self.coins.of(a))
                .collect();
            for pair in coins.windows(2) {
                forest.union(pair[0].index(), pair[1].index());
            }
            anchors.extend(coins.first().map(|coin| (number, coin.index())));
        }

        let mut by_root = FxHashMap::default();
        let mut open = |parts: &mut Vec<Part>, member: usize| {
            *by_root.entry(forest.find_mut(member)).or_insert_with(|| {
                parts.push(Part::default());
                parts.len() - 1
            })
        };
        for (at, &law) in live.iter().enumerate() {
            let part = open(&mut self.parts, first_law + at);
            self.parts[part].laws.push(law);
            self.law_places[law] = Some(part as u32);
        }
        for (number, coin) in anchors {
            let part = open(&mut self.parts, coin);
            self.parts[part].constraints.push(number);
        }
        for coin in self.coins.ids() {
            if let Some(&part) = by_root.get(&forest.find_mut(coin.index())) {
                self.parts[part].coins.push(coin);
                self.places[coin.index()] = Some(part as u32);
            }
        }
    }

    /// Whether a glance shows that no draw breaks the law, as when nothing but an axiom itself
    /// derives it.
    fn is_idle(&self, law: &Law) -> bool {
        let own = law.axiom.map(Atom::of);
        let is_open = |way: &Way| {
            way.refutations.iter().all(|body| {
                body.atoms()
                    .any(|atom| self.is_out_of_reach(atom, own, GLANCE))
            })
        };
        law.witnesses().next().is_none() && law.ways.iter().any(is_open)
    }

    fn is_out_of_reach(&self, atom: Atom, off: Option<Atom>, depth: usize) -> bool {
        if self.theory.input(atom).is_some() {
            return Some(atom) == off || !self.is_active(atom);
        }
        let derivations = self.theory.trace.derivations(atom);
        depth > 0
            && derivations.len() <= GLANCE
            && derivations.iter().all(|body| {
                body.atoms()
                    .any(|atom| self.is_out_of_reach(atom, off, depth - 1))
            })
    }

    /// Whether some draw can switch the input on.
    pub fn is_active(&self, input: Atom) -> bool {
        match self.theory.axiom_of(input) {
            Some(axiom) => self.coins.fixed(axiom) != Some(false),
            None => self.witnesses.contains_key(&input),
        }
    }

    /// Whether every draw needs this witness.
    pub fn is_compulsory(&self, witness: Atom) -> bool {
        let always_binds = |law: &Law| {
            law.axiom
                .is_none_or(|axiom| self.coins.fixed_falsity(axiom) == Some(true))
        };
        let mut owners = self
            .witnesses
            .get(&witness)
            .into_iter()
            .flatten()
            .map(|&law| &self.laws[law]);
        owners.any(|law| law.ways.len() == 1 && always_binds(law))
    }

    /// With a claim for each of these laws.
    pub fn circuit(&self, slicer: &mut Slicer, laws: &[usize]) -> Circuit {
        let claims = laws
            .iter()
            .map(|&law| (self.laws[law].axiom, &self.laws[law].ways[..]));
        Circuit::new(slicer, self.theory, claims, |input| self.is_active(input))
    }

    pub fn part_of(&self, coin: CoinId) -> Option<usize> {
        self.places[coin.index()].map(|part| part as usize)
    }

    /// The coins that decide whether these axioms come up. None if one of them is open, since any
    /// coin may then help to force it.
    pub fn coins_behind(&self, axioms: impl Iterator<Item = AxiomId>) -> Option<FxHashSet<CoinId>> {
        let mut parts = FxHashSet::default();
        for axiom in axioms {
            let coin = self
                .coins
                .of(axiom)
                .filter(|_| self.coins.is_two_sided(axiom))?;
            parts.insert(self.part_of(coin)?);
        }
        let is_sure = |&axiom: &AxiomId| self.coins.fixed(axiom) == Some(true);
        let matters = |&coin: &CoinId| {
            self.part_of(coin).is_some_and(|part| parts.contains(&part))
                || self.coins.get(coin).axioms.iter().any(is_sure)
        };
        Some(self.coins.ids().filter(matters).collect())
    }

    /// The laws that decide whether a witness can or must exist.
    pub fn laws_around(&self, witness: Atom) -> &[usize] {
        let part = self
            .witnesses
            .get(&witness)
            .and_then(|owners| self.law_places[owners[0]]);
        part.map_or(&[], |part| &self.parts[part as usize].laws)
    }

    /// The laws that these inputs may help to break.
    pub fn threatened_by(&self, inputs: &[Atom]) -> Vec<usize> {
        if inputs.is_empty() || self.laws.is_empty() {
            return Vec::new();
        }
        let watchers = self.watchers.get_or_init(|| {
            let mut watchers = FxHashMap::<_, SmallVec<_>>::default();
            for (number, law) in self.laws.iter().enumerate() {
                for atom in law.ways.iter().flat_map(|way| way.atoms()) {
                    watchers.entry(atom).or_default().push(number);
                }
            }
            watchers
        });
        let mut seen = FxHashSet::default();
        let mut todo = inputs.to_vec();
        let mut laws = Vec::new();
        while let Some(atom) = todo.pop() {
            if seen.insert(atom) {
                laws.extend(watchers.get(&atom).into_iter().flatten());
                todo.extend(
                    self.theory
                        .trace
                        .uses(atom)
                        .iter()
                        .map(|inference| inference.head),
                );
            }
        }
        laws
    }
}
