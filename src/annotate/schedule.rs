//! The rows of `annotate`: every uncertain axiom, and every axiom over names that has a lower bound above 0.

use std::time::Duration;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::redundancy;
use super::rows::{Selection, SubjectRows};
use super::subject::{Annotator, Worker};
use crate::bounds::Solver;
use crate::findings::{Row, sort_rows};
use crate::kb::{Entity, Kb, Name, Sort, Triple};
use crate::monitor::Monitor;
use crate::worlds::Slicer;

/// Under a deadline, each end of a row gets this much work in turn, so that no hard row keeps the others from theirs.
const RATIONS: [(&str, i64); 4] = [
    ("cheap bounds", 0),
    ("bounds", 5_000_000),
    ("harder bounds", 500_000_000),
    ("hardest bounds", i64::MAX),
];
/// About what it takes to sort and write one row, in any format.
const WRITING_A_ROW: Duration = Duration::from_micros(4);
/// So many subjects in a row are taken in their order, since they share much of the trace.
const NEIGHBOURS: usize = 8;

pub struct Rows {
    pub rows: Vec<Row>,
    /// Whether a limit was reached.
    pub is_unfinished: bool,
    /// Whether that was before all rows were listed.
    pub lacks_rows: bool,
}

/// With `about`, just the rows whose subject is one of those.
pub fn rows(solver: &Solver, kb: &Kb, selection: Selection, about: Option<&[Name]>) -> Rows {
    solver.monitor.phase("list subjects", 0);
    let mut names: Vec<_> = kb.names.all().collect();
    names.par_sort_unstable_by_key(|&name| kb.names.iri(name));
    let (shard, shards) = selection.shard;
    let mut own: FxHashSet<_> = names.iter().copied().skip(shard).step_by(shards).collect();
    if let Some(about) = about {
        own = about
            .iter()
            .copied()
            .filter(|it| own.contains(it))
            .collect();
    }
    let (mut subjects, ()) = rayon::join(
        || list_subjects(solver, kb, selection, &own),
        || {
            if !solver.monitor.is_overdue() {
                solver.theory.named_table();
            }
        },
    );
    if about.is_some() {
        subjects.retain(|rows| rows.subject.is_some());
    }
    let annotator = Annotator::new(kb, selection, &names);
    if solver.monitor.has_deadline() {
        fill_by_rations(solver, &annotator, &mut subjects);
    } else {
        solver.monitor.phase("bounds", subjects.len());
        fill(solver, &annotator, &mut subjects, solver.monitor, None);
    }
    let is_unfinished = subjects.iter().any(|rows| !rows.is_finished);
    let lacks_rows = solver.theory.is_partial || subjects.iter().any(|rows| rows.is_cut_short);

    solver.monitor.phase("sort", 0);
    if !selection.redundant && !solver.monitor.is_overdue() {
        redundancy::mark_inherited(&mut subjects, solver.theory, kb);
    }
    subjects.retain(|rows| {
        rows.subject
            .is_none_or(|subject| own.contains(&subject.name()))
    });
    let mut all = Vec::with_capacity(subjects.iter().map(|rows| rows.kept().count()).sum());
    for rows in subjects {
        all.extend(
            rows.entries
                .into_iter()
                .filter(|entry| !entry.is_redundant)
                .map(|entry| entry.row),
        );
    }
    sort_rows(&mut all, kb);
    Rows {
        rows: all,
        is_unfinished,
        lacks_rows,
    }
}

/// An empty entry for each subject that is needed, and for each stated axiom that has none.
fn list_subjects(
    solver: &Solver,
    kb: &Kb,
    selection: Selection,
    own: &FxHashSet<Name>,
) -> Vec<SubjectRows> {
    let classes = kb.names.signature(Sort::Class).map(Entity::Class);
    let entities = classes.chain(kb.names.signature(Sort::Individual).map(Entity::Individual));
    let mut by_subject: IndexMap<_, _, FxBuildHasher> = entities
        .map(|entity| (entity, SubjectRows::about(entity)))
        .collect();
    let mut subjects = Vec::new();
    for axiom in kb.uncertain() {
        match kb.axiom(axiom).triple().map(Triple::left) {
            Some(subject) => by_subject
                .entry(subject)
                .or_insert_with(|| SubjectRows::stated_only(Some(subject)))
                .stated
                .push(axiom),
            None if selection.shard.0 == 0 => subjects.push(SubjectRows {
                stated: vec![axiom],
                ..SubjectRows::stated_only(None)
            }),
            None => {}
        }
    }
    // Whether a row is redundant depends on the rows of the classes above its subject, whatever their shard.
    let mut needed = own.clone();
    if !selection.redundant && own.len() < kb.names.len() {
        let own_subjects = by_subject
            .keys()
            .filter(|subject| own.contains(&subject.name()));
        needed
            .extend(own_subjects.flat_map(|&subject| solver.theory.certain_superclasses(subject)));
    }
    subjects.extend(
        by_subject
            .into_iter()
            .filter(|(subject, _)| needed.contains(&subject.name()))
            .map(|(_, rows)| rows),
    );
    subjects
}

fn fill_by_rations(solver: &Solver, annotator: &Annotator, subjects: &mut [SubjectRows]) {
    let mut monitor = solver.monitor.clone();
    for (phase, ration) in RATIONS {
        solver.monitor.phase(
            phase,
            subjects.iter().filter(|rows| !rows.is_finished).count(),
        );
        fill(solver, annotator, subjects, &monitor, Some(ration));
        let rows: usize = subjects.iter().map(|rows| rows.kept().count()).sum();
        let writing = WRITING_A_ROW.saturating_mul(rows.try_into().unwrap_or(u32::MAX));
        monitor = solver
            .monitor
            .sooner(writing.saturating_sub(Duration::from_millis(500)));
        if subjects.iter().all(|rows| rows.is_finished) || monitor.spend(0).is_err() {
            return;
        }
    }
}

/// Threads take subjects one by one, since a few subjects can have most of the work.
fn fill(
    solver: &Solver,
    annotator: &Annotator,
    subjects: &mut [SubjectRows],
    monitor: &Monitor,
    ration: Option<i64>,
) {
    // The subjects that a file names first tend to be the easy ones, and would promise an early end.
    let mut runs: Vec<_> = subjects.chunks_mut(NEIGHBOURS).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut runs);
    let open = runs
        .into_iter()
        .flatten()
        .filter(|rows| !rows.is_finished)
        .par_bridge();
    let tools = || {
        (
            Slicer::default(),
            if ration.is_some() {
                monitor.with_fuel(0)
            } else {
                monitor.clone()
            },
        )
    };
    open.for_each_init(tools, |(slicer, own_monitor), rows| {
        if ration.is_none_or(|ration| ration == 0) || monitor.spend(0).is_ok() {
            let solver = solver.solver(own_monitor);
            annotator.fill(
                rows,
                Worker {
                    solver: &solver,
                    slicer,
                    ration,
                    was_stopped: false,
                },
            );
        }
        solver.monitor.step();
    });
}
