//! Writes documents and single statements in each syntax.

use std::io;

use indexmap::IndexSet;

use super::contents::{entities, kept};
use super::rdf::{Mapper, write_turtle, write_xml};
use super::stream::stream;
use super::{functional, manchester, owlxml};
use crate::owl::graph::Graph;
use crate::owl::prefixes::is_plain_name;
use crate::owl::vocab::{self, owl};
use crate::owl::{Construct, Document, Prefixes, Statement, Syntax, Term};

type Emit<'a> = &'a mut dyn FnMut(&str) -> io::Result<()>;

pub struct Serialiser {
    syntax: Syntax,
    prefixes: Prefixes,
    /// Whether OWL/XML elements must name their namespace, because the root's default is another.
    needs_namespace: bool,
}

impl Serialiser {
    /// For a new document, with those of the input's prefixes that every syntax can declare.
    pub fn new(syntax: Syntax, declared: &Prefixes) -> Self {
        let mut prefixes = Prefixes::default();
        if syntax != Syntax::NTriples {
            prefixes.offer_standard();
            let is_usable = |&(prefix, ns): &(&str, &str)| {
                (prefix.is_empty() || is_plain_name(prefix)) && !prefix.starts_with("xml") && ns.contains(':')
            };
            declared.iter().filter(is_usable).for_each(|(prefix, namespace)| prefixes.offer(prefix, namespace));
        }
        Self { syntax, prefixes, needs_namespace: false }
    }

    /// For additions to a text that declares these prefixes.
    pub fn inside(syntax: Syntax, prefixes: &Prefixes, text: &str) -> Self {
        let has_default = || ['"', '\''].iter().any(|quote| text.contains(&format!("xmlns={quote}{}{quote}", owl::NS)));
        Self { syntax, prefixes: prefixes.clone(), needs_namespace: syntax == Syntax::OwlXml && !has_default() }
    }

    /// One statement that stands by itself. `kind` is that of an assertion's subject; `number` is its own.
    pub fn addition(&self, statement: &Statement, kind: Construct, number: usize) -> io::Result<String> {
        match self.syntax {
            Syntax::Functional | Syntax::Obo => Ok(functional::statement(statement, &self.prefixes)),
            Syntax::OwlXml => owlxml::statement(statement, &self.prefixes, self.needs_namespace),
            Syntax::Manchester => Ok(manchester::frame(statement, kind, &self.prefixes)),
            Syntax::NTriples => self.triples(&Mapper::labelled(format!("elprob{number}n")).map(statement)),
            Syntax::RdfXml | Syntax::Turtle => self.triples(&Mapper::unlabelled().map(statement)),
        }
    }

    fn triples(&self, triples: &[[Term; 3]]) -> io::Result<String> {
        let about_one = triples.chunk_by(|a, b| a[0] == b[0]);
        match self.syntax {
            Syntax::RdfXml => about_one.map(|triples| write_xml::description(triples, &self.prefixes)).collect(),
            Syntax::Turtle => Ok(about_one.map(|triples| write_turtle::statement(triples, &self.prefixes)).collect()),
            _ => Ok(triples.iter().map(write_turtle::line).collect()),
        }
    }

    /// All but [`Self::closing`]. An RDF syntax copies the graph, if there is one, triple by triple.
    pub fn document(&self, document: &Document, graph: Option<&Graph>, emit: Emit) -> io::Result<()> {
        let prefixes = &self.prefixes;
        emit(&match self.syntax {
            Syntax::Functional | Syntax::Obo => functional::opening(document, prefixes),
            Syntax::OwlXml => owlxml::opening(document, prefixes)?,
            Syntax::Manchester => return emit(&manchester::document(document, prefixes)),
            Syntax::RdfXml => write_xml::opening(prefixes)?,
            Syntax::Turtle | Syntax::NTriples => write_turtle::opening(prefixes),
        })?;
        if let Some(graph) = graph.filter(|_| self.syntax.is_rdf()) {
            let others = graph.triples().zip(graph.bound_triples()).filter(|(_, is_bound)| !is_bound);
            let mut triples: Vec<_> = others.map(|(triple, _)| triple).collect();
            triples.sort_by_key(|[subject, ..]| *subject);
            let terms = |triple: &[_; 3]| triple.map(|node| graph.term(node).clone());
            return stream(&triples, |_, chunk| self.triples(&chunk.iter().map(terms).collect::<Vec<_>>()), emit);
        }
        let declarations = missing_declarations(document);
        let statements: Vec<_> = declarations.iter().chain(kept(document)).collect();
        if !self.syntax.is_rdf() {
            return stream(
                &statements,
                |_, chunk| chunk.iter().map(|s| self.addition(s, Construct::Class, 0)).collect(),
                emit,
            );
        }
        emit(&self.triples(&Mapper::labelled("header".into()).header(document))?)?;
        let render = |start: usize, chunk: &[&Statement]| {
            let mapped = (start..)
                .zip(chunk)
                .flat_map(|(number, statement)| Mapper::labelled(format!("axiom{number}n")).map(statement));
            self.triples(&mapped.collect::<Vec<_>>())
        };
        stream(&statements, render, emit)
    }

    pub fn closing(&self) -> &'static str {
        match self.syntax {
            Syntax::Functional => ")\n",
            Syntax::OwlXml => "</Ontology>\n",
            Syntax::RdfXml => "</rdf:RDF>\n",
            _ => "",
        }
    }
}

/// OWL 2 wants every entity declared, and RDF cannot tell the kind of one that is not.
fn missing_declarations(document: &Document) -> Vec<Statement> {
    let mut declared = IndexSet::new();
    for statement in kept(document).filter(|statement| statement.construct == Construct::Declaration) {
        statement.axiom().visit_entities(&mut |kind, iri| _ = declared.insert((kind, iri.clone())));
    }
    let missing =
        entities(document).into_iter().filter(|entity| !declared.contains(entity) && !vocab::is_reserved(&entity.1));
    missing.map(|(kind, iri)| Statement::new(Term::declaration(kind, Term::Iri(iri)), Vec::new(), 0)).collect()
}
