//! Our properties under the names that the OWL API gives them on their way through OBO.

use super::vocab::{EP_ROWS, ep, obo_in_owl};
use super::{Annotation, Document, Statement, Term};

/// The OWL API 4.5.22 puts its own namespace before the IRI of a qualifier. This takes it off ours.
pub fn original(iri: &str) -> &str {
    iri.strip_prefix(obo_in_owl::NS)
        .filter(|rest| rest.starts_with(ep::NS))
        .unwrap_or(iri)
}

fn restore(annotations: &mut [Annotation]) {
    for annotation in annotations {
        let property = original(&annotation.property);
        if property.len() < annotation.property.len() {
            annotation.property = property.into();
        }
        restore(&mut annotation.annotations);
    }
}

fn local_name(iri: &str) -> &str {
    iri.rsplit('#').next().unwrap_or(iri)
}

/// The property of a row, if the statement is one whose properties have lost their namespace.
fn lost_row_property(statement: &Statement) -> Option<&'static str> {
    let has = |bound: &str| {
        let mut properties = statement.annotations.iter().map(|it| &it.property);
        properties.any(|property| local_name(property) == local_name(bound))
    };
    let property = statement.asserted_property()?;
    if !has(ep::LOWER_BOUND) || !has(ep::UPPER_BOUND) {
        return None;
    }
    EP_ROWS
        .into_iter()
        .find(|row| *row != property && local_name(row) == local_name(property))
}

impl Document {
    /// Gives the annotations of axioms their [`original`] properties.
    pub fn restore_qualifiers(&mut self) {
        for statement in &mut self.statements {
            restore(&mut statement.annotations);
        }
    }

    /// The OWL API writes a row to OBO as `subClassOf T:3 {lowerBound="0.7", upperBound="1"}`.
    /// Nobody else would, so it is a row still, for the next run to replace.
    pub fn restore_rows(&mut self) {
        for statement in &mut self.statements {
            if let Some(property) = lost_row_property(statement) {
                statement.arguments[0] = Term::iri(property);
            }
        }
    }
}
