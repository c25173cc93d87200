//! One end of a pair of bounds.

use crate::findings::{Bounds, Probability, Status};
use crate::kb::Ratio;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The truth value of the event that this end makes as likely as it can.
    pub fn sought_value(self) -> bool {
        self == Self::Upper
    }

    /// An upper bound is minus the least expected value of minus the event.
    pub fn sign(self) -> Ratio {
        match self {
            Self::Lower => Ratio::ONE,
            Self::Upper => Ratio::NEG_ONE,
        }
    }

    /// The bound that says nothing: 0 or 1.
    pub fn trivial(self) -> Ratio {
        match self {
            Self::Lower => Ratio::ZERO,
            Self::Upper => Ratio::ONE,
        }
    }
}

#[derive(Clone)]
pub struct End {
    pub value: Ratio,
    pub status: Status,
    /// Whether it is outer because a limit was reached while it was worked out.
    pub is_unfinished: bool,
}

impl End {
    pub fn unfinished(value: Ratio) -> Self {
        Self {
            value,
            status: Status::Outer,
            is_unfinished: true,
        }
    }
}

pub fn between(lower: End, upper: End) -> Bounds {
    Bounds {
        status: lower.status.max(upper.status),
        is_unfinished: lower.is_unfinished || upper.is_unfinished,
        lower: Probability(lower.value),
        upper: Probability(upper.value),
    }
}
