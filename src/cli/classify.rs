//! `elprob classify`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, check_outputs};
use super::{Exit, render};
use crate::error::Result;
use crate::kb::Style;
use crate::write::atomic;
use crate::write::report::{Format, Report};

/// Give the class hierarchy and the types that the certain axioms alone entail
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob classify -i ontologies/dengue.ttl
  elprob classify -i hp.obo --redundant --report closure.tsv")]
pub struct Classify {
    /// Write the rows to a .tsv, .json or .html file, and not to stdout
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Give every superclass, not just the direct ones
    #[arg(long)]
    redundant: bool,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

impl Classify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let format = self.report.as_deref().map(Format::of).transpose()?;
        let mut loaded = self.inputs.load(false, console)?;
        check_outputs(&self.report, &loaded.paths)?;
        self.assumptions.state(&mut loaded, console)?;
        let kb = &loaded.kb;
        let (rows, notes) = self.inputs.job(kb, console).classify(self.redundant)?;
        console.monitor.phase("write", 0);
        if let Some((path, format)) = self.report.as_ref().zip(format) {
            let report = Report::new(kb, &rows, &notes);
            atomic::stage(path, |sink| report.write(format, sink))?.commit()?;
        } else {
            console.end_progress();
            let mut axioms = rows
                .iter()
                .map(|row| kb.axiom_text(&row.axiom(kb), Style::Readable));
            atomic::print(|sink| {
                axioms.try_for_each(|axiom| writeln!(sink, "{}", render::printable(&axiom)))
            })?;
        }
        Ok(console.conclude(&notes, false))
    }
}
