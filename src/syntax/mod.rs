//! The syntaxes of OWL, each with its reader beside its writer. Knows no probabilities.

pub mod bytes;
mod contents;
mod entities;
mod escape;
pub mod file;
mod functional;
pub mod lexer;
pub mod manchester;
mod obo;
mod owlxml;
pub mod parser;
pub mod rdf;
mod serialise;
mod sniff;
mod stream;
pub mod xml;

pub use self::serialise::Serialiser;
pub use self::stream::stream;
