//! What of a document is written.

use std::sync::Arc;

use indexmap::IndexSet;

use crate::owl::{Annotation, Construct, Document, Statement};

/// The entities that a document uses, in order, each with its kind.
pub fn entities(document: &Document) -> IndexSet<(Construct, Arc<str>)> {
    fn properties(annotations: &[Annotation], found: &mut IndexSet<(Construct, Arc<str>)>) {
        for annotation in annotations {
            found.insert((Construct::AnnotationProperty, annotation.property.clone()));
            properties(&annotation.annotations, found);
        }
    }
    let mut found = IndexSet::new();
    properties(&document.annotations, &mut found);
    for statement in kept(document) {
        statement.axiom().visit_entities(&mut |kind, iri| _ = found.insert((kind, iri.clone())));
        properties(&statement.annotations, &mut found);
    }
    found
}

/// All statements but the bounds of an earlier run.
pub fn kept(document: &Document) -> impl Iterator<Item = &Statement> {
    document.statements.iter().filter(|statement| !statement.is_bound())
}
