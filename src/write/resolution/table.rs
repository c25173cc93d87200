//! What `resolve` found, as text for people.

use std::io::{self, Write};

use super::decimal;
use crate::independent::resolution::{Decision, Objection, POSTERIORS_ASSUME, Resolution, Ruling};
use crate::text::{count, grouped, printable};
use crate::write::text;

/// The rows, then the reasons, which are too long for a column.
pub fn table(resolution: &Resolution, sink: &mut dyn Write) -> io::Result<()> {
    let cells = |row: &Ruling| {
        let posterior = match row.approximate_posterior {
            Some(_) => format!("≈{}", decimal(row.approximate_posterior)),
            None => decimal(row.posterior),
        };
        [
            row.decision.name().into(),
            decimal(Some(row.prior)),
            posterior,
            row.id.clone().unwrap_or_default(),
            row.axiom.label.clone(),
        ]
    };
    let rows: Vec<_> = resolution.rows.iter().map(cells).collect();
    text::table(
        ["decision", "prior", "posterior", "id", "axiom"],
        &rows,
        sink,
    )?;

    for row in &resolution.rows {
        if let Some(reason) = &row.reason {
            write_reason(row, reason, sink)?;
        }
    }

    let log_probability = resolution.log_probability;
    let status = resolution.status();
    writeln!(
        sink,
        "\nlog probability {log_probability:.6} ({status}); {POSTERIORS_ASSUME}"
    )
}

fn write_reason(row: &Ruling, reason: &Objection, sink: &mut dyn Write) -> io::Result<()> {
    writeln!(sink, "\nrejected {}", printable(&row.axiom.label))?;
    writeln!(sink, "  {}", printable(&reason.consequence))?;

    let certain = if reason.accepted.is_empty() {
        "given the certain"
    } else {
        "and the certain"
    };
    for (title, axioms) in [
        ("given the accepted", &reason.accepted),
        (certain, &reason.certain),
    ] {
        for axiom in axioms {
            let line = format!("{title} {}  ({})", axiom.label, axiom.origins.join(", "));
            writeln!(sink, "    {}", printable(&line))?;
        }
    }

    if row.is_tie {
        writeln!(
            sink,
            "  this is a tie: a choice that keeps it is just as likely"
        )?;
    }
    Ok(())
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
