//! Packs cuts greedily, as LM-cut does (Helmert and Domshlak, 2009), until the spent axioms prove the goal.

use dashu_base::Gcd;

use super::minimiser::Minimiser;
use super::{Declined, Fraction, Packing};
use crate::el::Atom;
use crate::kb::Ratio;
use crate::monitor::Monitor;
use crate::sat::horn::Horn;
use crate::worlds::{CutSearch, Switch};

/// One packing problem, in whole units of probability.
pub struct Packer<'a> {
    pub search: CutSearch<'a>,
    pub monitor: &'a Monitor,
    /// None for an input that is no axiom, or whose uncertainty has too many digits.
    uncertainty_of: &'a dyn Fn(Atom) -> Option<Fraction>,
    /// How many units make 1: a common denominator of the uncertainties that were met.
    pub scale: u64,
    /// No packing need be heavier than this.
    pub enough: u64,
    /// By switch.
    uncertainties: Vec<Option<u64>>,
    /// The cuts found so far.
    pub cuts: Vec<Vec<Switch>>,
}

/// What one ascent found, in the units at its end.
pub struct Ascent {
    /// The weights of the last cuts of [`Packer::cuts`].
    weights: Vec<u64>,
    scale: u64,
    /// The switches whose uncertainty is used up, in the order of that.
    pub spent: Vec<Switch>,
}

impl<'a> Packer<'a> {
    pub fn new(
        search: CutSearch<'a>,
        uncertainty_of: &'a dyn Fn(Atom) -> Option<Fraction>,
        enough: Fraction,
        monitor: &'a Monitor,
    ) -> Self {
        let (scale, enough) = (enough.denominator, enough.numerator);
        Self {
            search,
            monitor,
            uncertainty_of,
            scale,
            enough,
            uncertainties: Vec::new(),
            cuts: Vec::new(),
        }
    }

    pub fn uncertainty(&self, switch: Switch) -> Result<u64, Declined> {
        self.uncertainties[switch.index()].ok_or(Declined::Unfit)
    }

    /// Takes in the switches that the search has met. Returns the factor by which their uncertainties refined the unit.
    fn meet_switches(&mut self) -> Result<u64, Declined> {
        if self.search.work > 4096 {
            self.monitor
                .spend(10 * std::mem::take(&mut self.search.work))?;
        }
        let old_scale = self.scale;
        for input in self.search.inputs_from(self.uncertainties.len()) {
            let Some(Fraction {
                numerator,
                denominator,
            }) = (self.uncertainty_of)(input)
            else {
                self.uncertainties.push(None);
                continue;
            };
            if !self.scale.is_multiple_of(denominator) {
                let factor = denominator / self.scale.gcd(denominator);
                self.scale = self.scale.checked_mul(factor).ok_or(Declined::Unfit)?;
                for amount in self
                    .uncertainties
                    .iter_mut()
                    .flatten()
                    .chain([&mut self.enough])
                {
                    *amount *= factor;
                }
            }
            self.uncertainties
                .push(Some(numerator * (self.scale / denominator)));
        }
        Ok(self.scale / old_scale)
    }

    /// Reads the whole slice, after which the unit stays as it is.
    pub fn clauses(&mut self) -> Result<(Horn, usize), Declined> {
        let horn = self.search.clauses();
        self.meet_switches()?;
        Ok((horn, self.uncertainties.len()))
    }

    /// Gives each cut in turn all the weight that its axioms have left, and switches on those that are spent. With a
    /// minimiser the cuts are minimal, which costs more and wastes less.
    pub fn ascend(&mut self, mut minimiser: Option<&mut Minimiser>) -> Result<Ascent, Declined> {
        let mut ascent = Ascent {
            weights: Vec::new(),
            scale: self.scale,
            spent: Vec::new(),
        };
        let (mut used, mut cut, mut total) = (Vec::new(), Vec::new(), 0);
        loop {
            let is_found = self.search.find_cut(&mut cut);
            let factor = self.meet_switches()?;
            if factor > 1 {
                for amount in used
                    .iter_mut()
                    .chain(&mut ascent.weights)
                    .chain([&mut total, &mut ascent.scale])
                {
                    *amount *= factor;
                }
            }
            if !is_found {
                return Ok(ascent);
            }
            used.resize(self.uncertainties.len(), 0);
            if let Some(minimiser) = minimiser.as_mut().filter(|_| cut.len() > 1) {
                self.monitor.spend(2 * minimiser.work)?;
                cut.sort_by_key(|switch| {
                    self.uncertainties[switch.index()]
                        .map(|uncertainty| uncertainty - used[switch.index()])
                });
                minimiser.shrink_cut(&mut cut);
            }
            let mut weight = self.enough - total;
            for &switch in &cut {
                weight = weight.min(self.uncertainty(switch)? - used[switch.index()]);
            }
            for &switch in &cut {
                used[switch.index()] += weight;
                if used[switch.index()] == self.uncertainty(switch)? {
                    self.search.switch_on(switch);
                    ascent.spent.push(switch);
                }
            }
            total += weight;
            ascent.weights.push(weight);
            self.cuts.push(cut.clone());
            if total == self.enough {
                return Ok(ascent);
            }
        }
    }

    pub fn total(&self, ascent: &Ascent) -> u64 {
        ascent.weights.iter().sum::<u64>() * (self.scale / ascent.scale)
    }

    /// The uncertainties of a proof, added up. No packing is heavier, since each cut meets the proof.
    pub fn cost(&self, proof: &[Switch]) -> Result<u128, Declined> {
        proof
            .iter()
            .map(|&switch| self.uncertainty(switch).map(u128::from))
            .sum()
    }

    /// The packing of the latest ascent.
    pub fn packing(&self, ascent: &Ascent) -> Packing {
        let first = self.cuts.len() - ascent.weights.len();
        let weights = (first..)
            .zip(&ascent.weights)
            .map(|(cut, &weight)| (cut, weight.into()));
        Packing {
            weights: weights.collect(),
            unit: ascent.scale.into(),
        }
    }
}

impl Packing {
    pub fn uncertainty(&self) -> Ratio {
        self.probability(self.weights.iter().map(|(_, weight)| weight).sum())
    }

    pub fn probability(&self, weight: i128) -> Ratio {
        Ratio::from_parts(weight.into(), self.unit.into())
    }
}
