//! What `resolve` found, as text for people.

use std::io::{self, Write};

use super::decimal;
use crate::independent::resolution::{Decision, POSTERIORS_ASSUME, Resolution, Ruling};
use crate::text::{count, grouped, printable};
use crate::write::text;

/// The rows, then the reasons, which are too long for a column.
pub fn table(resolution: &Resolution, sink: &mut dyn Write) -> io::Result<()> {
    let cells = |row: &Ruling| {
        let (id, axiom) = (row.id.clone().unwrap_or_default(), row.axiom.label.clone());
        [
            row.decision.name().into(),
            decimal(Some(row.prior)),
            decimal(row.posterior),
            id,
            axiom,
        ]
    };
    let rows: Vec<_> = resolution.rows.iter().map(cells).collect();
    text::table(
        ["decision", "prior", "posterior", "id", "axiom"],
        &rows,
        sink,
    )?;
    for (row, reason) in resolution
        .rows
        .iter()
        .filter_map(|row| Some((row, row.reason.as_ref()?)))
    {
        writeln!(sink, "\nrejected {}", printable(&row.axiom.label))?;
        writeln!(sink, "  {}", printable(&reason.consequence))?;
        for (title, axioms) in [
            ("given the accepted", &reason.accepted),
            ("and the certain", &reason.certain),
        ] {
            for axiom in axioms {
                let title = if reason.accepted.is_empty() {
                    "given the certain"
                } else {
                    title
                };
                let line = format!("{title} {}  ({})", axiom.label, axiom.origins.join(", "));
                writeln!(sink, "    {}", printable(&line))?;
            }
        }
    }
    let (log_probability, status) = (resolution.log_probability, resolution.status());
    writeln!(
        sink,
        "\nlog probability {log_probability:.6} ({status}); {POSTERIORS_ASSUME}"
    )
}

pub fn summary(resolution: &Resolution) -> String {
    let decisions = [Decision::Accepted, Decision::Implied, Decision::Rejected];
    let counts = decisions.map(|decision| {
        format!(
            "{} {}",
            grouped(resolution.count(decision)),
            decision.name()
        )
    });
    format!(
        "{}, {}",
        counts.join(", "),
        count(resolution.groups.len(), "contested group")
    )
}
