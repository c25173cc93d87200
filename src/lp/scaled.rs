//! Rows and columns in floats, with each row divided by its size.

use dashu_int::IBig;

use super::lu::Sparse;
use super::program::{Column, Line};
use crate::kb::Ratio;

/// Larger numbers would overflow in products.
const LARGEST: f64 = 1e30;

pub fn to_float(value: &Ratio) -> f64 {
    value.to_f64_fast().clamp(-LARGEST, LARGEST)
}

pub fn integer_to_float(value: &IBig) -> f64 {
    i64::try_from(value).map_or_else(
        |_| value.to_f64().value().clamp(-LARGEST, LARGEST),
        |small| small as f64,
    )
}

pub struct ScaledLine {
    pub ends: [f64; 2],
    pub penalty: Option<f64>,
    pub size: f64,
}

impl ScaledLine {
    pub fn new(line: &Line) -> Self {
        let end = |end: &Option<Ratio>, missing| {
            end.as_ref()
                .map_or(missing, |end| to_float(end) / line.size)
        };
        Self {
            ends: [
                end(&line.lower, f64::NEG_INFINITY),
                end(&line.upper, f64::INFINITY),
            ],
            penalty: line
                .penalty
                .as_ref()
                .map(|penalty| to_float(penalty) * line.size),
            size: line.size,
        }
    }
}

pub struct ScaledColumn {
    pub entries: Sparse<f64>,
    pub upper: f64,
    pub cost: f64,
}

impl ScaledColumn {
    pub fn new(column: &Column, lines: &[ScaledLine]) -> Self {
        let scaled = |(row, entry): &(u32, IBig)| {
            (*row, integer_to_float(entry) / lines[*row as usize].size)
        };
        Self {
            entries: column.entries.iter().map(scaled).collect(),
            upper: column.upper.as_ref().map_or(f64::INFINITY, to_float),
            cost: to_float(&column.cost),
        }
    }
}
