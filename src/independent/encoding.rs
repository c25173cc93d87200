//! The laws of a circuit in a SAT solver, with a literal for "this axiom comes up".

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use varisat::Lit;

use super::circuit::Circuit;
use super::coins::{Coin, Side};
use crate::el::Theory;
use crate::kb::AxiomId;
use crate::monitor::{Monitor, Stopped};
use crate::sat::Sat;
use crate::sat::horn::Horn;
use crate::worlds::{Needs, Problem, World};

/// The axioms that an encoding has literals for.
pub struct Signature {
    pub axioms: IndexSet<AxiomId, FxBuildHasher>,
    problem: Problem,
}

impl Signature {
    pub fn new(axioms: impl IntoIterator<Item = AxiomId>) -> Self {
        let axioms: IndexSet<_, _> = axioms.into_iter().collect();
        let horn = Horn {
            atom_count: axioms.len() + 1,
            clauses: Vec::new(),
        };
        let features = axioms.iter().map(|&axiom| (axiom, Needs::BOTH)).collect();
        Self {
            axioms,
            problem: Problem {
                axioms: features,
                horn,
                ..Problem::default()
            },
        }
    }

    fn place(&self, axiom: AxiomId) -> usize {
        self.axioms
            .get_index_of(&axiom)
            .expect("the signature has every axiom of its circuit and its coins")
    }

    /// How the coin has fallen in a solution.
    pub fn side(&self, coin: &Coin, world: &World) -> Side {
        coin.axioms
            .iter()
            .enumerate()
            .map(|(bit, &axiom)| usize::from(world.contains(self.place(axiom))) << bit)
            .sum()
    }
}

pub struct Encoding<'a> {
    pub sat: Sat<'a>,
    signature: &'a Signature,
    /// For each claim of the circuit, a literal that makes it binding.
    pub laws: Vec<Lit>,
}

impl<'a> Encoding<'a> {
    /// A solution may hold atoms that nothing derives. That only makes laws harder to keep, so cycles do no harm.
    pub fn new(
        theory: &Theory,
        circuit: &Circuit,
        signature: &'a Signature,
        monitor: &'a Monitor,
    ) -> Self {
        let mut sat = Sat::new(&signature.problem, monitor);
        let mut atoms = vec![None; circuit.horn.atom_count];
        for &(number, input) in &circuit.inputs {
            if let Some(axiom) = theory.axiom_of(input) {
                atoms[number as usize] = Some(sat.features[signature.place(axiom)]);
            }
        }
        let mut atom =
            |sat: &mut Sat, number: u32| *atoms[number as usize].get_or_insert_with(|| sat.fresh());
        for clause in &circuit.horn.clauses {
            let mut literals = vec![atom(&mut sat, clause.head)];
            literals.extend(clause.body.iter().map(|&premise| !atom(&mut sat, premise)));
            sat.add(&literals);
        }
        let mut laws = Vec::with_capacity(circuit.claims.len());
        for claim in &circuit.claims {
            let binds = sat.fresh();
            let mut escapes = vec![!binds];
            escapes.extend(claim.input.map(|input| atom(&mut sat, input)));
            for outlet in &claim.outlets {
                let is_open = !atom(&mut sat, outlet.refuted);
                let witness = outlet.witness.map(|witness| atom(&mut sat, witness));
                escapes.push(witness.map_or(is_open, |witness| sat.all(&[witness, is_open])));
            }
            sat.add(&escapes);
            laws.push(binds);
        }
        Self {
            sat,
            signature,
            laws,
        }
    }

    pub fn comes_up(&self, axiom: AxiomId) -> Lit {
        self.sat.features[self.signature.place(axiom)]
    }

    /// Keeps the coin from falling on a side where `guard` holds.
    pub fn exclude(&mut self, coin: &Coin, side: Side, guard: Lit) {
        let differs = |&axiom: &AxiomId| {
            if coin.comes_up(axiom, side) {
                !self.comes_up(axiom)
            } else {
                self.comes_up(axiom)
            }
        };
        let clause: Vec<_> = coin.axioms.iter().map(differs).chain([!guard]).collect();
        self.sat.add(&clause);
    }

    /// A minimal share of the assumptions that cannot hold together; None if all can.
    pub fn clash(&mut self, assumptions: &[Lit]) -> Result<Option<Vec<Lit>>, Stopped> {
        if self.sat.solve(assumptions)?.is_some() {
            return Ok(None);
        }
        let mut core = self.sat.core(assumptions)?;
        self.sat.minimise(&mut core)?;
        Ok(Some(core))
    }
}
