//! The axiom that a subject, a predicate and an object stand for.

use crate::error::{Fault, excerpt};
use crate::owl::Construct::{self, *};
use crate::owl::mapping::BINARY_AXIOMS;
use crate::owl::vocab::{self, rdf, skos};
use crate::owl::{Slot, Term};
use crate::syntax::lexer::Token;
use crate::syntax::parser::Scope;

/// A cell holds one name, so a label needs no quotes.
pub fn name(cell: &str) -> Token<'_> {
    let between = |open, close| {
        cell.strip_prefix(open)
            .and_then(|cell: &str| cell.strip_suffix(close))
    };
    between('<', '>')
        .map(Token::Iri)
        .or(between('\'', '\'').map(Token::Label))
        .unwrap_or(Token::Word(cell))
}

fn node<const N: usize>(
    construct: Construct,
    names: [Token; N],
    scope: &mut impl Scope,
) -> Result<Term, Fault> {
    let argument = |(position, name)| {
        scope
            .iri(name, construct.slot(position).unwrap_or(Slot::Iri))
            .map(Term::Iri)
    };
    Term::checked(
        construct,
        names
            .into_iter()
            .enumerate()
            .map(argument)
            .collect::<Result<_, _>>()?,
    )
}

/// The kinds of entity that a predicate of RDFS or OWL relates, if it states an axiom.
pub fn kinds_of(predicate: &str) -> Option<[Construct; 2]> {
    let &(construct, ..) = BINARY_AXIOMS
        .iter()
        .find(|(_, spelling, _)| *spelling == predicate)?;
    Some([0, 1].map(|position| {
        construct
            .slot(position)
            .and_then(Slot::entity)
            .unwrap_or(Class)
    }))
}

/// The axiom, if the predicate is one that RDF, RDFS or OWL defines.
pub fn built_in(
    subject: Token,
    predicate: &str,
    object: Token,
    scope: &mut impl Scope,
) -> Option<Result<Term, Fault>> {
    if predicate == rdf::TYPE {
        return Some(node(ClassAssertion, [object, subject], scope));
    }
    let &(construct, ..) = BINARY_AXIOMS
        .iter()
        .find(|(_, spelling, _)| *spelling == predicate)?;
    Some(node(construct, [subject, object], scope))
}

pub fn axiom(
    [subject, predicate, object]: [&str; 3],
    scope: &mut impl Scope,
) -> Result<Term, Fault> {
    let (subject, property, object) = (name(subject), name(predicate), name(object));
    let is_property = scope.is(property, ObjectProperty);
    let keyword = |(_, iri, word): &&(Construct, &str, &str)| {
        word.eq_ignore_ascii_case(predicate) || iri.ends_with(&format!("#{predicate}"))
    };
    let iri = match predicate {
        _ if is_property => String::new(),
        "a" | "type" | "Type" => rdf::TYPE.into(),
        "is_a" => vocab::rdfs::SUB_CLASS_OF.into(),
        _ => match scope.iri(property, Slot::Iri) {
            Ok(iri) => iri.to_string(),
            Err(_) => BINARY_AXIOMS
                .iter()
                .find(keyword)
                .map_or(String::new(), |(_, iri, _)| iri.to_string()),
        },
    };
    if let Some(axiom) = built_in(subject, &iri, object, scope) {
        return axiom;
    }
    if vocab::is_reserved(&iri) || iri.starts_with(skos::NS) {
        let help = "use rdfs:subClassOf, owl:equivalentClass, owl:disjointWith, rdf:type or an object property";
        return Err(Fault::new(format!(
            "the predicate {} states no axiom",
            excerpt(predicate)
        ))
        .help(help));
    }
    let mut is_individual = |name| scope.is(name, NamedIndividual) && !scope.is(name, Class);
    let (from_individual, to_individual) = (is_individual(subject), is_individual(object));
    if from_individual && to_individual {
        return node(ObjectPropertyAssertion, [property, subject, object], scope);
    }
    let restriction = node(
        if to_individual {
            ObjectHasValue
        } else {
            ObjectSomeValuesFrom
        },
        [property, object],
        scope,
    )?;
    Ok(if from_individual {
        Term::Node(
            ClassAssertion,
            vec![
                restriction,
                Term::Iri(scope.iri(subject, Slot::Individual)?),
            ],
        )
    } else {
        Term::Node(
            SubClassOf,
            vec![Term::Iri(scope.iri(subject, Slot::Class)?), restriction],
        )
    })
}
