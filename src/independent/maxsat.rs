//! The solution that gives up the least weight of wishes, with a lower bound at every moment.
//!
//! This is core-guided MaxSAT by OLL (Morgado, Dodaro and Marques-Silva, 2014). It counts the failures within a core,
//! which suits the many ties among mappings.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use varisat::Lit;

use crate::monitor::Stopped;
use crate::sat::Sat;
use crate::worlds::World;

/// Larger cores take too many calls to minimise.
const MINIMISED_CORE: usize = 32;

pub type Cost = u128;

pub struct Search {
    wishes: IndexMap<Lit, Cost>,
    /// For the wish that at most so many of a core fail: the core's counter, and that number.
    limits: FxHashMap<Lit, (usize, usize)>,
    counters: Vec<Counter>,
    /// No solution costs less.
    pub lower: Cost,
    pub best: Option<(Cost, World)>,
}

struct Counter {
    failures: Vec<Lit>,
    /// The `i`-th holds if more than `i` of the failures do. It is as long as has been needed.
    exceeds: Vec<Lit>,
}

impl Search {
    pub fn new(wishes: impl IntoIterator<Item = (Lit, Cost)>) -> Self {
        let wishes = wishes.into_iter().collect();
        Self {
            wishes,
            limits: FxHashMap::default(),
            counters: Vec::new(),
            lower: 0,
            best: None,
        }
    }

    /// Ends with the optimum in [`Self::best`], or with none if there is no solution.
    pub fn run(&mut self, sat: &mut Sat, cost: impl Fn(&World) -> Cost) -> Result<(), Stopped> {
        // Heavy wishes go first. Cores are relaxed only once the rest can be met, which keeps them small.
        let mut level = self.next_level(Cost::MAX).unwrap_or(1);
        let mut unrelaxed = Vec::new();
        while self
            .best
            .as_ref()
            .is_none_or(|(best, _)| *best > self.lower)
        {
            let assumptions = self.wishes_from(level);
            if let Some(world) = sat.solve(&assumptions)? {
                self.offer(cost(&world), world);
                if unrelaxed.is_empty() {
                    let Some(next) = self.next_level(level) else {
                        break;
                    };
                    level = next;
                }
                for (core, loss) in std::mem::take(&mut unrelaxed) {
                    self.relax(sat, core, loss);
                }
                self.harden(sat);
                continue;
            }
            let mut core = sat.core(&assumptions)?;
            if core.len() <= MINIMISED_CORE {
                sat.minimise(&mut core)?;
            }
            let Some(loss) = self.pay(&core) else { break };
            unrelaxed.push((core, loss));
        }
        self.lower = self.best.as_ref().map_or(self.lower, |(best, _)| *best);
        Ok(())
    }

    /// Finds a good solution with few calls and no proof: it drops the lightest wish of each core.
    pub fn settle(&mut self, sat: &mut Sat, cost: impl Fn(&World) -> Cost) -> Result<(), Stopped> {
        loop {
            let assumptions = self.wishes_from(1);
            if let Some(world) = sat.solve(&assumptions)? {
                self.offer(cost(&world), world);
                return Ok(());
            }
            if self.pay(&sat.core(&assumptions)?).is_none() {
                return Ok(());
            }
        }
    }

    pub fn offer(&mut self, cost: Cost, world: World) {
        if self.best.as_ref().is_none_or(|(best, _)| cost < *best) {
            self.best = Some((cost, world));
        }
    }

    fn wishes_from(&self, level: Cost) -> Vec<Lit> {
        self.wishes
            .iter()
            .filter(|(_, weight)| **weight >= level)
            .map(|(wish, _)| *wish)
            .collect()
    }

    fn next_level(&self, level: Cost) -> Option<Cost> {
        self.wishes
            .values()
            .filter(|&&weight| weight < level)
            .max()
            .map(|heaviest| heaviest.div_ceil(2))
    }

    /// One wish of the core fails in every solution, so the least of their weights is lost. None if the core is empty.
    fn pay(&mut self, core: &[Lit]) -> Option<Cost> {
        let loss = core.iter().map(|wish| self.wishes[wish]).min()?;
        self.lower += loss;
        for wish in core {
            self.wishes[wish] -= loss;
        }
        self.wishes.retain(|_, weight| *weight > 0);
        Some(loss)
    }

    /// One failure in the core is paid for. Each further one costs `loss` again.
    fn relax(&mut self, sat: &mut Sat, core: Vec<Lit>, loss: Cost) {
        let failures: Vec<_> = core.iter().map(|&wish| !wish).collect();
        sat.add(&failures);
        for wish in core {
            if let Some(&(counter, most)) = self.limits.get(&wish) {
                self.wish_at_most(sat, counter, most + 1, loss);
            }
        }
        self.counters.push(Counter {
            failures,
            exceeds: Vec::new(),
        });
        self.wish_at_most(sat, self.counters.len() - 1, 1, loss);
    }

    fn wish_at_most(&mut self, sat: &mut Sat, number: usize, most: usize, weight: Cost) {
        let counter = &mut self.counters[number];
        if most >= counter.failures.len() {
            return;
        }
        if most >= counter.exceeds.len() {
            let longer = totalise(sat, &counter.failures, 4 * most);
            counter.exceeds.extend(&longer[counter.exceeds.len()..]);
        }
        *self.wishes.entry(!counter.exceeds[most]).or_default() += weight;
        self.limits.insert(!counter.exceeds[most], (number, most));
    }

    /// A wish that would cost more than the best solution leaves room for must be met.
    fn harden(&mut self, sat: &mut Sat) {
        let Some((best, _)) = self.best else { return };
        for (wish, _) in self
            .wishes
            .extract_if(.., |_, weight| self.lower + *weight > best)
        {
            sat.add(&[wish]);
        }
    }
}

/// Up to `length` literals, the `i`-th of which holds if more than `i` of the inputs do.
fn totalise(sat: &mut Sat, inputs: &[Lit], length: usize) -> Vec<Lit> {
    if inputs.len() == 1 {
        return inputs.to_vec();
    }
    let (left, right) = inputs.split_at(inputs.len() / 2);
    let (left, right) = (totalise(sat, left, length), totalise(sat, right, length));
    let outputs: Vec<_> = (0..inputs.len().min(length)).map(|_| sat.fresh()).collect();
    for from_left in 0..=left.len() {
        for from_right in 0..=right.len() {
            if let Some(&output) = (from_left + from_right)
                .checked_sub(1)
                .and_then(|sum| outputs.get(sum))
            {
                let halves = [(&left, from_left), (&right, from_right)].into_iter();
                let premises =
                    halves.filter_map(|(half, count)| Some(!half[count.checked_sub(1)?]));
                sat.add(&premises.chain([output]).collect::<Vec<_>>());
            }
        }
    }
    outputs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kb::AxiomId;
    use crate::monitor::Monitor;
    use crate::sat::horn::Horn;
    use crate::worlds::{Needs, Problem};

    const WISHES: usize = 12;

    #[test]
    fn the_search_finds_the_least_cost_and_a_quick_one_brackets_it() {
        let (mut random, monitor) = (fastrand::Rng::with_seed(5), Monitor::default());
        let axioms = (0..WISHES as u32)
            .map(|id| (AxiomId(id), Needs::BOTH))
            .collect();
        let problem = Problem {
            axioms,
            horn: Horn {
                atom_count: WISHES + 1,
                clauses: Vec::new(),
            },
            ..Problem::default()
        };
        for round in 0..300 {
            let heaviest = [1, 3, 1000][round % 3];
            let weights: Vec<Cost> = (0..WISHES).map(|_| random.u128(1..=heaviest)).collect();
            let mut rivals =
                |_| (0..random.u8(2..7)).fold(0, |set, _| set | 1 << random.usize(..WISHES));
            let rivals: Vec<usize> = (0..round / 2).map(&mut rivals).collect();
            let cost_of = |is_met: &dyn Fn(usize) -> bool| {
                (0..WISHES)
                    .filter(|&at| !is_met(at))
                    .map(|at| weights[at])
                    .sum()
            };
            let allowed = (0..1 << WISHES).filter(|met| rivals.iter().all(|set| met & set != *set));
            let least: Cost = allowed
                .map(|met| cost_of(&|at| met >> at & 1 == 1))
                .min()
                .unwrap();
            let prepare = || {
                let mut sat = Sat::new(&problem, &monitor);
                for set in &rivals {
                    let members = (0..WISHES).filter(|at| set >> at & 1 == 1);
                    sat.add(&members.map(|at| !sat.features[at]).collect::<Vec<_>>());
                }
                (
                    Search::new(sat.features.iter().copied().zip(weights.iter().copied())),
                    sat,
                )
            };
            let cost = |world: &World| cost_of(&|at| world.contains(at));
            let (mut search, mut sat) = prepare();
            search.run(&mut sat, cost).unwrap();
            assert_eq!((search.lower, search.best.unwrap().0), (least, least));
            let (mut search, mut sat) = prepare();
            search.settle(&mut sat, cost).unwrap();
            assert!((search.lower..=search.best.unwrap().0).contains(&least));
        }
    }
}
