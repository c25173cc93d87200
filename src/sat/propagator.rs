//! Unit propagation, made for searches that visit many worlds.
//!
//! Clauses are cut into steps of two premises, and each atom lists its steps with their other premise. So propagating
//! reads memory in order and writes next to none, and there are no counters to restore.

use super::horn::Horn;
use crate::el::Groups;

#[derive(Clone, Copy)]
struct Watch {
    other: u32,
    head: u32,
}

pub struct Propagator {
    /// By premise.
    steps: Groups<Watch>,
    holds: Vec<bool>,
    trail: Vec<u32>,
    /// The length of the trail with nothing assumed.
    base: usize,
}

impl Propagator {
    /// The `given` atoms hold for good.
    pub fn new(horn: &Horn, given: impl IntoIterator<Item = u32>) -> Self {
        let (mut facts, mut atom_count): (Vec<_>, _) =
            (given.into_iter().collect(), horn.atom_count);
        let mut steps = Vec::with_capacity(2 * horn.clauses.len());
        for clause in &horn.clauses {
            // Axioms have the lowest numbers and hold most often, so they come last.
            let Some((&(mut first), rest)) = clause.body.split_last() else {
                facts.push(clause.head);
                continue;
            };
            steps.extend(rest.is_empty().then_some((
                first,
                Watch {
                    other: first,
                    head: clause.head,
                },
            )));
            for (left, &second) in rest.iter().enumerate().rev() {
                let head = if left == 0 {
                    clause.head
                } else {
                    atom_count as u32
                };
                atom_count += usize::from(left > 0);
                steps.extend([
                    (
                        first,
                        Watch {
                            other: second,
                            head,
                        },
                    ),
                    (second, Watch { other: first, head }),
                ]);
                first = head;
            }
        }
        let steps = Groups::new(
            atom_count,
            steps
                .iter()
                .map(|&(premise, step)| (premise as usize, step)),
        );
        let mut propagator = Self {
            steps,
            holds: vec![false; atom_count],
            trail: Vec::new(),
            base: 0,
        };
        propagator.assume(facts);
        propagator.base = propagator.trail.len();
        propagator
    }

    pub fn holds(&self, atom: u32) -> bool {
        self.holds[atom as usize]
    }

    /// The atoms that hold, in the order of their derivation. Those past the clauses' own stand for part of a body.
    pub fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// Returns the length of the trail before, to [`Self::undo`] to.
    pub fn assume(&mut self, atoms: impl IntoIterator<Item = u32>) -> usize {
        self.assume_until(atoms, |_| false)
    }

    /// Assumes the atom, unless `unwanted` would follow. Returns whether it did.
    pub fn assume_unless(&mut self, atom: u32, unwanted: u32) -> bool {
        let mark = self.assume_until([atom], |holds| holds[unwanted as usize]);
        let is_refused = self.holds(unwanted);
        if is_refused {
            self.undo(mark);
        }
        !is_refused
    }

    fn assume_until(
        &mut self,
        atoms: impl IntoIterator<Item = u32>,
        is_enough: impl Fn(&[bool]) -> bool,
    ) -> usize {
        let mark = self.trail.len();
        let (holds, trail) = (&mut self.holds[..], &mut self.trail);
        trail.extend(
            atoms
                .into_iter()
                .filter(|&atom| !std::mem::replace(&mut holds[atom as usize], true)),
        );
        let mut next = mark;
        while let Some(&atom) = trail.get(next).filter(|_| !is_enough(holds)) {
            next += 1;
            for step in self.steps.get(atom as usize) {
                if holds[step.other as usize] & !holds[step.head as usize] {
                    holds[step.head as usize] = true;
                    trail.push(step.head);
                }
            }
        }
        mark
    }

    pub fn undo(&mut self, mark: usize) {
        for atom in self.trail.drain(mark..) {
            self.holds[atom as usize] = false;
        }
    }

    /// Takes back every assumption.
    pub fn reset(&mut self) {
        self.undo(self.base);
    }
}
