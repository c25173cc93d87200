//! `elprob verify`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, Policy, parse_query};
use super::{Exit, render};
use crate::certificate::{Amended, Certificate, Claim, Rejection, Verified};
use crate::error::{Error, Result};
use crate::findings::Citation;
use crate::kb::{Kb, Style};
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
    /// Reject a certificate that skips or widens constraints, unless this policy does so [default: accept any]
    #[arg(long, value_enum, value_name = "POLICY", hide_possible_values = true)]
    on_conflict: Option<Policy>,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

/// More would bury the verdict; the certificate has them all.
const SHOWN_AMENDMENTS: usize = 20;

const OUTDATED: &str = "this certificate of version 1 holds only without the EL parts of axioms outside the language, and \
                        with differently spelt data values apart; issue it again";

fn policy_of(amended: &Amended) -> Policy {
    if amended.widened.is_some() {
        Policy::Relax
    } else {
        Policy::Skip
    }
}

/// The rest of the verdict's line, and a line for each constraint that was skipped or widened.
fn terms(kb: &Kb, amended: &[Amended]) -> String {
    let mut text = String::new();
    for (policy, done) in [(Policy::Skip, "skipped"), (Policy::Relax, "widened")] {
        let count = amended
            .iter()
            .filter(|each| policy_of(each) == policy)
            .count();
        if count > 0 {
            text += &format!(", with {} {done}", render::count(count, "constraint"));
        }
    }
    for Amended { stated, widened } in amended.iter().take(SHOWN_AMENDMENTS) {
        text += &format!("\n    {}", Citation::of_constraint(kb, stated));
        if let Some(widened) = widened {
            text += &format!(
                "\n      became {}",
                render::printable(&kb.constraint_text(widened, Style::Readable))
            );
        }
    }
    if amended.len() > SHOWN_AMENDMENTS {
        text += &format!(
            "\n    … and {} more, which the certificate lists",
            amended.len() - SHOWN_AMENDMENTS
        );
    }
    text
}

impl Verify {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let (text, _) = bytes::read_text(&self.certificate, Unmarked::Refuse)?;
        let certificate = Certificate::parse(&text)
            .map_err(|fault| fault.in_file(bytes::name_of(&self.certificate)))?;
        let mut loaded = match certificate.version {
            1 => self
                .inputs
                .load_for_version_1(|kb| certificate.is_about(kb), console)?,
            _ => self.inputs.load(false, console)?,
        };
        let (query, claim) = match &certificate.claim {
            Claim::Satisfiable { .. } => (None, "the knowledge base is satisfiable".into()),
            Claim::Unsatisfiable { .. } => (None, "the knowledge base is unsatisfiable".into()),
            Claim::Bounds {
                query,
                lower,
                upper,
                ..
            } => (
                parse_query(query, &mut loaded, console).ok(),
                format!(
                    "the tightest bounds of P({query}) are [{}, {}]",
                    lower.value, upper.value
                ),
            ),
        };
        self.assumptions.state(&mut loaded, console)?;
        console.monitor.phase("verify", 0);
        let (verdict, exit) = match certificate.verify(&loaded.kb, query.as_ref(), &console.monitor)
        {
            Ok(Verified { amended, .. })
                if self
                    .on_conflict
                    .is_some_and(|policy| amended.iter().any(|each| policy_of(each) != policy)) =>
            {
                let terms = terms(&loaded.kb, &amended);
                (
                    format!(
                        "rejected: it deals with conflicts in another way than --on-conflict says{terms}"
                    ),
                    Exit::Unsatisfiable,
                )
            }
            Ok(Verified {
                amended,
                is_outdated,
            }) => {
                if is_outdated {
                    console.warn(OUTDATED);
                }
                (
                    format!(
                        "verified: {}{}",
                        render::printable(&claim),
                        terms(&loaded.kb, &amended)
                    ),
                    Exit::Done,
                )
            }
            Err(Rejection::Wrong(why)) => (
                format!("rejected: {}", render::printable(&why)),
                Exit::Unsatisfiable,
            ),
            Err(Rejection::Stopped) => return Err(Error::Unfinished),
        };
        console.end_progress();
        atomic::print(|sink| writeln!(sink, "{verdict}")).map(|()| exit)
    }
}
