//! Solves square integer systems exactly: by elimination if small, else by Dixon's p-adic lifting.

use dashu_base::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::kb::Ratio;
use crate::kb::number::common_denominator;

const PRIME: u64 = (1 << 31) - 1;
const LARGEST_ELIMINATED: usize = 8;

pub struct System {
    matrix: Vec<Vec<IBig>>,
    lifter: Option<Lifter>,
}

/// A matrix with small entries, and its inverse modulo [`PRIME`].
struct Lifter {
    matrix: Vec<Vec<i64>>,
    inverse: Vec<Vec<u64>>,
}

impl System {
    pub fn new(matrix: Vec<Vec<IBig>>) -> Self {
        Self { lifter: (matrix.len() > LARGEST_ELIMINATED).then(|| Lifter::new(&matrix)).flatten(), matrix }
    }

    /// None if the matrix is singular.
    pub fn solve(&self, right: &[Ratio], is_transposed: bool) -> Option<Vec<Ratio>> {
        match &self.lifter {
            Some(lifter) => Some(lifter.solve(right, is_transposed)),
            None => eliminate(&self.matrix, right, is_transposed),
        }
    }
}

fn entry<T>(matrix: &[Vec<T>], row: usize, column: usize, is_transposed: bool) -> &T {
    if is_transposed { &matrix[column][row] } else { &matrix[row][column] }
}

/// Fraction-free Gauss-Jordan elimination: every division is exact.
fn eliminate(matrix: &[Vec<IBig>], right: &[Ratio], is_transposed: bool) -> Option<Vec<Ratio>> {
    let (size, (right, denominator)) = (matrix.len(), common_denominator(right.iter()));
    let augmented = |(row, value)| {
        (0..size).map(|column| entry(matrix, row, column, is_transposed).clone()).chain([value]).collect()
    };
    let (mut rows, mut last): (Vec<Vec<IBig>>, _) = (right.into_iter().enumerate().map(augmented).collect(), IBig::ONE);
    for column in 0..size {
        let found = (column..size).find(|&row| !rows[row][column].is_zero())?;
        rows.swap(column, found);
        let pivot = std::mem::take(&mut rows[column]);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            (column + 1..=size)
                .for_each(|at| row[at] = (&row[at] * &pivot[column] - &row[column] * &pivot[at]) / &last);
        }
        last = pivot[column].clone();
        rows[column] = pivot;
    }
    Some(rows.iter().map(|row| Ratio::from_parts_signed(row[size].clone(), &last * &denominator)).collect())
}

fn reciprocal(value: u64) -> u64 {
    (0..31)
        .rev()
        .fold(1, |power, bit| power * power % PRIME * if (PRIME - 2) >> bit & 1 == 1 { value } else { 1 } % PRIME)
}

impl Lifter {
    /// None if an entry is large, or the matrix is singular modulo the prime.
    fn new(matrix: &[Vec<IBig>]) -> Option<Self> {
        let small = |row: &Vec<IBig>| row.iter().map(|entry| i64::try_from(entry).ok()).collect::<Option<Vec<_>>>();
        let (matrix, size) = (matrix.iter().map(small).collect::<Option<Vec<_>>>()?, matrix.len());
        let augmented = |(at, row): (usize, &Vec<i64>)| {
            row.iter()
                .map(|entry| entry.rem_euclid(PRIME as i64) as u64)
                .chain((0..size).map(|column| u64::from(column == at)))
                .collect()
        };
        let mut rows: Vec<Vec<u64>> = matrix.iter().enumerate().map(augmented).collect();
        for column in 0..size {
            let found = (column..size).find(|&row| rows[row][column] != 0)?;
            rows.swap(column, found);
            let mut pivot = std::mem::take(&mut rows[column]);
            let scale = reciprocal(pivot[column]);
            pivot.iter_mut().for_each(|entry| *entry = *entry * scale % PRIME);
            let end = pivot.iter().rposition(|&entry| entry != 0).unwrap_or(column) + 1;
            for row in rows.iter_mut().filter(|row| row.get(column).is_some_and(|&entry| entry != 0)) {
                let factor = PRIME - row[column];
                row[column..end]
                    .iter_mut()
                    .zip(&pivot[column..end])
                    .for_each(|(entry, other)| *entry = (*entry + factor * other) % PRIME);
            }
            rows[column] = pivot;
        }
        Some(Self { matrix, inverse: rows.into_iter().map(|mut row| row.split_off(size)).collect() })
    }

    /// Finds the solution digit by digit in base [`PRIME`], until fractions read from the digits solve the system.
    fn solve(&self, right: &[Ratio], is_transposed: bool) -> Vec<Ratio> {
        let (size, (right, scale)) = (self.matrix.len(), common_denominator(right.iter()));
        let at = |row, column| *entry(&self.matrix, row, column, is_transposed);
        let (mut rest, mut sums, mut modulus) = (right.clone(), vec![UBig::ZERO; size], UBig::ONE);
        let (mut digits_found, mut next_try) = (0, 2);
        loop {
            let residues: Vec<_> =
                rest.iter().map(|value| u64::try_from(value.rem_euclid(IBig::from(PRIME))).unwrap_or(0)).collect();
            let digit = |row| {
                (0..size).map(|c| u128::from(entry(&self.inverse, row, c, is_transposed) * residues[c])).sum::<u128>()
                    % u128::from(PRIME)
            };
            let digits: Vec<_> = (0..size).map(digit).collect();
            for row in 0..size {
                let used: i128 = (0..size).map(|column| i128::from(at(row, column)) * digits[column] as i128).sum();
                rest[row] = (&rest[row] - used) / PRIME;
                sums[row] += &modulus * digits[row];
            }
            modulus *= PRIME;
            digits_found += 1;
            if digits_found < next_try {
                continue;
            }
            next_try += next_try / 2;
            let Some((numerators, denominator)) = fractions(&sums, &modulus) else { continue };
            let left = |row| (0..size).filter(|&c| at(row, c) != 0).map(|c| &numerators[c] * at(row, c)).sum::<IBig>();
            if (0..size).all(|row| left(row) == &right[row] * &denominator) {
                return numerators
                    .into_iter()
                    .map(|numerator| Ratio::from_parts(numerator, &denominator * &scale))
                    .collect();
            }
        }
    }
}

/// Small fractions with one denominator that are congruent to the residues, if there are any.
fn fractions(residues: &[UBig], modulus: &UBig) -> Option<(Vec<IBig>, UBig)> {
    let (bits, mut denominator) = (modulus.bit_len() / 2 - 1, UBig::ONE);
    let centred = |residue: &UBig, denominator: &UBig| {
        let value = residue * denominator % modulus;
        if value > modulus >> 1 { IBig::from(value) - modulus } else { value.into() }
    };
    for residue in residues {
        // Euclid's algorithm, stopped half way.
        let (mut large, mut small) = (modulus.clone(), centred(residue, &denominator).unsigned_abs());
        let (mut earlier, mut factor) = (UBig::ZERO, UBig::ONE);
        while small.bit_len() > bits {
            let quotient = &large / &small;
            (large, small) = (small.clone(), large - &quotient * small);
            (earlier, factor) = (factor.clone(), earlier + quotient * factor);
        }
        denominator *= factor;
        if denominator.bit_len() > bits {
            return None;
        }
    }
    Some((residues.iter().map(|residue| centred(residue, &denominator)).collect(), denominator))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kb::number::{ratio, sum};

    #[test]
    fn lifting_and_elimination_both_solve_the_system() {
        let mut random = fastrand::Rng::with_seed(7);
        for size in [9, 20, 40] {
            let matrix: Vec<Vec<IBig>> =
                (0..size).map(|_| (0..size).map(|_| random.i32(-3..=3).into()).collect()).collect();
            let right: Vec<_> = (0..size).map(|_| ratio(random.i64(-99..99), random.u64(1..50))).collect();
            for is_transposed in [false, true] {
                let lifted = Lifter::new(&matrix).unwrap().solve(&right, is_transposed);
                assert_eq!(Some(&lifted), eliminate(&matrix, &right, is_transposed).as_ref());
                let left =
                    |row| sum((0..size).map(|column| &lifted[column] * entry(&matrix, row, column, is_transposed)));
                assert_eq!((0..size).map(left).collect::<Vec<_>>(), right);
            }
        }
    }

    #[test]
    fn a_singular_matrix_has_no_solution() {
        assert!(System::new(vec![vec![IBig::ONE; 12]; 12]).solve(&vec![Ratio::ONE; 12], false).is_none());
    }
}
