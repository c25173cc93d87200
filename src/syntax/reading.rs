//! What the caller tells a reader.

use crate::owl::Generated;

#[derive(Clone, Copy)]
pub struct Reading {
    pub purpose: Purpose,
    pub generated: Generated,
}

#[derive(Clone, Copy)]
pub enum Purpose {
    /// The document will be written back, so all of it is needed, and its layout too.
    Writing,
    /// A reader may skip the annotation assertions whose property this function turns down.
    Reasoning(fn(&str) -> bool),
}

impl Purpose {
    pub fn wants(self, property: &str) -> bool {
        match self {
            Self::Writing => true,
            Self::Reasoning(wants) => wants(property),
        }
    }
}
