//! Unit propagation, made for searches that visit many worlds.
//!
//! Each atom lists the inferences that it is a premise of, with their other premise. So propagating
//! reads memory in order and writes next to none, and there are no counters to restore.

use super::horn::Horn;
use super::triggers::{Trigger, Triggers};
use crate::el::Groups;

pub struct Propagator {
    /// By premise.
    triggers: Groups<Trigger>,
    holds: Vec<bool>,
    trail: Vec<u32>,
    /// The length of the trail with nothing assumed.
    base: usize,
}

impl Propagator {
    /// The `given` atoms hold for good.
    pub fn new(horn: &Horn, given: impl IntoIterator<Item = u32>) -> Self {
        let Triggers {
            atom_count,
            facts,
            all,
        } = Triggers::new(horn);
        let mut propagator = Self {
            triggers: Groups::new(atom_count, all.iter().copied()),
            holds: vec![false; atom_count],
            trail: Vec::new(),
            base: 0,
        };
        propagator.assume(given.into_iter().chain(facts));
        propagator.base = propagator.trail.len();
        propagator
    }

    pub fn holds(&self, atom: u32) -> bool {
        self.holds[atom as usize]
    }

    /// The atoms that hold, in the order of their derivation. Those past the clauses' own stand for
    /// part of a body.
    pub fn trail(&self) -> &[u32] {
        &self.trail
    }

    /// Returns the length of the trail before, to [`Self::undo`] to.
    pub fn assume(&mut self, atoms: impl IntoIterator<Item = u32>) -> usize {
        let mark = self.trail.len();
        let holds = &mut self.holds[..];
        let trail = &mut self.trail;
        trail.extend(
            atoms
                .into_iter()
                .filter(|&atom| !std::mem::replace(&mut holds[atom as usize], true)),
        );
        let mut next = mark;
        while let Some(&atom) = trail.get(next) {
            next += 1;
            for trigger in self.triggers.get(atom as usize) {
                if holds[trigger.other as usize] & !holds[trigger.head as usize] {
                    holds[trigger.head as usize] = true;
                    trail.push(trigger.head);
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
