//! The comments in which PGEL-SAT keeps its PBox.

use super::event::with_id;
use crate::error::Fault;
use crate::kb::{Constraint, Event, Kb, Origin, number};

const RESTRICTION: &str = "#!pbox-restriction";

/// The id in `#!pbox-id 2`.
pub fn id(comment: &str) -> Option<&str> {
    comment
        .trim_start()
        .strip_prefix("#!pbox-id")
        .map(str::trim)
}

pub fn is_restriction(comment: &str) -> bool {
    comment.trim_start().starts_with(RESTRICTION)
}

/// Pairs of an id and its coefficient, then a relation, then a number.
pub fn restriction(comment: &str, kb: &Kb, origin: Origin) -> Result<Vec<Constraint>, Fault> {
    let words: Vec<_> = comment.split_whitespace().skip(1).collect();
    let malformed = || {
        Fault::new("expected lines of an id and a coefficient, then ==, <= or >=, then a number")
    };
    let [pairs @ .., relation @ ("==" | "=" | "<=" | ">="), value] = &words[..] else {
        return Err(malformed());
    };
    if pairs.is_empty() || pairs.len() % 2 == 1 {
        return Err(malformed());
    }
    let term = |pair: &[&str]| Ok((number::parse(pair[1])?, Event::Axiom(with_id(kb, pair[0])?)));
    let terms = pairs.chunks(2).map(term).collect::<Result<_, Fault>>()?;
    let value = number::parse(value)?;
    let [lower, upper] = ["<=", ">="].map(|other| (*relation != other).then(|| value.clone()));
    Ok(vec![Constraint {
        terms,
        lower,
        upper,
        origins: smallvec::smallvec![origin],
    }])
}
