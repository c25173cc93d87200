//! How a check of a certificate fails.

use crate::error::excerpt;
use crate::kb::Ratio;
use crate::monitor::Stopped;

/// Why a certificate was not confirmed.
#[derive(Debug)]
pub enum Rejection {
    Wrong(String),
    Stopped,
}

impl From<Stopped> for Rejection {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub type Checked<T = ()> = Result<T, Rejection>;

pub fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Rejection::Wrong(otherwise()))
    }
}

/// Exact answers can be longer than the numbers that users may write, so this has no limit.
pub fn number(text: &str) -> Checked<Ratio> {
    let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
    let parts = numerator.parse().ok().zip(
        denominator
            .parse::<dashu_int::UBig>()
            .ok()
            .filter(|denominator| !denominator.is_zero()),
    );
    parts
        .map(|(n, d)| Ratio::from_parts(n, d))
        .ok_or_else(|| Rejection::Wrong(format!("{} is not a fraction", excerpt(text))))
}
