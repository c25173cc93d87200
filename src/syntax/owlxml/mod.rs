//! OWL/XML.

mod read;
mod write;

pub use read::read;
pub use write::{caveat, opening, statement};
