//! The coins of the uncertain axioms, read from what is stated about each.

use smallvec::{SmallVec, smallvec};

use crate::kb::{AxiomId, Basis, Constraint, Event, Kb, Ratio};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CoinId(pub u32);

impl CoinId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a coin falls: bit `i` is set if its `i`-th axiom comes up.
pub type Side = usize;

/// A number for each side. A coin of one axiom uses the first two.
pub type BySide = [f64; 4];

/// What becomes of a side whose stated chance is 0.
#[derive(Clone, Copy, PartialEq)]
pub enum Zeros {
    Kept,
    /// It may fall, as a last resort.
    Relaxed,
}

/// The coin of one axiom, or of the two inclusions between a pair of classes in a ptable.
///
/// Coins that concern the same axioms must agree, so they act as one whose chances are the products of theirs.
pub struct Coin {
    pub axioms: SmallVec<[AxiomId; 2]>,
    /// Whether its axiom is left open, and not false, if it does not come up.
    pub is_open: bool,
    /// The sum of the logarithms of the chances that are not 0.
    pub logs: BySide,
    /// The sides with a chance of 0, each with the number of the constraint that says so.
    pub zeros: SmallVec<[(Side, u32); 2]>,
}

impl Coin {
    pub fn sides(&self) -> std::ops::Range<Side> {
        0..1 << self.axioms.len()
    }

    pub fn comes_up(&self, axiom: AxiomId, side: Side) -> bool {
        self.axioms
            .iter()
            .enumerate()
            .any(|(bit, &own)| own == axiom && side >> bit & 1 == 1)
    }

    /// Whether the event, which is over this coin's axioms, holds with "came up" for "true".
    pub fn shows(&self, event: &Event, side: Side) -> bool {
        event.is(true, &|axiom, value| self.comes_up(axiom, side) == value)
    }

    /// The chance that the axiom comes up, given that of each side.
    pub fn share(&self, axiom: AxiomId, chances: BySide) -> f64 {
        self.sides()
            .filter(|&side| self.comes_up(axiom, side))
            .map(|side| chances[side])
            .sum::<f64>()
            .min(1.0)
    }

    pub fn zeros_on(&self, side: Side) -> usize {
        self.zeros.iter().filter(|&&(own, _)| own == side).count()
    }

    /// How far apart the logarithms of two sides can be.
    pub fn spread(&self) -> f64 {
        -self.sides().map(|side| self.logs[side]).fold(0.0, f64::min)
    }

    /// The logarithm of each side's chance, where each chance of 0 counts as `log_of_zero`.
    pub fn log_chances(&self, log_of_zero: f64) -> BySide {
        let mut logs = [f64::NEG_INFINITY; 4];
        logs[self.sides()].copy_from_slice(&self.logs[self.sides()]);
        for &(side, _) in &self.zeros {
            logs[side] += log_of_zero;
        }
        logs
    }

    /// The chances of the coin alone, among the sides with the fewest zeros.
    pub fn chances(&self) -> BySide {
        normalised(self.log_chances(-self.spread() - NEGLIGIBLE))
    }

    fn multiply(&mut self, side: Side, chance: &Ratio, constraint: u32) {
        if chance.is_zero() {
            self.zeros.push((side, constraint));
        } else {
            self.logs[side] += chance.to_f64().value().max(f64::MIN_POSITIVE).ln();
        }
    }
}

/// A weight whose logarithm is so much below another's is exactly 0 beside it, as a double.
pub const NEGLIGIBLE: f64 = 750.0;

pub fn log_sum(logs: BySide) -> f64 {
    let most = logs.into_iter().fold(f64::NEG_INFINITY, f64::max);
    let shares = logs
        .iter()
        .filter(|log| log.is_finite())
        .map(|log| (log - most).exp());
    most + shares.sum::<f64>().ln()
}

/// Chances in proportion to these weights; all 0 if they are.
pub fn normalised(logs: BySide) -> BySide {
    let total = log_sum(logs);
    logs.map(|log| {
        if log.is_finite() {
            (log - total).exp()
        } else {
            0.0
        }
    })
}

/// What is stated of one axiom, apart from ptables.
#[derive(Clone, Copy, Default)]
struct Statements {
    /// The constraints with the greatest minimum and the least maximum.
    floor: Option<u32>,
    cap: Option<u32>,
    has_interval: bool,
    is_in_formula: bool,
}

pub struct Coins {
    pub all: Vec<Coin>,
    /// By axiom.
    owners: Vec<Option<CoinId>>,
    pub zeros: Zeros,
}

impl Coins {
    /// `constraints` are those of the knowledge base, perhaps widened. A skipped axiom gets no coin, and stays open.
    pub fn new(
        kb: &Kb,
        constraints: &[Constraint],
        is_skipped: impl Fn(AxiomId) -> bool,
        zeros: Zeros,
    ) -> Self {
        let mut coins = Self {
            all: Vec::new(),
            owners: vec![None; kb.axiom_count()],
            zeros,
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
                Basis::Coin(_) => coins.add_side(constraint, number),
                Basis::Interval | Basis::Denial | Basis::Independent => statements
                    [axioms[0].index()]
                .get_or_insert_default()
                .add(constraints, number),
                Basis::Linear => {
                    for axiom in axioms {
                        statements[axiom.index()]
                            .get_or_insert_default()
                            .is_in_formula = true;
                    }
                }
            }
        }
        for (axiom, statements) in (0..).map(AxiomId).zip(statements) {
            if let Some(statements) = statements {
                coins.add_own(axiom, statements, constraints);
            }
        }
        coins
    }

    fn coin_for(&mut self, axioms: SmallVec<[AxiomId; 2]>) -> &mut Coin {
        let id = self.of(axioms[0]).unwrap_or_else(|| {
            let id = CoinId(self.all.len() as u32);
            for axiom in &axioms {
                self.owners[axiom.index()] = Some(id);
            }
            self.all.push(Coin {
                axioms,
                is_open: false,
                logs: [0.0; 4],
                zeros: SmallVec::new(),
            });
            id
        });
        &mut self.all[id.index()]
    }

    fn add_side(&mut self, constraint: &Constraint, number: u32) {
        let chance = middle(constraint.lower.as_ref(), constraint.upper.as_ref());
        let coin = self.coin_for(constraint.axioms().into_iter().collect());
        for side in coin.sides() {
            if coin.shows(&constraint.terms[0].1, side) {
                coin.multiply(side, &chance, number);
            }
        }
    }

    fn add_own(&mut self, axiom: AxiomId, statements: Statements, constraints: &[Constraint]) {
        let Statements {
            floor,
            cap,
            has_interval,
            is_in_formula,
        } = statements;
        let is_in_ptable = self.of(axiom).is_some();
        if is_in_ptable && !has_interval {
            return;
        }
        let lower = floor.and_then(|number| constraints[number as usize].lower.as_ref());
        let upper = cap.and_then(|number| constraints[number as usize].upper.as_ref());
        let is_open = has_interval && upper.is_none() && !is_in_formula && !is_in_ptable;
        let up = if is_open {
            lower.cloned().unwrap_or_default()
        } else {
            middle(lower, upper)
        };
        // "Always" and "never" do not average out to a fair coin.
        let is_absurd = lower.is_some_and(Ratio::is_one) && upper.is_some_and(Ratio::is_zero);
        let chances = if is_absurd {
            [Ratio::ZERO; 2]
        } else {
            [Ratio::ONE - &up, up]
        };
        let sources = [floor, cap.or(floor)].map(Option::unwrap_or_default);
        let coin = self.coin_for(smallvec![axiom]);
        coin.is_open = is_open;
        for side in coin.sides() {
            let outcome = usize::from(coin.comes_up(axiom, side));
            coin.multiply(side, &chances[outcome], sources[outcome]);
        }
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
        let Some(coin) = self.of(axiom).map(|coin| self.get(coin)) else {
            return Some(false);
        };
        if self.zeros == Zeros::Relaxed || coin.zeros.is_empty() {
            return None;
        }
        let can_be = |value| {
            coin.sides()
                .any(|side| coin.comes_up(axiom, side) == value && coin.zeros_on(side) == 0)
        };
        (can_be(true) != can_be(false)).then(|| can_be(true))
    }
}

impl Statements {
    fn add(&mut self, constraints: &[Constraint], number: u32) {
        let at = |number: u32| &constraints[number as usize];
        self.has_interval = true;
        if at(number).lower.is_some()
            && self
                .floor
                .is_none_or(|floor| at(number).lower > at(floor).lower)
        {
            self.floor = Some(number);
        }
        let is_cap = at(number)
            .upper
            .as_ref()
            .is_some_and(|upper| *upper < Ratio::ONE);
        if is_cap && self.cap.is_none_or(|cap| at(number).upper < at(cap).upper) {
            self.cap = Some(number);
        }
    }
}

fn middle(lower: Option<&Ratio>, upper: Option<&Ratio>) -> Ratio {
    match (lower, upper) {
        (Some(lower), Some(upper)) if lower == upper => lower.clone(),
        _ => (lower.unwrap_or(&Ratio::ZERO) + upper.unwrap_or(&Ratio::ONE)) / Ratio::from(2),
    }
}
