//! Marks the inferred rows that a subject only inherits.
//!
//! A row is redundant if its upper bound is 1 and it follows from another row with the same lower bound, by going down
//! the certain hierarchy on the left or up it on the right. Bounds only grow along the way, so one step of either kind
//! suffices. The steps on the right are taken as each subject's rows are found.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::rows::SubjectRows;
use crate::el::Theory;
use crate::findings::Row;
use crate::kb::{Entity, Kb, Triple};

pub fn mark_inherited(subjects_rows: &mut [SubjectRows], theory: &Theory, kb: &Kb) {
    let with_rows = subjects_rows.iter().filter(|rows| !rows.entries.is_empty());
    let by_subject: FxHashMap<_, _> = with_rows
        .filter_map(|rows| Some((rows.subject?, rows)))
        .collect();
    let inherited = |rows: &SubjectRows| {
        let Some(subject) = rows.subject.filter(|_| !rows.entries.is_empty()) else {
            return Vec::new();
        };
        let classes = theory.above(subject).filter(|&class| class != subject);
        let above: Vec<_> = classes
            .filter_map(|class| Some((class, *by_subject.get(&class)?)))
            .collect();
        let is_inherited = |row: &Row| {
            above.iter().any(|&(class, rows)| {
                let same = row
                    .triple
                    .and_then(|triple| Triple::new(class, triple.shape.property(), triple.right()));
                // Of rows that follow from each other, one stays.
                let comes_first = || match subject {
                    Entity::Class(own) if theory.is_certainly_below(class, own) => {
                        kb.names.iri(class.name()) < kb.names.iri(own)
                    }
                    _ => true,
                };
                same.and_then(|same| rows.row(same))
                    .is_some_and(|stronger| {
                        row.bounds.lower == stronger.bounds.lower
                            && row.bounds.status <= stronger.bounds.status
                            && (stronger.stated.is_some() || comes_first())
                    })
            })
        };
        let open = rows
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| !entry.is_redundant && entry.row.stated.is_none());
        open.filter(|(_, entry)| entry.row.bounds.upper.0.is_one() && is_inherited(&entry.row))
            .map(|(place, _)| place)
            .collect()
    };
    let found: Vec<Vec<_>> = subjects_rows.par_iter().map(inherited).collect();
    for (rows, places) in subjects_rows.iter_mut().zip(found) {
        for place in places {
            rows.entries[place].is_redundant = true;
        }
    }
}
