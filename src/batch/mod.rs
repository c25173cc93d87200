//! Annotates many ontologies, each in a process of its own. It serves `elprob batch` alone, and is
//! no part of the API.

pub mod launcher;
mod plan;
mod stamp;
mod task;

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use rayon::prelude::*;
use serde_json::{Value, json};

pub use self::task::Outcome;
use self::task::Runner;
use crate::error::{Error, Result};
use crate::monitor::Progress;
use crate::write::atomic;
use crate::write::report::tsv;

pub struct Batch<'a> {
    /// A directory, a manifest, or one ontology.
    pub source: &'a Path,
    pub output: &'a Path,
    pub jobs: Option<NonZeroUsize>,
    /// Whether an OBO input is written back as OBO.
    pub keeps_obo: bool,
    /// For each `elprob annotate`.
    pub arguments: Vec<String>,
    pub time_limit: Duration,
    /// For all processes together.
    pub max_memory: Option<u64>,
    pub progress: &'a Progress,
}

impl Batch<'_> {
    /// Tells each outcome as it comes, and writes the summaries.
    pub fn run(self, tell: impl Fn(&Outcome) + Sync) -> Result<Vec<Outcome>> {
        let tasks = plan::tasks(&self)?;
        std::fs::create_dir_all(self.output).map_err(Error::io(self.output))?;

        let cores = rayon::current_num_threads();
        let jobs = self.jobs.map_or(cores, usize::from).min(tasks.len());
        let runner = Runner {
            options: self.arguments,
            threads: (cores / jobs).max(1),
            time_limit: self.time_limit,
            max_memory: self.max_memory.map(|bytes| bytes / jobs as u64),
        };

        self.progress.begin("batch", tasks.len());
        let run = |task| {
            let outcome = runner.run(task);
            tell(&outcome);
            self.progress.step();
            outcome
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(|error| Error::io("threads")(std::io::Error::other(error)))?;
        let outcomes: Vec<_> = pool.install(|| tasks.par_iter().with_max_len(1).map(run).collect());

        write_summaries(self.output, &outcomes)?;
        Ok(outcomes)
    }
}

fn write_summaries(folder: &Path, outcomes: &[Outcome]) -> Result<()> {
    let cell = |value: &Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    };

    let mut text = String::new();
    for outcome in outcomes {
        let record = json!(outcome);
        let fields = record.as_object().into_iter().flatten();
        let fields = fields.filter(|(_, value)| !value.is_array());
        let (titles, cells): (Vec<_>, Vec<_>) =
            fields.map(|(title, value)| (&**title, cell(value))).unzip();
        if text.is_empty() {
            tsv::push_row(&mut text, &titles);
        }
        tsv::push_row(
            &mut text,
            &cells.iter().map(String::as_str).collect::<Vec<_>>(),
        );
    }

    atomic::stage(&folder.join("summary.tsv"), |sink| {
        sink.write_all(text.as_bytes())
    })?
    .commit()?;
    atomic::stage_json(&folder.join("summary.json"), &json!({ "files": outcomes }))?.commit()
}
