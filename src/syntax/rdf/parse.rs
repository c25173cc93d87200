//! From text to a graph whose triples know their lines.

use oxrdfxml::RdfXmlParser;
use oxttl::{NTriplesParser, TurtleParser};
use rustc_hash::FxHashMap;

use super::turtle_tokens::tokens;
use crate::error::Fault;
use crate::owl::graph::{Graph, Node};
use crate::owl::vocab::xsd;
use crate::owl::{Prefixes, Syntax, Term, clean_iri, renamed};
use crate::syntax::bytes::Lines;
use crate::syntax::xml::Walker;

#[derive(Default)]
struct Builder {
    graph: Graph,
    prefixes: Prefixes,
    /// Parsers name blank nodes at random; numbering them in order makes every run the same.
    blanks: FxHashMap<oxrdf::BlankNode, Node>,
}

impl Builder {
    fn add(&mut self, triple: oxrdf::Triple, line: u32) {
        let nodes = [
            triple.subject.into(),
            triple.predicate.into(),
            triple.object,
        ]
        .map(|term| self.node(term));
        self.graph.insert(nodes, line);
    }

    fn node(&mut self, term: oxrdf::Term) -> Node {
        match term {
            oxrdf::Term::NamedNode(iri) => {
                self.graph.node(Term::iri(renamed::original(iri.as_str())))
            }
            oxrdf::Term::BlankNode(blank) => {
                let number = self.blanks.len();
                *self
                    .blanks
                    .entry(blank)
                    .or_insert_with(|| self.graph.node(Term::Blank(format!("b{number}").into())))
            }
            oxrdf::Term::Literal(literal) => {
                let term = match (literal.language(), literal.datatype().as_str()) {
                    (Some(language), _) => Term::tagged(literal.value(), language),
                    (None, xsd::STRING) => Term::string(literal.value()),
                    (None, datatype) => Term::typed(literal.value(), datatype),
                };
                self.graph.node(term)
            }
        }
    }
}

pub fn is_n_triples(text: &str) -> bool {
    NTriplesParser::new()
        .lenient()
        .for_slice(text)
        .all(|triple| triple.is_ok())
}

pub fn parse(text: &str, syntax: Syntax, base: &str) -> Result<(Graph, Prefixes), Fault> {
    let mut builder = Builder::default();
    let bad_base =
        |error: oxrdf::IriParseError| Fault::new(format!("the file's path makes no IRI: {error}"));
    if syntax == Syntax::RdfXml {
        let parser = RdfXmlParser::new().lenient().with_base_iri(base);
        rdf_xml(parser.map_err(bad_base)?, text, &mut builder)?;
    } else {
        let parser = TurtleParser::new().lenient().with_base_iri(base);
        turtle(parser.map_err(bad_base)?, text, &mut builder)?;
    }
    Ok((builder.graph, builder.prefixes))
}

fn rdf_xml(parser: RdfXmlParser, text: &str, builder: &mut Builder) -> Result<(), Fault> {
    // A prefix serves the whole document only if the root declares it.
    if let Some(root) = Walker::new(text).child()? {
        for (name, namespace) in &root.attributes {
            if let Some(prefix) = name.strip_prefix("xmlns") {
                builder
                    .prefixes
                    .insert(prefix.trim_start_matches(':'), &clean_iri(namespace));
            }
        }
    }

    let simple = Walker::new(text).simplified()?;
    let mut parser = parser.for_slice(&simple);
    let mut lines = Lines::new(&simple);
    while let Some(triple) = parser.next() {
        let line = lines.at(parser.buffer_position() as usize);
        let broken = |error| Fault::new(format!("broken RDF/XML: {error}")).near(line);
        builder.add(triple.map_err(broken)?, line);
    }
    Ok(())
}

/// Feeds the parser a line at a time, since it tells no positions.
fn turtle(parser: TurtleParser, text: &str, builder: &mut Builder) -> Result<(), Fault> {
    let mut parser = parser.low_level();
    let mut lines = Lines::new(text);
    let mut fed = 0;
    let mut last_end = 0;

    for token in tokens(text).map(Some).chain([None]) {
        let start = token.as_ref().map_or(text.len(), |token| token.start);
        if token.is_none() || text[last_end..start].contains('\n') {
            let line = lines.at(last_end);
            parser.extend_from_slice(&text.as_bytes()[fed..start]);
            fed = start;
            if token.is_none() {
                parser.end();
            }
            while let Some(triple) = parser.parse_next() {
                let broken = |error: oxttl::TurtleSyntaxError| {
                    Fault::new(format!("broken Turtle: {}", error.message()))
                        .near(error.location().start.line as u32 + 1)
                };
                builder.add(triple.map_err(broken)?, line);
            }
        }
        last_end = token.map_or(text.len(), |token| token.end);
    }

    let mut prefixes: Vec<_> = parser.prefixes().collect();
    prefixes.sort_unstable();
    for (prefix, namespace) in prefixes {
        builder.prefixes.insert(prefix, &clean_iri(namespace));
    }
    Ok(())
}
