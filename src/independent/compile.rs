//! For each atom of a circuit, on demand, the draws that derive it.

use smallvec::SmallVec;

use super::circuit::{Circuit, Claim, Visit};
use super::diagram::{Diagrams, Node};
use crate::el::Groups;
use crate::kb::AxiomId;
use crate::monitor::Stopped;

#[derive(Clone, Copy, PartialEq)]
enum State {
    Untouched,
    /// On the path of the walk.
    Entered,
    /// Walked, but its value may yet grow.
    Pending,
    Final,
    /// It was too hard, and so is all that rests on it.
    Failed,
}

pub struct Compiler<'a> {
    pub diagrams: Diagrams<'a>,
    circuit: &'a Circuit,
    derivations: Groups<u32>,
    values: Vec<Node>,
    states: Vec<State>,
}

impl<'a> Compiler<'a> {
    pub fn new(circuit: &'a Circuit, diagrams: Diagrams<'a>) -> Self {
        let atoms = circuit.horn.atom_count;
        let values = vec![Node::NEVER; atoms];
        let states = vec![State::Untouched; atoms];
        Self {
            diagrams,
            circuit,
            derivations: circuit.horn.derivations(),
            values,
            states,
        }
    }

    /// Says in which draws an input is on, or that this is not known.
    pub fn set(&mut self, input: u32, value: Result<Node, Stopped>) {
        self.values[input as usize] = value.unwrap_or(Node::NEVER);
        self.states[input as usize] = if value.is_ok() {
            State::Final
        } else {
            State::Failed
        };
    }

    pub fn derived(&mut self, atom: u32) -> Result<Node, Stopped> {
        let mut touched = Vec::new();
        let outcome = self.walk(atom, &mut touched);
        for atom in touched {
            let state = &mut self.states[atom as usize];
            *state = match (*state, outcome) {
                (State::Failed, _) => State::Failed,
                (State::Final, _) | (_, Ok(())) => State::Final,
                _ => State::Untouched,
            };
        }
        outcome.map(|()| self.values[atom as usize])
    }

    /// Evaluates each atom after its premises. Those that lie on or behind a cycle grow to their
    /// least fixed point.
    fn walk(&mut self, root: u32, touched: &mut Vec<u32>) -> Result<(), Stopped> {
        let mut todo = vec![Visit::Enter(root)];
        let mut pending = Vec::new();
        while let Some(visit) = todo.pop() {
            match visit {
                Visit::Enter(atom) => match self.states[atom as usize] {
                    State::Failed => return Err(Stopped),
                    State::Untouched => {
                        self.states[atom as usize] = State::Entered;
                        touched.push(atom);
                        todo.push(Visit::Leave(atom));
                        todo.extend(self.premises(atom).map(Visit::Enter));
                        self.diagrams.budget.spend(1)?;
                    }
                    _ => {}
                },
                Visit::Leave(atom) => {
                    self.update(atom)?;
                    let is_final = self
                        .premises(atom)
                        .all(|premise| self.states[premise as usize] == State::Final);
                    self.states[atom as usize] = if is_final {
                        State::Final
                    } else {
                        State::Pending
                    };
                    if !is_final {
                        pending.push(atom);
                    }
                }
            }
        }
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &atom in &pending {
                has_grown |= self.update(atom)?;
            }
        }
        Ok(())
    }

    fn premises(&self, atom: u32) -> impl Iterator<Item = u32> {
        let clauses = self.derivations.get(atom as usize).iter();
        clauses
            .flat_map(|&clause| &self.circuit.horn.clauses[clause as usize].body)
            .copied()
    }

    /// Returns whether the value has changed.
    fn update(&mut self, atom: u32) -> Result<bool, Stopped> {
        let value = self
            .evaluate(atom)
            .inspect_err(|_| self.states[atom as usize] = State::Failed)?;
        Ok(std::mem::replace(&mut self.values[atom as usize], value) != value)
    }

    fn evaluate(&mut self, atom: u32) -> Result<Node, Stopped> {
        let mut proofs = SmallVec::<[Node; 8]>::new();
        for &clause in self.derivations.get(atom as usize) {
            self.diagrams.budget.spend(1)?;
            let mut proof = Node::ALWAYS;
            for &premise in &self.circuit.horn.clauses[clause as usize].body {
                proof = self.diagrams.and(proof, self.values[premise as usize])?;
            }
            proofs.push(proof);
        }
        self.diagrams.any(&mut proofs)
    }

    /// The draws, with their witnesses, in which one of the ways is open.
    pub fn failing(&mut self, claim: &Claim) -> Result<Node, Stopped> {
        let mut open = Node::NEVER;
        for outlet in &claim.outlets {
            let witness = outlet
                .witness
                .map_or(Ok(Node::ALWAYS), |witness| self.derived(witness))?;
            let refuted = self.derived(outlet.refuted)?;
            let way = self.diagrams.without(witness, refuted)?;
            open = self.diagrams.or(open, way)?;
        }
        Ok(open)
    }

    /// The draws, with their witnesses, that keep all these laws. `binding` gives the draws that
    /// make an axiom false.
    pub fn keeping(
        &mut self,
        laws: &[Claim],
        mut binding: impl FnMut(&mut Diagrams<'a>, AxiomId) -> Result<Node, Stopped>,
    ) -> Result<Node, Stopped> {
        let mut kept = Vec::with_capacity(laws.len());
        for law in laws {
            let binds = match law.axiom {
                Some(axiom) => binding(&mut self.diagrams, axiom)?,
                None => Node::ALWAYS,
            };
            let lifted = self.diagrams.not(binds)?;
            let failing = self.failing(law)?;
            kept.push(self.diagrams.or(lifted, failing)?);
        }
        self.diagrams.all(&mut kept)
    }
}
