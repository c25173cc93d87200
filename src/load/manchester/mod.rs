//! Reads Manchester syntax: expressions, single axioms as people type them, and documents of frames.

mod axiom;
mod expression;
mod frames;

pub use frames::read;
