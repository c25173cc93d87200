//! `elprob verify`

use std::path::PathBuf;

use clap::Args;

use super::Exit;
use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Policy, print};
use crate::{OnConflict, Result, StoredCertificate};

/// Check a certificate against the knowledge base, with no LP solver and no shortcut; exit with 1
/// if it is wrong
#[derive(Args)]
#[command(after_help = "\
Example:
  elprob verify -i ontologies/dengue.ttl ax1.json")]
pub struct Verify {
    /// What `explain --certificate` or `check --certificate` wrote
    certificate: PathBuf,
    /// Reject a certificate that skips or widens constraints, unless this policy does so [default:
    /// accept any]
    #[arg(long, value_enum, value_name = "POLICY", hide_possible_values = true)]
    on_conflict: Option<Policy>,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

impl Verify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let certificate = StoredCertificate::read(&self.certificate)?;
        let loader = self.assumptions.apply(self.inputs.loader()?).read_only();
        let kb = self
            .inputs
            .load_by(|path| loader.load_for(&certificate, path), console)?;

        let policy = self.on_conflict.map(OnConflict::from);
        let verification = console.reasoner(&kb).verify(&certificate, policy)?;

        console.end_progress();
        for warning in &verification.warnings {
            console.warn(warning);
        }
        print(format!("{verification}\n").as_bytes())?;
        Ok(if verification.is_right {
            Exit::Done
        } else {
            Exit::Unsatisfiable
        })
    }
}
