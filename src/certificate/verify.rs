//! Checks a certificate with no LP solver and no shortcut: worlds by classification, sums in rationals, and the dual
//! side by one SAT refutation. It does not even trust that the parts are independent.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Certificate, Claim, Dual, End, FORMAT, Part, VERSION, digest};
use crate::el::{Extent, Theory, is_possible};
use crate::error::{Fault, excerpt};
use crate::kb::number::sum;
use crate::kb::{AxiomId, Constraint, Event, Kb, Ratio, Style};
use crate::monitor::{Monitor, Stopped};
use crate::worlds::{Distribution, Inequality, Share, Slicer, couple};

/// Why a certificate was not confirmed.
#[derive(Debug)]
pub enum Rejection {
    Wrong(String),
    Stopped,
}

impl From<Stopped> for Rejection {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

type Checked<T = ()> = Result<T, Rejection>;

fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(Rejection::Wrong(otherwise())) }
}

/// Exact answers can be longer than the numbers that users may write, so this has no limit.
fn number(text: &str) -> Checked<Ratio> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let parts = numerator
        .parse()
        .ok()
        .zip(denominator.parse::<dashu_int::UBig>().ok().filter(|denominator| !denominator.is_zero()));
    parts
        .map(|(n, d)| Ratio::from_parts(n, d))
        .ok_or_else(|| Rejection::Wrong(format!("{} is not a fraction", excerpt(text))))
}

/// The weight of the worlds in which the event surely has this value.
fn sure_weight(distribution: &[Share], event: &Event, value: bool) -> Ratio {
    sum(distribution
        .iter()
        .filter(|share| event.is(value, &|axiom, value| share.has(axiom, value)))
        .map(|share| share.weight.clone()))
}

/// Whether the constraint holds whatever the values that the worlds leave open.
fn meets(distribution: &[Share], constraint: &Constraint) -> bool {
    let extreme = |is_upper: bool| {
        let term = |(coefficient, event): &(Ratio, Event)| match (*coefficient > Ratio::ZERO) == is_upper {
            true => coefficient * (Ratio::ONE - sure_weight(distribution, event, false)),
            false => coefficient * sure_weight(distribution, event, true),
        };
        sum(constraint.terms.iter().map(term))
    };
    constraint.lower.as_ref().is_none_or(|lower| extreme(false) >= *lower)
        && constraint.upper.as_ref().is_none_or(|upper| extreme(true) <= *upper)
}

struct Verifier<'a> {
    kb: &'a Kb,
    cbox: Vec<AxiomId>,
    axioms: FxHashMap<String, AxiomId>,
    monitor: &'a Monitor,
}

impl Certificate {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let broken = |error: serde_json::Error| {
            Fault::new(format!("this is not a certificate: {error}")).near(error.line() as u32)
        };
        let json: serde_json::Value = serde_json::from_str(text).map_err(broken)?;
        if json["format"] == FORMAT && json["version"] != VERSION {
            return Err(Fault::new(format!(
                "the certificate has version {}, and this elprob reads version {VERSION}",
                json["version"]
            )));
        }
        let certificate: Self = serde_json::from_str(text).map_err(broken)?;
        if certificate.format == FORMAT {
            Ok(certificate)
        } else {
            Err(Fault::new("this is not a certificate of elprob"))
        }
    }

    pub fn is_about(&self, kb: &Kb) -> bool {
        self.knowledge_base == digest(kb)
    }

    /// `query` is the event that a claim about bounds names.
    pub fn verify(&self, kb: &Kb, query: Option<&Event>, monitor: &Monitor) -> Checked {
        require(self.is_about(kb), || {
            "it is about another knowledge base: an axiom, an id or a constraint has changed".into()
        })?;
        let mut known: Vec<_> = kb.uncertain().collect();
        query.iter().for_each(|query| query.visit(true, &mut |axiom, _| known.push(axiom)));
        let axioms =
            known.into_iter().map(|axiom| (kb.axiom_text(kb.axiom(axiom), Style::Functional), axiom)).collect();
        let verifier = Verifier { kb, cbox: kb.cbox().collect(), axioms, monitor };
        match &self.claim {
            Claim::Satisfiable { parts } => verifier.model(&verifier.distributions(parts)?),
            Claim::Unsatisfiable { gap, dual } => {
                require(number(gap)? > Ratio::ZERO, || "the gap is not above 0".into())?;
                verifier.dual(dual, None, &number(gap)?)
            }
            Claim::Bounds { lower, upper, parts, .. } => {
                let query = query.ok_or_else(|| Rejection::Wrong("its query cannot be read".into()))?;
                let parts = verifier.distributions(parts)?;
                verifier.model(&parts)?;
                verifier.end(lower, query, false, &parts)?;
                verifier.end(upper, query, true, &parts)
            }
        }
    }
}

impl Verifier<'_> {
    fn distributions(&self, parts: &[Part]) -> Checked<Vec<Distribution>> {
        parts.iter().map(|part| self.distribution(part)).collect()
    }

    fn distribution(&self, part: &Part) -> Checked<Distribution> {
        let known = |text: &String| {
            self.axioms
                .get(text)
                .copied()
                .ok_or_else(|| Rejection::Wrong(format!("{} is not an uncertain axiom", excerpt(text))))
        };
        let axioms = part.axioms.iter().map(|marginal| known(&marginal.axiom)).collect::<Checked<Vec<_>>>()?;
        let listed = |places: &[usize]| {
            let axioms = places.iter().map(|&place| axioms.get(place).copied()).collect::<Option<_>>();
            axioms.ok_or_else(|| Rejection::Wrong("a world lists an axiom that its part lacks".into()))
        };
        let mut distribution = Vec::new();
        for world in &part.worlds {
            let weight = number(&world.weight)?;
            require(weight > Ratio::ZERO, || format!("the weight {weight} is not above 0"))?;
            distribution.push(Share { weight, holding: listed(&world.holding)?, failing: listed(&world.failing)? });
        }
        let total = sum(distribution.iter().map(|share| share.weight.clone()));
        require(total.is_one(), || format!("the weights of a part sum to {total}, not 1"))?;
        for (marginal, &axiom) in part.axioms.iter().zip(&axioms) {
            let found = [true, false].map(|value| sure_weight(&distribution, &Event::Axiom(axiom), value));
            let matches = found == [number(&marginal.holding)?, number(&marginal.failing)?];
            require(matches, || format!("the worlds do not give {} its listed probability", excerpt(&marginal.axiom)))?;
        }
        Ok(distribution)
    }

    /// Checks that the parts, laid side by side, are a distribution over possible worlds that meets every constraint.
    fn model(&self, parts: &[Distribution]) -> Checked {
        let mut part_of = FxHashMap::default();
        for part in parts {
            part_of.extend(
                part.iter().flat_map(|share| share.holding.iter().chain(&share.failing)).map(|&axiom| (axiom, part)),
            );
        }
        let open = vec![Share { weight: Ratio::ONE, ..Share::default() }];
        for constraint in &self.kb.constraints {
            let part = constraint.axioms().iter().find_map(|axiom| part_of.get(axiom).copied()).unwrap_or(&open);
            require(meets(part, constraint), || {
                format!("the worlds break the constraint at {}", self.kb.place(constraint.origins[0]))
            })?;
        }
        couple(parts).par_bridge().try_for_each(|world| {
            self.monitor.spend(0)?;
            require(is_possible(self.kb, &[&self.cbox[..], &world.holding].concat(), &world.failing), || {
                "a world is not possible".into()
            })
        })
    }

    fn end(&self, end: &End, query: &Event, is_upper: bool, parts: &[Distribution]) -> Checked {
        let (value, attaining) = (number(&end.value)?, self.distribution(&end.part)?);
        let sure = sure_weight(&attaining, query, is_upper);
        let attained = if is_upper { sure } else { Ratio::ONE - sure };
        require(attained == value, || format!("the worlds give the query {attained}, not the bound {value}"))?;
        require(end.replaces.iter().all(|&part| part < parts.len()), || {
            "a bound replaces a part that is not there".into()
        })?;
        let others =
            parts.iter().enumerate().filter(|(number, _)| !end.replaces.contains(number)).map(|(_, part)| part.clone());
        self.model(&others.chain([attaining]).collect::<Vec<_>>())?;
        let sign = if is_upper { Ratio::NEG_ONE } else { Ratio::ONE };
        self.dual(&end.dual, Some((sign.clone(), query.clone())), &(value * sign))
    }

    fn dual(&self, dual: &Dual, objective: Option<(Ratio, Event)>, claimed: &Ratio) -> Checked {
        let kb = self.kb;
        let numbers: FxHashMap<_, _> = kb
            .constraints
            .iter()
            .map(|constraint| kb.constraint_text(constraint, Style::Functional))
            .zip(0..)
            .collect();
        let mut inequality = Inequality { objective, multipliers: Vec::new(), constant: number(&dual.constant)? };
        for entry in &dual.multipliers {
            let unknown = || Rejection::Wrong(format!("{} is not a constraint", excerpt(&entry.constraint)));
            inequality
                .multipliers
                .push((*numbers.get(&entry.constraint).ok_or_else(unknown)?, number(&entry.multiplier)?));
        }
        require(inequality.bound(&kb.constraints).as_ref() == Some(claimed), || {
            "the multipliers do not add up to the claim".into()
        })?;
        let theory = Theory::new(kb, &self.cbox, &inequality.axioms(&kb.constraints), Extent::Needed, self.monitor);
        let proof = inequality.prove(&mut Slicer::default(), &theory, &kb.constraints, |_| false, self.monitor)?;
        require(proof.is_some(), || "a possible world beats the multipliers".into())
    }
}
