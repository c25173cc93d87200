//! `elprob resolve`

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::Exit;
use super::console::Console;
use super::inputs::Inputs;
use super::options::{Assumptions, with_json_conflicts};
use crate::{Error, InputError, OnConflict, Output, Resolved, Result};

/// Choose the likeliest axioms that can hold together, with posteriors; this assumes independence
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob resolve -i ontologies/lungs.ofn -p ontologies/lungs.draft.tsv
  elprob resolve -i a.owl -i b.owl -p matcher.rdf --scores --distinct A --distinct B --coherent --report review.html
  elprob resolve -i a.owl -i b.owl -p a-b.sssom.tsv --distinct A -o kept.sssom.tsv --rejected dropped.sssom.tsv
  elprob resolve -i logical.owl -p probs.ptable.tsv --prefixes prefixes.yaml --distinct DOID -o merged.owl")]
pub struct Resolve {
    /// The ontology with the accepted axioms asserted, or the mappings that are kept: as
    /// .sssom.tsv, or as .rdf if an alignment is among the inputs. It may be given more than once
    #[arg(short, long, value_name = "FILE")]
    output: Vec<PathBuf>,
    /// The syntax of the outputs, where their names do not say it: owl (RDF/XML), ttl, nt, owx,
    /// ofn, omn, obo, sssom or alignment
    #[arg(short, long, requires = "output")]
    format: Option<String>,
    /// The mappings that are rejected, each with its reason: as SSSOM, or for a .rdf as an
    /// alignment
    #[arg(long, value_name = "FILE")]
    rejected: Option<PathBuf>,
    /// A report of the decisions: .tsv, .json or .html. It may be given more than once
    #[arg(long, value_name = "FILE")]
    report: Vec<PathBuf>,
    /// The confidences of mappings only rank them, as a matcher's do: only a conflict removes one
    #[arg(long)]
    scores: bool,
    /// Answer in JSON
    #[arg(long)]
    json: bool,
    /// What to do if the probabilities of 0 and 1 cannot all hold
    #[arg(long, value_enum, default_value = "fail", value_name = "POLICY")]
    on_conflict: Policy,
    #[command(flatten)]
    assumptions: Assumptions,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Policy {
    /// Name the conflicts, and exit with 1
    Fail,
    /// Give up as few of them as can be
    #[value(alias = "skip")]
    Relax,
}

impl Resolve {
    fn outputs(&self) -> Result<Vec<Output>> {
        let kept = |path| {
            self.format
                .iter()
                .fold(Output::ontology(path), Output::format)
        };
        let mut outputs: Vec<_> = self.output.iter().map(kept).collect();
        outputs.extend(self.rejected.iter().map(Output::rejected));
        outputs.extend(self.report.iter().map(Output::report));

        if self.json && outputs.iter().any(Output::is_stdout) {
            return Err(InputError::new("--json and another output both go to stdout").into());
        }
        if self.json {
            outputs.push(Output::json("-"));
        } else if outputs.is_empty() {
            outputs.push(Output::text("-"));
        }
        Ok(outputs)
    }

    pub fn run(self, console: &Console) -> Result<Exit> {
        let outputs = self.outputs()?;
        let mut loader = self.assumptions.apply(self.inputs.loader()?);
        if self.scores {
            loader = loader.scores();
        }
        if self.output.is_empty() {
            loader = loader.read_only();
        }
        let kb = self.inputs.load(&loader, console)?;
        Resolved::check_outputs(&kb, &outputs)?;

        let on_conflict = match self.on_conflict {
            Policy::Fail => OnConflict::Fail,
            Policy::Relax => OnConflict::Relax,
        };
        let reasoner = console.reasoner(&kb).on_conflict(on_conflict);
        let resolved = reasoner.resolve();
        if let Err(Error::Unsatisfiable(conflicts)) = &resolved
            && let Some(advice) = kb.advice_on(conflicts)
        {
            console.warn(&advice);
        }
        let resolved = with_json_conflicts(resolved, self.json)?;

        console.end_progress();
        let outcome = resolved.write(&outputs)?;
        Ok(console.conclude_with(&outcome, &format!("; {}", resolved.summary())))
    }
}
