//! `elprob batch`

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::Exit;
use super::annotate::Choices;
use super::console::Console;
use super::inputs::Reading;
use crate::{Result, batch};

const USUAL_TIME_LIMIT: Duration = Duration::from_secs(600);

/// Annotate every ontology of a directory tree or a manifest, each in a process of its own
///
/// In a tree, x.probabilities.tsv belongs to x.owl. A manifest is a table with the columns
/// `ontology`, `tables` (separated by |) and `catalog`. --timeout is the limit for each file, 600
/// seconds unless given; --max-memory is shared among the jobs. A file is not done again while it,
/// its imports and tables, the options and elprob itself are unchanged.
#[derive(Args)]
#[command(after_help = "\
Examples:
  elprob batch ontologies -o results
  elprob batch manifest.tsv -o results --jobs 8 --timeout 60 --on-conflict skip")]
pub struct Batch {
    /// A directory, a manifest, or one ontology
    #[arg(value_name = "DIRECTORY|MANIFEST")]
    source: PathBuf,
    /// Where the outputs, the reports, summary.tsv and summary.json go
    #[arg(short, long, value_name = "DIRECTORY")]
    output: PathBuf,
    /// How many files to do at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Write x.obo back as x.obo, not as x.obo.owl
    #[arg(long)]
    keep_obo: bool,
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    reading: Reading,
}

impl Batch {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let batch = batch::Batch {
            source: &self.source,
            output: &self.output,
            jobs: self.jobs,
            keeps_obo: self.keep_obo,
            arguments: [self.choices.arguments(), self.reading.arguments()].concat(),
            time_limit: console.options.timeout.unwrap_or(USUAL_TIME_LIMIT),
            max_memory: console.options.max_memory,
            progress: &console.progress,
        };
        let outcomes = batch.run(|outcome| {
            let resumed = if outcome.resumed { ", done before" } else { "" };
            let line = format!(
                "{}: {}{resumed} {}",
                outcome.ontology, outcome.status, outcome.error
            );
            console.tell(line.trim_end());
        })?;

        let files = if outcomes.len() == 1 { "file" } else { "files" };
        let failures = outcomes.iter().filter(|outcome| outcome.exit != 0).count();
        let summary = self.output.join("summary.tsv");
        console.tell(&format!(
            "{} {files}, {failures} not done; see {}",
            outcomes.len(),
            summary.display()
        ));

        let worst = outcomes
            .iter()
            .map(|outcome| outcome.exit)
            .max()
            .unwrap_or(0);
        Ok([
            Exit::Done,
            Exit::Unsatisfiable,
            Exit::BadInput,
            Exit::Unfinished,
        ][usize::from(worst)])
    }
}
