//! Why an answer is what it is: proofs, the constraints behind a bound, and their text.

pub mod empty_classes;
pub mod proof;
pub mod support;
pub mod text;
