//! Tab-separated rows that stay one line each, and that a spreadsheet takes as text.

use std::io::{self, Write};

use crate::findings::Conflict;
use crate::kb::number::exact;

fn breaks_line(c: char) -> bool {
    c.is_control() || c == '\u{2028}' || c == '\u{2029}'
}

fn is_plain(cell: &str) -> bool {
    cell.bytes().fold(true, |is_plain, byte| {
        is_plain & (b' '..=b'~').contains(&byte)
    })
}

pub fn push_cell(text: &mut String, cell: &str) {
    let is_formula = cell
        .trim_start_matches(|c: char| c.is_whitespace() || c.is_control())
        .starts_with(['=', '+', '-', '@']);
    if is_formula {
        text.push('\'');
    }
    // With a leading quote, a reader would look for the closing one in the cells and rows beyond.
    if cell.starts_with('"') {
        text.extend([
            "\"",
            &cell.replace(breaks_line, " ").replace('"', "\"\""),
            "\"",
        ]);
    } else if is_plain(cell) {
        text.push_str(cell);
    } else {
        text.push_str(&cell.replace(breaks_line, " "));
    }
}

pub fn push_row(text: &mut String, cells: &[&str]) {
    for (position, cell) in cells.iter().enumerate() {
        if position > 0 {
            text.push('\t');
        }
        push_cell(text, cell);
    }
    text.push('\n');
}

/// A row for each constraint of a conflict, and for each certain axiom that links them.
pub fn write_conflicts(conflicts: &[Conflict], sink: &mut dyn Write) -> io::Result<()> {
    let mut text = String::new();
    push_row(
        &mut text,
        &[
            "conflict", "kind", "origin", "label", "gap", "minimal", "text",
        ],
    );
    for (number, conflict) in (1..).zip(conflicts) {
        let number = format!("{number}");
        let gap = conflict
            .gap
            .as_ref()
            .map_or(String::new(), |gap| exact(&gap.0));
        for (kind, citations) in [
            ("constraint", &conflict.constraints),
            ("axiom", &conflict.axioms),
        ] {
            for citation in citations {
                let origins = citation.origins.join(" ");
                let minimal = conflict.is_minimal.to_string();
                push_row(
                    &mut text,
                    &[
                        &number,
                        kind,
                        &origins,
                        &citation.label,
                        &gap,
                        &minimal,
                        &citation.text,
                    ],
                );
            }
        }
    }
    sink.write_all(text.as_bytes())
}
