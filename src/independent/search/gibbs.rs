//! A Markov chain over the draws that avoid some nogoods, by Gibbs sampling of small blocks.
//!
//! One coin alone seldom changes where a rival keeps it down. So it is tossed together with coins
//! that have been seen to block it.

use fastrand::Rng;
use smallvec::SmallVec;

use super::nogoods::{Nogoods, Sides, UNTOSSED};
use crate::independent::coin::{BySide, NEGLIGIBLE, Side};
use crate::independent::coins::{CoinId, Coins};

/// The most coins that are tossed together.
const BLOCK: usize = 3;
/// How many blocking nogoods are remembered for each coin.
const BLOCKERS: usize = 8;
/// The work for one way in which a block can fall, where a look at one nogood is 1.
const WORK_OF_AN_OUTCOME: usize = 12;

type Block = SmallVec<[CoinId; BLOCK]>;

/// One way in which a block can fall.
struct Outcome {
    sides: [Side; BLOCK],
    /// First a logarithm, and then a weight.
    weight: f64,
}

pub struct Gibbs<'a> {
    coins: &'a Coins,
    nogoods: &'a Nogoods,
    /// The coins that are tossed.
    members: &'a [CoinId],
    random: &'a mut Rng,
    /// By coin.
    pub sides: Vec<Side>,
    logs: Vec<BySide>,
    /// By coin: a sample of the nogoods that kept it from a side.
    blockers: Vec<SmallVec<[u32; BLOCKERS]>>,
    /// By nogood: how many of its terms do not hold.
    unmet: Vec<u32>,
    outcomes: Vec<Outcome>,
    pub work: usize,
}

impl<'a> Gibbs<'a> {
    /// The sides must avoid the nogoods.
    pub fn new(
        coins: &'a Coins,
        nogoods: &'a Nogoods,
        members: &'a [CoinId],
        sides: &[Side],
        random: &'a mut Rng,
    ) -> Self {
        let mut chain = Self {
            coins,
            nogoods,
            members,
            random,
            sides: vec![UNTOSSED; sides.len()],
            logs: vec![[0.0; 4]; sides.len()],
            blockers: vec![SmallVec::new(); sides.len()],
            unmet: nogoods
                .terms
                .iter()
                .map(|terms| terms.len() as u32)
                .collect(),
            outcomes: Vec::new(),
            work: 0,
        };
        for &coin in members {
            chain.place(coin, sides[coin.index()]);
        }
        chain
    }

    /// Below 1, the coins are nearer to fair, and the chain moves more freely.
    pub fn set_inverse_temperature(&mut self, factor: f64) {
        for &id in self.members {
            let coin = self.coins.get(id);
            let mut logs = coin.logs.map(|log| factor * log);
            for &(side, _) in &coin.zeros {
                logs[side] -= 2.0 * BLOCK as f64 * NEGLIGIBLE;
            }
            self.logs[id.index()] = logs;
        }
    }

    /// Notes what blocks each coin now. Blocks then depend on the past, so this is not for passes
    /// that are measured.
    pub fn note_blockers(&mut self) {
        for &coin in self.members {
            let side = self.sides[coin.index()];
            let own = self.nogoods.of(coin).iter();
            let blocking =
                own.filter(|(at, sides)| self.unmet[*at as usize] == 1 && !sides.contains(side));
            let blockers = &mut self.blockers[coin.index()];
            for &(number, _) in blocking {
                if blockers.len() < BLOCKERS {
                    blockers.push(number);
                } else {
                    blockers[self.random.usize(..BLOCKERS)] = number;
                }
            }
            self.work += self.nogoods.of(coin).len();
        }
    }

    /// Tosses a block around each coin. `observe` gets the chances of its sides, given the coins
    /// outside that block: their mean has less noise than that of the sides themselves.
    pub fn pass(&mut self, mut observe: impl FnMut(CoinId, BySide)) {
        for &coin in self.members {
            let block = self.block_around(coin);
            observe(coin, self.toss(&block));
        }
    }

    fn block_around(&mut self, coin: CoinId) -> Block {
        let mut block = Block::from_iter([coin]);
        for _ in 1..BLOCK {
            let member = block[self.random.usize(..block.len())];
            let Some(number) = self.some_nogood_of(member) else {
                break;
            };
            let terms = &self.nogoods.terms[number as usize];
            let start = self.random.usize(..terms.len());
            let mut coins = terms[start..]
                .iter()
                .chain(&terms[..start])
                .map(|term| term.coin);
            let is_new =
                |coin: &CoinId| !block.contains(coin) && self.sides[coin.index()] != UNTOSSED;
            if let Some(next) = coins.find(is_new) {
                block.push(next);
            }
        }
        block
    }

    fn some_nogood_of(&mut self, coin: CoinId) -> Option<u32> {
        let blockers = &self.blockers[coin.index()];
        if !blockers.is_empty() && self.random.u8(..4) > 0 {
            return self.random.choice(blockers).copied();
        }
        self.random
            .choice(self.nogoods.of(coin))
            .map(|&(number, _)| number)
    }

    /// Returns the chances that the block's first coin had.
    fn toss(&mut self, block: &[CoinId]) -> BySide {
        for &coin in block {
            self.lift(coin);
        }
        self.outcomes.clear();
        self.list_outcomes(
            block,
            0,
            Outcome {
                sides: [0; BLOCK],
                weight: 0.0,
            },
        );
        self.work += WORK_OF_AN_OUTCOME * self.outcomes.len();

        let most = self
            .outcomes
            .iter()
            .map(|each| each.weight)
            .fold(f64::NEG_INFINITY, f64::max);
        let mut weights = [0.0; 4];
        for outcome in &mut self.outcomes {
            outcome.weight = libm::exp(outcome.weight - most);
            weights[outcome.sides[0]] += outcome.weight;
        }
        let total: f64 = weights.iter().sum();

        let mut rest = self.random.f64() * total;
        let mut chosen = [0; BLOCK];
        for outcome in self.outcomes.iter().filter(|outcome| outcome.weight > 0.0) {
            chosen = outcome.sides;
            rest -= outcome.weight;
            if rest < 0.0 {
                break;
            }
        }
        for (&coin, side) in block.iter().zip(chosen) {
            self.place(coin, side);
        }
        weights.map(|weight| weight / total)
    }

    /// For the coins of the block from `depth` on, which are lifted.
    fn list_outcomes(&mut self, block: &[CoinId], depth: usize, so_far: Outcome) {
        let coin = block[depth];
        let mut free: Sides = self.coins.get(coin).possible_sides().collect();
        for &(number, sides) in self.nogoods.of(coin) {
            if self.unmet[number as usize] == 1 {
                free = free.without(sides);
            }
        }
        self.work += self.nogoods.of(coin).len();

        for side in free.iter() {
            let mut sides = so_far.sides;
            sides[depth] = side;
            let outcome = Outcome {
                sides,
                weight: so_far.weight + self.logs[coin.index()][side],
            };
            if depth + 1 == block.len() {
                self.outcomes.push(outcome);
            } else {
                self.place(coin, side);
                self.list_outcomes(block, depth + 1, outcome);
                self.lift(coin);
            }
        }
    }

    fn place(&mut self, coin: CoinId, side: Side) {
        self.sides[coin.index()] = side;
        for &(number, sides) in self.nogoods.of(coin) {
            self.unmet[number as usize] -= u32::from(sides.contains(side));
        }
        self.work += self.nogoods.of(coin).len();
    }

    fn lift(&mut self, coin: CoinId) {
        let side = std::mem::replace(&mut self.sides[coin.index()], UNTOSSED);
        for &(number, sides) in self.nogoods.of(coin) {
            self.unmet[number as usize] += u32::from(sides.contains(side));
        }
        self.work += self.nogoods.of(coin).len();
    }
}
