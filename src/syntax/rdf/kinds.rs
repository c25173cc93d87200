//! Tells object, data and annotation properties apart, which RDF spells alike.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::owl::Construct::{self, *};
use crate::owl::graph::{Graph, Node};
use crate::owl::mapping::{CHARACTERISTICS, ENTITIES};
use crate::owl::vocab::{self, owl, rdf, rdfs};
use crate::owl::{Document, Term};

/// The kinds of the entities of an imports closure.
#[derive(Default)]
pub struct Kinds(FxHashSet<(Construct, Term)>);

fn is_only_for_object_properties(class: &str) -> bool {
    class != owl::FUNCTIONAL_PROPERTY
        && CHARACTERISTICS
            .iter()
            .any(|(_, characteristic, _)| *characteristic == class)
}

/// The kind of entity that has this RDF type.
pub fn declared_by(class: &str) -> Option<Construct> {
    match class {
        rdfs::CLASS => Some(Class),
        owl::ONTOLOGY_PROPERTY => Some(AnnotationProperty),
        _ => ENTITIES
            .iter()
            .find(|(_, spelling, _)| *spelling == class)
            .map(|&(kind, ..)| kind),
    }
}

impl Kinds {
    pub fn is(&self, term: &Term, kind: Construct) -> bool {
        let is_built_in = match (kind, term.as_iri().unwrap_or("")) {
            (ObjectProperty, owl::TOP_OBJECT_PROPERTY | owl::BOTTOM_OBJECT_PROPERTY) => true,
            (DataProperty, owl::TOP_DATA_PROPERTY | owl::BOTTOM_DATA_PROPERTY) => true,
            (Datatype, iri) => vocab::is_built_in_datatype(iri),
            (AnnotationProperty, iri) => vocab::is_built_in_annotation_property(iri),
            _ => false,
        };
        is_built_in || self.0.contains(&(kind, term.clone()))
    }

    /// The kind of a property; an object property first, if it is punned.
    pub fn of_property(&self, term: &Term) -> Option<Construct> {
        [ObjectProperty, DataProperty, AnnotationProperty]
            .into_iter()
            .find(|&kind| self.is(term, kind))
    }

    pub fn learn_document(&mut self, document: &Document) {
        let mut learn = |kind, iri: &Arc<str>| {
            self.0.insert((kind, Term::Iri(iri.clone())));
        };
        let telling = document
            .statements
            .iter()
            .filter(|statement| statement.construct != AnnotationAssertion);
        telling.for_each(|statement| statement.axiom().visit_entities(&mut learn));
    }

    pub fn learn_declarations(&mut self, graph: &Graph) {
        for [subject, predicate, object] in graph.triples() {
            if graph.iri(predicate) == rdf::TYPE && !graph.is_blank(subject) {
                // RDF Schema calls rdfs:Literal a class.
                if let Some(kind) = declared_by(graph.iri(object))
                    && !vocab::is_built_in_datatype(graph.iri(subject))
                {
                    self.0.insert((kind, graph.term(subject).clone()));
                }
            }
        }
    }

    /// Gives undeclared properties the kind that their use shows.
    pub fn learn_uses(&mut self, graph: &Graph) {
        let mut relatives = Vec::new();
        let mut hints = Vec::new();
        for [subject, predicate, object] in graph.triples() {
            match graph.iri(predicate) {
                rdf::TYPE if is_only_for_object_properties(graph.iri(object)) => {
                    self.guess(graph, subject, ObjectProperty);
                }
                owl::INVERSE_OF | owl::PROPERTY_CHAIN_AXIOM => {
                    self.guess(graph, subject, ObjectProperty);
                    self.guess(graph, object, ObjectProperty);
                }
                owl::ON_PROPERTY => {
                    self.guess(graph, object, self.restricted_by(graph, subject));
                }
                rdfs::RANGE if graph.is_blank(object) || self.is(graph.term(object), Class) => {
                    self.guess(graph, subject, self.with_range(graph, object));
                }
                rdfs::RANGE => hints.push((subject, self.with_range(graph, object))),
                rdfs::DOMAIN if graph.is_blank(object) => hints.push((subject, ObjectProperty)),
                rdfs::SUB_PROPERTY_OF | owl::EQUIVALENT_PROPERTY => {
                    relatives.extend([(subject, object), (object, subject)])
                }
                _ => {}
            }
        }
        self.learn_from_relatives(graph, &relatives);

        // An annotation property may have a range too, so this counts last.
        hints.sort_by_key(|&(_, kind)| kind != DataProperty);
        for (property, kind) in hints {
            self.guess(graph, property, kind);
        }
        self.learn_from_relatives(graph, &relatives);
    }

    /// The kind of property that a restriction's filler calls for.
    fn restricted_by(&self, graph: &Graph, restriction: Node) -> Construct {
        let is_data = |(_, predicate, filler)| match predicate {
            owl::HAS_VALUE => graph.term(filler).as_literal().is_some(),
            _ => self.is_data_range(graph, filler),
        };
        if graph.about(restriction).any(is_data) {
            DataProperty
        } else {
            ObjectProperty
        }
    }

    /// The kind of property that can have this range.
    fn with_range(&self, graph: &Graph, range: Node) -> Construct {
        if self.is_data_range(graph, range) {
            DataProperty
        } else {
            ObjectProperty
        }
    }

    fn learn_from_relatives(&mut self, graph: &Graph, relatives: &[(Node, Node)]) {
        let mut has_learnt = true;
        while has_learnt {
            has_learnt = false;
            for &(known, other) in relatives {
                if let Some(kind) = self.of_property(graph.term(known)) {
                    has_learnt |= self.guess(graph, other, kind);
                }
            }
        }
    }

    /// Gives a property this kind unless it has one, and tells whether it did.
    fn guess(&mut self, graph: &Graph, property: Node, kind: Construct) -> bool {
        let term = graph.term(property);
        let is_free = term.as_iri().is_some_and(|iri| !vocab::is_reserved(iri));
        is_free && self.of_property(term).is_none() && self.0.insert((kind, term.clone()))
    }

    pub fn is_data_range(&self, graph: &Graph, node: Node) -> bool {
        if !graph.is_blank(node) {
            return self.is(graph.term(node), Datatype) && !self.is(graph.term(node), Class);
        }
        graph.about(node).any(|(_, predicate, object)| {
            matches!(
                (predicate, graph.iri(object)),
                (rdf::TYPE, rdfs::DATATYPE | owl::DATA_RANGE)
                    | (owl::ON_DATATYPE | owl::DATATYPE_COMPLEMENT_OF, _)
            )
        })
    }
}
