//! `elprob explain`

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Conflicts, with_json_conflicts, with_stdout};
use crate::{Output, Result};

/// Say which constraints give an axiom its bounds, how they add up, and which worlds attain them
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob explain -i ontologies/dengue.ttl \"john Type suspectOf some Dengue\"
  elprob explain -i ontologies/dengue.ttl --certificate ax1.json Ax1")]
pub struct Explain {
    /// An axiom in Manchester or functional syntax, an ep:id, or and, or, not over those
    axiom: String,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    /// Write a certificate of both bounds, for `elprob verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    conflicts: Conflicts,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

impl Explain {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let outputs = with_stdout(
            self.certificate.iter().map(Output::certificate).collect(),
            self.json,
        );
        let loader = self.assumptions.apply(self.inputs.loader()?).read_only();
        let kb = self.inputs.load(&loader, console)?;
        kb.check_outputs(&outputs)?;

        let mut reasoner = console.reasoner(&kb).on_conflict(self.conflicts.policy());
        if self.certificate.is_some() {
            reasoner = reasoner.certify();
        }
        let explained = with_json_conflicts(reasoner.explained(&self.axiom), self.json)?;

        console.end_progress();
        Ok(console.conclude(&explained.write(&outputs)?))
    }
}
