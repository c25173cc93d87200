//! The rows about one subject, while they are being worked out.

use crate::bounds::End;
use crate::findings::Row;
use crate::kb::{AxiomId, Entity, Triple};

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

pub struct Entry {
    pub row: Row,
    pub is_redundant: bool,
}

#[derive(Default)]
pub struct SubjectRows {
    /// None for a stated axiom that is no triple.
    pub subject: Option<Entity>,
    /// False for a subject that is anonymous or built in.
    pub has_inferred_rows: bool,
    pub stated: Vec<AxiomId>,
    /// Sorted by triple. A class keeps its redundant rows, which can make those of its subclasses redundant.
    pub entries: Vec<Entry>,
    pub is_finished: bool,
    /// Whether time ran out before its inferred rows were even listed.
    pub is_cut_short: bool,
    /// Until then, the lower and upper ends that were found, also where they gave no row. Sorted by triple.
    pub ends: Vec<(Triple, [Option<End>; 2])>,
}

impl SubjectRows {
    pub fn about(subject: Entity) -> Self {
        Self {
            subject: Some(subject),
            has_inferred_rows: true,
            ..Self::default()
        }
    }

    pub fn stated_only(subject: Option<Entity>) -> Self {
        Self {
            subject,
            ..Self::default()
        }
    }

    pub fn kept(&self) -> impl Iterator<Item = &Row> {
        self.entries
            .iter()
            .filter(|entry| !entry.is_redundant)
            .map(|entry| &entry.row)
    }

    pub fn row(&self, triple: Triple) -> Option<&Row> {
        let place = self
            .entries
            .binary_search_by_key(&Some(triple), |entry| entry.row.triple)
            .ok()?;
        Some(&self.entries[place].row)
    }
}
