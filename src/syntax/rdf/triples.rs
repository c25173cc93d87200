//! OWL 2's mapping from axioms to RDF triples, and SWRL's.

use crate::owl::Construct::{self, *};
use crate::owl::mapping::{
    ATOMS, BINARY_AXIOMS, CARDINALITIES, CHARACTERISTICS, ENTITIES, MEMBER_AXIOMS, RESTRICTIONS,
    SET_OPERATORS,
};
use crate::owl::vocab::{owl, rdf, rdfs, swrl, xsd};
use crate::owl::{Annotation, Document, Slot, Statement, Term};

pub struct Mapper {
    /// What the labels of blank nodes begin with.
    stem: Option<String>,
    blanks: usize,
    triples: Vec<[Term; 3]>,
}

fn type_of(entity: Construct) -> &'static str {
    ENTITIES
        .iter()
        .find(|(kind, ..)| *kind == entity)
        .map_or(owl::CLASS, |(_, class, _)| class)
}

impl Mapper {
    pub fn labelled(stem: String) -> Self {
        Self {
            stem: Some(stem),
            blanks: 0,
            triples: Vec::new(),
        }
    }

    /// For a statement that needs one blank node, to which nothing refers.
    pub fn unlabelled() -> Self {
        Self {
            stem: None,
            blanks: 0,
            triples: Vec::new(),
        }
    }

    fn add(&mut self, subject: &Term, predicate: &str, object: Term) {
        self.triples
            .push([subject.clone(), Term::iri(predicate), object]);
    }

    /// A new blank node with these triples.
    fn blank<'a>(
        &mut self,
        class: Option<&str>,
        properties: impl IntoIterator<Item = (&'a str, Term)>,
    ) -> Term {
        self.blanks += 1;
        let node = Term::Blank(
            self.stem
                .as_ref()
                .map_or(String::new(), |stem| format!("{stem}{}", self.blanks))
                .into(),
        );
        class
            .into_iter()
            .for_each(|class| self.add(&node, rdf::TYPE, Term::iri(class)));
        properties
            .into_iter()
            .for_each(|(predicate, object)| self.add(&node, predicate, object));
        node
    }

    fn list(&mut self, members: &[Term], class: Option<&str>) -> Term {
        members
            .iter()
            .rev()
            .fold(Term::iri(rdf::NIL), |rest, member| {
                let first = self.node(member);
                self.blank(class, [(rdf::FIRST, first), (rdf::REST, rest)])
            })
    }

    /// The node that stands for an expression.
    fn node(&mut self, term: &Term) -> Term {
        let (construct, arguments) = match term {
            Term::Node(construct, arguments) => (*construct, &arguments[..]),
            Term::Number(number) => {
                return Term::typed(number.to_string(), xsd::NON_NEGATIVE_INTEGER);
            }
            _ => return term.clone(),
        };
        let class = if construct.sort() == Slot::Class {
            owl::CLASS
        } else {
            rdfs::DATATYPE
        };
        let is_either = |a: Construct, b: Construct| construct == a || construct == b;
        if let Some(&(.., operator)) = SET_OPERATORS.iter().find(|row| is_either(row.0, row.1)) {
            let members = self.list(arguments, None);
            return self.blank(Some(class), [(operator, members)]);
        }
        let qualifier = if construct.slot(1) == Some(Slot::DataProperty) {
            owl::ON_DATA_RANGE
        } else {
            owl::ON_CLASS
        };
        let restriction = RESTRICTIONS
            .iter()
            .find(|row| is_either(row.0, row.1))
            .map(|row| vec![owl::ON_PROPERTY, row.2]);
        let counted = CARDINALITIES.iter().find(|row| is_either(row.0, row.1));
        let counted =
            counted.map(|row| vec![row.2[arguments.len() - 2], owl::ON_PROPERTY, qualifier]);
        let (class, predicates) = match (
            construct,
            restriction.or(counted),
            ATOMS.iter().find(|row| row.0 == construct),
        ) {
            (_, Some(predicates), _) => (Some(owl::RESTRICTION), predicates),
            (.., Some(&(_, class, predicates))) => (Some(class), predicates.to_vec()),
            (ObjectHasSelf, ..) => (Some(owl::RESTRICTION), vec![owl::ON_PROPERTY]),
            (ObjectComplementOf, ..) => (Some(class), vec![owl::COMPLEMENT_OF]),
            (DataComplementOf, ..) => (Some(class), vec![owl::DATATYPE_COMPLEMENT_OF]),
            (DatatypeRestriction, ..) => (Some(class), vec![owl::ON_DATATYPE]),
            (ObjectInverseOf, ..) => (None, vec![owl::INVERSE_OF]),
            (FacetRestriction, ..) => {
                return self.blank(
                    None,
                    [(
                        arguments[0].as_iri().unwrap_or_default(),
                        arguments[1].clone(),
                    )],
                );
            }
            (Variable, ..) => {
                self.add(&arguments[0], rdf::TYPE, Term::iri(swrl::VARIABLE));
                return arguments[0].clone();
            }
            _ => {
                return self.list(
                    arguments,
                    matches!(construct, Body | Head).then_some(swrl::ATOM_LIST),
                );
            }
        };
        let mut properties: Vec<_> = predicates
            .into_iter()
            .zip(arguments)
            .map(|(predicate, argument)| (predicate, self.node(argument)))
            .collect();
        properties.extend(match construct {
            ObjectHasSelf => Some((owl::HAS_SELF, Term::typed("true", xsd::BOOLEAN))),
            DatatypeRestriction => Some((owl::WITH_RESTRICTIONS, self.list(&arguments[1..], None))),
            BuiltInAtom => Some((swrl::ARGUMENTS, self.list(&arguments[1..], None))),
            _ => None,
        });
        self.blank(class, properties)
    }

    /// Adds a triple, and a node of the class `reification` that carries its annotations.
    fn annotated(
        &mut self,
        [subject, predicate, object]: [Term; 3],
        reification: &str,
        annotations: &[Annotation],
    ) {
        self.triples
            .push([subject.clone(), predicate.clone(), object.clone()]);
        if !annotations.is_empty() {
            let parts = [
                (owl::ANNOTATED_SOURCE, subject),
                (owl::ANNOTATED_PROPERTY, predicate),
                (owl::ANNOTATED_TARGET, object),
            ];
            let node = self.blank(Some(reification), parts);
            self.annotate(&node, annotations);
        }
    }

    fn annotate(&mut self, node: &Term, annotations: &[Annotation]) {
        for Annotation {
            property,
            value,
            annotations,
            ..
        } in annotations
        {
            self.annotated(
                [node.clone(), Term::Iri(property.clone()), value.clone()],
                owl::ANNOTATION,
                annotations,
            );
        }
    }

    pub fn header(mut self, document: &Document) -> Vec<[Term; 3]> {
        let node = document
            .iri
            .clone()
            .map_or_else(|| self.blank(None, []), Term::Iri);
        self.add(&node, rdf::TYPE, Term::iri(owl::ONTOLOGY));
        document
            .version
            .iter()
            .for_each(|version| self.add(&node, owl::VERSION_IRI, Term::iri(version)));
        document
            .imports
            .iter()
            .for_each(|(import, _)| self.add(&node, owl::IMPORTS, Term::iri(import)));
        self.annotate(&node, &document.annotations);
        self.triples
    }

    pub fn map(mut self, statement: &Statement) -> Vec<[Term; 3]> {
        match self.axiom_node(statement) {
            Some(node) => self.annotate(&node, &statement.annotations),
            None => {
                for triple in self.main_triples(statement.construct, &statement.arguments) {
                    self.annotated(triple, owl::AXIOM, &statement.annotations);
                }
            }
        }
        self.triples
    }

    /// The node of an axiom that takes one to state.
    fn axiom_node(
        &mut self,
        Statement {
            construct,
            arguments,
            ..
        }: &Statement,
    ) -> Option<Term> {
        let negative = |target| vec![owl::ASSERTION_PROPERTY, owl::SOURCE_INDIVIDUAL, target];
        let (class, predicates) = match construct {
            DLSafeRule => (swrl::IMP, vec![swrl::BODY, swrl::HEAD]),
            NegativeObjectPropertyAssertion => (
                owl::NEGATIVE_PROPERTY_ASSERTION,
                negative(owl::TARGET_INDIVIDUAL),
            ),
            NegativeDataPropertyAssertion => (
                owl::NEGATIVE_PROPERTY_ASSERTION,
                negative(owl::TARGET_VALUE),
            ),
            _ => {
                let &(_, class) = MEMBER_AXIOMS
                    .iter()
                    .find(|(known, _)| known == construct && arguments.len() != 2)?;
                let members = self.list(arguments, None);
                return Some(self.blank(Some(class), [(owl::MEMBERS, members)]));
            }
        };
        let properties: Vec<_> = predicates
            .into_iter()
            .zip(arguments)
            .map(|(predicate, argument)| (predicate, self.node(argument)))
            .collect();
        Some(self.blank(Some(class), properties))
    }

    fn main_triples(&mut self, construct: Construct, arguments: &[Term]) -> Vec<[Term; 3]> {
        let (subject, predicate, object) = match (construct, arguments) {
            (Declaration, [Term::Node(kind, entity)]) => {
                (&entity[0], rdf::TYPE, Term::iri(type_of(*kind)))
            }
            (ClassAssertion, [class, individual]) => (individual, rdf::TYPE, self.node(class)),
            (SubObjectPropertyOf, [chain @ Term::Node(ObjectPropertyChain, _), sup]) => {
                (sup, owl::PROPERTY_CHAIN_AXIOM, self.node(chain))
            }
            (DisjointUnion, [class, members @ ..]) => {
                (class, owl::DISJOINT_UNION_OF, self.list(members, None))
            }
            (HasKey, [class, Term::Node(_, objects), Term::Node(_, data)]) => (
                class,
                owl::HAS_KEY,
                self.list(&[&objects[..], data].concat(), None),
            ),
            (ObjectPropertyAssertion, [Term::Node(ObjectInverseOf, inverse), from, to]) => {
                return self
                    .main_triples(construct, &[inverse[0].clone(), to.clone(), from.clone()]);
            }
            (
                ObjectPropertyAssertion | DataPropertyAssertion | AnnotationAssertion,
                [Term::Iri(property), subject, object],
            ) => (subject, &**property, object.clone()),
            _ => match CHARACTERISTICS.iter().find(|row| row.0 == construct) {
                Some((_, class, _)) => (&arguments[0], rdf::TYPE, Term::iri(class)),
                None => {
                    let predicate = BINARY_AXIOMS
                        .iter()
                        .find(|row| row.0 == construct)
                        .expect("every other axiom relates its arguments")
                        .1;
                    let mut nodes: Vec<_> = arguments
                        .iter()
                        .map(|argument| self.node(argument))
                        .collect();
                    nodes.extend((nodes.len() == 1).then(|| nodes[0].clone()));
                    return nodes
                        .windows(2)
                        .map(|pair| [pair[0].clone(), Term::iri(predicate), pair[1].clone()])
                        .collect();
                }
            },
        };
        vec![[self.node(subject), Term::iri(predicate), object]]
    }
}
