//! The slice of the trace behind some ways to fail, with one atom for "this way is ruled out".

use smallvec::SmallVec;

use super::laws::Way;
use crate::el::{Atom, Theory};
use crate::kb::AxiomId;
use crate::sat::horn::{Clause, Horn};
use crate::worlds::Slicer;

/// A way, over the atoms of a circuit.
#[derive(Clone, Copy)]
pub struct Outlet {
    pub witness: Option<u32>,
    pub refuted: u32,
}

/// The ways for one axiom to be false.
pub struct Claim {
    pub axiom: Option<AxiomId>,
    /// The input of the axiom, where it has one.
    pub input: Option<u32>,
    pub outlets: SmallVec<[Outlet; 2]>,
}

pub struct Circuit {
    pub horn: Horn,
    /// Each input, with the atom of the trace that it stands for.
    pub inputs: Vec<(u32, Atom)>,
    pub claims: Vec<Claim>,
}

impl Circuit {
    /// There is a claim for each item, in order. Inputs that are not active derive nothing.
    pub fn new<'a>(
        slicer: &mut Slicer,
        theory: &Theory,
        claims: impl Iterator<Item = (Option<AxiomId>, &'a [Way])> + Clone,
        is_active: impl Fn(Atom) -> bool,
    ) -> Self {
        let witness_of = |way: &Way| Some(way.witness).filter(|&witness| witness != Atom::CERTAIN);
        let mut roots = Vec::new();
        for (axiom, ways) in claims.clone() {
            roots.extend(axiom.map(Atom::of));
            for way in ways {
                roots.extend(witness_of(way));
                roots.extend(way.atoms());
            }
        }
        let slice = slicer.slice(theory.view(), &roots, is_active);
        let inputs = slice
            .inputs
            .iter()
            .copied()
            .zip(slice.input_atoms())
            .collect();
        let mut circuit = Self {
            horn: slice.horn,
            inputs,
            claims: Vec::new(),
        };
        // The same walk again, which meets the roots in the same order.
        let mut roots = slice.roots.into_iter();
        for (axiom, ways) in claims {
            let input = axiom.and_then(|_| roots.next());
            let mut outlets = SmallVec::new();
            for way in ways {
                let witness = witness_of(way).and_then(|_| roots.next());
                let refuted = circuit.horn.atom_count as u32;
                circuit.horn.atom_count += 1;
                for body in &way.refutations {
                    circuit
                        .horn
                        .clauses
                        .push(Clause::new(refuted, roots.by_ref().take(body.len())));
                }
                outlets.push(Outlet { witness, refuted });
            }
            circuit.claims.push(Claim {
                axiom,
                input,
                outlets,
            });
        }
        circuit
    }

    /// The inputs in an order for a decision diagram: each next to those it is used with, and above
    /// those used before.
    ///
    /// One more step of a derivation then adds a node on top, and shares all that is below.
    pub fn ordered_inputs(&self) -> Vec<(u32, Atom)> {
        let derivations = self.horn.derivations();
        let premises = |atom: u32| {
            derivations
                .get(atom as usize)
                .iter()
                .flat_map(|&clause| &self.horn.clauses[clause as usize].body)
                .copied()
        };
        let mut inputs = vec![None; self.horn.atom_count];
        for &(number, atom) in &self.inputs {
            inputs[number as usize] = Some(atom);
        }
        let mut order = Vec::with_capacity(self.inputs.len());
        let mut is_seen = vec![false; self.horn.atom_count];
        let mut place =
            |atom: u32| order.extend(inputs[atom as usize].take().map(|input| (atom, input)));
        let mut todo = Vec::new();
        for claim in &self.claims {
            todo.extend(
                claim
                    .outlets
                    .iter()
                    .map(|outlet| Visit::Enter(outlet.refuted)),
            );
            while let Some(visit) = todo.pop() {
                match visit {
                    Visit::Enter(atom) if !std::mem::replace(&mut is_seen[atom as usize], true) => {
                        todo.push(Visit::Leave(atom));
                        todo.extend(premises(atom).map(Visit::Enter));
                    }
                    Visit::Enter(_) => {}
                    Visit::Leave(atom) => premises(atom).for_each(&mut place),
                }
            }
            claim
                .outlets
                .iter()
                .filter_map(|outlet| outlet.witness)
                .chain(claim.input)
                .for_each(&mut place);
        }
        order.reverse();
        order
    }
}

/// A step of a depth-first walk without recursion.
pub enum Visit {
    Enter(u32),
    Leave(u32),
}
