//! Propositional reasoning: Horn clauses, unit propagation, and the SAT and MaxSAT solvers.

mod adder;
pub mod horn;
pub mod maxsat;
mod propagator;
mod simplify;
mod solver;
mod triggers;

pub use self::propagator::Propagator;
pub use self::simplify::simplify;
pub use self::solver::{Lit, SatSolver};
pub use self::triggers::{Trigger, Triggers};
