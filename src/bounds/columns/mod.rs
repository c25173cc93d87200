//! The general method: a linear program over the possible worlds, of which it lists only a few.

mod fit;
mod focus;
mod generator;
mod restriction;
mod substitution;

use dashu_int::IBig;

use self::focus::Focus;
use self::generator::Generator;
use super::master::Goal;
use super::presolve::Law;
use crate::kb::Ratio;
use crate::kb::number::{common_denominator, sum};
use crate::monitor::{Monitor, Stopped};
use crate::worlds::{Distribution, Inequality, Linear, Problem, Row, World, evaluate};

/// With fewer rows, it is quicker to optimise over all of them than to find those that bind.
const FEWEST_FOCUSED_ROWS: usize = 70;

/// Worlds with their probabilities.
type Mixture = Vec<(Ratio, World)>;

pub struct Optimum {
    pub value: Ratio,
    mixture: Mixture,
    /// Why nothing is better; its objective is left for the caller to name.
    pub inequality: Inequality,
}

impl Optimum {
    pub fn expected(&self, linear: &Linear) -> Ratio {
        sum(self.mixture.iter().map(|(weight, world)| weight * evaluate(linear, world)))
    }

    pub fn distribution(&self, problem: &Problem) -> Distribution {
        self.mixture.iter().map(|(weight, world)| problem.share(weight.clone(), world)).collect()
    }
}

/// With each feature once, and none that cancels out.
fn merged(mut terms: Linear) -> Linear {
    terms.sort_by_key(|(feature, _)| *feature);
    let total = |same: &[(usize, Ratio)]| (same[0].0, sum(same.iter().map(|(_, c)| c.clone())));
    terms.chunk_by(|a, b| a.0 == b.0).map(total).filter(|(_, c)| !c.is_zero()).collect()
}

/// The expected sum of each row.
fn row_sums(rows: &[Row], mixture: &Mixture, monitor: &Monitor) -> Result<Vec<Ratio>, Stopped> {
    let (numerators, denominator) = common_denominator(mixture.iter().map(|(weight, _)| weight));
    let mut marginals = vec![IBig::ZERO; mixture.first().map_or(0, |(_, world)| world.len())];
    for (numerator, (_, world)) in numerators.iter().zip(mixture) {
        monitor.spend(5 * world.len())?;
        for feature in world.ones() {
            marginals[feature] += numerator;
        }
    }
    Ok(rows
        .iter()
        .map(|row| sum(row.terms.iter().map(|(feature, c)| c * &marginals[*feature])) / &denominator)
        .collect())
}

/// Whether only a part of the problem will be optimised over. Each part is simplified, so the whole need not be.
pub fn is_large(problem: &Problem) -> bool {
    problem.rows.len() >= FEWEST_FOCUSED_ROWS
}

pub struct Columns<'a> {
    focus: Option<Focus<'a>>,
    whole: Generator<'a>,
}

impl<'a> Columns<'a> {
    /// Starts from possible worlds `seeds`, if there are any. None if no world is possible.
    pub fn new(
        problem: &'a Problem,
        laws: &'a [Law],
        seeds: Vec<World>,
        is_greedy: bool,
        monitor: &'a Monitor,
    ) -> Result<Option<Self>, Stopped> {
        let focus = (is_greedy && is_large(problem)).then(|| Focus::new(problem, laws, monitor)).flatten();
        Ok(Generator::new(problem, laws, seeds, is_greedy, monitor)?.map(|whole| Self { focus, whole }))
    }

    /// The least total amount by which a distribution misses the rows: 0 just if they are satisfiable.
    pub fn widening(&mut self) -> Result<Optimum, Stopped> {
        self.optimise(Goal::Widening)
    }

    /// The least expected value of the objective, over rows that are satisfiable.
    pub fn minimise(&mut self, objective: &Linear) -> Result<Optimum, Stopped> {
        self.optimise(Goal::Minimum(objective))
    }

    fn optimise(&mut self, goal: Goal) -> Result<Optimum, Stopped> {
        if let Some(focus) = &mut self.focus
            && let Some(optimum) = focus.optimise(goal)?
        {
            return Ok(optimum);
        }
        self.whole.optimise(goal)
    }
}
