//! The public API: load once, then ask.

mod annotated;
mod knowledge_base;
mod loader;
mod reasoner;
mod resolved;

pub use self::annotated::{Annotated, AnnotatedRow};
pub use self::knowledge_base::KnowledgeBase;
pub use self::loader::{Loader, Method};
pub use self::reasoner::{Cancellation, Infer, Preparation, Reasoner};
pub use self::resolved::Resolved;
