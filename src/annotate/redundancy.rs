//! Drops the inferred rows that a subject only inherits.
//!
//! A row is redundant if its upper bound is 1 and it follows from another row with the same lower
//! bound, by going down the certain hierarchy on the left or up it on the right. Bounds only grow
//! along the way, so one step of either kind suffices, and so do the rows that are not redundant
//! themselves. The steps on the right are taken as each subject's rows are found.

use rustc_hash::FxHashMap;

use super::candidates::implied_by;
use crate::el::Theory;
use crate::findings::{Row, RowOrder};
use crate::kb::{Entity, Triple};

/// What a row of a superclass says of the subject.
pub fn handed_down(row: &Row, subject: Entity) -> Option<Triple> {
    let triple = row.triple?;
    Triple::new(subject, triple.shape.property(), triple.right())
}

/// `inherited` are the rows of the classes that are certainly above the subject.
pub fn drop_inherited(
    rows: &mut Vec<Row>,
    subject: Entity,
    inherited: &[Row],
    theory: &Theory,
    order: &RowOrder,
) {
    if inherited.is_empty() {
        return;
    }
    let may_go = |row: &Row| row.stated.is_none() && row.bounds.upper.0.is_one();
    let mut open: FxHashMap<_, _> = (rows.iter().enumerate())
        .filter(|(_, row)| may_go(row))
        .filter_map(|(place, row)| Some((row.triple?, place)))
        .collect();
    let mut is_kept = vec![true; rows.len()];

    // Of the rows of equivalent classes, one stays.
    let comes_first = |stronger: &Row| match (stronger.triple, subject) {
        (Some(triple), Entity::Class(own)) if theory.is_certainly_below(triple.left(), own) => {
            order.rank(triple.subject) < order.rank(own)
        }
        _ => true,
    };
    let covers = |stronger: &Row, row: &Row| {
        row.bounds.lower == stronger.bounds.lower
            && row.bounds.status <= stronger.bounds.status
            && (stronger.stated.is_some() || comes_first(stronger))
    };

    // The subject mostly has the same row, and that covers the weaker ones. But of equivalent
    // rows it may have kept another than the stated one, and a skipped axiom has no row.
    let mut unmatched = Vec::new();
    for stronger in inherited {
        let Some(same) = handed_down(stronger, subject) else {
            continue;
        };
        match open.get(&same) {
            Some(&place) => is_kept[place] &= !covers(stronger, &rows[place]),
            None => unmatched.push((same, stronger)),
        }
    }

    open.retain(|_, place| is_kept[*place]);
    for (same, stronger) in unmatched {
        let has_peer = |&place: &usize| rows[place].bounds.lower == stronger.bounds.lower;
        if !open.values().any(has_peer) {
            continue;
        }
        implied_by(same, theory, |weaker| {
            if let Some(&place) = open.get(&weaker) {
                is_kept[place] &= !covers(stronger, &rows[place]);
            }
        });
    }

    let mut is_kept = is_kept.into_iter();
    rows.retain(|_| is_kept.next() == Some(true));
}
