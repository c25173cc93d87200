//! Statements as lines of OBO, in forms that the OWL API and pronto both read.

use super::annotations::property_of;
use super::outline::Outline;
use crate::owl::Construct::*;
use crate::owl::prefixes::is_plain_name;
use crate::owl::vocab::{self, ep, obo_in_owl, xsd};
use crate::owl::{Annotation, Prefixes, Statement, Term};
use crate::syntax::functional;

/// The tag under which a header holds axioms in functional syntax.
pub const OWL_AXIOMS: &str = "owl-axioms";

/// What must be escaped outside quotes.
const SIGNS: &str = "\\\"!{}";

/// The header of a new file.
pub fn header(iri: Option<&str>, idspaces: Option<&Prefixes>) -> String {
    let mut text = String::from("format-version: 1.4\n");
    for (prefix, namespace) in idspaces.into_iter().flat_map(Prefixes::iter) {
        text += &format!("idspace: {prefix} {}\n", escape(namespace, SIGNS));
    }
    if let Some(iri) = iri {
        text += &format!("ontology: {}\n", escape(iri, SIGNS));
    }
    text
}

/// What stands before and after the axioms of a new `owl-axioms` line.
pub fn envelope() -> [String; 2] {
    let opening = format!(
        "Prefix(ep:=<{}>)\nPrefix(xsd:=<{}>)\nOntology(\n",
        ep::NS,
        xsd::NS
    );
    [opening, ")".into()]
}

/// The statements in functional syntax, for the inside of [`envelope`].
pub fn embedded(statements: impl Iterator<Item = Statement>) -> String {
    let mut prefixes = Prefixes::default();
    prefixes.insert("ep", ep::NS);
    prefixes.insert("xsd", xsd::NS);
    statements
        .map(|statement| functional::statement(&statement, &prefixes))
        .collect()
}

/// The header's line for a document in functional syntax, without a line end.
pub fn owl_axioms(document: &str) -> String {
    format!("{OWL_AXIOMS}: {}", escape(document, SIGNS))
}

/// The comment on the id of a stanza that holds nothing but what a run generated.
pub fn stanza_comment(title: &str) -> String {
    format!("! added for {title}")
}

fn escape(text: &str, signs: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            // OBO has no escape for a carriage return.
            '\n' | '\r' => escaped.push_str("\\n"),
            '\t' => escaped.push_str("\\t"),
            _ if signs.contains(c) => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    escaped
}

fn quote(text: &str) -> String {
    format!("\"{}\"", escape(text, "\\\""))
}

/// The clause that says this, with the IRI of the stanza that it belongs in. None if OBO has none.
pub fn clause<'s>(statement: &'s Statement, outline: &Outline) -> Option<(&'s str, String)> {
    let (subject, tag, value) = match &statement.arguments[..] {
        [property, subject, value] if statement.construct == AnnotationAssertion => {
            let value = format!("{} {}", property.as_iri()?, property_value(value, outline)?);
            (subject, "property_value", value)
        }
        [first, second] => logical(statement, first, second, outline)?,
        _ => return None,
    };

    let qualifiers = statement
        .annotations
        .iter()
        .map(|annotation| qualifier(annotation, outline))
        .collect::<Option<Vec<_>>>()?;
    let line = if qualifiers.is_empty() {
        format!("{tag}: {value}\n")
    } else {
        format!("{tag}: {value} {{{}}}\n", qualifiers.join(", "))
    };
    Some((subject.as_iri()?, line))
}

/// The subject, tag and value of an axiom about two things. Tags that a stanza may have only once,
/// or whose clauses add up to one axiom, are never used: they would clash with the file's own.
fn logical<'s>(
    statement: &Statement,
    first: &'s Term,
    second: &'s Term,
    outline: &Outline,
) -> Option<(&'s Term, &'static str, String)> {
    let id = |term: &Term| outline.id(term.as_iri().filter(|iri| !vocab::is_reserved(iri))?);
    let lesser = first.min(second);
    let greater = first.max(second);

    Some(match (statement.construct, second.as_node()) {
        (SubClassOf | SubObjectPropertyOf, None) => (first, "is_a", id(second)?),
        (SubClassOf, Some((ObjectSomeValuesFrom, [relation, filler])))
            if outline.is_plain_relation(relation.as_iri()?) =>
        {
            let value = format!("{} {}", id(relation)?, id(filler)?);
            (first, "relationship", value)
        }
        (EquivalentClasses, _) => (lesser, "equivalent_to", id(greater)?),
        (DisjointClasses, _) => (lesser, "disjoint_from", id(greater)?),
        _ => return None,
    })
}

fn property_value(value: &Term, outline: &Outline) -> Option<String> {
    match value {
        Term::Iri(iri) => {
            let as_text = || format!("{} xsd:anyURI", quote(iri));
            Some(outline.id(iri).unwrap_or_else(as_text))
        }
        Term::Literal(literal) if literal.datatype.is_none() && literal.language.is_empty() => {
            Some(format!("{} xsd:string", quote(&literal.text)))
        }
        _ => None,
    }
}

fn qualifier(annotation: &Annotation, outline: &Outline) -> Option<String> {
    if !annotation.annotations.is_empty() {
        return None;
    }

    let property = &*annotation.property;
    let key = match property.strip_prefix(obo_in_owl::NS) {
        Some(name) if is_plain_name(name) && property_of(name) == property => name,
        _ if property.starts_with(ep::NS) => property,
        _ => return None,
    };
    let value = match &annotation.value {
        Term::Iri(iri) => quote(outline.id(iri).as_deref().unwrap_or(iri)),
        Term::Literal(literal) if literal.language.is_empty() => quote(&literal.text),
        _ => return None,
    };
    Some(format!("{key}={value}"))
}
