//! Greedy pricing: a seeded local search for high-scoring worlds of a Horn problem. It proves nothing.

mod propagator;

pub use self::propagator::Propagator;
use super::problem::{Problem, World};

/// A change to try on a world.
#[derive(Clone, Copy)]
enum Move {
    Stay,
    Assume(u32),
    Avoid(u32),
}

pub struct Greedy<'a> {
    problem: &'a Problem,
    closure: Propagator,
    random: fastrand::Rng,
}

pub fn score(weights: &[f64], world: &World) -> f64 {
    world.ones().map(|feature| weights[feature]).sum()
}

impl<'a> Greedy<'a> {
    /// None unless the problem is Horn and has a world.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let closure = Propagator::new(&problem.horn, []);
        let is_usable = problem.failures.is_empty() && !closure.holds(problem.contradiction());
        is_usable.then(|| Self { problem, closure, random: fastrand::Rng::with_seed(1) })
    }

    /// The least world in which these axioms hold, if there is one.
    pub fn least_world(&mut self, axioms: impl IntoIterator<Item = u32>) -> Option<World> {
        self.closure.reset();
        self.closure.assume(axioms);
        (!self.closure.holds(self.problem.contradiction()))
            .then(|| self.problem.world(|axiom| self.closure.holds(axiom)))
    }

    /// Climbs from `start` by at most `moves` random moves.
    pub fn climb(&mut self, weights: &[f64], start: &World, moves: usize) -> World {
        let axioms = 0..self.problem.axioms.len() as u32;
        // An axiom that nothing wants false is better true, even where it has no weight now.
        let is_wanted = |&axiom: &u32| {
            weights[axiom as usize] > 0.0
                || weights[axiom as usize] == 0.0 && !self.problem.axioms[axiom as usize].1.falsity
        };
        let mut order: Vec<_> = axioms
            .clone()
            .filter(is_wanted)
            .map(|axiom| (weights[axiom as usize] * (1.0 + self.random.f64()), axiom))
            .collect();
        self.random.shuffle(&mut order);
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        let order: Vec<_> = order.into_iter().map(|(_, axiom)| axiom).collect();
        let mut best = self.rebuild(weights, &order, start, Move::Stay);
        let (mut best_score, mut untried) = (score(weights, &best), Vec::new());
        let mut has_improved = true;
        for _ in 0..moves {
            if untried.is_empty() && std::mem::take(&mut has_improved) {
                untried.extend(axioms.clone().filter(|&axiom| weights[axiom as usize] != 0.0));
                self.random.shuffle(&mut untried);
            }
            let is_amiss = |axiom: u32| best.contains(axiom as usize) != (weights[axiom as usize] > 0.0);
            let Some(axiom) = std::iter::from_fn(|| untried.pop()).find(|&axiom| is_amiss(axiom)) else { continue };
            let change = if best.contains(axiom as usize) { Move::Avoid(axiom) } else { Move::Assume(axiom) };
            let world = self.rebuild(weights, &order, &best, change);
            let score = score(weights, &world);
            has_improved |= score > best_score + 1e-12;
            if score >= best_score {
                (best, best_score) = (world, score);
            }
        }
        best
    }

    /// Makes the move, keeps what it can of `old`, then adds whatever pays.
    fn rebuild(&mut self, weights: &[f64], order: &[u32], old: &World, change: Move) -> World {
        self.closure.reset();
        let avoided = if let Move::Avoid(axiom) = change { Some(axiom) } else { None };
        if let Move::Assume(axiom) = change {
            self.try_assume(axiom, None, |_| 0.0);
        }
        // What the old world paid for is taken as paid: several gains may share one cost.
        for &axiom in order.iter().filter(|&&axiom| old.contains(axiom as usize)) {
            self.try_assume(axiom, avoided, |derived| {
                if old.contains(derived) { weights[derived].max(0.0) } else { weights[derived] }
            });
        }
        for &axiom in order {
            self.try_assume(axiom, avoided, |derived| weights[derived]);
        }
        self.problem.world(|axiom| self.closure.holds(axiom))
    }

    fn try_assume(&mut self, axiom: u32, avoided: Option<u32>, weight: impl Fn(usize) -> f64) {
        if self.closure.holds(axiom) {
            return;
        }
        let (mark, contradiction) = (self.closure.assume([axiom]), self.problem.contradiction());
        let derived = &self.closure.trail()[mark..];
        let gain: f64 = derived.iter().filter(|&&atom| atom < contradiction).map(|&atom| weight(atom as usize)).sum();
        if gain < 0.0 || derived.iter().any(|&atom| atom == contradiction || Some(atom) == avoided) {
            self.closure.undo(mark);
        }
    }
}
