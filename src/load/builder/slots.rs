//! What SSSOM's slots say of an axiom, where a tool has written a mapping set as OWL.

use crate::load::sssom::{MANUAL_CURATION, is_negation};
use crate::owl::{Annotation, Term};

/// Where the probabilities of other tools are read, these change what they mean.
#[derive(Clone, Copy, Default)]
pub struct Slots {
    /// Whether its `predicate_modifier` is `Not`.
    pub is_negated: bool,
    /// Whether its `mapping_justification` is manual curation.
    pub is_curated: bool,
}

impl Slots {
    pub fn of(annotations: &[Annotation]) -> Self {
        let values = |slot: &'static str| {
            let own = annotations
                .iter()
                .filter(move |it| it.property.ends_with(slot));
            own.filter_map(|annotation| text(&annotation.value))
        };
        let is_manual = |value| [MANUAL_CURATION, "semapv:ManualMappingCuration"].contains(&value);
        Self {
            is_negated: values("predicate_modifier").any(is_negation),
            is_curated: values("mapping_justification").any(is_manual),
        }
    }
}

fn text(value: &Term) -> Option<&str> {
    let literal = value.as_literal().map(|literal| literal.text.trim());
    literal.or(value.as_iri())
}
