//! Exact pricing: finds a world that scores above a threshold, or proves that there is none.
//!
//! This is core-guided MaxSAT by MaxRes (Narodytska and Bacchus, 2014). It only compares and subtracts weights, so
//! exact duals of any size cost nothing extra.

use dashu_int::{IBig, UBig};
use indexmap::IndexMap;

use super::problem::World;
use super::sat::{Lit, Sat};
use crate::monitor::Stopped;

/// Larger cores take too many calls to minimise.
const MINIMISED_CORE: usize = 24;

pub fn score(weights: &[IBig], world: &World) -> IBig {
    world.ones().map(|feature| &weights[feature]).sum()
}

impl Sat<'_> {
    pub fn world_above(mut self, weights: &[IBig], threshold: &IBig) -> Result<Option<World>, Stopped> {
        let (terms, least) = self.favoured(weights);
        // What a world may lose, of the weight of all favoured literals, and still score above the threshold.
        let mut allowance = least + terms.iter().map(|(_, weight)| weight).sum::<UBig>() - threshold - 1u8;
        let mut wishes: IndexMap<Lit, UBig> = terms.into_iter().collect();
        // Heavy wishes go first. Cores are relaxed only once the rest can be met, which keeps them small.
        let mut level = wishes.values().max().cloned().unwrap_or_default();
        let mut unrelaxed = Vec::new();
        while allowance >= IBig::ZERO {
            let assumptions: Vec<_> =
                wishes.iter().filter(|(_, weight)| **weight >= level).map(|(wish, _)| *wish).collect();
            match self.solve(&assumptions)? {
                Some(world) if score(weights, &world) > *threshold => return Ok(Some(world)),
                Some(_) if !unrelaxed.is_empty() => {
                    unrelaxed
                        .drain(..)
                        .for_each(|(core, weight): (Vec<Lit>, UBig)| self.relax(&core, &weight, &mut wishes));
                }
                Some(_) => match wishes.values().filter(|weight| **weight < level).max() {
                    Some(next) => level = (next + 1u8) / 2u8,
                    None => break,
                },
                None => {
                    let mut core = self.core();
                    if core.len() <= MINIMISED_CORE {
                        self.minimise(&mut core)?;
                    }
                    let Some(loss) = core.iter().map(|wish| &wishes[wish]).min().cloned() else { break };
                    allowance -= &loss;
                    core.iter().for_each(|wish| wishes[wish] -= &loss);
                    wishes.retain(|_, weight| !weight.is_zero());
                    unrelaxed.push((core, loss));
                }
            }
            for (wish, _) in wishes.extract_if(.., |_, weight| IBig::from(weight.clone()) > allowance) {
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
