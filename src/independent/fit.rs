//! Reweights a chain as little as possible, in relative entropy, so that linear constraints hold.
//!
//! The answer multiplies each draw by `exp(Σ multiplier · constraint's sum)`, and Newton's method
//! finds the multipliers, which minimise the convex dual. Where the constraints leave some draws no
//! weight, a multiplier has no finite optimum; each step then divides that weight by about e, so no
//! separate search for those draws is needed.

use smallvec::SmallVec;

use super::chain::Chain;
use super::coin::BySide;
use super::diagram::Budget;
use crate::monitor::Stopped;

/// By how much a constraint, scaled to coefficients of at most 1, may be missed.
pub const TOLERANCE: f64 = 1e-9;
const MOST_STEPS: usize = 300;
const MOST_HALVINGS: usize = 50;
/// Arithmetic is cheaper than a step in a diagram by about this factor.
const SPEED: usize = 64;

/// `lower ≤ Σ the scores of the sides that fall ≤ upper`, in expectation.
pub struct Demand {
    /// Each with its level.
    pub scores: SmallVec<[(usize, BySide); 1]>,
    pub lower: f64,
    pub upper: f64,
}

impl Demand {
    fn sum(&self, by_level: &[BySide]) -> f64 {
        let product = |(level, scores): &(usize, BySide)| {
            (0..4)
                .map(|side| scores[side] * by_level[*level][side])
                .sum()
        };
        self.scores.iter().map::<f64, _>(product).sum()
    }

    fn add_to(&self, by_level: &mut [BySide], factor: f64) {
        for (level, scores) in &self.scores {
            for (sum, score) in by_level[*level].iter_mut().zip(scores) {
                *sum += factor * score;
            }
        }
    }

    /// The end that a multiplier holds the sum to. With none, it is the nearest value that is
    /// allowed.
    fn target(&self, multiplier: f64, sum: f64) -> f64 {
        if multiplier > 0.0 {
            self.lower
        } else if multiplier < 0.0 {
            self.upper
        } else {
            sum.max(self.lower).min(self.upper)
        }
    }
}

/// A multiplier that a step may change.
struct Free {
    demand: usize,
    /// What the sum lacks.
    miss: f64,
    /// The sign that the multiplier must keep; 0 for an equation.
    sign: f64,
}

struct Fit<'a> {
    chain: &'a mut Chain,
    priors: &'a [BySide],
    demands: &'a [Demand],
    multipliers: Vec<f64>,
    dual: f64,
}

/// Leaves the chain weighed. `priors` are logarithms. Returns whether they had to be changed.
pub fn fit(
    chain: &mut Chain,
    priors: &[BySide],
    demands: &[Demand],
    budget: &mut Budget,
) -> Result<bool, Stopped> {
    let dual = chain.weigh(priors);
    if !dual.is_finite() {
        return Err(Stopped);
    }
    let mut fit = Fit {
        chain,
        priors,
        demands,
        multipliers: vec![0.0; demands.len()],
        dual,
    };
    for step in 0..MOST_STEPS {
        let free = fit.free();
        let worst = free.iter().map(|free| free.miss.abs()).fold(0.0, f64::max);
        if worst <= TOLERANCE {
            return Ok(step > 0);
        }
        let direction = fit.direction(&free, worst, budget)?;
        fit.advance(&free, &direction, budget)?;
    }
    Err(Stopped)
}

impl Fit<'_> {
    fn free(&self) -> Vec<Free> {
        let mut free = Vec::with_capacity(self.demands.len());
        for (at, (demand, &multiplier)) in self.demands.iter().zip(&self.multipliers).enumerate() {
            let sum = demand.sum(&self.chain.marginals);
            let miss = demand.target(multiplier, sum) - sum;
            if demand.lower == demand.upper {
                free.push(Free {
                    demand: at,
                    miss,
                    sign: 0.0,
                });
            } else if multiplier != 0.0 || miss != 0.0 {
                free.push(Free {
                    demand: at,
                    miss,
                    sign: if multiplier == 0.0 { miss } else { multiplier }.signum(),
                });
            }
        }
        free
    }

    /// Newton's step, damped, since constraints may repeat each other. No multiplier at 0 leaves it
    /// on the wrong side.
    fn direction(
        &self,
        free: &[Free],
        worst: f64,
        budget: &mut Budget,
    ) -> Result<Vec<f64>, Stopped> {
        let size = free.len();
        budget.spend(size * (4 * self.chain.forks.len() + self.priors.len() + size) * 4 / SPEED)?;
        let mut hessian = Vec::with_capacity(size * size);
        for row in free {
            let mut scores = vec![[0.0; 4]; self.priors.len()];
            self.demands[row.demand].add_to(&mut scores, 1.0);
            let covariances = self.chain.covariances(scores);
            hessian.extend(
                free.iter()
                    .map(|column| self.demands[column.demand].sum(&covariances)),
            );
        }
        let mut moving: Vec<_> = (0..size).collect();
        loop {
            budget.spend(moving.len().saturating_pow(3) / 6 / SPEED)?;
            let entry = |row: usize, column: usize| hessian[moving[row] * size + moving[column]];
            let misses = moving.iter().map(|&at| free[at].miss).collect();
            let mut direction = vec![0.0; size];
            for (&at, change) in moving.iter().zip(solve(entry, misses, 0.02 * worst)) {
                direction[at] = change;
            }
            let before = moving.len();
            moving.retain(|&at| {
                self.multipliers[free[at].demand] != 0.0 || direction[at] * free[at].sign >= 0.0
            });
            if moving.len() == before {
                return Ok(direction);
            }
        }
    }

    /// Goes as far as makes the dual fall. A multiplier that would change its sign stops at 0.
    fn advance(
        &mut self,
        free: &[Free],
        direction: &[f64],
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let start = self.multipliers.clone();
        let crossings = free
            .iter()
            .zip(direction)
            .filter(|(free, change)| free.sign * **change < 0.0);
        let first_crossing = crossings
            .map(|(free, change)| -start[free.demand] / change)
            .fold(f64::INFINITY, f64::min);
        let mut length = 1.0;
        for _ in 0..MOST_HALVINGS {
            budget.spend(1 + self.chain.forks.len())?;
            let mut promised = 0.0;
            for (free, change) in free.iter().zip(direction) {
                let old = start[free.demand];
                let is_crossing = free.sign * change < 0.0 && length >= -old / change;
                self.multipliers[free.demand] = if is_crossing {
                    0.0
                } else {
                    old + length * change
                };
                promised += free.miss * (self.multipliers[free.demand] - old);
            }
            let dual = self.evaluate();
            let noise = 1e-14
                * (1.0 + self.multipliers.iter().map(|by| by.abs()).sum::<f64>() + self.dual.abs());
            if promised >= 0.0 && dual <= self.dual - 0.1 * promised + noise {
                self.dual = dual;
                return Ok(());
            }
            let is_past_crossing =
                length > first_crossing && (length / 2.0 < first_crossing || length < 0.1);
            length = if is_past_crossing {
                first_crossing
            } else {
                length / 2.0
            };
        }
        Err(Stopped)
    }

    fn evaluate(&mut self) -> f64 {
        let mut logs = self.priors.to_vec();
        let mut owed = 0.0;
        for (demand, &multiplier) in self
            .demands
            .iter()
            .zip(&self.multipliers)
            .filter(|(_, by)| **by != 0.0)
        {
            demand.add_to(&mut logs, multiplier);
            owed += multiplier * demand.target(multiplier, 0.0);
        }
        self.chain.weigh(&logs) - owed
    }
}

/// Solves `(matrix + ridge · I) x = right` by Cholesky's method, for a matrix that is positive
/// semidefinite.
fn solve(matrix: impl Fn(usize, usize) -> f64, mut right: Vec<f64>, ridge: f64) -> Vec<f64> {
    let size = right.len();
    let mut lower = vec![0.0; size * size];
    for row in 0..size {
        for column in 0..=row {
            let products = lower[row * size..][..column]
                .iter()
                .zip(&lower[column * size..])
                .map(|(a, b)| a * b);
            let rest = matrix(row, column) - products.sum::<f64>();
            lower[row * size + column] = if row == column {
                (rest.max(0.0) + ridge).sqrt()
            } else {
                rest / lower[column * size + column]
            };
        }
    }
    for row in 0..size {
        let known: f64 = (0..row)
            .map(|column| lower[row * size + column] * right[column])
            .sum();
        right[row] = (right[row] - known) / lower[row * size + row];
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size)
            .map(|column| lower[column * size + row] * right[column])
            .sum();
        right[row] = (right[row] - known) / lower[row * size + row];
    }
    right
}
