//! Possible worlds: slices of the trace, the parts of a knowledge base, and pricing.

mod adder;
mod distribution;
mod forest;
pub mod greedy;
pub mod horn;
mod inequality;
pub mod maxsat;
mod numbering;
mod parts;
mod problem;
mod propagator;
mod sat;
mod scope;
mod simplify;
mod slice;
mod ties;
mod zone;

pub use distribution::{Distribution, Share, couple};
pub use inequality::{Inequality, end_used};
pub use parts::{Form, Part, PartId, Parts};
pub use problem::{Linear, Problem, Row, World, evaluate};
pub use propagator::Propagator;
pub use sat::Sat;
pub use scope::Scope;
pub use slice::Slicer;
pub use ties::{Needs, Target, open_goals};
pub use zone::{Search, Setting, Switch};
