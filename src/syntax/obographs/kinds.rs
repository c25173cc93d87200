//! What the use of a node shows it to be, where the file does not say.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::model::{Edge, Graph};
use crate::owl::Construct::{AnnotationProperty, Class, NamedIndividual};
use crate::owl::Term;
use crate::owl::vocab::{self, owl, rdf, rdfs};

/// The IRI of an edge's predicate, which is `predicate` unless the format has a word for it.
pub fn meaning<'a>(edge: &Edge, predicate: &'a Term) -> &'a str {
    match &*edge.pred.0 {
        "is_a" | "subClassOf" => rdfs::SUB_CLASS_OF,
        "subPropertyOf" => rdfs::SUB_PROPERTY_OF,
        "inverseOf" => owl::INVERSE_OF,
        "type" => rdf::TYPE,
        _ => predicate.as_iri().unwrap_or_default(),
    }
}

/// Not so `owl:TransitiveProperty` and its like.
fn is_class_of_individuals(class: &Term) -> bool {
    let iri = class.as_iri().unwrap_or_default();
    !vocab::is_reserved(iri) || [owl::THING, owl::NAMED_INDIVIDUAL].contains(&iri)
}

impl Reader<'_> {
    /// Older files do not tell the kind of a property, so its use must.
    pub(super) fn annotation_properties(&self, graphs: &[Graph]) -> FxHashSet<Term> {
        let mut ids = FxHashMap::default();
        for meta in graphs.iter().flat_map(Graph::metas) {
            let synonyms = meta.synonyms.0.iter();
            let synonym_types = synonyms.filter_map(|value| value.synonym_type.as_ref());
            for id in meta
                .properties()
                .chain(synonym_types)
                .chain(&meta.subsets.0)
            {
                ids.insert(&*id.0, id);
            }
        }
        for edge in graphs.iter().flat_map(|graph| &graph.edges.0) {
            ids.remove(&*edge.pred.0);
        }
        ids.into_values().map(|id| self.name(id)).collect()
    }

    /// The subject of a `type` edge is an individual. So is all that a relation links to one,
    /// unless it shows itself to be a class.
    pub(super) fn find_individuals(&mut self, graphs: &[Graph]) {
        let edges = || graphs.iter().flat_map(|graph| &graph.edges.0);
        let has_individuals = self.kinds.values().any(|&kind| kind == NamedIndividual)
            || edges().any(|edge| edge.pred.0.ends_with("type"));
        if !has_individuals {
            return;
        }

        let mut classes = Vec::new();
        let mut links = FxHashMap::<Term, Vec<Term>>::default();
        for edge in edges() {
            let [subject, predicate, object] =
                [&edge.sub, &edge.pred, &edge.obj].map(|id| self.name(id));
            let is_annotation = self.kinds.get(&predicate) == Some(&AnnotationProperty);
            match meaning(edge, &predicate) {
                rdf::TYPE if is_class_of_individuals(&object) => {
                    self.kinds.entry(subject).or_insert(NamedIndividual);
                    classes.push(object);
                }
                rdfs::SUB_CLASS_OF if self.kinds.get(&subject).is_none_or(|&it| it == Class) => {
                    classes.extend([subject, object]);
                }
                other if is_annotation || vocab::is_reserved(other) => {}
                _ => {
                    links
                        .entry(subject.clone())
                        .or_default()
                        .push(object.clone());
                    links.entry(object).or_default().push(subject);
                }
            }
        }
        for class in classes {
            self.kinds.entry(class).or_insert(Class);
        }

        let individuals = self.kinds.iter().filter(|(_, it)| **it == NamedIndividual);
        let mut todo: Vec<_> = individuals.map(|(node, _)| node.clone()).collect();
        while let Some(individual) = todo.pop() {
            for other in links.remove(&individual).unwrap_or_default() {
                if !self.kinds.contains_key(&other) {
                    self.kinds.insert(other.clone(), NamedIndividual);
                    todo.push(other);
                }
            }
        }
    }
}
