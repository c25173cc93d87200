//! Propositional reasoning: Horn clauses, unit propagation, and the SAT and MaxSAT solvers.

mod adder;
mod encoding;
pub mod horn;
pub mod maxsat;
mod propagator;
mod simplify;

pub use self::encoding::Sat;
pub use self::propagator::Propagator;
pub use self::simplify::simplify;
