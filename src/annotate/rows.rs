//! Which rows are wanted, and the finished ones on their way to an output.

use std::borrow::Cow;
use std::io;

use rayon::prelude::*;

use super::spool::{Place, Spool};
use crate::findings::{Row, RowOrder};

/// About so many rows are read back at a time.
const BATCH: usize = if cfg!(test) { 4 } else { 32_768 };

/// Which rows are wanted.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    pub subclass: bool,
    pub types: bool,
    pub relations: bool,
    pub redundant: bool,
    /// Which share of the subjects, from 0, and of how many.
    pub shard: (usize, usize),
}

impl Default for Selection {
    fn default() -> Self {
        Self {
            subclass: true,
            types: true,
            relations: true,
            redundant: false,
            shard: (0, 1),
        }
    }
}

/// Rows that need not fit in memory.
pub struct SpooledRows {
    pub(super) spool: Spool,
    /// In the order of a report, each with its rows in order. The flag joins a place to the one
    /// before it, as for a class and an individual of one name, whose rows go between each other.
    pub(super) places: Vec<(Place, bool)>,
    pub(super) order: RowOrder,
}

impl SpooledRows {
    fn read(&self, groups: &[&[(Place, bool)]]) -> io::Result<Vec<Row>> {
        let mut rows = Vec::with_capacity(groups.iter().map(|group| row_count(group)).sum());
        for group in groups {
            let start = rows.len();
            for &(place, _) in *group {
                self.spool.read(place, &mut rows)?;
            }
            if group.len() > 1 {
                self.order.sort(&mut rows[start..]);
            }
        }
        Ok(rows)
    }

    fn for_each_batch(&self, mut visit: impl FnMut(Vec<Row>) -> io::Result<()>) -> io::Result<()> {
        let groups: Vec<_> = self.places.chunk_by(|_, next| next.1).collect();
        let mut so_far = 0;
        let mut pieces = groups.split_inclusive(|group| {
            so_far += row_count(group);
            let is_full = so_far >= BATCH;
            if is_full {
                so_far = 0;
            }
            is_full
        });

        loop {
            let next: Vec<_> = pieces.by_ref().take(rayon::current_num_threads()).collect();
            if next.is_empty() {
                return Ok(());
            }
            let batches: Vec<_> = next.into_par_iter().map(|each| self.read(each)).collect();
            batches.into_iter().try_for_each(|batch| visit(batch?))?;
        }
    }

    pub fn load(&self) -> io::Result<Vec<Row>> {
        let mut all = Vec::with_capacity(row_count(&self.places));
        self.for_each_batch(|batch| {
            all.extend(batch);
            Ok(())
        })?;
        Ok(all)
    }
}

fn row_count(places: &[(Place, bool)]) -> usize {
    places.iter().map(|(place, _)| place.rows).sum()
}

/// The rows for an output, wherever they are.
#[derive(Clone, Copy)]
pub enum RowSource<'a> {
    InMemory(&'a [Row]),
    Spooled(&'a SpooledRows),
}

impl<'a> RowSource<'a> {
    pub fn is_empty(self) -> bool {
        match self {
            Self::InMemory(rows) => rows.is_empty(),
            Self::Spooled(rows) => rows.places.is_empty(),
        }
    }

    /// Estimates are worked out in memory.
    pub fn has_estimates(self) -> bool {
        matches!(self, Self::InMemory(rows) if rows.iter().any(|row| row.estimate.is_some()))
    }

    /// Visits them in order, each batch with the number of rows before it.
    pub fn for_each_batch(
        self,
        mut visit: impl FnMut(usize, &[Row]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut before = 0;
        match self {
            Self::InMemory(rows) => visit(before, rows),
            Self::Spooled(rows) => rows.for_each_batch(|batch| {
                visit(before, &batch)?;
                before += batch.len();
                Ok(())
            }),
        }
    }

    /// For an output that needs them all at once.
    pub fn load(self) -> io::Result<Cow<'a, [Row]>> {
        match self {
            Self::InMemory(rows) => Ok(rows.into()),
            Self::Spooled(rows) => Ok(rows.load()?.into()),
        }
    }
}
