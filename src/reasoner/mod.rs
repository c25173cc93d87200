//! The public API: load once, then ask.

mod annotated;
mod check;
mod classify;
mod coherence;
mod estimate;
mod explain;
mod job;
mod knowledge_base;
mod loader;
mod notes;
mod prepared;
mod questions;
mod resolve;
mod resolved;

pub use self::annotated::{Annotated, AnnotatedRow};
pub use self::job::Job;
pub use self::knowledge_base::KnowledgeBase;
pub use self::loader::{Loader, Method};
pub use self::notes::{Notes, OnConflict};
pub use self::prepared::{Answer, Prepared, Settings};
pub use self::questions::{Cancellation, Infer, Preparation, Reasoner};
pub use self::resolved::Resolved;
