//! The rows of `annotate`: which axioms get one, in what order they are worked out, and which are redundant.

mod candidates;
mod redundancy;
mod rows;
mod schedule;
mod subject;

pub use self::rows::Selection;
pub use self::schedule::{Rows, rows};
