//! Tables of axioms and of triples.

use super::row::Row;
use super::sheet::Sheet;
use super::{Table, triples};
use crate::error::{Fault, excerpt};
use crate::fault::Faults;
use crate::kb::number::readable;
use crate::kb::{Constraint, Standing};
use crate::load::vocabulary;
use crate::owl::Statement;

/// The names that the three columns of numbers may have.
pub const NUMBERS: [&[&str]; 3] = [
    &["probability"],
    &["min", "minimum", "minprobability", "min_probability"],
    &["max", "maximum", "maxprobability", "max_probability"],
];

impl Table<'_> {
    pub(super) fn read_axioms(&mut self, sheet: &Sheet) -> Result<(), Faults> {
        let column = |name| sheet.column(&[name]);
        let axiom = column("axiom")?;
        let id = column("id")?;
        let triple = [column("subject")?, column("predicate")?, column("object")?];
        let numbers = [
            sheet.column(NUMBERS[0])?,
            sheet.column(NUMBERS[1])?,
            sheet.column(NUMBERS[2])?,
        ];
        self.warn_of_near_misses(sheet, &NUMBERS.concat());
        sheet.rows(|row| {
            let statement = match (row.cell(axiom), triple.map(|column| row.cell(column))) {
                ("", [subject, predicate, object])
                    if [subject, predicate, object].contains(&"") =>
                {
                    return Err(Fault::new(
                        "the row has no axiom, or an empty subject, predicate or object",
                    ));
                }
                ("", cells) => Statement::new(
                    triples::axiom(cells, &mut self.terms(row.line))?,
                    Vec::new(),
                    row.line,
                ),
                (text, _) => vocabulary::axiom(text, &mut self.terms(row.line))
                    .map_err(|fault| fault.within(format!("in {}", excerpt(text))))?,
            };
            self.add_row(&statement, row, numbers, row.cell(id))
        })
    }

    fn add_row(
        &mut self,
        statement: &Statement,
        row: &Row,
        numbers: [Option<usize>; 3],
        id: &str,
    ) -> Result<(), Fault> {
        let origin = self.origin(row.line);
        let [point, min, max] = [
            row.probability(numbers[0])?,
            row.probability(numbers[1])?,
            row.probability(numbers[2])?,
        ];
        let lower = point.clone().max(min);
        let upper = [point, max].into_iter().flatten().min();
        let axiom = self
            .builder
            .add_axiom(statement, Standing::Uncertain, &|_| origin)?;
        if !id.is_empty() {
            self.builder.add_id(id, axiom)?;
        }
        match (&lower, &upper) {
            (None, None) if id.is_empty() => return Err(Fault::new("the row has no probability")),
            (None, None) => {}
            (Some(lower), Some(upper)) if lower > upper => {
                return Err(Fault::new(format!(
                    "the minimum {} is above the maximum {}",
                    readable(lower),
                    readable(upper)
                )));
            }
            _ => self
                .builder
                .kb
                .constraints
                .push(Constraint::interval(axiom, lower, upper, origin)),
        }
        Ok(())
    }
}
