//! Moves from a possible world to one that serves the rows better.

use super::tally::{NOISE, Tally};
use crate::sat::Propagator;
use crate::worlds::Problem;

/// A forceful move pursues one wish for this many axioms. With more, one that does harm hides those that do good.
const AXIOMS_PER_WISH: usize = 150;
const MOST_AMENDS: usize = 4;
const MOST_OFFENDERS: usize = 16;

pub struct Search<'a> {
    pub tally: Tally<'a>,
    pub closure: &'a mut Propagator,
    pub random: fastrand::Rng,
    /// The number of axioms, which is also the atom of the contradiction.
    axioms: u32,
    /// The atoms derived since the work was last taken.
    pub derived: usize,
}

impl<'a> Search<'a> {
    pub fn new(
        problem: &Problem,
        tally: Tally<'a>,
        closure: &'a mut Propagator,
        seed: u64,
    ) -> Self {
        Self {
            tally,
            closure,
            random: fastrand::Rng::with_seed(seed),
            axioms: problem.contradiction(),
            derived: 0,
        }
    }

    /// In about nanoseconds, since the last call.
    pub fn take_work(&mut self) -> usize {
        30 * std::mem::take(&mut self.derived) + 8 * std::mem::take(&mut self.tally.work)
    }

    pub fn true_axioms(&self) -> Vec<u32> {
        self.tally
            .world
            .ones()
            .map(|feature| feature as u32)
            .take_while(|&axiom| axiom < self.axioms)
            .collect()
    }

    /// Assumes axioms, and makes the open world hold all that follow. False if they are contradictory.
    pub fn assume(&mut self, axioms: impl IntoIterator<Item = u32>) -> bool {
        let mark = self.closure.assume(axioms);
        let derived = &self.closure.trail()[mark..];
        self.derived += derived.len();
        if self.closure.holds(self.axioms) {
            return false;
        }
        for &atom in derived {
            if atom < self.axioms && !self.tally.world[atom as usize] {
                self.tally.flip(atom);
            }
        }
        true
    }

    /// Takes back every assumption. What needs none is true.
    pub fn reset(&mut self) {
        self.closure.reset();
        for &atom in self.closure.trail() {
            if atom < self.axioms && !self.tally.world[atom as usize] {
                self.tally.flip(atom);
            }
        }
    }

    /// Drops the axioms that the rows have too much of, unless they follow from the rest, and then adds those that
    /// they lack, where that pays. `dither` is how much a gain may be misjudged, to make worlds differ.
    ///
    /// Returns the features that it wanted to change and could not.
    pub fn move_gently(&mut self, tolerance: f64, dither: f64) -> Vec<u32> {
        let (start, mut suspects) = (self.tally.mark(), self.tally.suspects(tolerance));
        suspects.extend(self.tally.offenders());
        self.random.shuffle(&mut suspects);
        let (mut wishes, mut additions, mut breaking) = (Vec::new(), Vec::new(), Vec::new());
        for feature in suspects {
            let (mark, allowance) = (
                self.tally.mark(),
                dither * (2.0 * self.random.f64() - 1.0) + NOISE,
            );
            self.tally.flip_feature(feature, &mut self.random);
            let (growth, flips) = (self.tally.growth_since(mark), self.tally.flips_since(mark));
            if growth > allowance {
                breaking.extend((self.tally.strain_since(mark) < -NOISE).then_some(feature));
                self.tally.undo(mark);
                continue;
            }
            wishes.push((feature, self.tally.world[feature as usize]));
            let added: smallvec::SmallVec<[u32; 2]> = flips
                .iter()
                .copied()
                .filter(|&axiom| self.tally.world[axiom as usize])
                .collect();
            for &axiom in &added {
                self.tally.flip(axiom);
            }
            additions.extend((!added.is_empty()).then_some((growth, allowance, added)));
        }
        if wishes.is_empty() {
            return breaking;
        }
        self.reset();
        let is_possible = self.assume(self.true_axioms());
        additions.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (_, allowance, added) in additions {
            let (mark, trail) = (self.tally.mark(), self.closure.trail().len());
            if !self.assume(added) || self.tally.growth_since(mark) > allowance {
                self.tally.undo(mark);
                self.closure.undo(trail);
            }
        }
        if !is_possible || self.tally.growth_since(start) > dither * f64::from(self.axioms) + NOISE
        {
            self.tally.undo(start);
        }
        wishes.retain(|&(feature, wanted)| self.tally.world[feature as usize] != wanted);
        breaking.extend(wishes.into_iter().map(|(feature, _)| feature));
        self.random.shuffle(&mut breaking);
        breaking
    }

    /// Changes some of the features at the expense of whatever stands in their way, if that pays on the whole.
    pub fn move_forcefully(&mut self, features: &[u32]) {
        let start = self.tally.mark();
        let mut wishes_left = 1 + self.random.usize(..=self.axioms as usize / AXIOMS_PER_WISH);
        for &feature in features {
            if wishes_left == 0 {
                break;
            }
            let mark = self.tally.mark();
            self.tally.flip_feature(feature, &mut self.random);
            self.make_amends(feature);
            // What gains less than a settled row loses cannot displace anything.
            if self.tally.growth_since(mark) < -1.0 + NOISE {
                wishes_left -= 1;
            } else {
                self.tally.undo(mark);
            }
        }
        if !self.tally.flips_since(start).is_empty() {
            self.rebuild();
            if self.tally.growth_since(start) > NOISE {
                self.tally.undo(start);
            }
        }
    }

    /// If changing a feature broke a constraint, changes the others that best restore it.
    fn make_amends(&mut self, changed: u32) {
        for _ in 0..MOST_AMENDS {
            let mut offenders = self.tally.offenders();
            offenders.retain(|&feature| feature != changed);
            self.random.shuffle(&mut offenders);
            offenders.truncate(MOST_OFFENDERS);
            let mut best = (0.0, Vec::new());
            for feature in offenders {
                let mark = self.tally.mark();
                self.tally.flip_feature(feature, &mut self.random);
                let growth = self.tally.growth_since(mark);
                if growth < best.0 {
                    best = (growth, self.tally.flips_since(mark).to_vec());
                }
                self.tally.undo(mark);
            }
            if best.1.is_empty() {
                return;
            }
            for axiom in best.1 {
                self.tally.flip(axiom);
            }
        }
    }

    /// Makes the open world possible. Its axioms are assumed, dearest first; one that derives a false axiom is
    /// given up, unless it is cheaper to let that axiom be true.
    fn rebuild(&mut self) {
        self.reset();
        let mut order: Vec<_> = self
            .true_axioms()
            .into_iter()
            .map(|axiom| (self.loss(axiom) * (1.0 + 0.1 * self.random.f64()), axiom))
            .collect();
        order.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for (_, axiom) in order {
            let (mark, trail) = (self.tally.mark(), self.closure.trail().len());
            let is_possible = self.assume([axiom]);
            if is_possible && self.tally.flips_since(mark).is_empty() {
                continue;
            }
            let (growth, derived) = (
                self.tally.growth_since(mark),
                self.tally.flips_since(mark).to_vec(),
            );
            self.tally.undo(mark);
            if is_possible && growth < self.loss(axiom) {
                for axiom in derived {
                    self.tally.flip(axiom);
                }
            } else {
                self.closure.undo(trail);
                self.tally.flip(axiom);
            }
        }
    }

    /// What it costs to flip just this axiom.
    fn loss(&mut self, axiom: u32) -> f64 {
        let mark = self.tally.mark();
        self.tally.flip(axiom);
        let growth = self.tally.growth_since(mark);
        self.tally.undo(mark);
        growth
    }
}
