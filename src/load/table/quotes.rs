//! A stray quote would swallow the rows below it without a word.

use crate::error::Fault;

const HELP: &str = "double a quote that belongs to the text, and put quotes around its cell";

/// Refuses a row of several lines with a quote that does not close at the end of a cell.
pub fn check_closed(row: &str, delimiter: char) -> Result<(), Fault> {
    let unclosed = || Fault::new("a quote opens a cell and is not closed").help(HELP);

    let mut rest = row;
    while !rest.is_empty() {
        let Some(mut inside) = rest.strip_prefix('"') else {
            rest = rest.split_once(delimiter).map_or("", |(_, after)| after);
            continue;
        };
        loop {
            inside = inside.split_once('"').ok_or_else(unclosed)?.1;
            let Some(after_doubled) = inside.strip_prefix('"') else {
                break;
            };
            inside = after_doubled;
        }

        rest = inside.trim_start_matches(' ');
        if !rest.is_empty() {
            rest = rest.strip_prefix(delimiter).ok_or_else(unclosed)?;
        }
    }
    Ok(())
}

/// Refuses a cell of several lines that holds a row's worth of delimiters: another stray quote,
/// further down, has closed it.
pub fn check_no_rows_inside(row: &csv::StringRecord, delimiter: char) -> Result<(), Fault> {
    // Prose has a space after its commas, and tabs only to indent.
    let separators = |line: &str| {
        let cells = line.trim_start().split(delimiter).skip(1);
        cells
            .filter(|cell| delimiter == '\t' || !cell.starts_with(' '))
            .count()
    };
    let in_a_row = row.len().saturating_sub(1).max(1);

    for cell in row.iter().filter(|cell| cell.contains('\n')) {
        let (first, below) = cell.split_once('\n').unwrap_or_default();
        let of_first = separators(&format!("\"{first}"));
        if of_first + below.lines().map(separators).sum::<usize>() >= in_a_row {
            let count = cell.matches('\n').count();
            let rows = if count == 1 { "row" } else { "rows" };
            let cause = format!("a quoted cell swallows the {count} {rows} below it");
            return Err(Fault::new(cause).help(HELP));
        }
    }
    Ok(())
}
