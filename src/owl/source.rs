//! An input ontology, with all that is needed to give it back whole.

use encoding_rs::Encoding;

use super::graph::Graph;
use super::{Document, Syntax};

/// How a text was stored.
#[derive(Clone, Copy)]
pub struct Storage {
    pub encoding: &'static Encoding,
    pub has_bom: bool,
}

impl Storage {
    pub const PLAIN: Self = Self { encoding: encoding_rs::UTF_8, has_bom: false };
}

/// The input's own text without earlier bounds, and the offset at which new ones go.
pub struct Template {
    pub text: String,
    pub gap: usize,
}

pub struct Source {
    pub name: String,
    pub syntax: Syntax,
    pub storage: Storage,
    /// What relative IRIs were resolved against, unless the document chose a base.
    pub location: String,
    pub document: Document,
    pub graph: Option<Graph>,
    /// The triples of the graph that belong to no axiom.
    pub unread: usize,
    /// None if bounds cannot be spliced into this text.
    pub template: Option<Template>,
}

impl Graph {
    /// For each triple, whether it is part of a bound that `annotate` wrote.
    pub fn bound_triples(&self) -> Vec<bool> {
        use super::vocab::{EP_ROWS, owl};
        let mut reifies_bound = vec![false; self.node_count()];
        for [subject, predicate, object] in self.triples() {
            reifies_bound[subject.index()] |=
                self.iri(predicate) == owl::ANNOTATED_PROPERTY && EP_ROWS.contains(&self.iri(object));
        }
        self.triples().map(|[s, p, _]| reifies_bound[s.index()] || EP_ROWS.contains(&self.iri(p))).collect()
    }
}
