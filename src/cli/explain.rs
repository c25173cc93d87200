//! `elprob explain`

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::check::NO_CERTIFICATE;
use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Conflicts, check_outputs, parse_query};
use super::query::{print_json, with_json_conflicts};
use crate::error::Result;
use crate::reasoner::Job;
use crate::write::{atomic, json};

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
        let mut loaded = self.inputs.load(false, console)?;
        check_outputs(&self.certificate, &loaded.paths)?;
        let query = parse_query(&self.axiom, &mut loaded, console)?;
        with_json_conflicts(self.assumptions.state(&mut loaded, console), self.json)?;
        let job = Job {
            on_conflict: self.conflicts.policy(),
            ..self.inputs.job(&loaded.kb, console)
        };
        let explained = job.explain(&query, &self.axiom, self.certificate.is_some());
        let ((explanation, certificate), notes) = with_json_conflicts(explained, self.json)?;
        console.end_progress();
        match (&self.certificate, certificate) {
            (Some(path), Some(certificate)) => atomic::stage_json(path, &certificate)?.commit()?,
            (Some(_), None) => console.warn(NO_CERTIFICATE),
            _ => {}
        }
        if self.json {
            print_json(&json::explanation(&self.axiom, &explanation))?;
        } else if !self.certificate.as_deref().is_some_and(atomic::is_stdout) {
            atomic::print(|sink| write!(sink, "{explanation}"))?;
        }
        Ok(console.conclude(&notes, self.conflicts.skips()))
    }
}
