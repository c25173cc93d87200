//! The rows of `annotate`: every uncertain axiom, and every axiom over names that has a lower bound above 0.

use std::sync::atomic::Ordering::Relaxed;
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

impl Solver<'_> {
    pub fn rows(&self, kb: &Kb, selection: Selection) -> Vec<Row> {
        self.monitor.phase("detours", 0);
        let mut names: Vec<_> = kb.names.all().collect();
        names.par_sort_unstable_by_key(|&name| kb.names.iri(name));
        let own: FxHashSet<_> = names
            .iter()
            .copied()
            .skip(selection.shard.0)
            .step_by(selection.shard.1)
            .collect();
        let (mut subjects_rows, ()) = rayon::join(
            || self.subjects_rows(kb, selection, &own),
            || {
                if !self.monitor.is_overdue() {
                    rayon::join(|| self.theory.find_detours(), || self.theory.named_table());
                }
            },
        );
        let annotator = Annotator::new(kb, selection, &names);
        if self.monitor.has_deadline() {
            self.fill_by_rations(&annotator, &mut subjects_rows);
        } else {
            self.monitor.phase("bounds", subjects_rows.len());
            self.fill(&annotator, &mut subjects_rows, self.monitor, None);
        }
        if subjects_rows.iter().any(|rows| !rows.is_finished) {
            self.was_stopped.store(true, Relaxed);
        }
        self.lacks_rows.store(
            self.theory.is_partial || subjects_rows.iter().any(|rows| rows.is_cut_short),
            Relaxed,
        );

        self.monitor.phase("sort", 0);
        if !selection.redundant && !self.monitor.is_overdue() {
            redundancy::mark_inherited(&mut subjects_rows, self.theory, kb);
        }
        subjects_rows.retain(|rows| {
            rows.subject
                .is_none_or(|subject| own.contains(&subject.name()))
        });
        let mut all =
            Vec::with_capacity(subjects_rows.iter().map(|rows| rows.kept().count()).sum());
        for rows in subjects_rows {
            all.extend(
                rows.entries
                    .into_iter()
                    .filter(|entry| !entry.is_redundant)
                    .map(|entry| entry.row),
            );
        }
        sort_rows(&mut all, kb);
        all
    }

    /// Whether time ran out before [`Self::rows`] had listed them all.
    pub fn lacks_rows(&self) -> bool {
        self.lacks_rows.load(Relaxed)
    }

    /// An empty rows for each subject that is needed, and for each stated axiom that has none.
    fn subjects_rows(
        &self,
        kb: &Kb,
        selection: Selection,
        own: &FxHashSet<Name>,
    ) -> Vec<SubjectRows> {
        let classes = kb.names.signature(Sort::Class).map(Entity::Class);
        let entities = classes.chain(kb.names.signature(Sort::Individual).map(Entity::Individual));
        let mut by_subject: IndexMap<_, _, FxBuildHasher> = entities
            .map(|entity| (entity, SubjectRows::about(entity)))
            .collect();
        let mut subjects_rows = Vec::new();
        for axiom in kb.uncertain() {
            match kb.axiom(axiom).triple().map(Triple::left) {
                Some(subject) => by_subject
                    .entry(subject)
                    .or_insert_with(|| SubjectRows::stated_only(Some(subject)))
                    .stated
                    .push(axiom),
                None if selection.shard.0 == 0 => subjects_rows.push(SubjectRows {
                    stated: vec![axiom],
                    ..SubjectRows::stated_only(None)
                }),
                None => {}
            }
        }
        // Whether a row is redundant depends on the rows of the classes above its subject, whatever their shard.
        let mut needed = own.clone();
        if !selection.redundant && selection.shard.1 > 1 {
            let subjects = by_subject
                .keys()
                .filter(|subject| own.contains(&subject.name()));
            needed.extend(subjects.flat_map(|&subject| self.theory.certain_superclasses(subject)));
        }
        subjects_rows.extend(
            by_subject
                .into_iter()
                .filter(|(subject, _)| needed.contains(&subject.name()))
                .map(|(_, rows)| rows),
        );
        subjects_rows
    }

    fn fill_by_rations(&self, annotator: &Annotator, subjects_rows: &mut [SubjectRows]) {
        let mut monitor = self.monitor.clone();
        for (phase, ration) in RATIONS {
            self.monitor.phase(
                phase,
                subjects_rows
                    .iter()
                    .filter(|rows| !rows.is_finished)
                    .count(),
            );
            self.fill(annotator, subjects_rows, &monitor, Some(ration));
            let rows: usize = subjects_rows.iter().map(|rows| rows.kept().count()).sum();
            let writing = WRITING_A_ROW.saturating_mul(rows.try_into().unwrap_or(u32::MAX));
            monitor = self
                .monitor
                .sooner(writing.saturating_sub(Duration::from_millis(500)));
            if subjects_rows.iter().all(|rows| rows.is_finished) || monitor.spend(0).is_err() {
                return;
            }
        }
    }

    /// Threads take subjects_rows one by one, since a few subjects can have most of the work.
    fn fill(
        &self,
        annotator: &Annotator,
        subjects_rows: &mut [SubjectRows],
        monitor: &Monitor,
        ration: Option<i64>,
    ) {
        // The subjects that a file names first tend to be the easy ones, and would promise an early end.
        let mut runs: Vec<_> = subjects_rows.chunks_mut(NEIGHBOURS).collect();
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
                    monitor.rationed()
                } else {
                    monitor.clone()
                },
            )
        };
        open.for_each_init(tools, |(slicer, own_monitor), rows| {
            if ration.is_none_or(|ration| ration == 0) || monitor.spend(0).is_ok() {
                let solver = self.watched_by(own_monitor);
                annotator.fill(
                    rows,
                    Worker {
                        solver: &solver,
                        slicer,
                        ration,
                    },
                );
            }
            self.monitor.step();
        });
    }
}
