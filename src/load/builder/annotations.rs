//! The annotations that make an axiom uncertain, and those that stand where they cannot.

use super::Builder;
use super::meaning::{Meaning, check_spelling};
use super::slots::Slots;
use crate::error::{Fault, excerpt};
use crate::kb::number::parse_probability;
use crate::kb::{AxiomId, Basis, Constraint, Origin, Ratio, Style};
use crate::load::mappings::chance_of_score;
use crate::load::pgel;
use crate::owl::vocab::ep;
use crate::owl::{Annotation, Term};

fn text_of(annotation: &Annotation) -> Result<&str, Fault> {
    let no_literal = || {
        let cause = format!("the value of <{}> is not a literal", annotation.property);
        Fault::new(cause).near(annotation.line)
    };
    let literal = annotation.value.as_literal().ok_or_else(no_literal)?;
    Ok(literal.text.trim())
}

impl Builder {
    fn meaning(&self, property: &str, value: &Term) -> Option<Meaning> {
        let is_foreign = || self.foreign.iter().any(|(foreign, _)| foreign == property);
        let is_pgel_id = || {
            let literal = value.as_literal();
            literal.is_some_and(|literal| pgel::id(&literal.text).is_some())
        };
        Meaning::of(property)
            .or_else(|| is_foreign().then_some(Meaning::Foreign))
            .or_else(|| is_pgel_id().then_some(Meaning::Id))
    }

    pub fn bears_on_probability(&self, property: &str, value: &Term) -> bool {
        property == ep::CONSTRAINT
            || self.meaning(property, value).is_some()
            || check_spelling(property).is_err()
    }

    /// Whether these annotations deny their axiom. That is read only with the probabilities of
    /// another tool: to OWL, and beside ours, the axiom is asserted whatever they say.
    fn deny(&self, annotations: &[Annotation]) -> bool {
        let is_ours = |annotation: &Annotation| {
            Meaning::of(&annotation.property).is_some_and(|meaning| meaning != Meaning::Id)
        };
        !self.foreign.is_empty()
            && !self.ignores_denials
            && Slots::of(annotations).is_negated
            && !annotations.iter().any(is_ours)
    }

    pub(super) fn make_uncertain(&self, annotations: &[Annotation]) -> bool {
        let has_meaning = |it: &Annotation| self.meaning(&it.property, &it.value).is_some();
        annotations.iter().any(has_meaning) || self.deny(annotations)
    }

    /// The annotations of a logical axiom, which stands at `here`.
    pub(super) fn on_axiom(
        &mut self,
        annotations: &[Annotation],
        axiom: AxiomId,
        here: Origin,
        origin: &impl Fn(u32) -> Origin,
    ) -> Result<(), Fault> {
        let mut slots = Slots::of(annotations);
        if slots.is_negated && !self.deny(annotations) {
            self.strays.unread_denials.push(here);
            slots.is_negated = false;
        }

        let mut has_confidence = false;
        for annotation in annotations {
            let place = origin(annotation.line);
            let Some(meaning) = self.meaning(&annotation.property, &annotation.value) else {
                self.strays.on_axiom(annotation, place);
                self.elsewhere(annotation, origin)?;
                continue;
            };
            has_confidence |= meaning == Meaning::Foreign;
            self.apply(meaning, annotation, slots, axiom, place)
                .map_err(|fault| fault.near(annotation.line))?;
            for inner in &annotation.annotations {
                self.elsewhere(inner, origin)?;
            }
        }

        if slots.is_negated && !has_confidence {
            let never = Constraint::interval(axiom, None, Some(Ratio::ZERO), here);
            self.kb.add_constraint(never, Basis::Denial);
        }
        Ok(())
    }

    fn apply(
        &mut self,
        meaning: Meaning,
        annotation: &Annotation,
        slots: Slots,
        axiom: AxiomId,
        origin: Origin,
    ) -> Result<(), Fault> {
        let text = text_of(annotation)?;
        if meaning == Meaning::Id {
            return self.add_id(pgel::id(text).unwrap_or(text), axiom);
        }

        let value = parse_probability(text)?;
        let exactly = |value: Ratio, basis| (Some(value.clone()), Some(value), basis);
        let (lower, upper, basis) = match meaning {
            Meaning::Minimum => (Some(value), None, Basis::Interval),
            Meaning::Maximum => (None, Some(value), Basis::Interval),
            Meaning::Disponte => (Some(value), None, Basis::Independent),
            Meaning::Foreign if slots.is_negated => exactly(Ratio::ONE - value, Basis::Denial),
            Meaning::Foreign if self.has_scores && !slots.is_curated => {
                (Some(chance_of_score(value)), None, Basis::Interval)
            }
            _ => exactly(value, Basis::Interval),
        };
        let constraint = Constraint::interval(axiom, lower, upper, origin);
        self.kb.add_constraint(constraint, basis);

        for (property, uses) in &mut self.foreign {
            if **property == *annotation.property {
                *uses += 1;
            }
        }
        Ok(())
    }

    pub fn add_id(&mut self, id: &str, axiom: AxiomId) -> Result<(), Fault> {
        if id.is_empty() {
            return Err(Fault::new("an id is empty"));
        }
        self.kb.add_id(id, axiom).map_err(|other| {
            let text = self.kb.axiom_text(self.kb.axiom(other), Style::Readable);
            let place = self.kb.place(self.kb.origin(other));
            Fault::new(format!(
                "the id {} is on two axioms: this one, and {} at {place}",
                excerpt(id),
                excerpt(&text)
            ))
        })
    }

    /// An annotation on anything but a logical axiom: it may be a constraint,
    /// but not a probability.
    pub(super) fn elsewhere(
        &mut self,
        annotation: &Annotation,
        origin: &impl Fn(u32) -> Origin,
    ) -> Result<(), Fault> {
        let Annotation {
            property,
            value,
            line,
            ..
        } = annotation;
        check_spelling(property).map_err(|fault| fault.near(*line))?;
        self.strays.anywhere(annotation, origin(*line));

        let literal = value.as_literal();
        let is_pgel_restriction = literal.is_some_and(|it| pgel::is_restriction(&it.text));
        if **property == *ep::CONSTRAINT || is_pgel_restriction {
            let text = text_of(annotation)?;
            self.constraints.push((text.into(), origin(*line)));
        } else if self.meaning(property, value).is_some() {
            if let Some(local) = property.strip_prefix(ep::NS) {
                let cause = format!("ep:{local} is not on a logical axiom");
                let help = "annotate the axiom, not an entity or an annotation; in RDF, declare \
                            the axiom's property";
                return Err(Fault::new(cause).help(help).near(*line));
            }
            self.idle.push(origin(*line));
        }

        let mut inner = annotation.annotations.iter();
        inner.try_for_each(|inner| self.elsewhere(inner, origin))
    }
}
