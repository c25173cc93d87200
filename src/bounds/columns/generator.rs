//! Column generation: the general method.

use rustc_hash::FxHashSet;

use super::Optimum;
use crate::bounds::master::Goal;
use crate::bounds::master::exact::{Prices, Program};
use crate::bounds::master::float::{Simplex, TOLERANCE, to_float};
use crate::bounds::presolve::Law;
use crate::kb::Ratio;
use crate::kb::number::sum;
use crate::limits;
use crate::monitor::{Counter, Monitor, Stopped};
use crate::worlds::greedy::{self, Greedy};
use crate::worlds::{Inequality, Problem, Sat, World};

const FEWEST_HERDED_ROWS: usize = 12;
/// How much the objective outweighs one world's debt to a row.
const HERDING_EMPHASIS: f64 = 8.0;

pub struct Generator<'a> {
    problem: &'a Problem,
    laws: &'a [Law],
    monitor: &'a Monitor,
    simplex: Simplex,
    greedy: Option<Greedy<'a>>,
    known: FxHashSet<World>,
    turn: usize,
}

impl<'a> Generator<'a> {
    /// Starts from possible worlds `seeds`, if there are any. None if no world is possible.
    pub fn new(
        problem: &'a Problem,
        laws: &'a [Law],
        seeds: Vec<World>,
        is_greedy: bool,
        monitor: &'a Monitor,
    ) -> Result<Option<Self>, Stopped> {
        if problem.rows.len() > limits::MASTER_ROWS {
            return Err(Stopped);
        }
        monitor.count(Counter::LinearPrograms, 1);
        let mut greedy = is_greedy.then(|| Greedy::new(problem)).flatten();
        let least = || greedy.as_mut()?.least_world([]).filter(|world| laws.iter().all(|law| law.allows(world)));
        let first = match seeds.first().cloned().or_else(least) {
            None => solver(problem, laws, monitor).solve(&[])?,
            first => first,
        };
        let Some(first) = first else { return Ok(None) };
        let (simplex, known) = (Simplex::new(&problem.rows, first.clone()), [first].into_iter().collect());
        let mut columns = Self { problem, laws, monitor, simplex, greedy, known, turn: 0 };
        seeds.into_iter().for_each(|seed| _ = columns.add(seed));
        Ok(Some(columns))
    }

    fn add(&mut self, world: World) -> bool {
        let is_new = self.laws.iter().all(|law| law.allows(&world)) && self.known.insert(world.clone());
        if is_new {
            self.simplex.add(world);
        }
        is_new
    }

    /// A minimum needs rows that are satisfiable.
    pub fn optimise(&mut self, goal: Goal) -> Result<Optimum, Stopped> {
        let Goal::Minimum(objective) = goal else { return self.descend(goal, &Ratio::ZERO) };
        self.steer(Goal::Widening, 0.0)?;
        if self.simplex.value() > TOLERANCE {
            self.descend(Goal::Widening, &Ratio::ZERO)?;
        }
        self.descend(goal, &sum(objective.iter().map(|(_, cost)| cost.clone().min(Ratio::ZERO))))
    }

    fn descend(&mut self, goal: Goal, floor: &Ratio) -> Result<Optimum, Stopped> {
        loop {
            self.steer(goal, to_float(floor))?;
            let mut basis = self.simplex.basis.clone();
            let vertex = Program { rows: &self.problem.rows, worlds: &self.simplex.worlds, goal }.optimise(
                &mut basis,
                floor,
                self.monitor,
            )?;
            self.simplex.load(basis);
            let mut inequality = Inequality { constant: floor.clone(), ..Inequality::default() };
            if let Some(Prices { mut duals, weights, threshold }) = vertex.prices {
                self.monitor.count(Counter::ExactPricings, 1);
                if let Some(world) = solver(self.problem, self.laws, self.monitor).world_above(&weights, &threshold)? {
                    self.add(world);
                    continue;
                }
                inequality.constant = duals.pop().unwrap_or_default();
                let multipliers = self.problem.rows.iter().map(|row| row.constraint).zip(duals);
                inequality.multipliers = multipliers.filter(|(_, dual)| !dual.is_zero()).collect();
            }
            // Only rows that cannot be met leave no value, and callers rule those out.
            return vertex.value.map(|value| Optimum { value, mixture: vertex.mixture, inequality }).ok_or(Stopped);
        }
    }

    /// Goes as far as floats and greedy pricing can.
    fn steer(&mut self, goal: Goal, floor: f64) -> Result<(), Stopped> {
        self.simplex.aim_at(goal);
        let (size, mut last_thinned) = (self.problem.rows.len() + 1, f64::INFINITY);
        let mut has_herded = size <= FEWEST_HERDED_ROWS;
        loop {
            self.simplex.solve(floor, self.monitor)?;
            let value = self.simplex.value();
            // Thinning only after progress rules out going in circles.
            if self.simplex.worlds.len() > 50 + 4 * size && value < last_thinned - TOLERANCE {
                if last_thinned.is_finite() {
                    self.simplex.keep_best(25 + 3 * size);
                    self.known = self.simplex.worlds.iter().cloned().collect();
                }
                last_thinned = value;
            }
            if value > floor + TOLERANCE && !std::mem::replace(&mut has_herded, true) {
                self.herd()?;
                continue;
            }
            if value <= floor + TOLERANCE || self.price_greedily()? == 0 {
                return Ok(());
            }
        }
    }

    /// Stocks the master by herding (Welling, 2009): each world makes up for what the earlier ones left the rows short
    /// of, so their mean comes near the rows. Pricing by the duals alone takes many times as many pivots to get there.
    fn herd(&mut self) -> Result<(), Stopped> {
        let rows = self.problem.rows.len();
        // Rows that started alike would keep asking for the same worlds.
        let mut random = fastrand::Rng::with_seed(1);
        let mut debts: Vec<_> = (0..rows).map(|_| random.f64()).collect();
        for step in 0..3 * rows {
            let Some(greedy) = &mut self.greedy else { break };
            self.monitor.spend(30 * (rows + self.problem.horn.clauses.len()))?;
            let world = greedy.climb(&self.simplex.weights(&debts, HERDING_EMPHASIS), &World::new(), 0);
            self.simplex.charge(&mut debts, &world);
            // The first worlds only build the debts up.
            if step >= rows {
                self.add(world);
            }
        }
        Ok(())
    }

    /// Climbs from worlds of the basis, whose score is the threshold, so that any step up is a new column.
    fn price_greedily(&mut self) -> Result<usize, Stopped> {
        let (weights, threshold) = self.simplex.prices();
        let starts: Vec<_> = self.simplex.basic_worlds().cloned().collect();
        let axioms = self.problem.axioms.len();
        let (wanted, mut found) = (1 + axioms / 16, 0);
        for attempt in 0..2 * wanted + axioms.min(60) / 2 {
            let Some(greedy) = self.greedy.as_mut().filter(|_| found < wanted && (found == 0 || attempt < 2 * wanted))
            else {
                break;
            };
            self.turn += 1;
            let moves = if attempt < 2 * wanted { 8 } else { axioms };
            self.monitor.spend(10 * (moves + 1) * (axioms + self.problem.horn.clauses.len()))?;
            let start = if attempt == 0 { &World::new() } else { &starts[self.turn % starts.len()] };
            let world = greedy.climb(&weights, start, moves);
            found += usize::from(greedy::score(&weights, &world) > threshold + 10.0 * TOLERANCE && self.add(world));
        }
        self.monitor.count(Counter::GreedyColumns, found);
        Ok(found)
    }
}

fn solver<'a>(problem: &'a Problem, laws: &[Law], monitor: &'a Monitor) -> Sat<'a> {
    let mut sat = Sat::new(problem, monitor);
    laws.iter().for_each(|law| law.impose(&mut sat));
    sat
}
