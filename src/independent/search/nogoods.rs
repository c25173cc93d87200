//! The nogoods that are known so far, as sides of coins that cannot all fall.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::el::{Assumption, Nogood};
use crate::independent::coin::Side;
use crate::independent::coins::{CoinId, Coins};

/// In place of a side, for a coin that has not been tossed. It is in no set of sides.
pub const UNTOSSED: Side = 4;

/// Some of a coin's four sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sides(u8);

impl Sides {
    pub fn contains(self, side: Side) -> bool {
        self.0 >> side & 1 == 1
    }

    pub fn iter(self) -> impl Iterator<Item = Side> + Clone {
        (0..UNTOSSED).filter(move |&side| self.contains(side))
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl FromIterator<Side> for Sides {
    fn from_iter<I: IntoIterator<Item = Side>>(sides: I) -> Self {
        Self(sides.into_iter().fold(0, |set, side| set | 1 << side))
    }
}

/// That a coin shows one of some sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub coin: CoinId,
    pub sides: Sides,
}

/// A conjunction, with one term for each of its coins, in their order.
pub type Terms = SmallVec<[Term; 3]>;

/// The sides that make these assumptions.
pub fn terms(coins: &Coins, assumptions: impl IntoIterator<Item = Assumption>) -> Terms {
    let mut terms = Terms::new();
    for assumption in assumptions {
        let id = coins
            .of(assumption.axiom)
            .expect("each uncertain axiom has a coin");
        let coin = coins.get(id);
        let sides = coin
            .possible_sides()
            .filter(|&side| coin.makes(assumption, side))
            .collect();
        match terms.iter_mut().find(|term| term.coin == id) {
            Some(term) => term.sides = term.sides.and(sides),
            None => terms.push(Term { coin: id, sides }),
        }
    }
    terms.sort_unstable();
    terms
}

/// `sides` is by coin.
pub fn all_hold(terms: &[Term], sides: &[Side]) -> bool {
    terms
        .iter()
        .all(|term| term.sides.contains(sides[term.coin.index()]))
}

/// Each is minimal, and has a number.
pub struct Nogoods {
    pub all: Vec<Nogood>,
    pub terms: Vec<Terms>,
    /// By coin: the nogoods that it is in, each with its sides there.
    by_coin: Vec<Vec<(u32, Sides)>>,
    known: FxHashSet<Terms>,
}

impl Nogoods {
    pub fn new(coins: &Coins) -> Self {
        Self {
            all: Vec::new(),
            terms: Vec::new(),
            by_coin: vec![Vec::new(); coins.all.len()],
            known: FxHashSet::default(),
        }
    }

    pub fn add(&mut self, coins: &Coins, nogood: Nogood) {
        let terms = terms(coins, nogood.assumptions.iter().copied());
        if self.known.insert(terms.clone()) {
            for term in &terms {
                self.by_coin[term.coin.index()].push((self.all.len() as u32, term.sides));
            }
            self.terms.push(terms);
            self.all.push(nogood);
        }
    }

    pub fn of(&self, coin: CoinId) -> &[(u32, Sides)] {
        &self.by_coin[coin.index()]
    }

    /// The numbers of the coin's nogoods that these sides meet.
    pub fn met(&self, coin: CoinId, sides: &[Side]) -> impl Iterator<Item = usize> {
        let own = self
            .of(coin)
            .iter()
            .filter(move |(_, own)| own.contains(sides[coin.index()]));
        let numbers = own.map(|&(number, _)| number as usize);
        numbers.filter(|&number| all_hold(&self.terms[number], sides))
    }
}
