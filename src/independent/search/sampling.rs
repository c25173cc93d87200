//! Approximate posteriors, from a seeded sample of the draws.
//!
//! A saturation for each sampled draw would take too long. So a few are checked first, to learn the
//! nogoods that likely draws meet and the ways in which they force open axioms. The rest are held to
//! those alone.

use fastrand::Rng;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::gibbs::Gibbs;
use super::nogoods::{Terms, all_hold, terms};
use super::{Draw, Search};
use crate::el::Assumption;
use crate::independent::coin::{BySide, Side};
use crate::independent::coins::CoinId;
use crate::kb::AxiomId;
use crate::monitor::{Monitor, Stopped};

const SEED: u64 = 0;
/// The draws that are checked: at least the first number, and up to the second while work is left.
const CHECKS: [usize; 2] = [16, 400];
/// About half a second.
const WORK_OF_CHECKS: i64 = 500_000_000;
/// The chain is heated and cooled so often, to reach draws that small changes do not.
const RESTARTS: usize = 16;
/// The inverse temperatures of the passes that cool it.
const COOLING: [f64; 8] = [0.3, 0.45, 0.6, 0.75, 0.9, 1.0, 1.0, 1.0];
/// The passes that are measured after each restart: likewise, at least and at most.
const PASSES: [usize; 2] = [16, 500];
/// In looks at one nogood, for all restarts.
const WORK_OF_PASSES: usize = 150_000_000;
/// About what one such look costs.
const WORK_OF_A_LOOK: usize = 3;

/// For an open coin, sides of others under which its axiom is forced.
type Justifications = IndexSet<(CoinId, Terms), FxBuildHasher>;

impl Search<'_> {
    /// For the axioms of the `members`. No other coin may conflict with those, or help to force one.
    pub fn approximate_posteriors(
        &mut self,
        start: &Draw,
        is_member: impl Fn(CoinId) -> bool,
        monitor: &Monitor,
    ) -> Result<FxHashMap<AxiomId, f64>, Stopped> {
        let mut members = self.costs.order.clone();
        members.retain(|&coin| is_member(coin));
        let mut random = Rng::with_seed(SEED);
        let justifications = self.learn(&start.sides, &members, &mut random, monitor)?;

        let mut chain = Gibbs::new(
            self.coins,
            &self.nogoods,
            &members,
            &start.sides,
            &mut random,
        );
        let mut sums = Sums::new(self.coins.all.len());
        for _ in 0..RESTARTS {
            cool(&mut chain, &COOLING, monitor)?;
            let mut work = 0;
            for pass in 0..PASSES[1] {
                if pass >= PASSES[0] && work >= WORK_OF_PASSES / RESTARTS {
                    break;
                }
                sums.measure(&mut chain, &justifications);
                work += pay(&mut chain, monitor)?;
            }
        }

        let mut posteriors = FxHashMap::default();
        for id in members {
            let coin = self.coins.get(id);
            let mean = |sum: f64| sum / sums.passes as f64;
            let chances = sums.chances[id.index()].map(mean);
            for &axiom in &coin.axioms {
                let forced = coin.share(axiom, chances) + mean(sums.implied[id.index()] as f64);
                posteriors.insert(axiom, forced.min(1.0));
            }
        }
        Ok(posteriors)
    }

    fn learn(
        &mut self,
        start: &[Side],
        members: &[CoinId],
        random: &mut Rng,
        monitor: &Monitor,
    ) -> Result<Justifications, Stopped> {
        let costs = self.costs.clone();
        let rationed = monitor.with_fuel(WORK_OF_CHECKS);
        let mut justifications = Justifications::default();
        let mut sides = start.to_vec();
        for check in 0..CHECKS[1] {
            let budget = if check < CHECKS[0] {
                monitor
            } else {
                &rationed
            };
            let mut chain = Gibbs::new(self.coins, &self.nogoods, members, &sides, random);
            let wanted = cool(&mut chain, &COOLING[3..6], budget).map(|()| chain.sides);
            let Ok(draw) = wanted.and_then(|wanted| self.repair(&wanted, members, &costs, budget))
            else {
                break;
            };

            for (axiom, nogood) in draw.implied {
                let others = nogood.assumptions.into_iter();
                let premises = terms(
                    self.coins,
                    others.filter(|&each| each != Assumption::failing(axiom)),
                );
                justifications.extend(self.coins.of(axiom).map(|coin| (coin, premises)));
            }
            sides = draw.sides;
        }
        monitor.spend(0)?;
        justifications.sort_unstable();
        Ok(justifications)
    }
}

fn cool(chain: &mut Gibbs, schedule: &[f64], monitor: &Monitor) -> Result<(), Stopped> {
    for &inverse_temperature in schedule {
        chain.set_inverse_temperature(inverse_temperature);
        chain.note_blockers();
        chain.pass(|_, _| {});
        pay(chain, monitor)?;
    }
    Ok(())
}

/// Returns the chain's work since the last call.
fn pay(chain: &mut Gibbs, monitor: &Monitor) -> Result<usize, Stopped> {
    let work = std::mem::take(&mut chain.work);
    monitor.spend(WORK_OF_A_LOOK * work).map(|()| work)
}

/// What the measured passes add up to, by coin.
struct Sums {
    passes: usize,
    chances: Vec<BySide>,
    /// How often its axiom was left open, and yet forced.
    implied: Vec<usize>,
}

impl Sums {
    fn new(coins: usize) -> Self {
        Self {
            passes: 0,
            chances: vec![[0.0; 4]; coins],
            implied: vec![0; coins],
        }
    }

    /// The justifications must be sorted.
    fn measure(&mut self, chain: &mut Gibbs, justifications: &Justifications) {
        self.passes += 1;
        chain.pass(|coin, chances| {
            for (sum, chance) in self.chances[coin.index()].iter_mut().zip(chances) {
                *sum += chance;
            }
        });

        let mut counted = None;
        for (coin, premises) in justifications {
            let is_open = chain.sides[coin.index()] == 0;
            if is_open && counted != Some(coin) && all_hold(premises, &chain.sides) {
                self.implied[coin.index()] += 1;
                counted = Some(coin);
            }
        }
        chain.work += justifications.len();
    }
}
