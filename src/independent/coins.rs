//! The coins of the uncertain axioms, read from what is stated about each.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::coin::{Coin, DENIED, Side, log_sum};
use crate::el::Assumption;
use crate::kb::{AxiomId, Basis, Constraint, Kb, Ratio};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CoinId(pub u32);

impl CoinId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub struct Coins {
    pub all: Vec<Coin>,
    /// By axiom.
    owners: Vec<Option<CoinId>>,
    /// Whether a side whose stated chance is 0 may fall, as a last resort.
    pub are_zeros_relaxed: bool,
}

impl Coins {
    /// `constraints` are those of the knowledge base, perhaps widened. A skipped axiom gets no
    /// coin, and stays open.
    pub fn new(kb: &Kb, constraints: &[Constraint], is_skipped: impl Fn(AxiomId) -> bool) -> Self {
        let mut coins = Self {
            all: Vec::new(),
            owners: vec![None; kb.axiom_count()],
            are_zeros_relaxed: false,
        };
        let mut statements = vec![None::<Statements>; kb.axiom_count()];
        for axiom in kb.uncertain().filter(|&axiom| !is_skipped(axiom)) {
            statements[axiom.index()] = Some(Statements::default());
        }
        for (number, constraint) in (0..).zip(constraints) {
            let axioms = constraint.axioms();
            if axioms.iter().any(|&axiom| is_skipped(axiom)) {
                continue;
            }
            match kb.basis(number as usize) {
                Basis::Coin(_) => coins.add_side_of_ptable(constraint, number),
                basis => {
                    for axiom in axioms {
                        let own = statements[axiom.index()].get_or_insert_default();
                        own.add(basis, constraints, number);
                    }
                }
            }
        }

        let stated = || {
            let all = (0..).map(AxiomId).zip(&statements);
            all.filter_map(|(axiom, own)| Some((axiom, own.as_ref()?)))
        };
        for (axiom, own) in stated() {
            coins.add_own(axiom, own, constraints);
        }
        for coin in &mut coins.all {
            let chances = coin.chances();
            for (bit, &axiom) in coin.axioms.iter().enumerate() {
                coin.priors[bit] = coin.share(axiom, chances);
            }
        }
        for (axiom, own) in stated().filter(|(_, own)| !own.denials.is_empty()) {
            coins.add_denials(axiom, &own.denials, constraints);
        }
        coins
    }

    fn coin_for(&mut self, axioms: SmallVec<[AxiomId; 2]>) -> &mut Coin {
        if let Some(id) = self.of(axioms[0]) {
            return &mut self.all[id.index()];
        }
        let id = CoinId(self.all.len() as u32);
        for axiom in &axioms {
            self.owners[axiom.index()] = Some(id);
        }
        let mut logs = [f64::NEG_INFINITY; 4];
        logs[..1 << axioms.len()].fill(0.0);
        self.all.push(Coin {
            axioms,
            is_open: false,
            denial: None,
            logs,
            best_logs: logs,
            zeros: SmallVec::new(),
            priors: [0.0; 2],
        });
        &mut self.all[id.index()]
    }

    fn add_side_of_ptable(&mut self, constraint: &Constraint, number: u32) {
        let chance = middle(constraint.lower.as_ref(), constraint.upper.as_ref());
        let coin = self.coin_for(constraint.axioms().into_iter().collect());
        for side in coin.sides() {
            if coin.shows(&constraint.terms[0].1, side) {
                Chance::stated(&chance, number).apply(coin, side);
            }
        }
    }

    fn add_own(&mut self, axiom: AxiomId, statements: &Statements, constraints: &[Constraint]) {
        let is_in_ptable = self.of(axiom).is_some();
        if is_in_ptable && !statements.has_interval {
            return;
        }
        let is_stated = statements.has_interval || !statements.denials.is_empty();
        let is_open = is_stated && !statements.is_two_sided && !is_in_ptable;
        let outcomes = if is_open {
            statements.open_outcomes(constraints)
        } else {
            statements.two_sided_outcomes(constraints)
        };

        let coin = self.coin_for(smallvec![axiom]);
        coin.is_open = is_open;
        for side in coin.sides() {
            outcomes[usize::from(coin.comes_up(axiom, side))].apply(coin, side);
        }
    }

    /// The axiom can be true or open only if no `Not` row comes up.
    fn add_denials(&mut self, axiom: AxiomId, denials: &[u32], constraints: &[Constraint]) {
        let chance = |number: u32| {
            let upper = constraints[number as usize].upper.as_ref();
            Ratio::ONE - upper.unwrap_or(&Ratio::ONE)
        };
        let [none, some] = Chance::of_any(denials.iter().map(|&number| (chance(number), number)));

        let coin = self.coin_for(smallvec![axiom]);
        let denied = Chance::of_side(coin, 0).and(&some);
        let either = none.or(&some);
        for side in coin.sides() {
            let factor = if coin.is_false(axiom, side) {
                &either
            } else {
                &none
            };
            factor.apply(coin, side);
        }
        if coin.is_open {
            denied.replace(coin, DENIED);
        }
        coin.denial = denials
            .iter()
            .copied()
            .chain(coin.denial)
            .max_by_key(|&each| chance(each));
    }

    pub fn of(&self, axiom: AxiomId) -> Option<CoinId> {
        self.owners.get(axiom.index()).copied().flatten()
    }

    pub fn get(&self, coin: CoinId) -> &Coin {
        &self.all[coin.index()]
    }

    pub fn ids(&self) -> impl Iterator<Item = CoinId> + use<> {
        (0..self.all.len() as u32).map(CoinId)
    }

    /// Whether the axiom is false in the draws where it does not come up.
    pub fn is_two_sided(&self, axiom: AxiomId) -> bool {
        self.of(axiom).is_some_and(|coin| !self.get(coin).is_open)
    }

    /// Whether the axiom comes up, if that is the same in all draws.
    pub fn fixed(&self, axiom: AxiomId) -> Option<bool> {
        self.always_makes(Assumption::holding(axiom))
    }

    /// Whether the axiom is false, if that is the same in all draws.
    pub fn fixed_falsity(&self, axiom: AxiomId) -> Option<bool> {
        self.always_makes(Assumption::failing(axiom))
    }

    /// Some(true) if every draw makes the assumption, and Some(false) if none does.
    pub fn always_makes(&self, assumption: Assumption) -> Option<bool> {
        let Some(coin) = self.of(assumption.axiom).map(|coin| self.get(coin)) else {
            return Some(false);
        };
        let can_fall = |&side: &Side| self.are_zeros_relaxed || coin.zeros_on(side) == 0;
        let sides = coin.possible_sides().filter(can_fall);
        let mut values = sides.map(|side| coin.makes(assumption, side));
        let first = values.next()?;
        values.all(|value| value == first).then_some(first)
    }
}

/// What is stated of one axiom, apart from ptables. Constraints are given by number.
#[derive(Clone, Default)]
struct Statements {
    /// The greatest minimum, apart from those that are coins of their own.
    floor: Option<u32>,
    /// The least maximum, apart from `Not` rows.
    cap: Option<u32>,
    independent: SmallVec<[u32; 2]>,
    denials: SmallVec<[u32; 2]>,
    has_interval: bool,
    is_two_sided: bool,
}

impl Statements {
    fn add(&mut self, basis: Basis, constraints: &[Constraint], number: u32) {
        let at = |number: u32| &constraints[number as usize];
        let Constraint { lower, upper, .. } = at(number);
        match basis {
            Basis::Linear | Basis::Coin(_) => self.is_two_sided = true,
            Basis::Denial => {
                self.denials.push(number);
                // Where confidences are exact, the axiom must be able to come up.
                self.is_two_sided |= lower.is_some();
            }
            Basis::Independent => {
                self.has_interval = true;
                self.independent.push(number);
            }
            Basis::Interval => {
                self.has_interval = true;
                if lower.is_some() && self.floor.is_none_or(|floor| *lower > at(floor).lower) {
                    self.floor = Some(number);
                }
                let is_cap = upper.as_ref().is_some_and(|upper| *upper < Ratio::ONE);
                if is_cap && self.cap.is_none_or(|cap| *upper < at(cap).upper) {
                    self.cap = Some(number);
                    self.is_two_sided = true;
                }
            }
        }
    }

    fn minimums(&self, constraints: &[Constraint]) -> impl Iterator<Item = (Ratio, u32)> {
        let numbers = self.floor.iter().chain(&self.independent);
        numbers.map(|&at| {
            (
                constraints[at as usize].lower.clone().unwrap_or_default(),
                at,
            )
        })
    }

    /// That the axiom is left open, and that it comes up.
    fn open_outcomes(&self, constraints: &[Constraint]) -> [Chance; 2] {
        Chance::of_any(self.minimums(constraints))
    }

    /// That the axiom is false, and that it comes up.
    fn two_sided_outcomes(&self, constraints: &[Constraint]) -> [Chance; 2] {
        let (lower, floor) = self.minimums(constraints).max().unzip();
        let upper = self
            .cap
            .and_then(|number| constraints[number as usize].upper.as_ref());
        let mut up = middle(lower.as_ref(), upper);
        let mut down = Ratio::ONE - &up;
        // "Always" and "never" do not average out to a fair coin.
        if lower.is_some_and(|lower| lower.is_one()) && upper.is_some_and(Ratio::is_zero) {
            up = Ratio::ZERO;
            down = Ratio::ZERO;
        }
        [
            Chance::stated(&down, floor.unwrap_or_default()),
            Chance::stated(&up, self.cap.unwrap_or_default()),
        ]
    }
}

fn middle(lower: Option<&Ratio>, upper: Option<&Ratio>) -> Ratio {
    match (lower, upper) {
        (Some(lower), Some(upper)) if lower == upper => lower.clone(),
        _ => (lower.unwrap_or(&Ratio::ZERO) + upper.unwrap_or(&Ratio::ONE)) / Ratio::from(2),
    }
}

/// The chance of some ways in which stated coins can fall, as a [`Coin`] keeps it for a side.
#[derive(Clone)]
struct Chance {
    log: f64,
    best_log: f64,
    zeros: SmallVec<[u32; 2]>,
}

impl Chance {
    fn with_log(log: f64) -> Self {
        Self {
            log,
            best_log: log,
            zeros: SmallVec::new(),
        }
    }

    fn stated(chance: &Ratio, constraint: u32) -> Self {
        if chance.is_zero() {
            Self {
                zeros: smallvec![constraint],
                ..Self::with_log(0.0)
            }
        } else {
            Self::with_log(chance.to_f64().value().max(f64::MIN_POSITIVE).ln())
        }
    }

    /// That none of some coins comes up, and that at least one does.
    fn of_any(coins: impl Iterator<Item = (Ratio, u32)>) -> [Self; 2] {
        let mut none = Self::with_log(0.0);
        let mut some = Self::with_log(f64::NEG_INFINITY);
        for (chance, constraint) in coins {
            let up = Self::stated(&chance, constraint);
            let down = Self::stated(&(Ratio::ONE - chance), constraint);
            some = some.and(&up.or(&down)).or(&none.and(&up));
            none = none.and(&down);
        }
        [none, some]
    }

    fn and(&self, other: &Self) -> Self {
        Self {
            log: self.log + other.log,
            best_log: self.best_log + other.best_log,
            zeros: self.zeros.iter().chain(&other.zeros).copied().collect(),
        }
    }

    /// Only the ways with the fewest zeros count.
    fn or(&self, other: &Self) -> Self {
        let rank = |chance: &Self| (chance.log.is_infinite(), chance.zeros.len());
        match rank(self).cmp(&rank(other)) {
            Ordering::Less => self.clone(),
            Ordering::Greater => other.clone(),
            Ordering::Equal => {
                let likelier = if other.best_log > self.best_log {
                    other
                } else {
                    self
                };
                Self {
                    log: log_sum([self.log, other.log]),
                    ..likelier.clone()
                }
            }
        }
    }

    fn of_side(coin: &Coin, side: Side) -> Self {
        let zeros = coin.zeros.iter().filter(|&&(own, _)| own == side);
        Self {
            log: coin.logs[side],
            best_log: coin.best_logs[side],
            zeros: zeros.map(|&(_, constraint)| constraint).collect(),
        }
    }

    /// Makes it the chance of a side that the coin did not have.
    fn replace(&self, coin: &mut Coin, side: Side) {
        coin.logs[side] = 0.0;
        coin.best_logs[side] = 0.0;
        self.apply(coin, side);
    }

    /// Multiplies the side's chance by it.
    fn apply(&self, coin: &mut Coin, side: Side) {
        coin.logs[side] += self.log;
        coin.best_logs[side] += self.best_log;
        coin.zeros
            .extend(self.zeros.iter().map(|&constraint| (side, constraint)));
    }
}
