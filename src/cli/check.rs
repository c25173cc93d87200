//! `elprob check`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Solving, check_outputs};
use super::query::print_json;
use super::{Exit, render};
use crate::error::{Error, Result};
use crate::findings::Summary;
use crate::reasoner::{Job, Notes};
use crate::write::report::{Format, Report, tsv};
use crate::write::{atomic, json};

/// Decide whether the probabilities can all hold, and give a minimal conflict for each part where they cannot
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob check -i ontologies/dengue.ttl --certificate satisfiable.json
  elprob check -i hp.obo -p phenotype.hpoa --report conflicts.tsv")]
pub struct Check {
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    /// Write the conflicts to a .tsv, .json or .html file, and not to stdout
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Write a certificate of the verdict, for `elprob verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
    #[command(flatten)]
    solving: Solving,
}

pub const NO_CERTIFICATE: &str =
    "no certificate was written, as a limit was reached first; a --timeout gives more time";

impl Check {
    pub fn run(mut self, console: &Console) -> Result<Exit> {
        let method = if self.certificate.is_some() {
            self.solving.method_for("--certificate", console)?
        } else {
            self.solving.method(console)
        };
        let format = self.report.as_deref().map(Format::of).transpose()?;
        let mut loaded = self.inputs.load(false, console)?;
        check_outputs(self.report.iter().chain(&self.certificate), &loaded.paths)?;
        let (certificate, notes) = match self.assumptions.state(&mut loaded, console) {
            Ok(()) => Job {
                method,
                ..self.inputs.job(&loaded.kb, console)
            }
            .check(self.certificate.is_some())?,
            Err(Error::Unsatisfiable(conflicts)) => {
                if self.certificate.take().is_some() {
                    console
                        .warn("no certificate was written, as the certain axioms alone break --coherent or --distinct");
                }
                let summary = Summary {
                    unsatisfiable_parts: conflicts.len(),
                    ..Summary::of(&loaded.kb)
                };
                (
                    None,
                    Notes {
                        conflicts,
                        summary,
                        ..Notes::default()
                    },
                )
            }
            Err(error) => return Err(error),
        };
        console.end_progress();
        let (conflicts, summary) = (&notes.conflicts, &notes.summary);
        let satisfiable = (!summary.undecided).then_some(conflicts.is_empty());
        let verdict =
            || json!({ "satisfiable": satisfiable, "conflicts": json::conflicts(conflicts) });
        let mut staged = Vec::new();
        if let Some((path, format)) = self.report.as_ref().zip(format) {
            staged.push(match format {
                Format::Tsv => atomic::stage(path, |sink| tsv::write_conflicts(conflicts, sink)),
                Format::Json => atomic::stage_json(path, &verdict()),
                Format::Html => atomic::stage(path, |sink| {
                    Report::new(&loaded.kb, &[], &notes).write(format, sink)
                }),
            }?);
        }
        match (&self.certificate, &certificate) {
            (Some(path), Some(certificate)) => staged.push(atomic::stage_json(path, certificate)?),
            (Some(_), None) => console.warn(NO_CERTIFICATE),
            _ => {}
        }
        staged.into_iter().try_for_each(atomic::Staged::commit)?;
        let headline = match satisfiable {
            None => "undecided".into(),
            Some(true) => "satisfiable".into(),
            Some(false) if summary.conflicting_subjects == 0 => "unsatisfiable".into(),
            Some(false) => format!(
                "unsatisfiable: {}, about {}",
                render::count(conflicts.len(), "conflict"),
                render::count(summary.conflicting_subjects, "subject")
            ),
        };
        if self.json {
            print_json(&verdict())?;
        } else if self
            .report
            .iter()
            .chain(&self.certificate)
            .all(|path| !atomic::is_stdout(path))
        {
            let listed = if self.report.is_some() {
                &[][..]
            } else {
                conflicts
            };
            atomic::print(|sink| write!(sink, "{headline}\n{}", render::conflicts(listed)))?;
        }
        let exit = console.conclude(&notes, false);
        Ok(if conflicts.is_empty() {
            exit
        } else {
            Exit::Unsatisfiable
        })
    }
}
