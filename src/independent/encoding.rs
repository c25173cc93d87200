//! The laws of a circuit in a SAT solver, with a literal for "this axiom comes up".

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::circuit::Circuit;
use super::coins::{Coin, Side};
use crate::el::Theory;
use crate::kb::AxiomId;
use crate::monitor::{Monitor, Stopped};
use crate::sat::{Lit, SatSolver};

/// The axioms that an encoding has literals for.
pub struct Signature {
    pub axioms: IndexSet<AxiomId, FxBuildHasher>,
}

impl Signature {
    pub fn new(axioms: impl IntoIterator<Item = AxiomId>) -> Self {
        Self {
            axioms: axioms.into_iter().collect(),
        }
    }

    fn place(&self, axiom: AxiomId) -> usize {
        self.axioms
            .get_index_of(&axiom)
            .expect("the signature has every axiom of its circuit and its coins")
    }
}

pub struct Encoding<'a> {
    pub sat: SatSolver<'a>,
    axioms: Vec<Lit>,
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
        let mut sat = SatSolver::new(monitor);
        let atoms = sat.add_horn(&circuit.horn);
        let atom = |number: u32| atoms[number as usize];
        let mut axioms = vec![None; signature.axioms.len()];
        for &(number, input) in &circuit.inputs {
            if let Some(axiom) = theory.axiom_of(input) {
                axioms[signature.place(axiom)] = Some(atom(number));
            }
        }
        let axioms = axioms
            .into_iter()
            .map(|known| known.unwrap_or_else(|| sat.fresh()))
            .collect();
        let mut laws = Vec::with_capacity(circuit.claims.len());
        for claim in &circuit.claims {
            let binds = sat.fresh();
            let mut escapes = vec![!binds];
            escapes.extend(claim.input.map(atom));
            for outlet in &claim.outlets {
                let is_open = !atom(outlet.refuted);
                let witness = outlet.witness.map(atom);
                escapes.push(witness.map_or(is_open, |witness| sat.all(&[witness, is_open])));
            }
            sat.add(&escapes);
            laws.push(binds);
        }
        Self {
            sat,
            axioms,
            signature,
            laws,
        }
    }

    pub fn comes_up(&self, axiom: AxiomId) -> Lit {
        self.axioms[self.signature.place(axiom)]
    }

    /// How the coin has fallen in the latest solution.
    pub fn side(&self, coin: &Coin) -> Side {
        let bit = |(bit, &axiom)| usize::from(self.sat.holds(self.comes_up(axiom))) << bit;
        coin.axioms.iter().enumerate().map::<Side, _>(bit).sum()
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
        self.sat.minimal_core(assumptions)
    }
}
