//! Linear inequalities as clauses, by Warners' encoding: binary adders, then a comparison. Weights have any size.

use std::collections::BTreeMap;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::encoding::{Lit, Sat};
use crate::kb::Ratio;
use crate::kb::number::common_denominator;
use crate::worlds::Linear;

/// A number in binary, least bit first.
type Bits = Vec<Lit>;

/// Integer weights for the features that occur, and an integer threshold, in the same proportion.
pub fn integer_weights(linear: &Linear, threshold: &Ratio) -> (BTreeMap<usize, IBig>, IBig) {
    let (mut scaled, _) = common_denominator(
        linear
            .iter()
            .map(|(_, coefficient)| coefficient)
            .chain([threshold]),
    );
    let (threshold, mut weights) = (scaled.pop().unwrap_or_default(), BTreeMap::<_, IBig>::new());
    for ((feature, _), weight) in linear.iter().zip(scaled) {
        *weights.entry(*feature).or_default() += weight;
    }
    (weights, threshold)
}

impl Sat<'_> {
    /// The literals that the weights favour, each with a positive weight; and the least possible sum.
    pub fn favoured<'w>(
        &self,
        weights: impl Iterator<Item = (usize, &'w IBig)>,
    ) -> (Vec<(Lit, UBig)>, IBig) {
        let (mut terms, mut least) = (Vec::new(), IBig::ZERO);
        for (feature, weight) in weights.filter(|(_, weight)| !weight.is_zero()) {
            let is_negative = *weight < IBig::ZERO;
            terms.push((self.features[feature] ^ is_negative, weight.unsigned_abs()));
            if is_negative {
                least += weight;
            }
        }
        (terms, least)
    }

    /// A literal that implies `linear > bound`, or `linear ≥ bound` unless `is_strict`.
    pub fn exceeds(&mut self, linear: &Linear, bound: &Ratio, is_strict: bool) -> Lit {
        let (weights, bound) = integer_weights(linear, bound);
        let (mut terms, least) =
            self.favoured(weights.iter().map(|(feature, weight)| (*feature, weight)));
        let holds = self.fresh();
        let mut wanted = bound - least + u8::from(is_strict);
        // Terms that cannot be spared need no adder.
        let spare = IBig::from(terms.iter().map(|(_, weight)| weight).sum::<UBig>()) - &wanted;
        for (literal, weight) in
            terms.extract_if(.., |(_, weight)| IBig::from(weight.clone()) > spare)
        {
            self.add(&[!holds, literal]);
            wanted -= weight;
        }
        let Ok(wanted) = UBig::try_from(wanted) else {
            return holds;
        };
        if wanted.is_zero() {
            return holds;
        }
        if terms.iter().all(|(_, weight)| *weight >= wanted) {
            self.add(
                &terms
                    .iter()
                    .map(|(literal, _)| *literal)
                    .chain([!holds])
                    .collect::<Vec<_>>(),
            );
            return holds;
        }
        let sum = self.sum(&terms);
        let bit = |position: usize| sum.get(position).copied().unwrap_or(self.never);
        let width = sum.len().max(wanted.bit_len());
        // Where the bound has a 1, so has the sum, unless it is ahead at a higher place.
        let compare = |one: usize| {
            (one + 1..width)
                .filter(|&higher| !wanted.bit(higher))
                .map(bit)
                .chain([bit(one), !holds])
                .collect()
        };
        let clauses: Vec<Vec<_>> = (0..width)
            .filter(|&position| wanted.bit(position))
            .map(compare)
            .collect();
        clauses.iter().for_each(|clause| self.add(clause));
        holds
    }

    fn sum(&mut self, terms: &[(Lit, UBig)]) -> Bits {
        if self.is_stopped() {
            return Bits::new();
        }
        if let [(literal, weight)] = terms {
            return (0..weight.bit_len())
                .map(|position| {
                    if weight.bit(position) {
                        *literal
                    } else {
                        self.never
                    }
                })
                .collect();
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let (left, right, never) = (self.sum(left), self.sum(right), self.never);
        let (mut bits, mut carry) = (Bits::new(), never);
        for position in 0..left.len().max(right.len()) {
            let [a, b] =
                [&left, &right].map(|number| number.get(position).copied().unwrap_or(never));
            let bit;
            (bit, carry) = self.full_adder([a, b, carry]);
            bits.push(bit);
        }
        bits.extend((carry != never).then_some(carry));
        bits
    }

    /// The sum and the carry of three bits.
    fn full_adder(&mut self, inputs: [Lit; 3]) -> (Lit, Lit) {
        match inputs
            .iter()
            .filter(|&&input| input != self.never)
            .collect::<Vec<_>>()[..]
        {
            [] => return (self.never, self.never),
            [&only] => return (only, self.never),
            _ => {}
        }
        let (sum, carry) = (self.fresh(), self.fresh());
        for values in 0..8u8 {
            let differs = |at: usize| inputs[at] ^ (values >> at & 1 == 1);
            self.add(&[
                differs(0),
                differs(1),
                differs(2),
                sum ^ (values.count_ones() % 2 == 0),
            ]);
        }
        for [a, b] in [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|at| inputs[at])) {
            self.add(&[!a, !b, carry]);
            self.add(&[a, b, !carry]);
        }
        (sum, carry)
    }
}
