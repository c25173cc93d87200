//! One coin: its sides, their chances, and what each makes true or false.

use std::ops::Range;

use smallvec::SmallVec;

use crate::el::Assumption;
use crate::kb::{AxiomId, Event};

/// How a coin falls: bit `i` is set if its `i`-th axiom comes up.
pub type Side = usize;

/// The third side of an open coin, on which a `Not` row makes its axiom false.
pub const DENIED: Side = 2;

/// A number for each side. A coin of one axiom uses the first two or three.
pub type BySide = [f64; 4];

/// A weight whose logarithm is so much below another's is exactly 0 beside it, as a double.
pub const NEGLIGIBLE: f64 = 750.0;

/// The coin of one axiom, or of the two inclusions between a pair of classes in a ptable.
///
/// All the stated coins that concern the same axioms act as this one. Each of its sides stands for
/// the ways in which they can fall and agree.
#[derive(Clone)]
pub struct Coin {
    pub axioms: SmallVec<[AxiomId; 2]>,
    /// Whether its axiom is left open, and not false, if it does not come up.
    pub is_open: bool,
    /// The number of the constraint of the surest `Not` row on one of its axioms.
    pub denial: Option<u32>,
    /// The logarithm of each side's weight, apart from chances of 0; −∞ for a side that it lacks.
    pub logs: BySide,
    /// The same for the likeliest way in which the stated coins give that side.
    pub best_logs: BySide,
    /// The sides with a chance of 0, each with the number of the constraint that says so.
    pub zeros: SmallVec<[(Side, u32); 2]>,
    /// For each axiom, the chance that it comes up before any `Not` row is heard.
    pub priors: [f64; 2],
}

impl Coin {
    pub fn sides(&self) -> Range<Side> {
        if self.is_open && self.denial.is_some() {
            0..DENIED + 1
        } else {
            0..1 << self.axioms.len()
        }
    }

    /// An axiom that is only denied has no side on which it comes up.
    pub fn possible_sides(&self) -> impl Iterator<Item = Side> + Clone {
        self.sides().filter(|&side| self.logs[side].is_finite())
    }

    fn bit(&self, axiom: AxiomId) -> Option<usize> {
        self.axioms.iter().position(|&own| own == axiom)
    }

    pub fn comes_up(&self, axiom: AxiomId, side: Side) -> bool {
        self.bit(axiom).is_some_and(|bit| side >> bit & 1 == 1)
    }

    pub fn is_false(&self, axiom: AxiomId, side: Side) -> bool {
        if self.is_open {
            side & DENIED != 0
        } else {
            !self.comes_up(axiom, side)
        }
    }

    /// Whether the side says so of one of the coin's axioms.
    pub fn makes(&self, assumption: Assumption, side: Side) -> bool {
        if assumption.holds {
            self.comes_up(assumption.axiom, side)
        } else {
            self.is_false(assumption.axiom, side)
        }
    }

    /// All that the side says.
    pub fn assumptions(&self, side: Side) -> impl Iterator<Item = Assumption> {
        let both = |&axiom: &AxiomId| [Assumption::failing(axiom), Assumption::holding(axiom)];
        let all = self.axioms.iter().flat_map(both);
        all.filter(move |&assumption| self.makes(assumption, side))
    }

    /// Whether the event, which is over this coin's axioms, holds with "came up" for "true".
    pub fn shows(&self, event: &Event, side: Side) -> bool {
        event.is(true, &|axiom, value| self.comes_up(axiom, side) == value)
    }

    /// The chance that the axiom comes up, given that of each side.
    pub fn share(&self, axiom: AxiomId, chances: BySide) -> f64 {
        let up = self.sides().filter(|&side| self.comes_up(axiom, side));
        up.map(|side| chances[side]).sum::<f64>().min(1.0)
    }

    pub fn prior(&self, axiom: AxiomId) -> f64 {
        self.bit(axiom).map_or(0.0, |bit| self.priors[bit])
    }

    pub fn zeros_on(&self, side: Side) -> usize {
        self.zeros.iter().filter(|&&(own, _)| own == side).count()
    }

    /// How far apart the logarithms of two sides can be.
    pub fn spread(&self) -> f64 {
        -self
            .possible_sides()
            .map(|side| self.best_logs[side])
            .fold(0.0, f64::min)
    }

    /// The logarithm of each side's chance, where each chance of 0 counts as `log_of_zero`.
    pub fn log_chances(&self, log_of_zero: f64) -> BySide {
        let mut logs = self.logs;
        for &(side, _) in &self.zeros {
            logs[side] += log_of_zero;
        }
        logs
    }

    /// The chances of the coin alone, among the sides with the fewest zeros.
    pub fn chances(&self) -> BySide {
        normalised(self.log_chances(-self.spread() - NEGLIGIBLE))
    }

    /// The likeliest of some sides.
    pub fn likeliest(&self, sides: impl Iterator<Item = Side>) -> Option<Side> {
        sides.min_by(|&a, &b| self.compare(a, b))
    }

    /// Whether it has a likelier side.
    pub fn is_overruled(&self, side: Side) -> bool {
        self.possible_sides()
            .any(|other| self.compare(other, side).is_lt())
    }

    /// The likelier side is the lesser.
    fn compare(&self, first: Side, second: Side) -> std::cmp::Ordering {
        let by_zeros = self.zeros_on(first).cmp(&self.zeros_on(second));
        by_zeros.then(self.best_logs[second].total_cmp(&self.best_logs[first]))
    }
}

pub fn log_sum<const N: usize>(logs: [f64; N]) -> f64 {
    let most = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
    let shares = logs
        .iter()
        .filter(|log| log.is_finite())
        .map(|log| (log - most).exp());
    most + shares.sum::<f64>().ln()
}

/// Chances in proportion to these weights; all 0 if they are.
pub fn normalised(logs: BySide) -> BySide {
    let total = log_sum(logs);
    logs.map(|log| {
        if log.is_finite() {
            (log - total).exp()
        } else {
            0.0
        }
    })
}
