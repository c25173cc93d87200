//! A small dense simplex method in machine integers, open to new rows and new columns.
//!
//! It weighs columns of zeros and ones. Row 0 makes the weights sum to 1. Every other row has a
//! range for its sum, and may miss it at a penalty, so every basis is feasible.
//!
//! Each number is a multiple of one over the basis's determinant, and is stored as that multiple
//! (Edmonds, 1967), so an optimum is exact as it stands. Every range is widened by an
//! infinitesimal: that rules out cycling, and leaves a dual only on the rows that must have one.

use std::ops::{Add, Mul, Neg, Sub};

/// A set of rows.
pub type RowSet = u128;

pub const MOST_ROWS: usize = RowSet::BITS as usize;
/// With these three limits, the product of a value and a determinant fits in an `i128`.
pub const LARGEST_UNIT: i128 = 1 << 70;
pub const LARGEST_PENALTY: i64 = 1 << 8;
const LARGEST_ENTRY: i64 = 1 << 20;

/// The program has more rows, or larger numbers, than fit in machine words.
#[derive(Debug)]
pub struct TooLarge;

pub fn rows_of(mut set: RowSet) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let row = set.trailing_zeros() as usize;
        set &= set.checked_sub(1)?;
        Some(row)
    })
}

/// `real + infinitesimal · ε`
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Perturbed {
    real: i128,
    infinitesimal: i64,
}

impl Add for Perturbed {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            real: self.real + other.real,
            infinitesimal: self.infinitesimal + other.infinitesimal,
        }
    }
}

impl Neg for Perturbed {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl Sub for Perturbed {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul<i64> for Perturbed {
    type Output = Self;

    fn mul(self, factor: i64) -> Self {
        Self {
            real: self.real * i128::from(factor),
            infinitesimal: self.infinitesimal * factor,
        }
    }
}

impl Perturbed {
    fn divided_by(self, divisor: i64) -> Self {
        if divisor == 1 {
            return self;
        }
        Self {
            real: self.real / i128::from(divisor),
            infinitesimal: self.infinitesimal / divisor,
        }
    }
}

/// Where a row's sum lies, as seen from its range.
#[derive(Clone, Copy, PartialEq)]
enum Segment {
    Below,
    Within,
    Above,
}

#[derive(Clone, Copy)]
enum BasicVariable {
    /// The weight of a column: the caller's number for it, and its cost.
    Weight(usize, i64),
    /// The sum of a row, which leaves the basis when it reaches an end of its segment.
    Sum(usize, Segment),
}

const FLOOR: usize = 0;
const CAP: usize = 1;

struct RowEnds {
    ends: [Perturbed; 2],
    /// The end at which its sum rests. None while that is basic.
    resting: Option<usize>,
}

pub struct IntegerSimplex {
    penalty: i64,
    rows: Vec<RowEnds>,
    /// These two are by place in the basis.
    basic: Vec<BasicVariable>,
    values: Vec<Perturbed>,
    /// The inverse of the basis, by row and then by place.
    inverse: Vec<Vec<i64>>,
    duals: Vec<i64>,
    determinant: i64,
    random: fastrand::Rng,
}

impl IntegerSimplex {
    /// Column 0, which costs nothing, gets all the weight. `unit` stands for 1.
    pub fn new(unit: i128, penalty: i64) -> Self {
        let whole = Perturbed {
            real: unit,
            infinitesimal: 0,
        };
        Self {
            penalty,
            rows: vec![RowEnds {
                ends: [whole; 2],
                resting: None,
            }],
            basic: vec![BasicVariable::Weight(0, 0)],
            values: vec![whole],
            inverse: vec![vec![1]],
            duals: vec![0],
            determinant: 1,
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// The denominator of all weights, duals and values.
    pub fn determinant(&self) -> i64 {
        self.determinant
    }

    /// By row. A column helps if the duals of its rows sum to more than its cost.
    pub fn duals(&self) -> &[i64] {
        &self.duals
    }

    /// The columns of the basis, with their weights.
    pub fn weights(&self) -> impl Iterator<Item = (usize, i128)> {
        let basic = self.basic.iter().zip(&self.values);
        basic.filter_map(|(variable, value)| match variable {
            BasicVariable::Weight(column, _) => Some((*column, value.real)),
            BasicVariable::Sum(..) => None,
        })
    }

    /// The total amount by which the rows are missed.
    pub fn violation(&self) -> i128 {
        let miss = |(variable, value): (&BasicVariable, &Perturbed)| {
            let end = |row: usize, end: usize| (self.rows[row].ends[end] * self.determinant).real;
            match *variable {
                BasicVariable::Sum(row, Segment::Below) => end(row, FLOOR) - value.real,
                BasicVariable::Sum(row, Segment::Above) => value.real - end(row, CAP),
                _ => 0,
            }
        };
        self.basic.iter().zip(&self.values).map(miss).sum()
    }

    /// The cost of the columns, and the penalties.
    pub fn value(&self) -> i128 {
        let cost = |(variable, value): (&BasicVariable, &Perturbed)| match *variable {
            BasicVariable::Weight(_, cost) => value.real * i128::from(cost),
            BasicVariable::Sum(..) => 0,
        };
        let costs: i128 = self.basic.iter().zip(&self.values).map(cost).sum();
        costs + self.violation() * i128::from(self.penalty)
    }

    /// `is_in` tells which of the columns so far have a one in the row.
    pub fn add_row(
        &mut self,
        floor: i128,
        cap: i128,
        is_in: impl Fn(usize) -> bool,
    ) -> Result<(), TooLarge> {
        let row = self.rows.len();
        if row == MOST_ROWS {
            return Err(TooLarge);
        }
        let ends = [(floor, -1), (cap, 1)].map(|(real, sign)| Perturbed {
            real,
            infinitesimal: sign * self.random.i64(1 << 11..1 << 12),
        });
        let has_one = |place: &usize| match self.basic[*place] {
            BasicVariable::Weight(column, _) => is_in(column),
            BasicVariable::Sum(..) => false,
        };
        let places: Vec<_> = (0..row).filter(has_one).collect();

        let add = |sum, &place: &usize| sum + self.values[place];
        let sum = places.iter().fold(Perturbed::default(), add);
        let segment = if sum < ends[FLOOR] * self.determinant {
            Segment::Below
        } else if sum > ends[CAP] * self.determinant {
            Segment::Above
        } else {
            Segment::Within
        };

        for entries in &mut self.inverse {
            let entry: i64 = places.iter().map(|&place| entries[place]).sum();
            if entry.abs() >= LARGEST_ENTRY {
                return Err(TooLarge);
            }
            entries.push(entry);
        }

        let mut own = vec![0; row + 1];
        own[row] = -self.determinant;
        self.inverse.push(own);
        self.rows.push(RowEnds {
            ends,
            resting: None,
        });
        self.basic.push(BasicVariable::Sum(row, segment));
        self.values.push(sum);
        self.update_duals();
        Ok(())
    }

    /// Pivots a column into the basis. It must help.
    pub fn enter(&mut self, column: usize, ones: RowSet, cost: i64) -> Result<(), TooLarge> {
        let mut falls = vec![0; self.rows.len()];
        for row in rows_of(ones) {
            for (fall, entry) in falls.iter_mut().zip(&self.inverse[row]) {
                *fall += entry;
            }
        }
        let (place, room) = self.blocking(&falls)?.ok_or(TooLarge)?;
        let entering = BasicVariable::Weight(column, cost);
        self.pivot(place, &falls, room, entering, room)
    }

    /// Moves the sum of one row off its end, if that helps. Returns whether it did.
    pub fn release_a_row(&mut self) -> Result<bool, TooLarge> {
        let limit = self.penalty * self.determinant;
        let best_move = |row: usize| {
            let end = self.rows[row].resting?;
            let dual = self.duals[row];
            let (gain, segment) = match (end, dual > 0) {
                (FLOOR, true) => (dual - limit, Segment::Below),
                (CAP, false) => (-dual - limit, Segment::Above),
                _ => (dual.abs(), Segment::Within),
            };
            (gain > 0).then_some((gain, row, end, segment))
        };
        let moves = (1..self.rows.len()).filter_map(best_move);
        let Some((_, row, end, segment)) = moves.max_by_key(|(gain, ..)| *gain) else {
            return Ok(false);
        };

        // The sum has a column of minus one.
        let sign = if self.duals[row] < 0 { 1 } else { -1 };
        let falls: Vec<_> = self.inverse[row].iter().map(|at| -sign * at).collect();
        let ends = self.rows[row].ends;
        let range = ends[CAP] - ends[FLOOR];
        let comes_first = |&(place, room): &(usize, Perturbed)| {
            segment != Segment::Within || room < range * falls[place].abs()
        };
        let Some((place, room)) = self.blocking(&falls)?.filter(comes_first) else {
            for (value, &fall) in self.values.iter_mut().zip(&falls) {
                *value = *value - range * fall;
            }
            self.rows[row].resting = Some(1 - end);
            return Ok(true);
        };

        self.rows[row].resting = None;
        let value = ends[end] * falls[place].abs() + room * sign;
        self.pivot(place, &falls, room, BasicVariable::Sum(row, segment), value)?;
        if sign < 0 {
            // The pivot took the column with its sign turned.
            for entries in &mut self.inverse {
                entries[place] = -entries[place];
            }
            self.update_duals();
        }
        Ok(true)
    }

    /// The end that a basic sum meets as it falls or rises, if any.
    fn end_ahead(segment: Segment, fall: i64) -> Option<usize> {
        match (segment, fall > 0) {
            (Segment::Within, true) | (Segment::Below, false) => Some(FLOOR),
            (Segment::Within, false) | (Segment::Above, true) => Some(CAP),
            _ => None,
        }
    }

    /// The ratio test: the place that first reaches an end, and how far it is from there.
    fn blocking(&self, falls: &[i64]) -> Result<Option<(usize, Perturbed)>, TooLarge> {
        let mut first: Option<(usize, Perturbed)> = None;
        for (place, &fall) in falls.iter().enumerate().filter(|(_, fall)| **fall != 0) {
            if fall.abs() >= LARGEST_ENTRY {
                return Err(TooLarge);
            }
            let end = match self.basic[place] {
                BasicVariable::Weight(..) => (fall > 0).then(Perturbed::default),
                BasicVariable::Sum(row, segment) => Self::end_ahead(segment, fall)
                    .map(|end| self.rows[row].ends[end] * self.determinant),
            };

            let Some(end) = end else {
                continue;
            };

            let room = (self.values[place] - end) * fall.signum();
            if first.is_none_or(|(other, its)| room * falls[other].abs() < its * fall.abs()) {
                first = Some((place, room));
            }
        }
        Ok(first)
    }

    fn pivot(
        &mut self,
        place: usize,
        falls: &[i64],
        room: Perturbed,
        entering: BasicVariable,
        value: Perturbed,
    ) -> Result<(), TooLarge> {
        let old = self.determinant;
        let new = falls[place].abs();
        if let BasicVariable::Sum(row, segment) = self.basic[place] {
            self.rows[row].resting = Self::end_ahead(segment, falls[place]);
        }

        for (value, &fall) in self.values.iter_mut().zip(falls) {
            if fall != 0 || new != old {
                *value = (*value * new - room * fall).divided_by(old);
            }
        }
        self.values[place] = value;
        self.basic[place] = entering;

        let divisor = ExactDivisor::new(old);
        let mut bits = 0;
        for entries in &mut self.inverse {
            let factor = entries[place] * falls[place].signum();
            if factor == 0 && new == old {
                continue;
            }
            for (entry, fall) in entries.iter_mut().zip(falls) {
                *entry = divisor.divide(*entry * new - fall * factor);
                bits |= entry.abs();
            }
            entries[place] = factor;
        }

        if bits >= LARGEST_ENTRY {
            return Err(TooLarge);
        }

        self.determinant = new;
        self.update_duals();
        Ok(())
    }

    fn update_duals(&mut self) {
        self.duals.clear();
        self.duals.resize(self.rows.len(), 0);
        for (place, variable) in self.basic.iter().enumerate() {
            let cost = match *variable {
                BasicVariable::Weight(_, cost) => cost,
                BasicVariable::Sum(_, Segment::Below) => -self.penalty,
                BasicVariable::Sum(_, Segment::Within) => 0,
                BasicVariable::Sum(_, Segment::Above) => self.penalty,
            };
            if cost != 0 {
                for (dual, entries) in self.duals.iter_mut().zip(&self.inverse) {
                    *dual += cost * entries[place];
                }
            }
        }
    }
}

/// Divides the multiples of a number by a shift and a product, which is many times quicker.
pub struct ExactDivisor {
    twos: u32,
    /// Of the odd factor, modulo 2⁶⁴.
    reciprocal: i64,
}

impl ExactDivisor {
    pub fn new(divisor: i64) -> Self {
        let twos = divisor.trailing_zeros();
        let odd = divisor >> twos;
        // Each step of Newton's method doubles the three bits that are right at first.
        let step = |guess: i64, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess)));
        Self {
            twos,
            reciprocal: (0..5).fold(odd, step),
        }
    }

    pub fn divide(&self, multiple: i64) -> i64 {
        (multiple >> self.twos).wrapping_mul(self.reciprocal)
    }
}
