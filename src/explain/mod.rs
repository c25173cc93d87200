//! Why an answer is what it is: conflicts, justifications, proofs, the support of a bound, and
//! their text.

mod bounds;
mod conflicts;
pub mod empty_classes;
mod justification;
mod proof;
pub mod support;
pub mod text;

pub use self::bounds::explanation;
pub use self::conflicts::{absurdity, conflicts, impossible, inconsistency, minimal_cores};
pub use self::justification::paths;
