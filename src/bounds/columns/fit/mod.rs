//! Looks for a distribution that meets the rows exactly, by local search. If it fails, that proves nothing.
//!
//! A few hundred worlds of equal weight are herded toward the rows (Welling, 2009), and then changed one at a time
//! until no row is a whole step off. Then the step is halved, and moves split that much weight off a world. Weights are
//! exact throughout; floats only choose the moves.

mod search;
mod tally;

use dashu_base::Gcd;
use dashu_int::UBig;

use self::search::Search;
use self::tally::{NOISE, Tally};
use super::{Mixture, row_sums};
use crate::bounds::master::to_float;
use crate::bounds::presolve::Law;
use crate::kb::Ratio;
use crate::monitor::{Monitor, Stopped};
use crate::worlds::greedy::Propagator;
use crate::worlds::{Problem, Row, World};

const FEWEST_WORLDS: u64 = 150;
const MOST_WORLDS: u64 = 400;
/// Where the rows' ends have no common denominator below this, the search gets this near and stops.
const FINEST_GRID: u64 = 1 << 40;
const VISITS_IN_A_BATCH: usize = 16;
/// In steps, over all rows.
const SMALL_MISS: f64 = 10.0;

pub enum Outcome {
    Met(Mixture),
    /// By row, how much it stood in the way.
    Missed(Vec<f64>),
}

/// What to look for.
pub struct Target<'a> {
    pub rows: &'a [Row],
    /// They must hold in every world.
    pub laws: &'a [Law],
    /// The search starts from the least worlds with these axioms, in these proportions.
    pub origins: &'a [(Ratio, Vec<u32>)],
    /// How many batches of moves may bring no progress.
    pub patience: usize,
    pub seed: u64,
}

pub struct Fitter<'a> {
    problem: &'a Problem,
    closure: Propagator,
    monitor: &'a Monitor,
}

impl<'a> Fitter<'a> {
    /// The search keeps every witness switched on. An axiom that is not derived then has a way to be false, so the
    /// models of the Horn clauses are possible worlds. None if there are no such models.
    pub fn new(problem: &'a Problem, monitor: &'a Monitor) -> Option<Self> {
        let witnesses = problem.failures.iter().flat_map(|failure| &failure.ways).filter_map(|&(witness, _)| witness);
        let closure = Propagator::new(&problem.horn, witnesses);
        (!closure.holds(problem.contradiction())).then_some(Self { problem, closure, monitor })
    }

    pub fn fit(&mut self, target: &Target) -> Result<Outcome, Stopped> {
        let tally = Tally::new(self.problem, target.rows, target.laws);
        let search = Search::new(self.problem, tally, &mut self.closure, target.seed);
        let blame = vec![0.0; target.rows.len()];
        let mut fit = Fit { problem: self.problem, target, search, mixture: Vec::new(), blame, monitor: self.monitor };
        Ok(if fit.run()? { Outcome::Met(fit.mixture) } else { Outcome::Missed(fit.blame) })
    }
}

/// The least common denominator, unless it is past [`FINEST_GRID`].
fn grid<'a>(mut values: impl Iterator<Item = &'a Ratio>) -> Option<u64> {
    values.try_fold(1, |common: u64, value| {
        let denominator = u64::try_from(value.denominator()).ok()?;
        (common / common.gcd(denominator)).checked_mul(denominator).filter(|&common| common <= FINEST_GRID)
    })
}

/// The weights that moves shift, from the weight of a herded world down, each with the miss that it must get below.
fn steps(grid: Option<u64>) -> Vec<(Ratio, f64)> {
    let units = grid.map_or(1 << 24, |grid| grid * FEWEST_WORLDS.div_ceil(grid));
    let worlds = (FEWEST_WORLDS..=MOST_WORLDS).find(|worlds| units % worlds == 0).unwrap_or(FEWEST_WORLDS);
    let coarse =
        std::iter::successors(Some(units / worlds), |step| Some(step.div_ceil(2))).take_while(|&step| step > 1);
    let mut steps: Vec<_> = coarse.map(|step| (Ratio::from_parts(step.into(), units.into()), 1.0 - NOISE)).collect();
    // On the grid, the rows can be met exactly, though a coefficient of 2 may take half a step.
    let fine = (0..3).filter(|_| grid.is_some());
    steps.extend(fine.map(|halvings| (Ratio::from_parts(1.into(), UBig::from(units) << halvings), NOISE)));
    steps
}

struct Fit<'a> {
    problem: &'a Problem,
    target: &'a Target<'a>,
    search: Search<'a>,
    mixture: Mixture,
    blame: Vec<f64>,
    monitor: &'a Monitor,
}

impl Fit<'_> {
    /// Whether the mixture came to meet the rows and the laws, by exact arithmetic.
    fn run(&mut self) -> Result<bool, Stopped> {
        let Target { rows, laws, origins, .. } = *self.target;
        let ends = rows.iter().flat_map(|row| row.lower.iter().chain(&row.upper));
        let steps = steps(grid(ends.chain(origins.iter().map(|(weight, _)| weight))));
        if !self.herd(&steps[0].0)? {
            return Ok(false);
        }
        let mut sums = row_sums(rows, &self.mixture, self.monitor)?;
        for (step, tolerance) in &steps {
            self.search.tally.measure(rows, &sums, step);
            self.settle(step, *tolerance)?;
            if self.search.tally.misses().any(|miss| miss > 1.0 - NOISE) {
                return Ok(false);
            }
            sums = row_sums(rows, &self.mixture, self.monitor)?;
            let is_met = |(row, sum): (&Row, &Ratio)| {
                row.lower.iter().all(|lower| lower <= sum) && row.upper.iter().all(|upper| sum <= upper)
            };
            if rows.iter().zip(&sums).all(is_met) {
                return Ok(self.mixture.iter().all(|(_, world)| laws.iter().all(|law| law.allows(world))));
            }
        }
        Ok(false)
    }

    /// Builds the mixture: each world makes up for what the earlier ones left the rows short of. False if an origin
    /// is not among the worlds that the search knows.
    fn herd(&mut self, step: &Ratio) -> Result<bool, Stopped> {
        for (weight, axioms) in self.target.origins {
            self.search.closure.reset();
            self.search.closure.assume(axioms.iter().copied());
            if self.search.closure.holds(self.problem.contradiction()) {
                return Ok(false);
            }
            let (world, mut left) = (self.problem.world(|axiom| self.search.closure.holds(axiom)), weight.clone());
            while !left.is_zero() {
                let share = step.min(&left).clone();
                left -= &share;
                self.mixture.push((share, world.clone()));
            }
        }
        self.search.random.shuffle(&mut self.mixture);
        for at in 0..self.mixture.len() {
            self.spend()?;
            let (weight, world) = &mut self.mixture[at];
            let amount = to_float(&(&*weight / step));
            self.search.tally.add_world(world, amount);
            self.search.tally.open(world, amount);
            self.search.move_gently(NOISE, amount * amount);
            world.clone_from(&self.search.tally.world);
        }
        Ok(true)
    }

    /// Moves until every row misses by less than `tolerance` steps, or patience runs out.
    fn settle(&mut self, step: &Ratio, tolerance: f64) -> Result<(), Stopped> {
        let (mut least_missed, mut idle_batches, mut order) = (f64::INFINITY, 0, Vec::new());
        loop {
            let missed: f64 = self.search.tally.misses().filter(|&miss| miss >= tolerance).sum();
            if missed == 0.0 && !self.is_lawless() {
                return Ok(());
            }
            (least_missed, idle_batches) =
                if missed < 0.85 * least_missed { (missed, 0) } else { (least_missed, idle_batches + 1) };
            // A small miss may wait long for the one world in which it can be mended.
            let patience = self.target.patience * if missed < SMALL_MISS { 6 } else { 1 };
            if idle_batches >= patience {
                return Ok(());
            }
            for _ in 0..VISITS_IN_A_BATCH {
                if order.is_empty() {
                    order.extend(0..self.mixture.len());
                    self.search.random.shuffle(&mut order);
                }
                self.visit(order.pop().unwrap_or_default(), step, tolerance)?;
            }
            self.search.tally.press(tolerance, &mut self.blame);
        }
    }

    fn is_lawless(&mut self) -> bool {
        let tally = &mut self.search.tally;
        self.mixture.iter().any(|(_, world)| {
            tally.open(world, 0.0);
            !tally.offenders().is_empty()
        })
    }

    fn visit(&mut self, at: usize, step: &Ratio, tolerance: f64) -> Result<(), Stopped> {
        self.spend()?;
        let (weight, world) = &mut self.mixture[at];
        let is_split = *weight > *step;
        self.search.tally.open(world, if is_split { 1.0 } else { to_float(&(&*weight / step)) });
        let blocked = self.search.move_gently(tolerance, 0.0);
        self.search.move_forcefully(&blocked);
        let moved: &World = &self.search.tally.world;
        if moved != world && is_split {
            *weight -= step;
            self.mixture.push((step.clone(), moved.clone()));
        } else {
            world.clone_from(moved);
        }
        Ok(())
    }

    fn spend(&mut self) -> Result<(), Stopped> {
        self.monitor.spend(30 * std::mem::take(&mut self.search.work) + 2 * self.target.rows.len())
    }
}
