//! Coins in a SAT solver.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::costs::{Cost, SideCosts, possible};
use super::nogoods::{Sides, Term};
use crate::independent::coin::Side;
use crate::independent::coins::CoinId;
use crate::monitor::Monitor;
use crate::sat::{Lit, SatSolver};

/// The literals of one coin.
enum Choice {
    /// The literal holds for the second side.
    Between([Side; 2], Lit),
    /// The two bits of its side, which is one of these.
    Among(Sides, [Lit; 2]),
}

pub struct Encoding<'a> {
    pub solver: SatSolver<'a>,
    /// The pairs of literals that cannot both hold.
    pub exclusions: Vec<[Lit; 2]>,
    /// By coin.
    choices: Vec<Choice>,
    /// Of the terms that no one bit tells. Cliques are found only among equal literals.
    literals: FxHashMap<Term, Lit>,
}

impl<'a> Encoding<'a> {
    /// By coin: the sides on which it can fall.
    pub fn new(domains: impl Iterator<Item = Sides>, monitor: &'a Monitor) -> Self {
        let mut solver = SatSolver::new(monitor);
        let mut choices = Vec::new();
        for domain in domains {
            if let [first, second] = domain.iter().collect::<SmallVec<[_; 4]>>()[..] {
                choices.push(Choice::Between([first, second], solver.fresh()));
                continue;
            }
            let bits = [solver.fresh(), solver.fresh()];
            for side in (0..4).filter(|&side| !domain.contains(side)) {
                solver.add(&differences(bits, side));
            }
            choices.push(Choice::Among(domain, bits));
        }
        Self {
            solver,
            exclusions: Vec::new(),
            choices,
            literals: FxHashMap::default(),
        }
    }

    /// A literal that holds just if the term does.
    pub fn literal(&mut self, Term { coin, sides }: Term) -> Lit {
        let (domain, bits) = match self.choices[coin.index()] {
            Choice::Between(pair, is_second) => {
                return match pair.map(|side| sides.contains(side)) {
                    [false, true] => is_second,
                    [true, false] => !is_second,
                    [is_sure, _] => self.solver.all(&[is_second, !is_second]) ^ is_sure,
                };
            }
            Choice::Among(domain, bits) => (domain, bits),
        };
        for (place, value) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            if domain
                .iter()
                .all(|side| sides.contains(side) == (side >> place & 1 == value))
            {
                return bits[place] ^ (value == 0);
            }
        }

        let sides = sides.and(domain);
        if let Some(&known) = self.literals.get(&Term { coin, sides }) {
            return known;
        }
        let holds = self.solver.fresh();
        for side in domain.iter() {
            let [first, second] = differences(bits, side);
            self.solver
                .add(&[first, second, holds ^ !sides.contains(side)]);
        }
        for (sides, literal) in [(sides, holds), (domain.without(sides), !holds)] {
            self.literals.insert(Term { coin, sides }, literal);
        }
        holds
    }

    /// Keeps the terms from all holding, where the guard does if there is one.
    pub fn forbid(&mut self, terms: &[Term], guard: Option<Lit>) {
        let mut clause: Vec<_> = terms.iter().map(|&term| !self.literal(term)).collect();
        if let (&[first, second], None) = (&clause[..], guard) {
            self.exclusions.push([!first, !second]);
        }
        clause.extend(guard.map(|guard| !guard));
        self.solver.add(&clause);
    }

    /// Each step from one cost of the coin to the next is a soft literal: that it costs less.
    pub fn softs(&mut self, coin: CoinId, costs: &SideCosts) -> Vec<(Lit, Cost)> {
        let mut levels: Vec<_> = costs.iter().flatten().copied().collect();
        levels.sort_unstable();
        levels.dedup();

        let mut softs = Vec::new();
        for step in levels.windows(2) {
            let sides = possible(costs)
                .iter()
                .filter(|&side| costs[side] >= Some(step[1]));
            let is_costlier = self.literal(Term {
                coin,
                sides: sides.collect(),
            });
            softs.push((!is_costlier, step[1] - step[0]));
        }
        softs
    }

    /// By coin, in the latest solution.
    pub fn sides(&self) -> Vec<Side> {
        let bit = |literal| usize::from(self.solver.holds(literal));
        let side = |choice: &Choice| match *choice {
            Choice::Between(pair, is_second) => pair[bit(is_second)],
            Choice::Among(_, [low, high]) => bit(low) + 2 * bit(high),
        };
        self.choices.iter().map(side).collect()
    }
}

/// For each bit, that it is not that of the side.
fn differences(bits: [Lit; 2], side: Side) -> [Lit; 2] {
    [bits[0] ^ (side & 1 != 0), bits[1] ^ (side & 2 != 0)]
}
