//! IRIs, language tags and labels that one syntax lets through, but the parsers of another refuse.

use std::sync::Arc;

use super::escape::blank_label;
use crate::owl::{Annotation, Statement, Syntax, Term};

/// The IRI with its illegal characters percent-encoded; None if it is legal, or if the syntax does
/// not mind.
pub fn iri(iri: &str, syntax: Syntax) -> Option<Arc<str>> {
    let is_plain = |byte: &u8| byte.is_ascii() && !b"{}|^`[]%#\x7f".contains(byte);
    let (path, fragment) = iri.split_at(iri.find('#').map_or(iri.len(), |hash| hash + 1));
    let before_hash = path.strip_suffix('#').unwrap_or(path);
    let all_plain = |text: &str| text.as_bytes().iter().all(is_plain);
    let takes_anything = matches!(syntax, Syntax::Functional | Syntax::Manchester);
    if takes_anything || all_plain(before_hash) && all_plain(fragment) {
        return None;
    }

    let is_odd = |c: char| c.is_whitespace() || c.is_control();
    if oxiri::IriRef::parse(iri).is_ok() && !iri.contains(is_odd) {
        return None;
    }

    let mut mended = String::new();
    for (at, c) in iri.char_indices() {
        let is_legal = match c {
            '#' => at < path.len(),
            '%' => iri
                .as_bytes()
                .get(at + 1..at + 3)
                .is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit)),
            _ if c.is_ascii() => is_plain(&(c as u8)),
            _ => !is_odd(c) && oxiri::IriRef::parse(c.to_string()).is_ok(),
        };
        if is_legal {
            mended.push(c);
        } else {
            mended.extend(c.to_string().bytes().map(|byte| format!("%{byte:02X}")));
        }
    }
    (mended != iri).then(|| mended.into())
}

/// A tag such as `en_US` as `en-US`; one that is past that help, as a private one.
fn language(tag: &str) -> Option<String> {
    let is_part = |part: &str| {
        (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let is_legal = |tag: &str| {
        tag.split('-').all(is_part)
            && tag
                .bytes()
                .take_while(|&byte| byte != b'-')
                .all(|byte| byte.is_ascii_alphabetic())
    };
    if tag.is_empty() || is_legal(tag) {
        return None;
    }

    let parts = tag
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|part| !part.is_empty());
    let joined = parts
        .map(|part| &part[..part.len().min(8)])
        .collect::<Vec<_>>()
        .join("-");
    Some(if joined.is_empty() || is_legal(&joined) {
        joined
    } else {
        format!("x-{joined}")
    })
}

/// None if the term can be written as it is.
pub fn term(original: &Term, syntax: Syntax) -> Option<Term> {
    match original {
        Term::Iri(text) => iri(text, syntax).map(Term::Iri),
        Term::Blank(label) => {
            let is_plain = label
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
            (!is_plain).then(|| Term::Blank(blank_label(label).into()))
        }
        Term::Literal(literal) => match &literal.datatype {
            Some(datatype) => {
                iri(datatype, syntax).map(|datatype| Term::typed(&literal.text, &datatype))
            }
            None => language(&literal.language).map(|tag| Term::tagged(&literal.text, &tag)),
        },
        Term::Node(construct, arguments) => {
            terms(arguments, syntax).map(|all| Term::Node(*construct, all))
        }
        Term::Number(_) => None,
    }
}

/// None if each item can stay as it is.
fn each<T: Clone>(items: &[T], mend: impl Fn(&T) -> Option<T>) -> Option<Vec<T>> {
    let mut mended: Option<Vec<T>> = None;
    for (at, item) in items.iter().enumerate() {
        if let Some(better) = mend(item) {
            mended.get_or_insert_with(|| items.to_vec())[at] = better;
        }
    }
    mended
}

fn terms(terms: &[Term], syntax: Syntax) -> Option<Vec<Term>> {
    each(terms, |it| term(it, syntax))
}

pub fn annotations(all: &[Annotation], syntax: Syntax) -> Option<Vec<Annotation>> {
    each(all, |it| annotation(it, syntax))
}

fn annotation(original: &Annotation, syntax: Syntax) -> Option<Annotation> {
    let property = iri(&original.property, syntax);
    let value = term(&original.value, syntax);
    let inner = annotations(&original.annotations, syntax);
    if property.is_none() && value.is_none() && inner.is_none() {
        return None;
    }

    Some(Annotation {
        property: property.unwrap_or_else(|| original.property.clone()),
        value: value.unwrap_or_else(|| original.value.clone()),
        annotations: inner.unwrap_or_else(|| original.annotations.clone()),
        line: original.line,
    })
}

pub fn statement(original: &Statement, syntax: Syntax) -> Option<Statement> {
    let arguments = terms(&original.arguments, syntax);
    let annotations = annotations(&original.annotations, syntax);
    if arguments.is_none() && annotations.is_none() {
        return None;
    }

    Some(Statement {
        arguments: arguments.unwrap_or_else(|| original.arguments.clone()),
        annotations: annotations.unwrap_or_else(|| original.annotations.clone()),
        ..*original
    })
}
