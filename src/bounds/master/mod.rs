//! The master linear program: which mixture of the known worlds is best.
//!
//! Row `i` reads `Σ weight · activity − slack + raise − lower = 0`, with the slack between the constraint's ends; a
//! last row makes the weights sum to 1. Floats steer to a basis, and rationals confirm it or pivot on from it.

pub mod exact;
pub mod float;
mod system;

pub use self::float::to_float;
use crate::kb::Ratio;
use crate::worlds::Linear;

/// The size of the largest coefficient, or 1 if all are 0.
pub fn scale<'a>(coefficients: impl Iterator<Item = &'a Ratio>) -> Ratio {
    let sizes = coefficients.map(|c| if *c < Ratio::ZERO { -c } else { c.clone() });
    sizes.max().filter(|size| !size.is_zero()).unwrap_or(Ratio::ONE)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Slack(usize),
    /// What a row's sum lacks.
    Raise(usize),
    /// What a row's sum has too much.
    Lower(usize),
    World(usize),
}

impl Variable {
    /// All, in Bland's order.
    pub fn all(rows: usize, worlds: usize) -> impl Iterator<Item = Self> {
        let units = [Self::Slack, Self::Raise, Self::Lower].into_iter().flat_map(move |kind| (0..rows).map(kind));
        units.chain((0..worlds).map(Self::World))
    }

    /// Its place in [`Self::all`].
    pub fn index(self, rows: usize) -> usize {
        match self {
            Self::Slack(row) => row,
            Self::Raise(row) => rows + row,
            Self::Lower(row) => 2 * rows + row,
            Self::World(world) => 3 * rows + world,
        }
    }

    /// The row and the sign of its one entry, unless it is a world.
    pub fn unit(self) -> Option<(usize, i8)> {
        match self {
            Self::Raise(row) => Some((row, 1)),
            Self::Slack(row) | Self::Lower(row) => Some((row, -1)),
            Self::World(_) => None,
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Basis {
    pub basic: Vec<Variable>,
    /// By row: whether its slack rests at the upper end, if it is not basic.
    pub at_upper: Vec<bool>,
}

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The total amount by which the rows are missed.
    Widening,
    Minimum(&'a Linear),
}
