//! Reads RDF/XML, Turtle and N-Triples into a graph, and the graph into OWL.

mod axioms;
mod expressions;
mod kinds;
mod parse;
mod turtle_layout;
mod turtle_tokens;
mod xml_layout;

pub use axioms::read;
pub use kinds::Kinds;
pub use parse::{is_n_triples, parse};

use crate::error::Fault;
use crate::owl::{Layout, Prefixes, Syntax};

pub fn layout(text: &str, syntax: Syntax, prefixes: &Prefixes) -> Result<Layout, Fault> {
    if syntax == Syntax::RdfXml { xml_layout::layout(text) } else { Ok(turtle_layout::layout(text, prefixes)) }
}
