//! Linear inequalities as clauses, by Warners' encoding: binary adders, then a comparison. Weights
//! have any size.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::{Lit, SatSolver};

/// A number in binary, least bit first. None is a bit that is always 0.
type Bits = Vec<Option<Lit>>;

impl SatSolver<'_> {
    /// A literal that implies that the weights of the terms that hold add up to `wanted` or more.
    pub fn at_least(&mut self, mut terms: Vec<(Lit, UBig)>, mut wanted: IBig) -> Lit {
        let holds = self.fresh();

        // Terms that cannot be spared need no adder.
        let total: UBig = terms.iter().map(|(_, weight)| weight).sum();
        let spare = IBig::from(total) - &wanted;
        for (literal, weight) in terms.extract_if(.., |(_, weight)| *weight.as_ibig() > spare) {
            self.add(&[!holds, literal]);
            wanted -= weight;
        }

        let wanted = UBig::try_from(wanted).unwrap_or_default();
        if wanted.is_zero() {
            return holds;
        }
        if terms.iter().all(|(_, weight)| *weight >= wanted) {
            let mut any: Vec<_> = terms.iter().map(|(literal, _)| *literal).collect();
            any.push(!holds);
            self.add(&any);
        } else {
            let sum = self.sum(&terms);
            self.compare(&sum, &wanted, holds);
        }
        holds
    }

    /// Where the bound has a 1, so has the sum, unless it is ahead at a higher place.
    fn compare(&mut self, sum: &Bits, bound: &UBig, guard: Lit) {
        let width = sum.len().max(bound.bit_len());
        for one in (0..width).filter(|&place| bound.bit(place)) {
            let higher_zeros = (one + 1..width).filter(|&place| !bound.bit(place));
            let places = higher_zeros.chain([one]);
            let mut clause: Vec<_> = places.filter_map(|place| bit(sum, place)).collect();
            clause.push(!guard);
            self.add(&clause);
        }
    }

    fn sum(&mut self, terms: &[(Lit, UBig)]) -> Bits {
        if self.is_stopped() {
            return Bits::new();
        }
        if let [(literal, weight)] = terms {
            let places = 0..weight.bit_len();
            return places
                .map(|place| weight.bit(place).then_some(*literal))
                .collect();
        }

        let (left, right) = terms.split_at(terms.len() / 2);
        let left = self.sum(left);
        let right = self.sum(right);

        let mut bits = Bits::new();
        let mut carry = None;
        for place in 0..left.len().max(right.len()) {
            let inputs = [bit(&left, place), bit(&right, place), carry];
            let inputs: Vec<_> = inputs.into_iter().flatten().collect();
            if inputs.len() < 2 {
                bits.push(inputs.first().copied());
                carry = None;
            } else {
                bits.push(Some(self.parity(&inputs)));
                carry = Some(self.carry(&inputs));
            }
        }
        if carry.is_some() {
            bits.push(carry);
        }
        bits
    }

    /// Whether an odd number of two or three bits hold.
    fn parity(&mut self, inputs: &[Lit]) -> Lit {
        let is_odd = self.fresh();
        for values in 0..1u8 << inputs.len() {
            let differs = |(at, &input): (usize, &Lit)| input ^ (values >> at & 1 == 1);
            let mut clause: Vec<_> = inputs.iter().enumerate().map(differs).collect();
            clause.push(is_odd ^ (values.count_ones() % 2 == 0));
            self.add(&clause);
        }
        is_odd
    }

    /// Whether at least two of two or three bits hold.
    fn carry(&mut self, inputs: &[Lit]) -> Lit {
        let &[first, second, third] = inputs else {
            return self.all(inputs);
        };
        let carry = self.fresh();
        for [a, b] in [[first, second], [first, third], [second, third]] {
            self.add(&[!a, !b, carry]);
            self.add(&[a, b, !carry]);
        }
        carry
    }
}

fn bit(number: &Bits, place: usize) -> Option<Lit> {
    number.get(place).copied().flatten()
}
