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

/// The type of the node of a class expression or a data range.
fn class_of(construct: Construct) -> &'static str {
    if construct.sort() == Slot::Class {
        owl::CLASS
    } else {
        rdfs::DATATYPE
    }
}

/// The type of an expression's node, and the predicates that lead to its first arguments.
fn pattern(
    construct: Construct,
    arity: usize,
) -> Option<(Option<&'static str>, Vec<&'static str>)> {
    for (on_objects, on_data, predicate, _) in RESTRICTIONS {
        if construct == on_objects || construct == on_data {
            return Some((Some(owl::RESTRICTION), vec![owl::ON_PROPERTY, predicate]));
        }
    }
    for (on_objects, on_data, [plain, qualified], _) in CARDINALITIES {
        let qualifier = match construct {
            _ if construct == on_objects => owl::ON_CLASS,
            _ if construct == on_data => owl::ON_DATA_RANGE,
            _ => continue,
        };
        let count = if arity == 2 { plain } else { qualified };
        return Some((
            Some(owl::RESTRICTION),
            vec![count, owl::ON_PROPERTY, qualifier],
        ));
    }
    if let Some(&(_, class, predicates)) = ATOMS.iter().find(|(atom, ..)| *atom == construct) {
        return Some((Some(class), predicates.to_vec()));
    }

    let (class, predicate) = match construct {
        ObjectHasSelf => (Some(owl::RESTRICTION), owl::ON_PROPERTY),
        ObjectComplementOf => (Some(owl::CLASS), owl::COMPLEMENT_OF),
        DataComplementOf => (Some(rdfs::DATATYPE), owl::DATATYPE_COMPLEMENT_OF),
        DatatypeRestriction => (Some(rdfs::DATATYPE), owl::ON_DATATYPE),
        ObjectInverseOf => (None, owl::INVERSE_OF),
        _ => return None,
    };
    Some((class, vec![predicate]))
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
        let label = match &self.stem {
            Some(stem) => format!("{stem}{}", self.blanks),
            None => String::new(),
        };
        let node = Term::Blank(label.into());

        if let Some(class) = class {
            self.add(&node, rdf::TYPE, Term::iri(class));
        }
        for (predicate, object) in properties {
            self.add(&node, predicate, object);
        }
        node
    }

    fn list(&mut self, members: &[Term], class: Option<&str>) -> Term {
        let mut rest = Term::iri(rdf::NIL);
        for member in members.iter().rev() {
            let first = self.node(member);
            rest = self.blank(class, [(rdf::FIRST, first), (rdf::REST, rest)]);
        }
        rest
    }

    /// Each predicate, with the node of the argument at its position.
    fn properties<'a>(
        &mut self,
        predicates: &[&'a str],
        arguments: &[Term],
    ) -> Vec<(&'a str, Term)> {
        let pairs = predicates.iter().zip(arguments);
        pairs
            .map(|(&predicate, argument)| (predicate, self.node(argument)))
            .collect()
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

        let is_spelt = |&&(on_classes, on_data, _): &&_| [on_classes, on_data].contains(&construct);
        if let Some(&(.., operator)) = SET_OPERATORS.iter().find(is_spelt) {
            let members = self.list(arguments, None);
            return self.blank(Some(class_of(construct)), [(operator, members)]);
        }

        if let Some((class, predicates)) = pattern(construct, arguments.len()) {
            let mut properties = self.properties(&predicates, arguments);
            properties.extend(self.last_property(construct, arguments));
            return self.blank(class, properties);
        }

        match construct {
            FacetRestriction => {
                let facet = arguments[0].as_iri().unwrap_or_default();
                self.blank(None, [(facet, arguments[1].clone())])
            }
            Variable => {
                self.add(&arguments[0], rdf::TYPE, Term::iri(swrl::VARIABLE));
                arguments[0].clone()
            }
            Body | Head => self.list(arguments, Some(swrl::ATOM_LIST)),
            _ => self.list(arguments, None),
        }
    }

    /// What the node of an expression has beyond its [`pattern`].
    fn last_property(
        &mut self,
        construct: Construct,
        arguments: &[Term],
    ) -> Option<(&'static str, Term)> {
        match construct {
            ObjectHasSelf => Some((owl::HAS_SELF, Term::typed("true", xsd::BOOLEAN))),
            DatatypeRestriction => Some((owl::WITH_RESTRICTIONS, self.list(&arguments[1..], None))),
            BuiltInAtom => Some((swrl::ARGUMENTS, self.list(&arguments[1..], None))),
            _ => None,
        }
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
        for annotation in annotations {
            let property = Term::Iri(annotation.property.clone());
            let triple = [node.clone(), property, annotation.value.clone()];
            self.annotated(triple, owl::ANNOTATION, &annotation.annotations);
        }
    }

    pub fn header(mut self, document: &Document) -> Vec<[Term; 3]> {
        let node = document
            .iri
            .clone()
            .map_or_else(|| self.blank(None, []), Term::Iri);
        self.add(&node, rdf::TYPE, Term::iri(owl::ONTOLOGY));

        if let Some(version) = &document.version {
            self.add(&node, owl::VERSION_IRI, Term::iri(version));
        }
        for (import, _) in &document.imports {
            self.add(&node, owl::IMPORTS, Term::iri(import));
        }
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
    fn axiom_node(&mut self, statement: &Statement) -> Option<Term> {
        let Statement {
            construct,
            arguments,
            ..
        } = statement;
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
        let properties = self.properties(&predicates, arguments);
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
                None => return self.pairs(construct, arguments),
            },
        };
        vec![[self.node(subject), Term::iri(predicate), object]]
    }

    /// Relates each argument to the next, or a lone one to itself.
    fn pairs(&mut self, construct: Construct, arguments: &[Term]) -> Vec<[Term; 3]> {
        let (_, predicate, _) = BINARY_AXIOMS
            .iter()
            .find(|(known, ..)| *known == construct)
            .expect("every other axiom relates its arguments");

        let mut nodes: Vec<_> = arguments.iter().map(|it| self.node(it)).collect();
        if let [only] = &nodes[..] {
            nodes.push(only.clone());
        }
        nodes
            .windows(2)
            .map(|pair| [pair[0].clone(), Term::iri(predicate), pair[1].clone()])
            .collect()
    }
}
