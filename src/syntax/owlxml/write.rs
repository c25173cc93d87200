//! Writes OWL/XML.

use std::io;

use crate::owl::Construct::*;
use crate::owl::vocab::owl;
use crate::owl::{Annotation, Construct, Document, Prefixes, Slot, Statement, Term};
use crate::syntax::contents::Contents;
use crate::syntax::escape::{blank_label, escape_xml};

/// No other axiom means the same, so such a nominal is written as it is.
pub fn caveat(contents: &Contents) -> Option<String> {
    let is_anonymous_nominal = |term: &Term| match term {
        Term::Node(ObjectOneOf, members) => members.iter().any(Term::is_blank),
        _ => false,
    };
    let has_one = |statement: &&Statement| {
        statement
            .arguments
            .iter()
            .any(|term| term.contains(is_anonymous_nominal))
    };
    let count = contents.iter().filter(has_one).count();
    (count > 0).then(|| {
        format!(
            "the OWL API cannot read an anonymous individual in ObjectOneOf from OWL/XML; name \
             the individual, or write another syntax. Axioms with one: {count}"
        )
    })
}

struct Writer<'a> {
    prefixes: &'a Prefixes,
    text: String,
    depth: usize,
}

fn attribute(name: &str, value: &str) -> io::Result<String> {
    Ok(format!(" {name}=\"{}\"", escape_xml(value)?))
}

impl Writer<'_> {
    fn line(&mut self, line: &str) {
        self.text
            .extend(std::iter::repeat_n("    ", self.depth).chain([line, "\n"]));
    }

    fn element(
        &mut self,
        name: &str,
        attributes: &str,
        inside: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        self.line(&format!("<{name}{attributes}>"));
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        self.line(&format!("</{name}>"));
        Ok(())
    }

    fn entity(&mut self, kind: Construct, iri: &str) -> io::Result<()> {
        let name = match self.prefixes.shorten(iri) {
            Some((prefix, local)) => attribute("abbreviatedIRI", &format!("{prefix}:{local}")),
            None => attribute("IRI", iri),
        };
        self.line(&format!("<{}{}/>", kind.name(), name?));
        Ok(())
    }

    fn term(&mut self, term: &Term, slot: Option<Slot>) -> io::Result<()> {
        let line = match term {
            Term::Iri(iri) => match slot.and_then(Slot::entity) {
                Some(kind) => return self.entity(kind, iri),
                None => format!("<IRI>{}</IRI>", escape_xml(iri)?),
            },
            Term::Blank(label) => {
                format!("<AnonymousIndividual nodeID=\"{}\"/>", blank_label(label))
            }
            Term::Literal(literal) => {
                let kind = match &literal.datatype {
                    _ if !literal.language.is_empty() => attribute("xml:lang", &literal.language)?,
                    Some(datatype) => attribute("datatypeIRI", datatype)?,
                    None => String::new(),
                };
                format!("<Literal{kind}>{}</Literal>", escape_xml(&literal.text)?)
            }
            Term::Number(number) => number.to_string(),
            Term::Node(construct, arguments) => return self.node(*construct, arguments),
        };
        self.line(&line);
        Ok(())
    }

    fn node(&mut self, construct: Construct, arguments: &[Term]) -> io::Result<()> {
        // Some constructs keep their first argument in an attribute.
        let first = match (construct, arguments.first()) {
            (ObjectKeys | DataKeys, _) => return self.arguments(construct, arguments, 0),
            (_, Some(Term::Iri(iri)))
                if construct.sort() == Slot::Entity || construct == Variable =>
            {
                return self.entity(construct, iri);
            }
            (_, Some(Term::Number(number))) => attribute("cardinality", &number.to_string())?,
            (BuiltInAtom, Some(Term::Iri(iri))) => attribute("IRI", iri)?,
            (FacetRestriction, Some(Term::Iri(iri))) => attribute("facet", iri)?,
            _ => String::new(),
        };
        self.element(construct.name(), &first, |writer| {
            writer.arguments(construct, arguments, usize::from(!first.is_empty()))
        })
    }

    fn arguments(
        &mut self,
        construct: Construct,
        arguments: &[Term],
        from: usize,
    ) -> io::Result<()> {
        (from..arguments.len())
            .try_for_each(|position| self.term(&arguments[position], construct.slot(position)))
    }

    fn annotations(&mut self, annotations: &[Annotation]) -> io::Result<()> {
        annotations.iter().try_for_each(|annotation| {
            self.element("Annotation", "", |writer| {
                writer.annotations(&annotation.annotations)?;
                writer.entity(AnnotationProperty, &annotation.property)?;
                writer.term(&annotation.value, None)
            })
        })
    }
}

pub fn statement(
    statement: &Statement,
    prefixes: &Prefixes,
    needs_namespace: bool,
) -> io::Result<String> {
    let mut writer = Writer {
        prefixes,
        text: String::new(),
        depth: 1,
    };
    let namespace = if needs_namespace {
        attribute("xmlns", owl::NS)?
    } else {
        String::new()
    };
    writer.element(statement.construct.name(), &namespace, |writer| {
        writer.annotations(&statement.annotations)?;
        writer.arguments(statement.construct, &statement.arguments, 0)
    })?;
    Ok(writer.text)
}

pub fn opening(document: &Document, prefixes: &Prefixes) -> io::Result<String> {
    let mut text = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<Ontology xmlns=\"{}\"",
        owl::NS
    );
    for (name, iri) in [
        ("ontologyIRI", &document.iri),
        ("versionIRI", &document.version),
    ] {
        if let Some(iri) = iri {
            text += &attribute(name, iri)?;
        }
    }

    let mut writer = Writer {
        prefixes,
        text: text + ">\n",
        depth: 1,
    };
    for (prefix, namespace) in prefixes.iter() {
        let name = attribute("name", prefix)?;
        let iri = attribute("IRI", namespace)?;
        writer.line(&format!("<Prefix{name}{iri}/>"));
    }
    for (iri, _) in &document.imports {
        writer.line(&format!("<Import>{}</Import>", escape_xml(iri)?));
    }
    writer.annotations(&document.annotations)?;
    Ok(writer.text)
}
