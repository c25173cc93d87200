//! What `resolve` finds: a decision and a posterior for each uncertain axiom, and a reason for each
//! rejection.

use crate::findings::Citation;
use crate::kb::AxiomId;

/// What every output that has posteriors says of them.
pub(crate) const POSTERIORS_ASSUME: &str =
    "decisions and posteriors assume independence of the uncertain axioms";

/// The likeliest set of uncertain axioms that can hold together.
///
/// Unlike bounds, all of it assumes that the axioms are independent, apart from what logic rules
/// out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Resolution {
    /// The sum of the natural logarithms of the chances of its coins.
    pub log_probability: f64,
    /// None if it is proved to be the likeliest. Else the time ran out, and the likeliest has a
    /// `log_probability` that is greater by at most this.
    pub gap: Option<f64>,
    /// One for each uncertain axiom, sorted by its text.
    pub rows: Vec<Ruling>,
    /// The values of 0 and 1 that had to be given up. Each counts as a chance of 1 in
    /// `log_probability`.
    pub given_up: Vec<Citation>,
    /// The closest call first.
    pub(crate) groups: Vec<Group>,
}

impl Resolution {
    pub(crate) fn status(&self) -> &'static str {
        if self.gap.is_some() {
            "best found"
        } else {
            "exact"
        }
    }

    /// Puts the closest call first, once the posteriors are known.
    pub(crate) fn rank_groups(&mut self) {
        for group in &mut self.groups {
            let mut supports = group.rows.iter().map(|&place| self.rows[place].support());
            group.support = supports.try_fold(1.0, |least, support| Some(support?.min(least)));
        }
        // Rounded, so that the noise of sums does not order groups that are alike.
        self.groups.sort_by_key(|group| {
            group
                .support
                .map_or(u32::MAX, |support| (support * 1e6).round() as u32)
        });
    }

    pub(crate) fn count(&self, decision: Decision) -> usize {
        self.rows
            .iter()
            .filter(|row| row.decision == decision)
            .count()
    }

    pub(crate) fn missing_posteriors(&self) -> usize {
        self.rows
            .iter()
            .filter(|row| row.posterior.is_none())
            .count()
    }
}

/// What becomes of an uncertain axiom in the likeliest draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decision {
    /// It came up.
    Accepted,
    /// It was left open, but follows from what came up.
    Implied,
    /// It neither came up nor follows.
    Rejected,
}

impl Decision {
    /// As reports spell it: `accepted`, `implied` or `rejected`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Implied => "implied",
            Self::Rejected => "rejected",
        }
    }
}

/// One row of a [`Resolution`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ruling {
    /// The uncertain axiom.
    pub axiom: Citation,
    /// Its `ep:id`.
    pub id: Option<String>,
    /// Whether to keep it.
    pub decision: Decision,
    /// The chance that its coin brings it up.
    pub prior: f64,
    /// The share of the remaining draws that force it, which assumes independence. None if counting
    /// took too much work.
    pub posterior: Option<f64>,
    /// Where counting took too much work: an approximation of the posterior, from a seeded sample
    /// of the draws. None where [`Self::posterior`] is known, and where a limit was reached.
    pub approximate_posterior: Option<f64>,
    /// Whether an equally likely draw keeps the axiom where this one rejects it, or the reverse.
    pub is_tie: bool,
    /// Why it is rejected, if it is.
    pub reason: Option<Objection>,
    /// For an inclusion of a ptable, the posterior that it and its converse both hold.
    pub(crate) mutual_posterior: Option<f64>,
    pub(crate) number: AxiomId,
}

impl Ruling {
    /// The posterior of what is decided: that the axiom holds, or that it need not.
    pub(crate) fn support(&self) -> Option<f64> {
        self.posterior
            .or(self.approximate_posterior)
            .map(|posterior| {
                if self.decision == Decision::Rejected {
                    1.0 - posterior
                } else {
                    posterior
                }
            })
    }
}

/// Why an axiom is rejected. The lists are empty if nothing is against it but its own chance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Objection {
    /// All of it in a sentence.
    pub summary: String,
    /// What would follow from it and must not: rejected axioms, and what a flag forbids. Empty for
    /// an inconsistency.
    pub contradicted: Vec<Citation>,
    /// A minimal set of accepted axioms with which that would follow.
    pub accepted: Vec<Citation>,
    /// A minimal set of certain axioms that link them, each after those it builds on.
    pub certain: Vec<Citation>,
    /// The first clause of the summary.
    pub(crate) consequence: String,
}

/// Axioms that compete: some are rejected against their own odds, for the sake of the others.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// Places among the rows.
    pub rows: Vec<usize>,
    /// The least posterior support of one of its decisions, if all have a posterior.
    pub support: Option<f64>,
    pub classes: Vec<Class>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Debug)]
pub(crate) struct Class {
    pub iri: String,
    pub curie: String,
    pub label: Option<String>,
}

/// An inclusion or an equivalence between two of a group's classes.
#[derive(Clone, Debug)]
pub(crate) struct Edge {
    pub sub: usize,
    pub sup: usize,
    pub is_equivalence: bool,
    /// The rows that state it; none if it is certain.
    pub rows: Vec<usize>,
}

impl Edge {
    /// The edges of a transitive relation on so many classes, less those that follow from two others.
    pub fn of_hierarchy(classes: usize, is_below: impl Fn(usize, usize) -> bool) -> Vec<Self> {
        let is_strict = |sub, sup| is_below(sub, sup) && !is_below(sup, sub);
        let is_direct = |sub, sup| {
            !(0..classes).any(|between| is_strict(sub, between) && is_strict(between, sup))
        };

        let mut edges = Vec::new();
        for sub in 0..classes {
            for sup in (0..classes).filter(|&sup| is_below(sub, sup)) {
                let is_equivalence = is_below(sup, sub);
                let is_shown = if is_equivalence {
                    sub < sup
                } else {
                    is_direct(sub, sup)
                };
                if is_shown {
                    edges.push(Self {
                        sub,
                        sup,
                        is_equivalence,
                        rows: Vec::new(),
                    });
                }
            }
        }
        edges
    }
}
