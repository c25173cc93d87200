//! Annotations that elprob does not read, though they look as if it should. Each may leave an axiom certain.

use std::sync::Arc;

use indexmap::IndexMap;

use super::meaning::our_names;
use crate::kb::{Kb, Origin, number};
use crate::owl::vocab::{EP_ROWS, ep, obo, obo_in_owl};
use crate::owl::{Annotation, Term};

/// Found anywhere in a property's name or label.
const STEMS: [&str; 9] =
    ["probab", "confiden", "certain", "likelihood", "belief", "credence", "plausib", "chance", "posterior"];
/// Found as a word of it.
const WORDS: [&str; 4] = ["p", "pr", "prob", "conf"];

/// Where the first is, and how many there are.
type Tally = IndexMap<Arc<str>, (Origin, usize)>;

#[derive(Default)]
pub struct Strays {
    /// The properties that put a number on a logical axiom.
    numbers: Tally,
    /// The properties that were ours before an OBO file dropped their namespace.
    orphans: Tally,
}

fn count(tally: &mut Tally, property: &Arc<str>, origin: Origin) {
    tally.entry(property.clone()).or_insert((origin, 0)).1 += 1;
}

fn local_name(property: &str) -> &str {
    property.rsplit(['#', '/']).next().unwrap_or(property)
}

/// Our name for a property, if it is what the OWL API makes of a bare name in an OBO file, or of one with `ep:`.
pub fn lost_name(property: &str) -> Option<&'static str> {
    let local = match property.strip_prefix(obo::NS).and_then(|rest| rest.strip_prefix("ep_")) {
        Some(local) => local,
        None => property.rsplit_once('#').filter(|_| !property.starts_with(ep::NS))?.1.trim_start_matches("ep:"),
    };
    our_names().find(|name| *name == local)
}

fn is_row(name: &str) -> bool {
    EP_ROWS.iter().any(|row| local_name(row) == name)
}

fn is_number(value: &Term) -> bool {
    let is_one = |text: &str| number::parse(&text.replace(',', ".")).is_ok();
    // An interval may be written `0.2;0.5` or `[0.2, 0.5]`.
    let parts = |text: &str| text.trim_matches(['[', ']', '(', ')']).replace(", ", ";").split(';').all(is_one);
    value.as_literal().is_some_and(|literal| literal.text.len() < 64 && parts(literal.text.trim()))
}

fn looks_like_probability(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_significance = ["p-value", "p_value", "p value"].iter().any(|it| name.contains(it));
    let mut words = name.split(|c: char| !c.is_alphanumeric());
    STEMS.iter().any(|stem| name.contains(stem)) || !is_significance && words.any(|word| WORDS.contains(&word))
}

impl Strays {
    /// Takes note of an annotation on a logical axiom.
    pub fn on_axiom(&mut self, annotation: &Annotation, origin: Origin) {
        match lost_name(&annotation.property) {
            Some("id") if annotation.property.starts_with(obo_in_owl::NS) => {
                count(&mut self.orphans, &annotation.property, origin)
            }
            None | Some("probability" | "posterior" | "estimate") => {
                if is_number(&annotation.value) && !annotation.property.starts_with(ep::NS) {
                    count(&mut self.numbers, &annotation.property, origin);
                }
            }
            Some("minProbability" | "maxProbability") => count(&mut self.orphans, &annotation.property, origin),
            Some(_) => {}
        }
    }

    /// Takes note of any annotation, which may be a constraint.
    pub fn anywhere(&mut self, Annotation { property, value, .. }: &Annotation, origin: Origin) {
        if value.as_literal().is_some_and(|it| it.text.contains("P(")) && lost_name(property) == Some("constraint") {
            count(&mut self.orphans, property, origin);
        }
    }

    /// Takes note of an annotation assertion. Names such as `type` are common, so only one with a bound is a row.
    pub fn in_row(&mut self, property: &Arc<str>, annotations: &[Annotation], origin: Origin) {
        let is_bound = |it: &Annotation| it.property.ends_with("lowerBound") || it.property.ends_with("upperBound");
        if annotations.iter().any(is_bound) && lost_name(property).is_some_and(is_row) {
            count(&mut self.orphans, property, origin);
        }
    }

    pub fn warnings(&self, kb: &Kb) -> Vec<String> {
        let mut warnings = Vec::new();
        for (property, &(first, count)) in &self.numbers {
            let labels = kb.names.find(property).map_or(&[][..], |name| kb.names.labels(name));
            if looks_like_probability(local_name(property)) || labels.iter().any(|it| looks_like_probability(it)) {
                let name = property.strip_prefix(obo_in_owl::NS).filter(|it| !it.contains(':')).unwrap_or(property);
                warnings.push(format!(
                    "{}: the number under <{property}> is not read as a probability, so it leaves its axiom certain \
                     ({count} in all)\n  help: to read it, pass --probability-property {name}",
                    kb.place(first)
                ));
            }
        }
        for (property, &(first, count)) in &self.orphans {
            let name = lost_name(property).unwrap_or_default();
            let (what, cure) = match is_row(name) {
                true => ("a stale bound", "delete it: no run will replace it".into()),
                false => ("not read", format!("write {}{name} in its place", ep::NS)),
            };
            warnings.push(format!(
                "{}: `{name}` looks like ep:{name} that lost its namespace in an OBO file, and is {what} \
                 ({count} in all)\n  help: {cure}",
                kb.place(first)
            ));
        }
        warnings
    }
}
