//! Findings as text for people.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::findings::{Conflict, Row, Status, Summary};
use crate::kb::{Kb, Style};
use crate::text::{count, grouped, printable};

/// Columns padded to one width. One that has nothing under its title is left out.
pub fn table<const N: usize>(
    titles: [&str; N],
    rows: &[[String; N]],
    sink: &mut dyn Write,
) -> io::Result<()> {
    let is_titled_alone = |column: usize| rows.is_empty() && titles[column] != "estimate";
    let columns: Vec<_> = (0..N)
        .filter(|&column| is_titled_alone(column) || rows.iter().any(|row| !row[column].is_empty()))
        .collect();
    let titles = titles.map(String::from);
    let lines = || [&titles].into_iter().chain(rows);
    let widths: Vec<_> = (0..N)
        .map(|column| {
            lines()
                .map(|line| printable(&line[column]).width())
                .max()
                .unwrap_or(0)
        })
        .collect();
    for line in lines() {
        let padded = |&column: &usize| {
            let cell = printable(&line[column]);
            format!("{cell}{}", " ".repeat(widths[column] + 2 - cell.width()))
        };
        writeln!(
            sink,
            "{}",
            columns.iter().map(padded).collect::<String>().trim_end()
        )?;
    }
    Ok(())
}

/// The word for a status that is not the usual one.
pub fn unusual(status: Status) -> String {
    if status == Status::Exact {
        String::new()
    } else {
        status.name().into()
    }
}

pub fn rows(kb: &Kb, rows: &[Row], sink: &mut dyn Write) -> io::Result<()> {
    let cells = |row: &Row| {
        let ([lower, upper], id) = (
            row.bounds.decimals(),
            row.stated.and_then(|axiom| kb.id(axiom)).unwrap_or(""),
        );
        [
            lower,
            upper,
            row.estimate_text().unwrap_or_default(),
            unusual(row.bounds.status),
            row.source().into(),
            id.into(),
            kb.axiom_text(&row.axiom(kb), Style::Readable),
        ]
    };
    table(
        [
            "lower", "upper", "estimate", "status", "source", "id", "axiom",
        ],
        &rows.iter().map(cells).collect::<Vec<_>>(),
        sink,
    )
}

pub fn conflicts(all: &[Conflict]) -> String {
    (1..)
        .zip(all)
        .map(|(number, conflict): (usize, _)| format!("conflict {number}: {conflict}"))
        .collect()
}

pub fn summary(summary: &Summary) -> String {
    let Summary {
        certain_axioms,
        uncertain_axioms,
        stated_rows,
        inferred_rows,
        outer_rows,
        ..
    } = *summary;
    let mut text = format!(
        "used {} and {}",
        count(certain_axioms, "certain axiom"),
        count(uncertain_axioms, "uncertain axiom")
    );
    text += &format!(
        ", {} outside the language",
        grouped(summary.outside_axioms.values().sum::<usize>())
    );
    if stated_rows + inferred_rows > 0 {
        text += &format!(
            "; found {} and {}",
            count(stated_rows, "stated row"),
            count(inferred_rows, "inferred row")
        );
    }
    if outer_rows > 0 {
        text += &format!(", {} among them", count(outer_rows, "outer bound"));
    }
    text
}

/// The first line of `check`.
pub fn verdict(is_satisfiable: Option<bool>, conflicts: &[Conflict], summary: &Summary) -> String {
    match is_satisfiable {
        None => "undecided".into(),
        Some(true) => "satisfiable".into(),
        Some(false) if summary.conflicting_subjects == 0 => "unsatisfiable".into(),
        Some(false) => format!(
            "unsatisfiable: {}, about {}",
            count(conflicts.len(), "conflict"),
            count(summary.conflicting_subjects, "subject")
        ),
    }
}
