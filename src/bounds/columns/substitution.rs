//! Puts the probabilities that rows fix into the other rows.
//!
//! The new rows have the same solutions. A local search meets them more easily, as a miss no longer
//! counts twice.

use std::collections::VecDeque;

use super::merged;
use crate::el::Groups;
use crate::kb::Ratio;
use crate::worlds::Row;

pub struct Substitution {
    /// In the order of the given rows. One may have no terms left.
    pub rows: Vec<Row>,
    /// By feature, the row that fixes it.
    pub fixed_by: Vec<Option<usize>>,
}

impl Substitution {
    /// `uses` has the rows by feature.
    pub fn new(mut rows: Vec<Row>, features: usize, uses: &Groups<u32>) -> Self {
        for row in &mut rows {
            row.terms = merged(std::mem::take(&mut row.terms));
        }
        // A term that is put in keeps its place, with a coefficient of 0.
        let mut open: Vec<_> = rows.iter().map(|row| row.terms.len()).collect();
        let mut todo: VecDeque<_> = (0..rows.len()).filter(|&row| open[row] == 1).collect();
        let mut fixed_by = vec![None; features];
        while let Some(fixing) = todo.pop_front() {
            let Some((feature, value)) = fixes(&rows[fixing]) else {
                continue;
            };
            fixed_by[feature] = Some(fixing);
            for number in uses
                .get(feature)
                .iter()
                .map(|&row| row as usize)
                .filter(|&row| row != fixing)
            {
                let row = &mut rows[number];
                let place = row
                    .terms
                    .binary_search_by_key(&feature, |(feature, _)| *feature)
                    .ok();
                let Some(place) = place.filter(|&place| !row.terms[place].1.is_zero()) else {
                    continue;
                };
                let share = std::mem::take(&mut row.terms[place].1) * &value;
                for end in row.lower.iter_mut().chain(&mut row.upper) {
                    *end -= &share;
                }
                open[number] -= 1;
                if open[number] == 1 {
                    todo.push_back(number);
                }
            }
        }

        for row in &mut rows {
            row.terms.retain(|(_, coefficient)| !coefficient.is_zero());
        }
        Self { rows, fixed_by }
    }
}

/// The one open feature of a row and its probability, if the row leaves it no choice.
fn fixes(row: &Row) -> Option<(usize, Ratio)> {
    let end = row.lower.as_ref().filter(|_| row.lower == row.upper)?;
    let (feature, coefficient) = row
        .terms
        .iter()
        .find(|(_, coefficient)| !coefficient.is_zero())?;
    Some((*feature, end / coefficient))
}
