//! Makes cuts and proofs minimal, by unit propagation over all that can lead to the goal.

use crate::sat::Propagator;
use crate::sat::horn::Horn;
use crate::worlds::Switch;

pub struct Minimiser {
    propagator: Propagator,
    /// The atoms before it are the switches.
    goal: u32,
    /// About what one pass over the clauses costs.
    pub work: usize,
}

impl Minimiser {
    /// `horn` is from [`CutSearch::clauses`](crate::worlds::CutSearch::clauses).
    pub fn new(horn: &Horn, switches: usize) -> Self {
        Self {
            goal: switches as u32,
            propagator: Propagator::new(horn, []),
            work: 10 * horn.clauses.len(),
        }
    }

    pub fn switches(&self) -> impl Iterator<Item = Switch> + use<> {
        (0..self.goal).map(Switch)
    }

    /// Leaves just these switches on. Returns whether they prove the goal.
    pub fn proves(&mut self, on: impl IntoIterator<Item = Switch>) -> bool {
        self.propagator.reset();
        self.propagator
            .assume(on.into_iter().map(|switch| switch.0));
        self.propagator.holds(self.goal)
    }

    /// Switches each candidate on in turn, and keeps those that had to stay off. They are a minimal cut, if all other
    /// switches are on.
    pub fn keep_needed(&mut self, candidates: &mut Vec<Switch>) {
        candidates.retain(|switch| !self.propagator.assume_unless(switch.0, self.goal));
    }

    /// Drops from a cut what it can do without, trying its members in order.
    pub fn shrink_cut(&mut self, cut: &mut Vec<Switch>) {
        let mut is_cut = vec![false; self.goal as usize];
        for switch in &*cut {
            is_cut[switch.index()] = true;
        }
        self.proves(self.switches().filter(|switch| !is_cut[switch.index()]));
        self.keep_needed(cut);
    }

    /// Drops from a set that proves the goal what it can do without, trying its members from the last.
    pub fn shrink_proof(&mut self, mut open: Vec<Switch>) -> Vec<Switch> {
        let mut needed = Vec::new();
        // The first one that completes a proof is needed, and those after it are not.
        while !self.proves(needed.iter().copied()) {
            let Some(last) = open
                .iter()
                .position(|switch| !self.propagator.assume_unless(switch.0, self.goal))
            else {
                break;
            };
            needed.push(open[last]);
            open.truncate(last);
        }
        needed
    }
}
