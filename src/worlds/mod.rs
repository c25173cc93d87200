//! Possible worlds: slices of the trace, the parts of a knowledge base, and pricing.

mod distribution;
mod forest;
pub mod greedy;
mod inequality;
mod numbering;
mod parts;
mod problem;
mod scope;
mod slice;
mod ties;
mod zone;

pub use distribution::{Distribution, Share, couple};
pub use inequality::{Inequality, end_used};
pub use parts::{Form, Part, PartId, Parts};
pub use problem::{Linear, Problem, Row, World, evaluate};
pub use scope::Scope;
pub use slice::Slicer;
pub use ties::{Needs, Target, open_goals};
pub use zone::{Search, Setting, Switch};
