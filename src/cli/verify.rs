//! `elprob verify`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::inputs::Inputs;
use super::options::parse_query;
use super::{Exit, render};
use crate::certificate::{Certificate, Claim, Rejection};
use crate::error::{Error, Result};
use crate::syntax::bytes::{self, Unmarked};
use crate::write::atomic;

/// Check a certificate against the knowledge base, with no LP solver and no shortcut; exit with 1 if it is wrong
#[derive(Args)]
#[command(after_help = "\
Example:
  elprob verify -i ontologies/dengue.ttl ax1.json")]
pub struct Verify {
    /// What `explain --certificate` or `check --certificate` wrote
    certificate: PathBuf,
    #[command(flatten)]
    inputs: Inputs,
}

impl Verify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (text, _) = bytes::read_text(&self.certificate, Unmarked::Refuse)?;
        let certificate =
            Certificate::parse(&text).map_err(|fault| fault.in_file(bytes::name_of(&self.certificate)))?;
        let mut loaded = self.inputs.load(false, console)?;
        let (query, claim) = match &certificate.claim {
            Claim::Satisfiable { .. } => (None, "the knowledge base is satisfiable".into()),
            Claim::Unsatisfiable { .. } => (None, "the knowledge base is unsatisfiable".into()),
            Claim::Bounds { query, lower, upper, .. } => (
                parse_query(query, &mut loaded, console).ok(),
                format!("the tightest bounds of P({query}) are [{}, {}]", lower.value, upper.value),
            ),
        };
        console.monitor.phase("verify", 0);
        let (verdict, exit) = match certificate.verify(&loaded.kb, query.as_ref(), &console.monitor) {
            Ok(()) => (format!("verified: {claim}"), Exit::Done),
            Err(Rejection::Wrong(why)) => (format!("rejected: {why}"), Exit::Unsatisfiable),
            Err(Rejection::Stopped) => return Err(Error::Unfinished),
        };
        console.end_progress();
        atomic::print(|sink| writeln!(sink, "{}", render::printable(&verdict))).map(|()| exit)
    }
}
