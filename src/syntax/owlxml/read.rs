//! Reads OWL/XML.

use crate::error::{Fault, excerpt};
use crate::limits;
use crate::owl::Construct::*;
use crate::owl::vocab::rdf;
use crate::owl::{Annotation, Construct, Document, Layout, Slot, Statement, Term, clean_iri};
use crate::syntax::bytes::resolve;
use crate::syntax::lexer::too_deep;
use crate::syntax::xml::{Element, Step, Walker};

struct Reader<'a> {
    walker: Walker<'a>,
    base: String,
    document: Document,
}

/// What stands inside an element.
#[derive(Default)]
struct Content {
    annotations: Vec<Annotation>,
    /// An entity is still wrapped in its kind.
    terms: Vec<Term>,
    text: String,
}

pub fn read(text: &str, base: &str) -> Result<(Document, Layout), Fault> {
    let mut reader = Reader { walker: Walker::new(text), base: base.into(), document: Document::default() };
    let layout = reader.ontology().map_err(|fault| fault.near(reader.walker.line))?;
    Ok((reader.document, layout))
}

fn required<'a>(element: &'a Element, attribute: &str) -> Result<&'a str, Fault> {
    element
        .attribute(attribute)
        .ok_or_else(|| Fault::new(format!("<{}> lacks the attribute {attribute}", element.name)))
}

impl Reader<'_> {
    fn ontology(&mut self) -> Result<Layout, Fault> {
        let mut layout = Layout::default();
        let root = self.walker.child()?.ok_or_else(|| Fault::new("the document has no <Ontology>"))?;
        let [iri, version] = ["ontologyIRI", "versionIRI"].map(|name| root.attribute(name));
        if let Some(base) = root.attribute("base").or(iri) {
            self.base = resolve(&self.base, base);
        }
        [self.document.iri, self.document.version] = [iri, version].map(|iri| iri.map(|iri| clean_iri(iri).into()));
        while let Some(element) = self.walker.child()? {
            let (start, line) = (self.walker.span.start, self.walker.line);
            let mut content = self.content(0)?;
            match &*element.name {
                "Prefix" => {
                    self.document.prefixes.insert(required(&element, "name")?, &clean_iri(required(&element, "IRI")?))
                }
                "Import" => {
                    self.document.imports.push((clean_iri(&resolve(&self.base, content.text.trim())).into(), line))
                }
                "Annotation" => self.document.annotations.push(annotation(content, line)?),
                name => {
                    let annotations = std::mem::take(&mut content.annotations);
                    let axiom = self.term(&element, content).map_err(|fault| fault.near(line))?;
                    if axiom.as_node().is_none_or(|(construct, _)| construct.sort() != Slot::Axiom) {
                        return Err(Fault::new(format!("expected an axiom, found <{name}>")).near(line));
                    }
                    let statement = Statement::new(axiom, annotations, line);
                    layout.note(&statement, start..self.walker.span.end);
                    self.document.statements.push(statement);
                }
            }
        }
        layout.gaps.extend(Some(self.walker.span.start).filter(|_| !self.walker.span.is_empty()));
        self.walker.child().map(|_| layout)
    }

    fn content(&mut self, depth: usize) -> Result<Content, Fault> {
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        let mut content = Content::default();
        loop {
            match self.walker.step()? {
                Some(Step::Open(element)) => {
                    let line = self.walker.line;
                    let inside = self.content(depth + 1)?;
                    if element.name == "Annotation" {
                        content.annotations.push(annotation(inside, line)?);
                    } else if let Some(stray) = inside.annotations.first() {
                        return Err(Fault::new(format!("<{}> cannot be annotated", element.name)).near(stray.line));
                    } else {
                        content.terms.push(self.term(&element, inside).map_err(|fault| fault.near(line))?);
                    }
                }
                Some(Step::Text(text)) => content.text += &text,
                Some(Step::Close) | None => return Ok(content),
            }
        }
    }

    fn full(&self, iri: &str) -> Term {
        Term::iri(&resolve(&self.base, iri))
    }

    fn abbreviated(&self, name: &str) -> Result<Term, Fault> {
        let iri = self.document.prefixes.expand(&if name.contains(':') { name.into() } else { format!(":{name}") });
        iri.map(|iri| Term::iri(&iri))
            .ok_or_else(|| Fault::new(format!("the prefix of {} is not declared", excerpt(name))))
    }

    fn named(&self, element: &Element) -> Result<Term, Fault> {
        match element.attribute("abbreviatedIRI") {
            Some(name) => self.abbreviated(name),
            None => required(element, "IRI").map(|iri| self.full(iri)),
        }
    }

    fn term(&self, element: &Element, content: Content) -> Result<Term, Fault> {
        let Content { mut terms, text, .. } = content;
        let construct = match &*element.name {
            "IRI" => return Ok(self.full(text.trim())),
            "AbbreviatedIRI" => return self.abbreviated(text.trim()),
            "AnonymousIndividual" => {
                return Ok(Term::Blank(required(element, "nodeID")?.trim_start_matches("_:").into()));
            }
            "Literal" => {
                return Ok(
                    match (element.attribute("lang").filter(|tag| !tag.is_empty()), element.attribute("datatypeIRI")) {
                        (None, Some(datatype)) if datatype != rdf::PLAIN_LITERAL => Term::typed(text, datatype),
                        (language, _) => Term::tagged(text, language.unwrap_or("")),
                    },
                );
            }
            name => {
                Construct::named(name).ok_or_else(|| Fault::new(format!("<{name}> is not an element of OWL/XML")))?
            }
        };
        match construct {
            _ if construct.sort() == Slot::Entity || matches!(construct, Variable | BuiltInAtom) => {
                terms.insert(0, self.named(element)?);
            }
            _ if construct.slot(0) == Some(Slot::Number) => {
                let number = required(element, "cardinality")?.trim().parse();
                terms.insert(0, Term::Number(number.map_err(|_| Fault::new("the cardinality is not a whole number"))?));
            }
            FacetRestriction => terms.insert(0, self.full(required(element, "facet")?)),
            HasKey if !terms.is_empty() => {
                let (data, objects) = terms.drain(1..).partition(|key| matches!(key, Term::Node(DataProperty, _)));
                terms.extend([node(ObjectKeys, objects)?, node(DataKeys, data)?]);
            }
            _ => {}
        }
        node(construct, terms)
    }
}

/// A node whose entities are unwrapped, where they are of the kind that their place takes.
fn node(construct: Construct, mut arguments: Vec<Term>) -> Result<Term, Fault> {
    for (position, argument) in arguments.iter_mut().enumerate() {
        if let Term::Node(kind, inside) = argument
            && construct.slot(position).and_then(Slot::entity) == Some(*kind)
        {
            *argument = inside.remove(0);
        }
    }
    Term::checked(construct, arguments)
}

fn annotation(content: Content, line: u32) -> Result<Annotation, Fault> {
    match &content.terms[..] {
        [Term::Node(AnnotationProperty, property), value] if value.as_node().is_none() => {
            let property = property[0].as_iri().unwrap_or_default();
            Ok(Annotation { annotations: content.annotations, ..Annotation::new(property, value.clone(), line) })
        }
        _ => Err(Fault::new("<Annotation> needs a property and a value").near(line)),
    }
}
