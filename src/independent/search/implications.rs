//! The ways in which checked draws have forced axioms that they left open.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Draw;
use super::nogoods::{Terms, all_hold, terms};
use crate::el::Assumption;
use crate::independent::coin::Side;
use crate::independent::coins::{CoinId, Coins};

/// Sides of other coins that force an axiom, with the number of draws in which they were found.
type Premises = IndexMap<Terms, usize, FxBuildHasher>;

struct CheckedDraw {
    sides: Vec<Side>,
    /// The coins whose axioms it forces, each with the place of its premises.
    implied: Vec<(CoinId, usize)>,
}

#[derive(Default)]
pub struct Implications {
    by_coin: IndexMap<CoinId, Premises, FxBuildHasher>,
    draws: Vec<CheckedDraw>,
}

impl Implications {
    pub fn add(&mut self, coins: &Coins, draw: Draw) {
        let mut implied = Vec::new();
        for (axiom, nogood) in draw.implied {
            let Some(coin) = coins.of(axiom) else {
                continue;
            };
            let others = nogood.assumptions.into_iter();
            let premises = terms(
                coins,
                others.filter(|&each| each != Assumption::failing(axiom)),
            );

            let entry = self.by_coin.entry(coin).or_default().entry(premises);
            implied.push((coin, entry.index()));
            *entry.or_default() += 1;
        }
        self.draws.push(CheckedDraw {
            sides: draw.sides,
            implied,
        });
    }

    /// How many sets of premises there are.
    pub fn size(&self) -> usize {
        self.by_coin.values().map(Premises::len).sum()
    }

    /// The coins whose axioms these sides leave open, and are known to force.
    pub fn implied_by(&self, sides: &[Side]) -> impl Iterator<Item = CoinId> {
        self.by_coin.iter().filter_map(|(&coin, premises)| {
            let is_open = sides[coin.index()] == 0;
            (is_open && premises.keys().any(|terms| all_hold(terms, sides))).then_some(coin)
        })
    }

    /// By coin: the share of all draws that force its axiom in a way that is not known. It is
    /// estimated by the checked draws in which only their own check found one (Good and Turing).
    pub fn unexplained_shares(&self) -> FxHashMap<CoinId, f64> {
        let mut shares = FxHashMap::<_, f64>::default();
        for draw in &self.draws {
            for &(coin, own) in &draw.implied {
                let is_known_anyway = |(place, (terms, &finds)): (usize, (&Terms, &usize))| {
                    (place != own || finds > 1) && all_hold(terms, &draw.sides)
                };
                if !self.by_coin[&coin].iter().enumerate().any(is_known_anyway) {
                    *shares.entry(coin).or_default() += 1.0 / self.draws.len() as f64;
                }
            }
        }
        shares
    }
}
