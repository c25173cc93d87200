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
    fn declared(&self) -> impl Iterator<Item = (&str, &str)> {
        self.own.iter().chain(self.root.iter())
    }

    /// Declares one if there is none.
    fn prefix(&mut self, namespace: &str) -> String {
        let is_usable = |&(prefix, known): &(&str, &str)| known == namespace && !prefix.is_empty();
        if let Some((prefix, _)) = self.declared().find(is_usable) {
            return prefix.into();
        }

        let customary = customary_name(namespace).map(String::from);
        let numbered = (1..).map(|number| format!("ns{number}"));
        let is_free = |candidate: &String| self.declared().all(|(prefix, _)| prefix != candidate);
        let prefix = customary.into_iter().chain(numbered).find(is_free);
        let prefix = prefix.unwrap_or_default();
        self.own.insert(&prefix, namespace);
        prefix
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

        let prefix = self.prefix(&iri[..iri.len() - local.len()]);
        Ok(format!("{prefix}:{local}"))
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

    /// The line that gives a property its value.
    fn property(&mut self, predicate: &Term, object: &Term) -> io::Result<String> {
        let name = self.name(predicate.as_iri().unwrap_or_default())?;
        let Some(literal) = object.as_literal() else {
            let resource = self.reference(object, "resource")?;
            return Ok(format!("        <{name}{resource}/>\n"));
        };

        let kind = match &literal.datatype {
            Some(datatype) => self.reference(&Term::Iri(datatype.clone()), "datatype")?,
            None if literal.language.is_empty() => String::new(),
            None => format!(" xml:lang=\"{}\"", escape_xml(&literal.language)?),
        };
        let text = escape_xml(&literal.text)?;
        Ok(format!("        <{name}{kind}>{text}</{name}>\n"))
    }
}

fn declarations(prefixes: &Prefixes, separator: &str) -> io::Result<String> {
    let declare = |(prefix, namespace): (&str, &str)| {
        let colon = if prefix.is_empty() { "" } else { ":" };
        let namespace = escape_xml(namespace)?;
        Ok(format!("{separator}xmlns{colon}{prefix}=\"{namespace}\""))
    };
    prefixes.iter().map(declare).collect()
}

/// Triples with one subject.
pub fn description(triples: &[[Term; 3]], prefixes: &Prefixes) -> io::Result<String> {
    let mut namespaces = Namespaces {
        root: prefixes,
        own: Prefixes::default(),
    };

    // A first triple that gives one of OWL's types becomes the name of the element.
    let [subject, predicate, object] = &triples[0];
    let class = object
        .as_iri()
        .filter(|class| predicate.as_iri() == Some(rdf::TYPE) && class.starts_with(owl::NS));
    let name = namespaces.name(class.unwrap_or(&format!("{}Description", rdf::NS)))?;

    let mut inside = String::new();
    for [_, predicate, object] in &triples[usize::from(class.is_some())..] {
        inside += &namespaces.property(predicate, object)?;
    }

    let about = namespaces.reference(subject, "about")?;
    let opening = format!("    <{name}{about}{}", declarations(&namespaces.own, " ")?);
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
