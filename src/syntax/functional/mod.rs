//! OWL functional syntax.

mod read;
mod write;

pub use read::{axiom, read};
pub use write::{opening, statement};
