//! Writes RDF/XML.

use std::io;

use crate::owl::prefixes::customary_name;
use crate::owl::vocab::{owl, rdf};
use crate::owl::{Prefixes, Term};
use crate::syntax::escape::{blank_label, escape_xml};

/// The namespaces of one element: the root's, and those that it must declare itself.
struct Namespaces<'a> {
    root: &'a Prefixes,
    own: Prefixes,
}

impl Namespaces<'_> {
    fn prefix(&mut self, namespace: &str) -> String {
        let known = self
            .own
            .iter()
            .chain(self.root.iter())
            .find(|&(prefix, known)| known == namespace && !prefix.is_empty());
        known
            .map(|(prefix, _)| prefix.to_owned())
            .unwrap_or_else(|| {
                let candidates = customary_name(namespace)
                    .map(String::from)
                    .into_iter()
                    .chain((1..).map(|number| format!("ns{number}")));
                let is_free = |candidate: &String| {
                    self.own
                        .iter()
                        .chain(self.root.iter())
                        .all(|(prefix, _)| prefix != candidate)
                };
                let prefix = candidates.into_iter().find(is_free).unwrap_or_default();
                self.own.insert(&prefix, namespace);
                prefix
            })
    }

    fn name(&mut self, iri: &str) -> io::Result<String> {
        let start = iri
            .trim_end_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c))
            .len();
        let local = iri[start..].trim_start_matches(|c: char| !c.is_alphabetic() && c != '_');
        if local.is_empty() {
            let cause = format!("RDF/XML has no name for the property <{iri}>; write Turtle");
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        Ok(format!(
            "{}:{local}",
            self.prefix(&iri[..iri.len() - local.len()])
        ))
    }

    /// The attribute that names a node: `role` for an IRI.
    fn reference(&mut self, node: &Term, role: &str) -> io::Result<String> {
        Ok(match node {
            Term::Iri(iri) => format!(" {}:{role}=\"{}\"", self.prefix(rdf::NS), escape_xml(iri)?),
            Term::Blank(label) if !label.is_empty() => {
                format!(
                    " {}:nodeID=\"{}\"",
                    self.prefix(rdf::NS),
                    blank_label(label)
                )
            }
            _ => String::new(),
        })
    }
}

fn declarations(prefixes: &Prefixes, separator: &str) -> io::Result<String> {
    let declare = |(prefix, namespace): (&str, &str)| {
        Ok(format!(
            "{separator}xmlns{}{prefix}=\"{}\"",
            if prefix.is_empty() { "" } else { ":" },
            escape_xml(namespace)?
        ))
    };
    prefixes.iter().map(declare).collect()
}

/// Triples with one subject.
pub fn description(triples: &[[Term; 3]], prefixes: &Prefixes) -> io::Result<String> {
    let mut namespaces = Namespaces {
        root: prefixes,
        own: Prefixes::default(),
    };
    let [subject, predicate, object] = &triples[0];
    let class = object
        .as_iri()
        .filter(|class| predicate.as_iri() == Some(rdf::TYPE) && class.starts_with(owl::NS));
    let name = namespaces.name(class.unwrap_or(&format!("{}Description", rdf::NS)))?;
    let mut inside = String::new();
    for [_, predicate, object] in &triples[usize::from(class.is_some())..] {
        let property = namespaces.name(predicate.as_iri().unwrap_or_default())?;
        inside += &match object.as_literal() {
            None => format!(
                "        <{property}{}/>\n",
                namespaces.reference(object, "resource")?
            ),
            Some(literal) => {
                let kind = match &literal.datatype {
                    Some(datatype) => {
                        namespaces.reference(&Term::Iri(datatype.clone()), "datatype")?
                    }
                    None if literal.language.is_empty() => String::new(),
                    None => format!(" xml:lang=\"{}\"", escape_xml(&literal.language)?),
                };
                format!(
                    "        <{property}{kind}>{}</{property}>\n",
                    escape_xml(&literal.text)?
                )
            }
        };
    }
    let opening = format!(
        "    <{name}{}{}",
        namespaces.reference(subject, "about")?,
        declarations(&namespaces.own, " ")?
    );
    Ok(if inside.is_empty() {
        opening + "/>\n"
    } else {
        format!("{opening}>\n{inside}    </{name}>\n")
    })
}

pub fn opening(prefixes: &Prefixes) -> io::Result<String> {
    Ok(format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF{}>\n",
        declarations(prefixes, "\n    ")?
    ))
}
