//! Exact pricing: finds a world that scores above a threshold, or proves that there is none.
//!
//! This is core-guided MaxSAT by MaxRes (Narodytska and Bacchus, 2014). It only compares and subtracts weights, so
//! exact duals of any size cost nothing extra.

use dashu_int::{IBig, UBig};
use indexmap::IndexMap;

use super::encoding::{Lit, Sat};
use crate::monitor::Stopped;
use crate::worlds::World;

/// Larger cores take too many calls to minimise.
const MINIMISED_CORE: usize = 24;

pub fn score(weights: &[IBig], world: &World) -> IBig {
    world.ones().map(|feature| &weights[feature]).sum()
}

impl Sat<'_> {
    pub fn world_above(
        mut self,
        weights: &[IBig],
        threshold: &IBig,
    ) -> Result<Option<World>, Stopped> {
        let (terms, least) = self.favoured(weights.iter().enumerate());
        // What a world may lose, of the weight of all favoured literals, and still score above the threshold.
        let mut allowance =
            least + terms.iter().map(|(_, weight)| weight).sum::<UBig>() - threshold - 1u8;
        // An axiom and a negation of it share a variable, so one literal may be favoured twice.
        let mut wishes = IndexMap::<Lit, UBig>::new();
        terms
            .into_iter()
            .for_each(|(literal, weight)| *wishes.entry(literal).or_default() += weight);
        // Heavy wishes go first. Cores are relaxed only once the rest can be met, which keeps them small.
        let mut level = wishes.values().max().cloned().unwrap_or_default();
        let mut unrelaxed = Vec::new();
        while allowance >= IBig::ZERO {
            let assumptions: Vec<_> = wishes
                .iter()
                .filter(|(_, weight)| **weight >= level)
                .map(|(wish, _)| *wish)
                .collect();
            match self.solve(&assumptions)? {
                Some(world) if score(weights, &world) > *threshold => return Ok(Some(world)),
                Some(_) if !unrelaxed.is_empty() => {
                    unrelaxed
                        .drain(..)
                        .for_each(|(core, weight): (Vec<Lit>, UBig)| {
                            self.relax(&core, &weight, &mut wishes)
                        });
                }
                Some(_) => match wishes.values().filter(|weight| **weight < level).max() {
                    Some(next) => level = (next + 1u8) / 2u8,
                    None => break,
                },
                None => {
                    let mut core = self.core(&assumptions)?;
                    if core.len() <= MINIMISED_CORE {
                        self.minimise(&mut core)?;
                    }
                    let Some(loss) = core.iter().map(|wish| &wishes[wish]).min().cloned() else {
                        break;
                    };
                    allowance -= &loss;
                    core.iter().for_each(|wish| wishes[wish] -= &loss);
                    wishes.retain(|_, weight| !weight.is_zero());
                    unrelaxed.push((core, loss));
                }
            }
            for (wish, _) in
                wishes.extract_if(.., |_, weight| IBig::from(weight.clone()) > allowance)
            {
                self.add(&[wish]);
            }
        }
        Ok(None)
    }

    /// One wish of the core is paid for. Each further one that fails costs `weight` again.
    fn relax(&mut self, core: &[Lit], weight: &UBig, wishes: &mut IndexMap<Lit, UBig>) {
        self.add(&core.iter().map(|&wish| !wish).collect::<Vec<_>>());
        let mut all_earlier = core[0];
        for &wish in &core[1..] {
            let is_not_a_second_failure = self.fresh();
            self.add(&[!is_not_a_second_failure, wish, all_earlier]);
            wishes.insert(is_not_a_second_failure, weight.clone());
            all_earlier = self.all(&[all_earlier, wish]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kb::{AxiomId, Event, Ratio};
    use crate::monitor::Monitor;
    use crate::sat::Propagator;
    use crate::sat::horn::{Clause, Horn};
    use crate::worlds::{Needs, Problem};

    const AXIOMS: u32 = 9;

    fn random_problem(random: &mut fastrand::Rng) -> Problem {
        let clause = |_| {
            Clause::new(
                random.u32(..=AXIOMS),
                (0..random.u8(1..4)).map(|_| random.u32(..AXIOMS)),
            )
        };
        let horn = Horn {
            atom_count: AXIOMS as usize + 1,
            clauses: (0..20).map(clause).collect(),
        };
        let not = |axiom| Event::Not(Box::new(Event::Axiom(axiom)));
        let compounds = vec![not(0), not(1), Event::Or(vec![not(2), Event::Axiom(3)])];
        Problem {
            axioms: (0..AXIOMS).map(|id| (AxiomId(id), Needs::BOTH)).collect(),
            horn,
            compounds,
            ..Problem::default()
        }
    }

    fn worlds(problem: &Problem) -> impl Iterator<Item = World> {
        (0..1u32 << AXIOMS).filter_map(|bits| {
            let closure = Propagator::new(
                &problem.horn,
                (0..AXIOMS).filter(|axiom| bits >> axiom & 1 == 1),
            );
            (!closure.holds(AXIOMS)).then(|| problem.world(|axiom| closure.holds(axiom)))
        })
    }

    #[test]
    fn maxsat_and_the_adder_both_find_the_best_score_and_nothing_above_it() {
        let (mut random, monitor) = (fastrand::Rng::with_seed(3), Monitor::default());
        for _ in 0..400 {
            let problem = random_problem(&mut random);
            let weights: Vec<IBig> = (0..problem.feature_count())
                .map(|_| random.i32(-20..30).into())
                .collect();
            let best = worlds(&problem)
                .map(|world| score(&weights, &world))
                .max()
                .unwrap();
            for (threshold, wanted) in [(&best - 1u8, Some(&best)), (best.clone(), None)] {
                let by_cores = Sat::new(&problem, &monitor)
                    .world_above(&weights, &threshold)
                    .unwrap();
                let (mut sat, linear) = (
                    Sat::new(&problem, &monitor),
                    weights
                        .iter()
                        .cloned()
                        .map(Ratio::from)
                        .enumerate()
                        .collect(),
                );
                let exceeds = sat.exceeds(&linear, &threshold.into(), true);
                for found in [by_cores, sat.solve(&[exceeds]).unwrap()] {
                    assert_eq!(found.map(|world| score(&weights, &world)).as_ref(), wanted);
                }
            }
        }
    }
}
