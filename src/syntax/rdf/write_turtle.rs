//! Writes Turtle and N-Triples, in a spelling so plain that the OWL API's parser reads it too.

use crate::owl::vocab::rdf;
use crate::owl::{Prefixes, Term};
use crate::syntax::escape::blank_label;

fn spell(term: &Term, prefixes: &Prefixes) -> String {
    match term {
        Term::Blank(label) if label.is_empty() => "[]".into(),
        Term::Blank(label) => format!("_:{}", blank_label(label)),
        Term::Literal(literal) => {
            let quoted = oxrdf::LiteralRef::new_simple_literal(&literal.text);
            format!(
                "{quoted}{}",
                literal.suffix(|datatype| prefixes.spell(datatype))
            )
        }
        _ => term.functional(prefixes),
    }
}

pub fn line(triple: &[Term; 3]) -> String {
    triple
        .each_ref()
        .map(|term| spell(term, &Prefixes::default()))
        .join(" ")
        + " .\n"
}

/// Triples with one subject.
pub fn statement(triples: &[[Term; 3]], prefixes: &Prefixes) -> String {
    let pair = |[_, predicate, object]: &[Term; 3]| {
        let predicate = if predicate.as_iri() == Some(rdf::TYPE) {
            "a".into()
        } else {
            spell(predicate, prefixes)
        };
        format!("{predicate} {}", spell(object, prefixes))
    };
    let pairs: Vec<_> = triples.iter().map(pair).collect();
    let pairs = pairs.join(" ;\n    ");

    let subject = spell(&triples[0][0], prefixes);
    if subject == "[]" {
        format!("[ {pairs} ] .\n")
    } else {
        format!("{subject} {pairs} .\n")
    }
}

pub fn opening(prefixes: &Prefixes) -> String {
    prefixes
        .iter()
        .map(|(prefix, namespace)| format!("@prefix {prefix}: <{namespace}> .\n"))
        .collect()
}
