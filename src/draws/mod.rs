//! Draws, which toss an independent coin for each uncertain axiom: the likeliest, posteriors and estimates.

mod chain;
mod chances;
mod circuit;
mod coins;
mod compile;
mod diagram;
mod fit;
mod forcing;
mod laws;
mod model;
mod taboos;
mod tally;

pub use self::chances::{Chances, Weights};
pub use self::coins::{Coins, Zeros};
pub use self::forcing::Forcing;
pub use self::model::Model;
pub use self::taboos::{Coherence, Taboo};
