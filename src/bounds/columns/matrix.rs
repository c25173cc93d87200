//! The rows of a problem with integer coefficients, as the master needs them.

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use crate::el::Groups;
use crate::kb::Ratio;
use crate::kb::number::common_denominator;
use crate::lp::{Line, integer_to_float};
use crate::worlds::{Row, World};

pub struct Matrix {
    /// By row, the factor that makes its coefficients integers.
    pub factors: Vec<UBig>,
    /// By feature: its rows, each with the place of its coefficient.
    uses: Groups<(u32, u32)>,
    coefficients: Vec<IBig>,
    sizes: Vec<f64>,
}

impl Matrix {
    pub fn new(rows: &[Row], features: usize) -> Self {
        let mut factors = Vec::new();
        let mut uses = Vec::new();
        let mut coefficients = Vec::new();
        let mut sizes = Vec::new();
        for (number, row) in (0..).zip(rows) {
            let (integers, factor) =
                common_denominator(row.terms.iter().map(|(_, coefficient)| coefficient));
            let largest = integers
                .iter()
                .map(UnsignedAbs::unsigned_abs)
                .fold(UBig::ONE, UBig::max);
            let places = coefficients.len() as u32..;
            uses.extend(
                row.terms
                    .iter()
                    .zip(places)
                    .map(|((feature, _), place)| (*feature, (number, place))),
            );
            coefficients.extend(integers);
            sizes.push(integer_to_float(&largest.into()));
            factors.push(factor);
        }
        Self {
            factors,
            uses: Groups::new(features, uses.iter().copied()),
            coefficients,
            sizes,
        }
    }

    /// The row, for columns that are measured from a point at which it sums to `start`, in steps of
    /// `unit`.
    pub fn line(&self, number: usize, row: &Row, start: &Ratio, unit: &Ratio) -> Line {
        let factor = Ratio::from(self.factors[number].clone());
        let penalty = unit / factor;
        let shifted = |end: &Ratio| {
            if start.is_zero() {
                end.clone()
            } else {
                end - start
            }
        };
        let end = |end: &Option<Ratio>| {
            end.as_ref().map(|end| {
                if penalty.is_one() {
                    shifted(end)
                } else {
                    shifted(end) / &penalty
                }
            })
        };
        Line {
            lower: end(&row.lower),
            upper: end(&row.upper),
            size: self.sizes[number],
            penalty: Some(penalty),
        }
    }

    /// The rows that have the feature, with its coefficients.
    pub fn uses(&self, feature: usize) -> impl Iterator<Item = (usize, &IBig)> {
        self.uses
            .get(feature)
            .iter()
            .map(|&(row, place)| (row as usize, &self.coefficients[place as usize]))
    }

    /// How the rows differ from one world to another. `whole` gives a feature of theirs its number
    /// in the rows.
    pub fn difference(
        &self,
        from: &World,
        to: &World,
        whole: impl Fn(usize) -> usize,
    ) -> Vec<(u32, IBig)> {
        let mut entries: Vec<(u32, IBig)> = Vec::with_capacity(8);
        for feature in from.symmetric_difference(to) {
            let signed =
                |(row, c): (usize, &IBig)| (row as u32, if to[feature] { c.clone() } else { -c });
            entries.extend(self.uses(whole(feature)).map(signed));
        }
        entries.sort_unstable_by_key(|(row, _)| *row);
        entries.dedup_by(|next, kept| {
            let is_same_row = next.0 == kept.0;
            if is_same_row {
                kept.1 += &next.1;
            }
            is_same_row
        });
        entries.retain(|(_, entry)| !entry.is_zero());
        entries
    }
}
