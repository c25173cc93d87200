//! A table that a program hands over as rows, such as a data frame.

use csv::StringRecord;

use crate::error::{Fault, excerpt};

#[derive(Debug)]
pub struct Rows {
    /// It stands where a file's name would.
    pub name: String,
    pub columns: StringRecord,
    pub records: Vec<StringRecord>,
}

impl Rows {
    /// Shows the row at fault, since there is no file to look it up in, and frames count from 0.
    pub(super) fn quote_row(&self, fault: Fault) -> Fault {
        let Some(number) = fault.0.line else {
            return fault;
        };
        let index = (number as usize).checked_sub(1);
        let Some(record) = index.and_then(|index| self.records.get(index)) else {
            return fault.without_line();
        };

        let cells: Vec<_> = record.iter().collect();
        fault.within(format!("in row {number}, {}", excerpt(&cells.join(" | "))))
    }
}
