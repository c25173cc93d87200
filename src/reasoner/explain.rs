//! Why a query has its bounds.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::check::Links;
use super::{Job, Notes};
use crate::bounds::{ProvedEnd, Solver, between};
use crate::certificate::Certificate;
use crate::el::Extent;
use crate::error::Result;
use crate::findings::{Citation, CitedWorld, Explanation, Reason};
use crate::kb::number::exact;
use crate::kb::{Constraint, Event, Ratio, Style};
use crate::worlds::{Slicer, end_used};

/// Up to this many uncertain axioms, the worlds of an explanation give each a value, which reads better and costs more.
const FULLY_VALUED: usize = 40;

impl Job<'_> {
    /// `text` is the query as it was asked. There is a certificate if one is wanted and no limit was reached.
    pub fn explain(
        &self,
        query: &Event,
        text: &str,
        wants_certificate: bool,
    ) -> Result<((Explanation, Option<Certificate>), Notes)> {
        let is_two_sided = self.kb.uncertain().count() <= FULLY_VALUED;
        let job = Job {
            certifies_repairs: wants_certificate,
            monitor: self.monitor.clone(),
            ..*self
        };
        job.solve(&[query], Extent::Needed, is_two_sided, |solver, notes| {
            self.monitor.phase("explain", 0);
            let prove =
                |is_upper| solver.prove(&mut Slicer::default(), query, is_upper, is_two_sided);
            let (lower, upper) = rayon::join(|| prove(false), || prove(true));
            let (lower, upper) = (lower?, upper?);
            let mut links = self
                .links(&solver.constraints, &[&lower.inequality, &upper.inequality])
                .into_iter()
                .map(Option::unwrap_or_default);
            let [why_lower, why_upper] =
                [(&lower, false), (&upper, true)].map(|(proof, is_upper)| {
                    self.reason(
                        solver,
                        query,
                        proof,
                        is_upper,
                        links.next().unwrap_or_default(),
                    )
                });
            let parts = (wants_certificate && !solver.is_undecided)
                .then(|| solver.distributions())
                .flatten();
            let certificate =
                parts.and_then(|parts| {
                    let (kb, in_force) = (self.kb, &solver.constraints);
                    Certificate::of_bounds(kb, in_force, (query, text), [&lower, &upper], &parts)
                        .after(kb, in_force, &notes.repairs)
                });
            let (query, bounds) = (
                self.kb.event_text(query, Style::Readable),
                between(lower.end, upper.end),
            );
            Ok((
                Explanation {
                    query,
                    bounds,
                    lower: why_lower,
                    upper: why_upper,
                },
                certificate,
            ))
        })
    }

    fn reason(
        &self,
        solver: &Solver,
        query: &Event,
        proof: &ProvedEnd,
        is_upper: bool,
        links: Links,
    ) -> Reason {
        // The proof of an upper bound is about minus the query.
        let turned = |number: &Ratio| if is_upper { -number } else { number.clone() };
        let term = |(number, multiplier): &(u32, Ratio)| {
            let constraint = &solver.constraints[*number as usize];
            (
                turned(multiplier),
                end_used(constraint, multiplier)
                    .cloned()
                    .unwrap_or_default(),
                constraint,
            )
        };
        let mut terms: Vec<_> = proof.inequality.multipliers.iter().map(term).collect();
        terms.sort_by_key(|(multiplier, _, constraint)| {
            (*multiplier < Ratio::ZERO, &constraint.origins)
        });
        let constant = turned(&proof.inequality.constant);
        Reason {
            sum: sum_text(
                &proof.end.value,
                terms.iter().map(|(multiplier, end, _)| (multiplier, end)),
                &constant,
            ),
            constraints: terms
                .iter()
                .map(|(.., constraint)| Citation::of_constraint(self.kb, constraint))
                .collect(),
            multipliers: terms
                .into_iter()
                .map(|(multiplier, ..)| multiplier)
                .collect(),
            worlds: self.worlds(&solver.constraints, query, proof, is_upper),
            constant,
            axioms: links.axioms,
            proofs: links.proofs,
        }
    }

    /// The worlds of the proof, seen only on the axioms that it involves; those that then look alike are one.
    fn worlds(
        &self,
        constraints: &[Constraint],
        query: &Event,
        proof: &ProvedEnd,
        is_upper: bool,
    ) -> Vec<CitedWorld> {
        let involved = proof.inequality.axioms(constraints);
        // An interval that the proof uses is met exactly, so its axiom has the other value wherever it is left open.
        let exhausted = |(number, by): &(u32, Ratio)| {
            Some((
                constraints[*number as usize].sole_axiom()?,
                *by > Ratio::ZERO,
            ))
        };
        let exhausted: FxHashSet<_> = proof
            .inequality
            .multipliers
            .iter()
            .filter_map(exhausted)
            .collect();
        let mut worlds = IndexMap::<_, Ratio>::new();
        for share in &proof.distribution {
            let has = |axiom, value: bool| {
                share.has(axiom, value)
                    || exhausted.contains(&(axiom, !value)) && !share.has(axiom, !value)
            };
            let has_query = query.is(is_upper, &has) == is_upper;
            let shown = |value| {
                involved
                    .iter()
                    .copied()
                    .filter(|&axiom| Some(axiom) != query.as_axiom() && has(axiom, value))
                    .collect::<Vec<_>>()
            };
            *worlds
                .entry((has_query, shown(true), shown(false)))
                .or_default() += &share.weight;
        }
        worlds.sort_by(|_, a, _, b| b.cmp(a));
        let cited = |axioms: Vec<_>| {
            axioms
                .into_iter()
                .map(|axiom| Citation::of_axiom(self.kb, axiom))
                .collect()
        };
        let world = |((has_query, holding, failing), weight)| CitedWorld {
            weight,
            has_query,
            holding: cited(holding),
            failing: cited(failing),
        };
        worlds.into_iter().map(world).collect()
    }
}

/// Such as `0.7 = 0.9 + 0.8 − 1` or `0.95 = 1 − 0.05`; just the value, if it is its own sum.
fn sum_text<'a>(
    value: &Ratio,
    terms: impl Iterator<Item = (&'a Ratio, &'a Ratio)>,
    constant: &Ratio,
) -> String {
    let size = |number: &Ratio| exact(number).trim_start_matches('-').to_owned();
    let product = |(multiplier, end): (&Ratio, &Ratio)| {
        let factor = if size(multiplier) == "1" {
            String::new()
        } else {
            format!("{} × ", size(multiplier))
        };
        (
            (*multiplier < Ratio::ZERO) != (*end < Ratio::ZERO),
            factor + &size(end),
        )
    };
    let mut summands: Vec<_> = terms.map(product).collect();
    if !constant.is_zero() || summands.is_empty() {
        let leads = *constant > Ratio::ZERO
            && summands
                .first()
                .is_some_and(|(is_negative, _)| *is_negative);
        summands.insert(
            if leads { 0 } else { summands.len() },
            (*constant < Ratio::ZERO, size(constant)),
        );
    }
    let signed = summands
        .iter()
        .enumerate()
        .map(
            |(position, (is_negative, text))| match (position, is_negative) {
                (0, false) => text.clone(),
                (0, true) => format!("−{text}"),
                (_, false) => format!(" + {text}"),
                (_, true) => format!(" − {text}"),
            },
        );
    let (value, sum) = (exact(value), signed.collect::<String>());
    if sum == value {
        value
    } else {
        format!("{value} = {sum}")
    }
}
