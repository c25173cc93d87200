//! A linear program in exact numbers, with the names of its variables.

use dashu_int::IBig;

use crate::kb::Ratio;

/// A row of the program.
#[derive(Clone)]
pub struct Line {
    pub lower: Option<Ratio>,
    pub upper: Option<Ratio>,
    /// About as large as its entries. Floats divide the row by it.
    pub size: f64,
    /// What widening it by 1 costs. A row without a penalty is never widened, and must hold with
    /// all columns at 0.
    pub penalty: Option<Ratio>,
}

/// A variable from 0 up.
#[derive(Clone)]
pub struct Column {
    /// By row, each once.
    pub entries: Vec<(u32, IBig)>,
    pub upper: Option<Ratio>,
    pub cost: Ratio,
}

/// What is minimised.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// The penalties of the rows that are missed.
    Widening,
    /// The costs of the columns, with no row missed.
    Cost,
}

pub struct Program {
    pub lines: Vec<Line>,
    pub columns: Vec<Column>,
    pub phase: Phase,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variable {
    Slack(usize),
    /// What a row's sum lacks.
    Raise(usize),
    /// What a row's sum has too much.
    Lower(usize),
    Column(usize),
}

impl Variable {
    /// All, in Bland's order.
    pub fn all(rows: usize, columns: usize) -> impl Iterator<Item = Self> {
        let units = [Self::Slack, Self::Raise, Self::Lower]
            .into_iter()
            .flat_map(move |kind| (0..rows).map(kind));
        units.chain((0..columns).map(Self::Column))
    }

    /// Its place in [`Self::all`].
    pub fn index(self, rows: usize) -> usize {
        match self {
            Self::Slack(row) => row,
            Self::Raise(row) => rows + row,
            Self::Lower(row) => 2 * rows + row,
            Self::Column(column) => 3 * rows + column,
        }
    }

    /// The row and the sign of its one entry, unless it is a column.
    pub fn unit(self) -> Option<(usize, i8)> {
        match self {
            Self::Raise(row) => Some((row, 1)),
            Self::Slack(row) | Self::Lower(row) => Some((row, -1)),
            Self::Column(_) => None,
        }
    }

    pub fn column(self) -> Option<usize> {
        if let Self::Column(column) = self {
            Some(column)
        } else {
            None
        }
    }
}

#[derive(Clone, PartialEq)]
pub struct Basis {
    /// One for each row.
    pub basic: Vec<Variable>,
    /// By [`Variable::index`]: whether it rests at its upper end, if it is not basic.
    pub at_upper: Vec<bool>,
}

impl Basis {
    pub fn rests_high(&self, variable: Variable) -> bool {
        self.at_upper[variable.index(self.basic.len())]
    }

    pub fn rest(&mut self, variable: Variable, is_high: bool) {
        self.at_upper[variable.index(self.basic.len())] = is_high;
    }

    /// By [`Variable::index`].
    pub fn membership(&self) -> Vec<bool> {
        let mut is_basic = vec![false; self.at_upper.len()];
        for variable in &self.basic {
            is_basic[variable.index(self.basic.len())] = true;
        }
        is_basic
    }
}

/// Keeps what belongs to the columns that are kept.
pub fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
