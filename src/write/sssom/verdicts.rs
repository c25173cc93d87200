//! Which file each mapping goes to, and what is written beside it, in SSSOM and in an alignment.

use rustc_hash::{FxHashMap, FxHashSet};

use super::slots;
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::independent::rounded;
use crate::kb::AxiomId;
use crate::load::mappings::{MappingSet, Record, Usage};

#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Kept,
    Rejected,
}

#[derive(Clone, Default)]
pub struct Verdict {
    pub is_kept: bool,
    pub prior: Option<f64>,
    pub posterior: Option<f64>,
    pub approximate_posterior: Option<f64>,
    pub is_tie: bool,
    /// Why it is rejected, or nothing.
    pub reason: String,
    /// Why it is not checked, or nothing.
    pub not_checked: String,
}

impl Verdict {
    pub fn of(ruling: &Ruling) -> Self {
        let reason = ruling.reason.as_ref().map(|reason| reason.summary.clone());
        Self {
            is_kept: ruling.decision != Decision::Rejected,
            prior: Some(ruling.prior),
            posterior: ruling.posterior,
            approximate_posterior: ruling.approximate_posterior,
            is_tie: ruling.is_tie,
            reason: reason.unwrap_or_default(),
            not_checked: String::new(),
        }
    }

    /// A denial stands where its axiom falls.
    fn of_denial(ruling: &Ruling, chance: f64) -> Self {
        let is_kept = ruling.decision == Decision::Rejected;
        let reason = if is_kept {
            ""
        } else {
            "the mapping that it denies is kept"
        };
        Self {
            is_kept,
            prior: Some(chance),
            posterior: ruling.posterior.map(|holds| 1.0 - holds),
            approximate_posterior: ruling.approximate_posterior.map(|holds| 1.0 - holds),
            reason: reason.into(),
            ..Self::of(ruling)
        }
    }

    pub fn is_in(&self, selection: Selection) -> bool {
        self.is_kept == (selection == Selection::Kept)
    }

    /// Each extension slot with its value, which may be empty.
    pub fn slots(&self) -> [(&'static str, String); 6] {
        let number = |chance: Option<f64>| chance.map_or(String::new(), decimal);
        let tie = if self.is_tie { "true" } else { "" };
        [
            (slots::PRIOR, number(self.prior)),
            (slots::POSTERIOR, number(self.posterior)),
            (slots::APPROXIMATE, number(self.approximate_posterior)),
            (slots::TIE, tie.into()),
            (slots::REASON, self.reason.clone()),
            (slots::NOT_CHECKED, self.not_checked.clone()),
        ]
    }
}

pub fn decimal(chance: f64) -> String {
    rounded(chance).to_string()
}

pub struct Verdicts<'a> {
    rulings: FxHashMap<AxiomId, &'a Ruling>,
    /// The mappings that are not checked, and that a row denies with a confidence of 1.
    vetoed: FxHashSet<&'a [String; 3]>,
}

impl<'a> Verdicts<'a> {
    pub fn new(sets: &'a [MappingSet], resolution: &'a Resolution) -> Self {
        let vetoes = sets.iter().flat_map(|set| &set.records).filter(|record| {
            record.axiom().is_none() && record.is_negated && record.confidence.is_one()
        });
        let rulings = resolution.rows.iter().map(|row| (row.number, row));
        Self {
            rulings: rulings.collect(),
            vetoed: vetoes.filter_map(|veto| veto.triple.as_ref()).collect(),
        }
    }

    pub fn ruling(&self, axiom: AxiomId) -> Option<&'a Ruling> {
        self.rulings.get(&axiom).copied()
    }

    pub fn of_record(&self, record: &Record) -> Option<Verdict> {
        Some(match &record.usage {
            Usage::States(axiom) => Verdict::of(self.ruling(*axiom)?),
            Usage::Denies(axiom, chance) => {
                Verdict::of_denial(self.ruling(*axiom)?, chance.to_f64().value())
            }
            Usage::NotChecked(why) => self.of_unchecked(record, why),
        })
    }

    /// It is kept, unless a curator has ruled it out, which takes no reasoning.
    fn of_unchecked(&self, record: &Record, why: &str) -> Verdict {
        let is_vetoed = |triple| self.vetoed.contains(triple);
        let is_kept = record.is_negated || !record.triple.as_ref().is_some_and(is_vetoed);
        let reason = if is_kept {
            ""
        } else {
            "a row denies it with a confidence of 1"
        };
        Verdict {
            is_kept,
            reason: reason.into(),
            not_checked: format!("elprob does not reason about rows {why}"),
            ..Verdict::default()
        }
    }
}
