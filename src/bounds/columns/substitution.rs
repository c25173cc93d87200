//! Puts the probabilities that rows fix into the other rows.
//!
//! The new rows have the same solutions. A local search meets them more easily, as a miss no longer counts twice.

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

/// The feature and its probability, if the row leaves it no choice.
fn fixes(row: &Row) -> Option<(usize, Ratio)> {
    let ([(feature, coefficient)], Some(end)) = (&row.terms[..], &row.lower) else { return None };
    (row.lower == row.upper).then(|| (*feature, end / coefficient))
}

impl Substitution {
    /// `uses` has the rows by feature.
    pub fn new(mut rows: Vec<Row>, features: usize, uses: &Groups<u32>) -> Self {
        for row in rows.iter_mut().filter(|row| row.terms.len() > 1 || row.terms[0].1.is_zero()) {
            row.terms = merged(std::mem::take(&mut row.terms));
        }
        let mut fixed_by = vec![None; features];
        let mut todo: std::collections::VecDeque<_> =
            (0..rows.len()).filter(|&row| rows[row].terms.len() == 1).collect();
        while let Some(fixing) = todo.pop_front() {
            let Some((feature, value)) = fixes(&rows[fixing]) else { continue };
            fixed_by[feature] = Some(fixing);
            for number in uses.get(feature).iter().map(|&row| row as usize).filter(|&row| row != fixing) {
                let row = &mut rows[number];
                let Ok(at) = row.terms.binary_search_by_key(&feature, |(feature, _)| *feature) else { continue };
                let share = row.terms.remove(at).1 * &value;
                for end in row.lower.iter_mut().chain(&mut row.upper) {
                    *end -= &share;
                }
                todo.extend((row.terms.len() == 1).then_some(number));
            }
        }
        Self { rows, fixed_by }
    }
}
