//! An axiom between two names as a mapping.

use crate::kb::{Axiom, AxiomId, Concept, Kb, Name};
use crate::owl::vocab::{owl, rdf, rdfs};

#[derive(Clone, Copy)]
pub struct Mapping {
    pub subject: Name,
    /// An IRI.
    pub predicate: &'static str,
    pub object: Name,
}

impl Mapping {
    pub fn of(kb: &Kb, axiom: AxiomId) -> Option<Self> {
        let (subject, predicate, object) = triple(kb.axiom(axiom))?;
        if kb.names.is_anonymous(subject) || kb.names.is_anonymous(object) {
            return None;
        }
        Some(Self {
            subject,
            predicate,
            object,
        })
    }

    pub fn iris(self, kb: &Kb) -> [&str; 3] {
        let names = &kb.names;
        [
            names.iri(self.subject),
            self.predicate,
            names.iri(self.object),
        ]
    }
}

fn triple(axiom: &Axiom) -> Option<(Name, &'static str, Name)> {
    use Concept::Class;
    let classes = |all: &[Concept], predicate| match *all {
        [Class(a), Class(b)] => Some((a, predicate, b)),
        _ => None,
    };
    let names = |all: &[Name], predicate| match *all {
        [a, b] => Some((a, predicate, b)),
        _ => None,
    };
    match axiom {
        Axiom::SubClassOf(Class(a), Class(b)) => Some((*a, rdfs::SUB_CLASS_OF, *b)),
        Axiom::ClassAssertion(Class(class), a) => Some((*a, rdf::TYPE, *class)),
        Axiom::SubPropertyOf(chain, sup) if chain.len() == 1 => {
            Some((chain[0], rdfs::SUB_PROPERTY_OF, *sup))
        }
        Axiom::EquivalentClasses(all) => classes(all, owl::EQUIVALENT_CLASS),
        Axiom::DisjointClasses(all) => classes(all, owl::DISJOINT_WITH),
        Axiom::EquivalentProperties(all) => names(all, owl::EQUIVALENT_PROPERTY),
        Axiom::SameIndividual(all) => names(all, owl::SAME_AS),
        Axiom::DifferentIndividuals(all) => names(all, owl::DIFFERENT_FROM),
        _ => None,
    }
}
