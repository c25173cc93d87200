//! The simplex method in rationals, by Bland's rule, from any basis. From a good one it only has to confirm.

use dashu_int::IBig;

use super::system::System;
use super::{Basis, Goal, Variable};
use crate::kb::Ratio;
use crate::kb::number::{common_denominator, sum};
use crate::monitor::{Counter, Monitor, Stopped};
use crate::worlds::maxsat::score;
use crate::worlds::{Linear, Row, World, evaluate, integer_weights};

/// The best mixture of the known worlds.
pub struct Vertex {
    /// None if no mixture of them meets the rows.
    pub value: Option<Ratio>,
    pub mixture: Vec<(Ratio, World)>,
    /// None once the value is at its floor, which needs no proof.
    pub prices: Option<Prices>,
}

/// A dual for each row and one for the sum of weights. Only a world that scores above the threshold can do better.
pub struct Prices {
    pub duals: Vec<Ratio>,
    pub weights: Vec<IBig>,
    pub threshold: IBig,
}

pub struct Program<'a> {
    pub rows: &'a [Row],
    pub worlds: &'a [World],
    pub goal: Goal<'a>,
}

/// A basis, split into the rows that a unit column covers and the square system that the worlds form on the rest.
struct Factors<'a> {
    program: &'a Program<'a>,
    basic: &'a [Variable],
    /// Each with the factor that makes its coefficients integers.
    tight: Vec<(usize, Ratio)>,
    worlds: Vec<&'a World>,
    system: System,
}

impl<'a> Factors<'a> {
    fn new(program: &'a Program<'a>, basic: &'a [Variable]) -> Option<Self> {
        let mut is_covered = vec![false; program.rows.len()];
        basic.iter().filter_map(|variable| variable.unit()).for_each(|(row, _)| is_covered[row] = true);
        let world = |variable: &Variable| {
            if let Variable::World(world) = variable { Some(&program.worlds[*world]) } else { None }
        };
        let worlds: Vec<_> = basic.iter().filter_map(world).collect();
        let (mut tight, mut matrix) = (Vec::new(), Vec::new());
        for (number, row) in program.rows.iter().enumerate().filter(|&(number, _)| !is_covered[number]) {
            let (integers, scale) = common_denominator(row.terms.iter().map(|(_, coefficient)| coefficient));
            let activity = |world: &&World| {
                row.terms.iter().zip(&integers).filter(|((f, _), _)| world.contains(*f)).map(|(_, c)| c).sum()
            };
            matrix.push(worlds.iter().map(activity).collect());
            tight.push((number, scale.into()));
        }
        matrix.push(vec![IBig::ONE; worlds.len()]);
        tight.push((program.rows.len(), Ratio::ONE));
        (tight.len() == worlds.len()).then(|| Self { program, basic, tight, worlds, system: System::new(matrix) })
    }

    /// The values of the basic variables that give this right side.
    fn solve(&self, right: &[Ratio]) -> Option<Vec<Ratio>> {
        let weights = self
            .system
            .solve(&self.tight.iter().map(|(row, scale)| &right[*row] * scale).collect::<Vec<_>>(), false)?;
        let (numerators, denominator) = common_denominator(weights.iter());
        let marginal = |feature: usize| {
            self.worlds.iter().zip(&numerators).filter(|(w, _)| w.contains(feature)).map(|(_, n)| n).sum::<IBig>()
        };
        let mut weights = weights.into_iter();
        let value = |variable: &Variable| match variable.unit() {
            None => weights.next().unwrap_or_default(),
            Some((row, sign)) => {
                let activity =
                    sum(self.program.rows[row].terms.iter().map(|(feature, c)| c * marginal(*feature))) / &denominator;
                (&right[row] - activity) * IBig::from(sign)
            }
        };
        Some(self.basic.iter().map(value).collect())
    }

    /// The duals under which each basic variable costs what `costs` says.
    fn duals(&self, costs: &[Ratio]) -> Option<Vec<Ratio>> {
        let (mut duals, mut covered) = (vec![Ratio::ZERO; self.program.rows.len() + 1], Linear::new());
        for (variable, cost) in self.basic.iter().zip(costs).filter(|(_, cost)| !cost.is_zero()) {
            if let Some((row, sign)) = variable.unit() {
                duals[row] = cost * IBig::from(sign);
                covered.extend(self.program.rows[row].terms.iter().map(|(feature, c)| (*feature, c * &duals[row])));
            }
        }
        let world_costs = self.basic.iter().zip(costs).filter(|(variable, _)| variable.unit().is_none());
        let right: Vec<_> =
            world_costs.zip(&self.worlds).map(|((_, cost), world)| cost - evaluate(&covered, world)).collect();
        self.tight
            .iter()
            .zip(self.system.solve(&right, true)?)
            .for_each(|((row, scale), dual)| duals[*row] = dual * scale);
        Some(duals)
    }
}

enum Step {
    Done(Vertex),
    /// A variable enters at a place of the basis, or goes to its other end; the one that stops rests high or low.
    Pivot {
        entering: Variable,
        place: Option<usize>,
        rests_high: bool,
    },
}

impl Program<'_> {
    /// Pivots until the goal is at `floor` or no known world improves it.
    pub fn optimise(&self, basis: &mut Basis, floor: &Ratio, monitor: &Monitor) -> Result<Vertex, Stopped> {
        loop {
            monitor.spend(basis.basic.len().pow(3) + 20_000)?;
            match self.step(basis, floor) {
                Some(Step::Done(vertex)) => return Ok(vertex),
                Some(Step::Pivot { entering, place, rests_high }) => {
                    let stopped = place.map_or(entering, |place| std::mem::replace(&mut basis.basic[place], entering));
                    if let Variable::Slack(row) = stopped {
                        basis.at_upper[row] = rests_high;
                    }
                    monitor.count(Counter::ExactPivots, 1);
                }
                // Floats took a singular matrix for a basis.
                None => basis.basic = (0..self.rows.len()).map(Variable::Slack).chain([Variable::World(0)]).collect(),
            }
        }
    }

    fn range(&self, variable: Variable) -> [Option<&Ratio>; 2] {
        static ZERO: Ratio = Ratio::ZERO;
        match (variable, self.goal) {
            (Variable::Slack(row), _) => [self.rows[row].lower.as_ref(), self.rows[row].upper.as_ref()],
            (Variable::Raise(_) | Variable::Lower(_), Goal::Minimum(_)) => [Some(&ZERO), Some(&ZERO)],
            _ => [Some(&ZERO), None],
        }
    }

    fn cost(&self, variable: Variable) -> Ratio {
        match (variable, self.goal) {
            (Variable::World(world), Goal::Minimum(objective)) => evaluate(objective, &self.worlds[world]),
            (Variable::Raise(_) | Variable::Lower(_), Goal::Widening) => Ratio::ONE,
            _ => Ratio::ZERO,
        }
    }

    /// −1, 0 or 1: whether the value is below, within or above the variable's range.
    fn excess(&self, variable: Variable, value: &Ratio) -> i8 {
        let [low, high] = self.range(variable);
        i8::from(high.is_some_and(|high| value > high)) - i8::from(low.is_some_and(|low| value < low))
    }

    fn column(&self, variable: Variable) -> Vec<Ratio> {
        if let Variable::World(world) = variable {
            return self.rows.iter().map(|row| evaluate(&row.terms, &self.worlds[world])).chain([Ratio::ONE]).collect();
        }
        let entry = |row| variable.unit().filter(|&(own, _)| own == row).map_or(Ratio::ZERO, |(_, sign)| sign.into());
        (0..=self.rows.len()).map(entry).collect()
    }

    /// While a basic variable is out of range, the goal is to bring it back. None if the basis is singular.
    fn step(&self, basis: &Basis, floor: &Ratio) -> Option<Step> {
        let rows = self.rows.len();
        let factors = Factors::new(self, &basis.basic)?;
        let mut is_basic = vec![false; 3 * rows + self.worlds.len()];
        basis.basic.iter().for_each(|variable| is_basic[variable.index(rows)] = true);
        let rests_high = |variable| matches!(variable, Variable::Slack(row) if basis.at_upper[row]);
        let resting = |row| {
            self.range(Variable::Slack(row))[usize::from(basis.at_upper[row])].filter(|_| !is_basic[row]).cloned()
        };
        let values = factors
            .solve(&(0..rows).map(|row| resting(row).unwrap_or_default()).chain([Ratio::ONE]).collect::<Vec<_>>())?;
        let excesses: Vec<_> =
            basis.basic.iter().zip(&values).map(|(&variable, value)| self.excess(variable, value)).collect();
        let is_feasible = excesses.iter().all(|&excess| excess == 0);
        let cost =
            |(&variable, &excess): (&Variable, &i8)| if is_feasible { self.cost(variable) } else { excess.into() };
        let costs: Vec<_> = basis.basic.iter().zip(&excesses).map(cost).collect();
        let value = is_feasible.then(|| {
            sum(costs.iter().zip(&values).filter(|(cost, _)| !cost.is_zero()).map(|(cost, value)| cost * value))
        });
        let weights = basis.basic.iter().zip(&values).filter(|(variable, _)| variable.unit().is_none());
        let mixture = weights
            .zip(&factors.worlds)
            .filter(|((_, w), _)| !w.is_zero())
            .map(|((_, w), &world)| (w.clone(), world.clone()))
            .collect();
        if value.as_ref() == Some(floor) {
            return Some(Step::Done(Vertex { value, mixture, prices: None }));
        }
        let prices = self.prices(factors.duals(&costs)?, is_feasible);
        let improves = |&variable: &Variable| match (variable, variable.unit()) {
            (Variable::World(world), _) => score(&prices.weights, &self.worlds[world]) > prices.threshold,
            (_, unit) => unit.is_some_and(|(row, sign)| {
                let reduced = (if is_feasible { self.cost(variable) } else { Ratio::ZERO })
                    - &prices.duals[row] * IBig::from(sign);
                let [low, high] = self.range(variable);
                low != high && !reduced.is_zero() && (reduced > Ratio::ZERO) == rests_high(variable)
            }),
        };
        let Some(entering) =
            Variable::all(rows, self.worlds.len()).filter(|variable| !is_basic[variable.index(rows)]).find(improves)
        else {
            return Some(Step::Done(Vertex { value, mixture, prices: Some(prices) }));
        };
        let direction = factors.solve(&self.column(entering))?;
        let [low, high] = self.range(entering);
        let own_end = high.zip(low).map(|(high, low)| (high - low, entering, None, !rests_high(entering)));
        let stop = |place: usize| {
            let (variable, rises) = (basis.basic[place], (direction[place] > Ratio::ZERO) == rests_high(entering));
            // One that is out of range stops on reaching it, and never while it moves away.
            let at_high = match excesses[place] {
                0 => rises,
                excess => Some(excess > 0).filter(|&is_above| is_above != rises)?,
            };
            let distance = (self.range(variable)[usize::from(at_high)]? - &values[place]) / &direction[place];
            Some((if distance < Ratio::ZERO { -distance } else { distance }, variable, Some(place), at_high))
        };
        let (.., place, rests_high) =
            (0..=rows).filter(|&place| !direction[place].is_zero()).filter_map(stop).chain(own_end).min()?;
        Some(Step::Pivot { entering, place, rests_high })
    }

    fn prices(&self, duals: Vec<Ratio>, is_feasible: bool) -> Prices {
        let priced = self.rows.iter().zip(&duals).filter(|(_, dual)| !dual.is_zero());
        let mut gains: Linear =
            priced.flat_map(|(row, dual)| row.terms.iter().map(move |(feature, c)| (*feature, c * dual))).collect();
        if let (Goal::Minimum(objective), true) = (self.goal, is_feasible) {
            gains.extend(objective.iter().map(|(feature, cost)| (*feature, -cost)));
        }
        let (weights, threshold) = integer_weights(&gains, &-&duals[self.rows.len()], self.worlds[0].len());
        Prices { duals, weights, threshold }
    }
}
