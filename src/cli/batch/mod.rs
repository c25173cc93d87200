//! `elprob batch`

mod plan;
mod stamp;
mod task;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rayon::prelude::*;
use serde_json::json;

use self::task::{Outcome, Runner};
use super::annotate::Choices;
use super::console::Console;
use super::inputs::Reading;
use super::{Exit, render};
use crate::error::{Error, Result};
use crate::write::atomic;
use crate::write::report::tsv;

const USUAL_TIME_LIMIT: Duration = Duration::from_secs(600);

/// Annotate every ontology of a directory tree or a manifest, each in a process of its own
///
/// In a tree, x.probabilities.tsv belongs to x.owl. A manifest is a table with the columns `ontology`, `tables`
/// (separated by |) and `catalog`. --timeout is the limit for each file, 600 seconds unless given. A file is not done
/// again while it, its imports and tables, the options and elprob's version are unchanged.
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
    #[command(flatten)]
    choices: Choices,
    #[command(flatten)]
    reading: Reading,
}

impl Batch {
    pub fn run(self, console: &Console) -> Result<Exit> {
        let tasks = plan::tasks(&self.source, &self.output)?;
        std::fs::create_dir_all(&self.output).map_err(Error::io(&self.output))?;
        let cores = rayon::current_num_threads();
        let jobs = self.jobs.map_or(cores, usize::from).min(tasks.len());
        let runner = Runner {
            options: [self.choices.arguments(), self.reading.arguments()].concat(),
            threads: (cores / jobs).max(1),
            time_limit: console.options.timeout.unwrap_or(USUAL_TIME_LIMIT),
        };
        console.monitor.phase("batch", tasks.len());
        let run = |task| {
            let outcome = runner.run(task);
            let resumed = if outcome.resumed { ", done before" } else { "" };
            console.tell(
                format!(
                    "{}: {}{resumed} {}",
                    outcome.ontology, outcome.status, outcome.error
                )
                .trim_end(),
            );
            console.monitor.step();
            outcome
        };
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(jobs)
            .build()
            .map_err(|error| Error::io("threads")(std::io::Error::other(error)))?;
        let outcomes: Vec<_> = pool.install(|| tasks.par_iter().with_max_len(1).map(run).collect());
        self.write_summaries(&outcomes)?;
        let failures = outcomes.iter().filter(|outcome| outcome.exit != 0).count();
        console.tell(&format!(
            "{}, {failures} not done; see {}",
            render::count(outcomes.len(), "file"),
            self.output.join("summary.tsv").display()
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

    fn write_summaries(&self, outcomes: &[Outcome]) -> Result<()> {
        let mut text = String::new();
        for (number, outcome) in outcomes.iter().enumerate() {
            let record = json!(outcome);
            let fields = record.as_object().into_iter().flatten();
            let cell = |value: &serde_json::Value| {
                value.as_str().map_or_else(
                    || {
                        if value.is_null() {
                            String::new()
                        } else {
                            value.to_string()
                        }
                    },
                    String::from,
                )
            };
            let (titles, cells): (Vec<_>, Vec<_>) =
                fields.map(|(title, value)| (&**title, cell(value))).unzip();
            if number == 0 {
                tsv::push_row(&mut text, &titles);
            }
            tsv::push_row(
                &mut text,
                &cells.iter().map(String::as_str).collect::<Vec<_>>(),
            );
        }
        atomic::stage(&self.output.join("summary.tsv"), |sink| {
            sink.write_all(text.as_bytes())
        })?
        .commit()?;
        atomic::stage_json(
            &self.output.join("summary.json"),
            &json!({ "files": outcomes }),
        )?
        .commit()
    }
}
