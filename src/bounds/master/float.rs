//! A revised simplex in floats, with a dense inverse and Devex pricing. It only steers: nothing it says is trusted.

use super::{Basis, Goal, Variable};
use crate::kb::Ratio;
use crate::monitor::{Counter, Monitor, Stopped};
use crate::worlds::{Row, World};

pub const TOLERANCE: f64 = 1e-9;
const SMALLEST_PIVOT: f64 = 1e-7;

/// A row, scaled so that its largest coefficient is 1.
struct ScaledRow {
    terms: Vec<(usize, f64)>,
    ends: [f64; 2],
    scale: f64,
}

impl ScaledRow {
    fn activity(&self, world: &World) -> f64 {
        self.terms.iter().filter(|(feature, _)| world.contains(*feature)).map(|(_, c)| c).sum()
    }
}

pub struct Simplex {
    rows: Vec<ScaledRow>,
    pub worlds: Vec<World>,
    columns: Vec<Vec<f64>>,
    /// By feature; None while the goal is widening.
    objective: Option<Vec<f64>>,
    costs: Vec<f64>,
    pub basis: Basis,
    inverse: Vec<f64>,
    values: Vec<f64>,
    pivots_since_inversion: usize,
}

pub fn to_float(value: &Ratio) -> f64 {
    value.to_f64().value().clamp(-1e30, 1e30)
}

/// In lanes, which lets the compiler use vector instructions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

impl Simplex {
    pub fn new(rows: &[Row], first: World) -> Self {
        let scaled = |row: &Row| {
            let sizes = row.terms.iter().map(|(_, c)| if *c < Ratio::ZERO { -c } else { c.clone() });
            let scale = sizes.max().filter(|size| !size.is_zero()).unwrap_or(Ratio::ONE);
            let end = |end: &Option<Ratio>, missing| end.as_ref().map_or(missing, |end| to_float(&(end / &scale)));
            let terms = row.terms.iter().map(|(feature, c)| (*feature, to_float(&(c / &scale)))).collect();
            ScaledRow {
                terms,
                ends: [end(&row.lower, f64::NEG_INFINITY), end(&row.upper, f64::INFINITY)],
                scale: to_float(&scale),
            }
        };
        let basis = Basis { basic: Vec::new(), at_upper: rows.iter().map(|row| row.lower.is_none()).collect() };
        let (worlds, columns, costs, inverse, values) = Default::default();
        let rows = rows.iter().map(scaled).collect();
        let mut simplex =
            Self { rows, worlds, columns, objective: None, costs, basis, inverse, values, pivots_since_inversion: 0 };
        simplex.add(first);
        simplex.start_afresh();
        simplex
    }

    fn size(&self) -> usize {
        self.rows.len() + 1
    }

    pub fn add(&mut self, world: World) {
        self.columns.push(self.rows.iter().map(|row| row.activity(&world)).chain([1.0]).collect());
        self.costs.push(
            self.objective.as_ref().map_or(0.0, |objective| world.ones().map(|feature| objective[feature]).sum()),
        );
        self.worlds.push(world);
    }

    pub fn aim_at(&mut self, goal: Goal) {
        self.objective = None;
        if let Goal::Minimum(linear) = goal {
            let mut objective = vec![0.0; self.worlds[0].len()];
            linear.iter().for_each(|(feature, c)| objective[*feature] += to_float(c));
            self.objective = Some(objective);
        }
        let cost = |world: &World| {
            self.objective.as_ref().map_or(0.0, |objective| world.ones().map(|feature| objective[feature]).sum())
        };
        self.costs = self.worlds.iter().map(cost).collect();
    }

    /// All weight on the first world, and each row made to fit it.
    fn start_afresh(&mut self) {
        self.basis.basic.clear();
        for (number, (row, &activity)) in self.rows.iter().zip(&self.columns[0]).enumerate() {
            self.basis.at_upper[number] = activity > row.ends[1] || row.ends[0].is_infinite();
            self.basis.basic.push(match activity {
                _ if activity < row.ends[0] => Variable::Raise(number),
                _ if activity > row.ends[1] => Variable::Lower(number),
                _ => Variable::Slack(number),
            });
        }
        self.basis.basic.push(Variable::World(0));
        self.invert();
    }

    pub fn load(&mut self, basis: Basis) {
        if basis != self.basis {
            self.basis = basis;
            self.invert();
        }
    }

    /// Computes the inverse and the values anew, by pivoting the basis into an identity.
    fn invert(&mut self) {
        let size = self.size();
        self.inverse = vec![0.0; size * size];
        self.inverse.iter_mut().step_by(size + 1).for_each(|diagonal| *diagonal = 1.0);
        let (mut placed, mut variables) = (vec![None; size], self.basis.basic.clone());
        variables.sort_unstable();
        for variable in variables {
            let direction = self.direction(variable);
            let free = (0..size).filter(|&row| placed[row].is_none());
            let row = free.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs()));
            let Some(row) = row.filter(|&row| direction[row].abs() > 1e-11) else { return self.start_afresh() };
            self.eliminate(row, &direction);
            placed[row] = Some(variable);
        }
        self.basis.basic = placed.into_iter().flatten().collect();
        let mut right: Vec<_> = self
            .rows
            .iter()
            .zip(&self.basis.at_upper)
            .map(|(row, &up)| row.ends[usize::from(up)])
            .chain([1.0])
            .collect();
        for variable in &self.basis.basic {
            if let Variable::Slack(row) = variable {
                right[*row] = 0.0;
            }
        }
        self.values = self.inverse.chunks(size).map(|row| dot(row, &right)).collect();
        self.pivots_since_inversion = 0;
    }

    fn entry(&self, variable: Variable, vector: &[f64]) -> f64 {
        match (variable, variable.unit()) {
            (Variable::World(world), _) => dot(&self.columns[world], vector),
            (_, unit) => unit.map_or(0.0, |(row, sign)| f64::from(sign) * vector[row]),
        }
    }

    fn direction(&self, variable: Variable) -> Vec<f64> {
        self.inverse.chunks(self.size()).map(|row| self.entry(variable, row)).collect()
    }

    fn eliminate(&mut self, pivot: usize, direction: &[f64]) {
        let size = self.size();
        let scaled: Vec<_> =
            self.inverse[pivot * size..][..size].iter().map(|entry| entry / direction[pivot]).collect();
        for (row, &factor) in self.inverse.chunks_mut(size).zip(direction).filter(|(_, factor)| factor.abs() > 1e-14) {
            add_multiple(row, -factor, &scaled);
        }
        self.inverse[pivot * size..][..size].copy_from_slice(&scaled);
    }

    fn cost(&self, variable: Variable) -> f64 {
        match variable {
            Variable::World(world) => self.costs[world],
            Variable::Raise(row) | Variable::Lower(row) if self.objective.is_none() => self.rows[row].scale,
            _ => 0.0,
        }
    }

    fn range(&self, variable: Variable) -> [f64; 2] {
        match variable {
            Variable::Slack(row) => self.rows[row].ends,
            Variable::Raise(_) | Variable::Lower(_) if self.objective.is_some() => [0.0, 0.0],
            _ => [0.0, f64::INFINITY],
        }
    }

    fn rests_high(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Slack(row) if self.basis.at_upper[row])
    }

    pub fn value(&self) -> f64 {
        self.basis.basic.iter().zip(&self.values).map(|(&variable, value)| self.cost(variable) * value).sum()
    }

    fn duals(&self) -> Vec<f64> {
        let mut duals = vec![0.0; self.size()];
        for (&variable, row) in
            self.basis.basic.iter().zip(self.inverse.chunks(self.size())).filter(|(v, _)| self.cost(**v) != 0.0)
        {
            add_multiple(&mut duals, self.cost(variable), row);
        }
        duals
    }

    /// What each feature gains under these duals, with its cost counted `emphasis` times.
    pub fn weights(&self, duals: &[f64], emphasis: f64) -> Vec<f64> {
        let gains = |costs: &Vec<f64>| costs.iter().map(|cost| -emphasis * cost).collect();
        let mut weights = self.objective.as_ref().map_or(vec![0.0; self.worlds[0].len()], gains);
        for (row, dual) in self.rows.iter().zip(duals) {
            row.terms.iter().for_each(|(feature, c)| weights[*feature] += dual * c);
        }
        weights.iter_mut().filter(|weight| weight.abs() < TOLERANCE).for_each(|weight| *weight = 0.0);
        weights
    }

    /// A weight for each feature, and the score above which a world would improve the goal.
    pub fn prices(&self) -> (Vec<f64>, f64) {
        let duals = self.duals();
        (self.weights(&duals, 1.0), -duals[self.rows.len()])
    }

    /// Adds to each row's debt what the world leaves the row short of, or over.
    pub fn charge(&self, debts: &mut [f64], world: &World) {
        for (row, debt) in self.rows.iter().zip(debts) {
            let [to_lower, to_upper] = row.ends.map(|end| *debt + end - row.activity(world));
            *debt = to_lower.max(0.0) + to_upper.min(0.0);
        }
    }

    pub fn basic_worlds(&self) -> impl Iterator<Item = &World> {
        self.basis.basic.iter().filter_map(|variable| {
            if let Variable::World(world) = variable { Some(&self.worlds[*world]) } else { None }
        })
    }

    /// Pivots until the goal is at `floor`, no known column improves it, or it has stalled.
    pub fn solve(&mut self, floor: f64, monitor: &Monitor) -> Result<(), Stopped> {
        let (rows, size) = (self.rows.len(), self.size());
        let variables: Vec<_> = Variable::all(rows, self.worlds.len()).collect();
        let (mut reduced, mut norms, mut is_basic) = (Vec::new(), vec![1.0; variables.len()], Vec::new());
        for _ in 0..200 + 50 * size {
            monitor.spend(size * (2 * size + self.worlds.len()) / 4)?;
            if self.pivots_since_inversion > 100 + 2 * size {
                self.invert();
                reduced.clear();
            }
            if reduced.is_empty() {
                let duals = self.duals();
                reduced =
                    variables.iter().map(|&variable| self.cost(variable) - self.entry(variable, &duals)).collect();
                is_basic = vec![false; variables.len()];
                self.basis.basic.iter().for_each(|variable| is_basic[variable.index(rows)] = true);
            }
            let can_improve = |&at: &usize| {
                let [low, high] = self.range(variables[at]);
                !is_basic[at]
                    && low < high
                    && if self.rests_high(variables[at]) { reduced[at] > TOLERANCE } else { reduced[at] < -TOLERANCE }
            };
            let steepness = |at: usize| reduced[at] * reduced[at] / norms[at];
            let entering =
                (0..variables.len()).filter(can_improve).max_by(|&a, &b| steepness(a).total_cmp(&steepness(b)));
            let Some(entering) = entering.filter(|_| self.value() > floor + TOLERANCE) else { break };
            let direction = self.direction(variables[entering]);
            let Some(row) = self.advance(variables[entering], &direction) else { continue };
            let leaving = std::mem::replace(&mut self.basis.basic[row], variables[entering]).index(rows);
            self.eliminate(row, &direction);
            (is_basic[entering], is_basic[leaving], reduced[leaving], norms[leaving]) = (true, false, 0.0, 1.0);
            let (step, norm) = (reduced[entering], norms[entering]);
            for (at, &variable) in variables.iter().enumerate().filter(|&(at, _)| !is_basic[at]) {
                let entry = self.entry(variable, &self.inverse[row * size..][..size]);
                reduced[at] -= step * entry;
                norms[at] = norms[at].max(entry * entry * norm).min(1e12);
            }
            self.pivots_since_inversion += 1;
            monitor.count(Counter::FloatPivots, 1);
        }
        Ok(())
    }

    /// Moves the entering variable as far as it can go, by Harris's ratio test. Returns the row that stops it; None
    /// if it reached its own other end.
    fn advance(&mut self, entering: Variable, direction: &[f64]) -> Option<usize> {
        let ([low, high], rests_high) = (self.range(entering), self.rests_high(entering));
        let sign = if rests_high { -1.0 } else { 1.0 };
        let rises = |row: usize| sign * direction[row] < 0.0;
        let room = |row: usize| {
            let [low, high] = self.range(self.basis.basic[row]);
            (if rises(row) { high - self.values[row] } else { self.values[row] - low }).max(0.0)
        };
        let moving = (0..direction.len()).filter(|&row| direction[row].abs() > SMALLEST_PIVOT && room(row).is_finite());
        let reach = moving
            .clone()
            .map(|row| (room(row) + TOLERANCE / 100.0) / direction[row].abs())
            .fold(f64::INFINITY, f64::min);
        let blocking = moving.filter(|&row| room(row) / direction[row].abs() <= reach);
        let row = blocking.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs()));
        let row = row.filter(|&row| room(row) / direction[row].abs() < high - low);
        let step = row.map_or(high - low, |row| room(row) / direction[row].abs());
        if step.is_infinite() {
            return None;
        }
        if let Variable::Slack(slack) = row.map_or(entering, |row| self.basis.basic[row]) {
            self.basis.at_upper[slack] = row.map_or(!rests_high, rises);
        }
        add_multiple(&mut self.values, -sign * step, direction);
        self.values[row?] = if rests_high { high - step } else { low + step };
        row
    }

    /// Forgets the worlds that are furthest from entering the basis, until `count` are left.
    pub fn keep_best(&mut self, count: usize) {
        let duals = self.duals();
        let mut reduced: Vec<_> =
            self.columns.iter().zip(&self.costs).map(|(column, cost)| cost - dot(column, &duals)).collect();
        for variable in &self.basis.basic {
            if let Variable::World(world) = variable {
                reduced[*world] = f64::NEG_INFINITY;
            }
        }
        let mut kept: Vec<_> = (0..self.worlds.len()).collect();
        kept.sort_by(|&a, &b| reduced[a].total_cmp(&reduced[b]));
        kept.truncate(count.max(self.size()));
        kept.sort_unstable();
        for variable in &mut self.basis.basic {
            if let Variable::World(world) = variable {
                *world = kept.partition_point(|other| other < world);
            }
        }
        self.columns = kept.iter().map(|&world| std::mem::take(&mut self.columns[world])).collect();
        self.worlds = kept.iter().map(|&world| std::mem::take(&mut self.worlds[world])).collect();
        self.costs = kept.iter().map(|&world| self.costs[world]).collect();
    }
}
