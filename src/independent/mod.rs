//! Draws, which toss an independent coin for each uncertain axiom: the likeliest, posteriors and estimates.

mod chain;
mod chances;
mod circuit;
mod coins;
mod compile;
mod diagram;
mod encoding;
mod fit;
mod forcing;
mod groups;
mod laws;
mod likeliest;
mod model;
mod objections;
mod obstacles;
pub mod resolution;
mod tally;
mod wording;

pub use self::chances::{Chances, Weights};
pub use self::coins::{Coin, Coins, Side, Zeros};
pub use self::forcing::{Forcing, attempt_all};
pub use self::groups::groups;
pub use self::laws::Ground;
pub use self::likeliest::{Deadlock, Draw, likeliest};
pub use self::model::Model;
pub use self::objections::Objections;
pub use self::obstacles::obstacles;
pub use self::wording::{Link, Wording, rounded};
