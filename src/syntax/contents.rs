//! What of a document is written.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::owl::{Annotation, Construct, Document, Statement, Term, vocab};

pub type Entities = IndexSet<(Construct, Arc<str>)>;

pub struct Contents<'a> {
    /// Gives the IRIs, imports and annotations of the ontology; its own statements do not count.
    pub header: &'a Document,
    pub statements: Vec<Cow<'a, Statement>>,
}

fn add_properties(annotations: &[Annotation], found: &mut Entities) {
    for annotation in annotations {
        found.insert((Construct::AnnotationProperty, annotation.property.clone()));
        add_properties(&annotation.annotations, found);
    }
}

/// The entities that statements use, in order, each with its kind.
pub fn entities<'a>(statements: impl Iterator<Item = &'a Statement>) -> Entities {
    let mut found = Entities::new();
    for statement in statements {
        statement
            .axiom()
            .visit_entities(&mut |kind, iri| _ = found.insert((kind, iri.clone())));
        add_properties(&statement.annotations, &mut found);
    }
    found
}

/// The declarations that `statements` lack for these entities. OWL 2 wants them, and RDF cannot
/// tell kinds without.
pub fn missing_declarations<'a>(
    used: Entities,
    statements: impl Iterator<Item = &'a Statement>,
) -> Vec<Statement> {
    let mut declared = Entities::new();
    for statement in statements.filter(|statement| statement.construct == Construct::Declaration) {
        statement
            .axiom()
            .visit_entities(&mut |kind, iri| _ = declared.insert((kind, iri.clone())));
    }
    let missing = used
        .into_iter()
        .filter(|entity| !declared.contains(entity) && !vocab::is_reserved(&entity.1));
    missing
        .map(|(kind, iri)| Statement::declaration(kind, Term::Iri(iri), 0))
        .collect()
}

impl Contents<'_> {
    pub fn iter(&self) -> impl Iterator<Item = &Statement> {
        self.statements.iter().map(|statement| &**statement)
    }

    pub fn entities(&self) -> Entities {
        let mut found = Entities::new();
        add_properties(&self.header.annotations, &mut found);
        found.extend(entities(self.iter()));
        found
    }
}
