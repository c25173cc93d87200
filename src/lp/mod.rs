//! The master linear program: sparse, with integer entries, and open to new columns.
//!
//! Row `i` reads `Σ value · entry − slack + raise − lower = 0`, with the slack between the row's
//! ends. Floats steer to a basis, and rationals confirm it or pivot on from it.

mod crash;
#[cfg(feature = "dump-masters")]
mod dump;
mod exact;
mod float;
pub mod integer;
mod inverse;
mod lu;
mod program;
mod scaled;
mod system;

pub use self::exact::Vertex;
use self::float::Simplex;
pub use self::float::TOLERANCE;
use self::program::Program;
pub use self::program::{Column, Line, Phase, retain};
pub use self::scaled::{ScaledLine, integer_to_float, to_float};
use crate::kb::Ratio;
use crate::limits;
use crate::monitor::{Monitor, Stopped};

pub struct Master {
    program: Program,
    simplex: Simplex,
    entries: usize,
}

impl Master {
    pub fn new(lines: Vec<Line>) -> Self {
        let simplex = Simplex::new(&lines);
        Self {
            program: Program {
                lines,
                columns: Vec::new(),
                phase: Phase::Widening,
            },
            simplex,
            entries: 0,
        }
    }

    /// The entries of all columns that are not 0.
    pub fn entries(&self) -> usize {
        self.entries
    }

    pub fn add(&mut self, column: Column) -> Result<(), Stopped> {
        if self.entries + column.entries.len() > limits::MASTER_ENTRIES {
            return Err(Stopped);
        }
        self.entries += column.entries.len();
        self.simplex.add(&column);
        self.program.columns.push(column);
        Ok(())
    }

    pub fn enter(&mut self, phase: Phase) {
        (self.program.phase, self.simplex.phase) = (phase, phase);
    }

    pub fn set_cost(&mut self, column: usize, cost: Ratio) {
        self.simplex.columns[column].cost = to_float(&cost);
        self.program.columns[column].cost = cost;
    }

    /// Pivots in floats until the value is at `floor`, no column improves it, or it has stalled.
    /// Returns the value.
    pub fn steer(&mut self, floor: f64, monitor: &Monitor) -> Result<f64, Stopped> {
        self.simplex.solve(floor, monitor)?;
        Ok(self.simplex.value())
    }

    /// By row, where [`Self::steer`] stopped.
    pub fn rough_duals(&self) -> Vec<f64> {
        self.simplex
            .duals()
            .iter()
            .zip(&self.simplex.lines)
            .map(|(dual, line)| dual / line.size)
            .collect()
    }

    pub fn basic_columns(&self) -> impl Iterator<Item = usize> {
        self.simplex
            .basis
            .basic
            .iter()
            .filter_map(|variable| variable.column())
    }

    /// Goes on from where [`Self::steer`] stopped, in rationals, until the value is at `floor` or
    /// no column improves it.
    pub fn confirm(&mut self, floor: &Ratio, monitor: &Monitor) -> Result<Vertex, Stopped> {
        #[cfg(feature = "dump-masters")]
        dump::write(&self.program);
        let mut basis = self.simplex.basis.clone();
        let vertex = self.program.optimise(&mut basis, floor, monitor)?;
        self.simplex.load(basis, monitor)?;
        Ok(vertex)
    }

    /// Forgets all but `spare` of the columns that are at 0 and `is_spare`, starting with those
    /// that are furthest from entering the basis. Returns by column whether it was kept.
    pub fn thin(&mut self, spare: usize, is_spare: impl Fn(usize) -> bool) -> Vec<bool> {
        let mut is_kept = vec![true; self.program.columns.len()];
        for column in self
            .simplex
            .idle_columns()
            .into_iter()
            .filter(|&column| is_spare(column))
            .skip(spare)
        {
            is_kept[column] = false;
        }

        self.simplex.retain(&is_kept);
        retain(&mut self.program.columns, &is_kept);
        self.entries = self
            .program
            .columns
            .iter()
            .map(|column| column.entries.len())
            .sum();
        is_kept
    }
}
