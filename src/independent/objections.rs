//! Turns the causes of rejections into reasons that a curator can act on.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::coin::{Coin, DENIED, Side};
use super::coins::Coins;
use super::resolution::Objection;
use super::search::{Cause, Causes};
use super::wording::{Wording, readable};
use crate::el::{Assumption, Entailment, Forbidden};
use crate::findings::Citation;
use crate::kb::{AxiomId, Kb, Origin, Ratio, Standing};
use crate::monitor::Stopped;

const NOT_FOUND: &str = "within the limit of time or work";

/// The causes, with what the flags forbid in them as axioms that must be false.
pub struct Objections {
    pub causes: Causes,
    /// Each set of assumptions once, with the certain axioms that make it impossible.
    pub paths: IndexMap<Vec<Assumption>, Option<Vec<AxiomId>>>,
    /// By rejected axiom: the place of its path.
    places: FxHashMap<AxiomId, usize>,
}

impl Objections {
    /// Only what a cause cites becomes an axiom of the knowledge base. The paths are still missing.
    pub fn new(causes: Causes, kb: &mut std::borrow::Cow<Kb>) -> Self {
        let mut paths = IndexMap::new();
        let mut places = FxHashMap::default();
        for (&axiom, cause) in &causes {
            let Ok(Cause { nogood, .. }) = cause else {
                continue;
            };
            let mut assumptions = nogood.assumptions.clone();
            for forbidden in &nogood.forbidden {
                let axiom = kb
                    .to_mut()
                    .add(forbidden.axiom(), Standing::Query, Origin::default());
                assumptions.push(Assumption::failing(axiom));
            }
            assumptions.sort_unstable_by_key(|each| (each.holds, each.axiom));
            assumptions.dedup();
            places.insert(axiom, paths.insert_full(assumptions, None).0);
        }
        Self {
            causes,
            paths,
            places,
        }
    }

    /// The assumptions that the axiom's cause makes, and its certain axioms if they were found.
    pub fn path(&self, axiom: AxiomId) -> Option<(&[Assumption], Option<&[AxiomId]>)> {
        let (assumptions, path) = self.paths.get_index(*self.places.get(&axiom)?)?;
        Some((assumptions, path.as_deref()))
    }

    /// Whether a limit cut off some cause or path.
    pub fn is_incomplete(&self) -> bool {
        self.causes.values().any(Result::is_err) || self.paths.values().any(Option::is_none)
    }

    pub fn against(
        &self,
        axiom: AxiomId,
        coins: &Coins,
        sides: &[Side],
        wording: &Wording,
    ) -> Objection {
        let Some(id) = coins.of(axiom) else {
            return Objection::in_one_clause("nothing is stated of it".into());
        };
        let coin = coins.get(id);
        match self.causes.get(&axiom) {
            Some(Ok(cause)) => self.of_cause(axiom, cause, wording),
            Some(Err(Stopped)) => {
                Objection::in_one_clause(format!("no reason was found {NOT_FOUND}"))
            }
            None => match deciding_denial(wording.kb, coin, axiom, sides[id.index()]) {
                Some(number) => of_denial(wording.kb, number),
                None => Objection::in_one_clause(own_odds(axiom, coin, sides[id.index()])),
            },
        }
    }

    fn of_cause(&self, axiom: AxiomId, cause: &Cause, wording: &Wording) -> Objection {
        let nogood = &cause.nogood;
        let mut effects = Vec::new();
        let mut contradicted = Vec::new();
        if nogood.is_inconsistency {
            effects.push("make the ontology inconsistent".into());
        }
        for forbidden in &nogood.forbidden {
            effects.push(breach(forbidden, wording));
            if let Some(axiom) = wording.kb.find(&forbidden.axiom()) {
                let origins = vec![forbidden.flag.clone()];
                contradicted.push(Citation {
                    origins,
                    ..wording.cite(axiom)
                });
            }
        }
        for rejected in nogood.axioms(false) {
            effects.push(format!(
                "imply {}, which is rejected",
                wording.axiom(rejected)
            ));
            contradicted.push(wording.cite(rejected));
        }

        let subject = if cause.supposed[..] == [axiom] {
            "it"
        } else {
            "with its converse, it"
        };
        let consequence = format!("{subject} would {}", effects.join(", or "));
        let mut summary = consequence.clone();
        let accepted = cause.accepted();
        if !accepted.is_empty() {
            summary += &format!(". Accepted: {}", wording.list(&accepted));
        }
        let path = self.path(axiom).and_then(|(_, path)| path);
        match path {
            Some([]) => {}
            Some(path) => summary += &format!(". In the ontology: {}", wording.list(path)),
            None => summary += &format!(". Its path in the ontology was not found {NOT_FOUND}"),
        }

        let cite = |axioms: &[AxiomId]| axioms.iter().map(|&axiom| wording.cite(axiom)).collect();
        Objection {
            summary,
            consequence,
            contradicted,
            accepted: cite(&accepted),
            certain: cite(path.unwrap_or_default()),
        }
    }
}

impl Objection {
    fn in_one_clause(text: String) -> Self {
        Self {
            consequence: text.clone(),
            summary: text,
            ..Self::default()
        }
    }
}

fn breach(Forbidden { entailment, flag }: &Forbidden, wording: &Wording) -> String {
    match *entailment {
        Entailment::Empty(class) => {
            format!(
                "leave {} without an instance, against {flag}",
                wording.name(class)
            )
        }
        Entailment::Equivalent([first, second]) => {
            format!(
                "merge {} and {}, against {flag}",
                wording.name(first),
                wording.name(second)
            )
        }
    }
}

/// The constraint of a `Not` row on the axiom that comes up in the draw. No other reason is needed.
pub fn deciding_denial(kb: &Kb, coin: &Coin, axiom: AxiomId, fallen: Side) -> Option<u32> {
    let number = coin.denial?;
    let constraint = &kb.constraints[number as usize];
    let comes_up = if coin.is_open {
        fallen == DENIED
    } else {
        confidence(kb, number) > 0.5
    };
    (comes_up && constraint.sole_axiom() == Some(axiom)).then_some(number)
}

fn confidence(kb: &Kb, denial: u32) -> f64 {
    let upper = kb.constraints[denial as usize].upper.as_ref();
    (Ratio::ONE - upper.unwrap_or(&Ratio::ONE)).to_f64().value()
}

fn of_denial(kb: &Kb, number: u32) -> Objection {
    let stated = Citation::of_constraint(kb, &kb.constraints[number as usize]);
    let confidence = readable(confidence(kb, number));
    let place = stated.origins.join(", ");
    Objection::in_one_clause(format!(
        "it is denied at {place}, with a confidence of {confidence}"
    ))
}

/// Why an axiom that contradicts nothing did not come up.
fn own_odds(axiom: AxiomId, coin: &Coin, fallen: Side) -> String {
    let up = coin
        .possible_sides()
        .filter(|&side| coin.comes_up(axiom, side));
    let Some(best) = coin.likeliest(up) else {
        return "nothing speaks for it: it is only denied".into();
    };
    let chances = coin.chances();
    let with = readable(chances[best]);
    if coin.prior(axiom) == 0.0 {
        "its stated chance is 0".into()
    } else if coin.is_overruled(fallen) && coin.likeliest([fallen, best].into_iter()) == Some(best)
    {
        let others = "the other axioms are likelier without its likeliest case";
        format!("it contradicts nothing, but {others} ({with})")
    } else if coin.axioms.len() == 2 {
        let without = readable(chances[fallen]);
        let chance = format!("a chance of {with}, against {without} for the one chosen");
        format!("it contradicts nothing, but its likeliest case has {chance}")
    } else if coin.is_open && coin.prior(axiom) > 0.5 {
        "it contradicts nothing, but none of its statements alone has a chance above 0.5".into()
    } else if coin.denial.is_some() && !coin.is_open {
        format!("it contradicts nothing, but with its denials its chance is only {with}")
    } else {
        format!(
            "it contradicts nothing, but its own chance is only {}",
            readable(coin.prior(axiom))
        )
    }
}
