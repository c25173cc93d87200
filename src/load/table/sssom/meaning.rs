//! The axiom that a mapping states, given its predicate and the kinds of entity that it maps.

use crate::error::{Fault, excerpt};
use crate::load::table::terms::Terms;
use crate::load::table::triples;
use crate::owl::Construct::{self, Class, DataProperty, NamedIndividual, ObjectProperty};
use crate::owl::Term;
use crate::owl::vocab::{owl, rdf, rdfs, skos};
use crate::syntax::lexer::Token;
use crate::syntax::parser::Scope;

/// What `subject_type` or `object_type` says.
#[derive(Clone, Copy, PartialEq)]
pub enum EntityType {
    /// The ontology decides; a new name is a class.
    Open,
    Is(Construct),
    /// No axiom of OWL 2 EL on objects maps these. The text reads on from "rows".
    Unusable(&'static str),
}

const LITERALS: EntityType = EntityType::Unusable("that map a literal");
const DATA_PROPERTIES: EntityType = EntityType::Unusable("that map a data property");

/// Each value of the specification, and its name in `match_term_type` before version 1.0.
const TYPES: [(&str, &str, EntityType); 12] = [
    ("owl class", "ClassMatch", EntityType::Is(Class)),
    ("rdfs class", "", EntityType::Is(Class)),
    (
        "owl object property",
        "ObjectPropertyMatch",
        EntityType::Is(ObjectProperty),
    ),
    ("rdf property", "", EntityType::Is(ObjectProperty)),
    (
        "owl named individual",
        "IndividualMatch",
        EntityType::Is(NamedIndividual),
    ),
    ("skos concept", "ConceptMatch", EntityType::Open),
    ("rdfs resource", "", EntityType::Open),
    ("rdfs literal", "TermMatch", LITERALS),
    ("owl data property", "DataPropertyMatch", DATA_PROPERTIES),
    (
        "owl annotation property",
        "",
        EntityType::Unusable("that map an annotation property"),
    ),
    (
        "rdfs datatype",
        "",
        EntityType::Unusable("that map a datatype"),
    ),
    (
        "composed entity expression",
        "",
        EntityType::Unusable("that map a composed entity"),
    ),
];

impl EntityType {
    /// `owl class`, or the `owl:Class` that it stands for.
    /// None for a value that the specification lacks.
    pub fn named(text: &str) -> Option<Self> {
        if text.is_empty() {
            return Some(Self::Open);
        }
        let letters = |text: &str| text.replace([' ', ':', '_'], "").to_lowercase();
        let wanted = letters(text.strip_prefix("sssom:").unwrap_or(text));
        TYPES
            .iter()
            .find(|(name, old, _)| letters(name) == wanted || *old == text)
            .map(|&(.., meant)| meant)
    }
}

/// An axiom, or why there is none.
pub enum Meaning {
    Axiom(Term),
    /// The text reads on from "rows".
    Unused(String),
}

/// The kinds of entity that one end of a mapping may be.
fn kinds(name: Token, stated: EntityType, terms: &mut Terms) -> Vec<Construct> {
    let all = [Class, ObjectProperty, NamedIndividual, DataProperty];
    let known: Vec<_> = all
        .into_iter()
        .filter(|&kind| terms.is(name, kind))
        .collect();
    match stated {
        EntityType::Is(ObjectProperty) if known == [DataProperty] => known,
        EntityType::Is(kind) => vec![kind],
        _ if known.is_empty() => all.into(),
        _ => known,
    }
}

/// The types that release 0.1 gave both ends of a SKOS match: the first kind that either has. It
/// read an inclusion of individuals as one of classes.
pub fn types_in_version_1(
    [subject, predicate, object]: [&str; 3],
    terms: &mut Terms,
) -> [EntityType; 2] {
    let kinds: &[Construct] = match predicate {
        skos::EXACT_MATCH => &[Class, ObjectProperty, NamedIndividual],
        skos::BROAD_MATCH | skos::NARROW_MATCH => &[Class, ObjectProperty],
        _ => {
            return needed_by(predicate)
                .map_or([EntityType::Open; 2], |needed| needed.map(EntityType::Is));
        }
    };
    let kind = kinds.iter().find(|&&kind| {
        [subject, object]
            .into_iter()
            .any(|end| terms.is(Token::Iri(end), kind))
    });
    [EntityType::Is(*kind.unwrap_or(&Class)); 2]
}

/// The kinds of entity that a predicate relates, if it states an axiom.
fn needed_by(predicate: &str) -> Option<[Construct; 2]> {
    if predicate == rdf::TYPE {
        Some([NamedIndividual, Class])
    } else {
        triples::kinds_of(predicate)
    }
}

/// `written` is the predicate as the table spells it.
pub fn of(
    [subject, predicate, object]: [&str; 3],
    written: &str,
    types: [EntityType; 2],
    terms: &mut Terms,
) -> Result<Meaning, Fault> {
    let unused = |reason: String| Ok(Meaning::Unused(reason));
    let mut subject = Token::Iri(subject);
    let mut object = Token::Iri(object);
    let subject_kinds = kinds(subject, types[0], terms);
    let object_kinds = kinds(object, types[1], terms);
    let shared = subject_kinds
        .into_iter()
        .find(|kind| object_kinds.contains(kind));
    let meant = match (predicate, shared) {
        (skos::EXACT_MATCH, Some(Class)) => owl::EQUIVALENT_CLASS,
        (skos::EXACT_MATCH, Some(ObjectProperty)) => owl::EQUIVALENT_PROPERTY,
        (skos::EXACT_MATCH, Some(NamedIndividual)) => owl::SAME_AS,
        (skos::BROAD_MATCH | skos::NARROW_MATCH, Some(Class)) => rdfs::SUB_CLASS_OF,
        (skos::BROAD_MATCH | skos::NARROW_MATCH, Some(ObjectProperty)) => rdfs::SUB_PROPERTY_OF,
        (_, Some(DataProperty)) => return unused("that map a data property".into()),
        (skos::EXACT_MATCH | skos::BROAD_MATCH | skos::NARROW_MATCH, None) => {
            return unused("that map entities of different kinds".into());
        }
        (skos::BROAD_MATCH | skos::NARROW_MATCH, _) => {
            return unused(format!("with {} between individuals", excerpt(written)));
        }
        (other, _) => other,
    };
    let Some(needed) = needed_by(meant) else {
        return unused(format!("with {}, which states no axiom", excerpt(written)));
    };
    if types
        .iter()
        .zip(needed)
        .any(|(&stated, needed)| ![EntityType::Open, EntityType::Is(needed)].contains(&stated))
    {
        return unused(format!(
            "whose entity types do not suit {}",
            excerpt(written)
        ));
    }
    if predicate == skos::NARROW_MATCH {
        std::mem::swap(&mut subject, &mut object);
    }
    match triples::built_in(subject, meant, object, terms) {
        Some(axiom) => axiom.map(Meaning::Axiom),
        None => unused(format!("with {}, which states no axiom", excerpt(written))),
    }
}
