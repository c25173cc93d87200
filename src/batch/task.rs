//! Runs one task in a process of its own, so that no crash and no endless input can stop the others.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant, SystemTime};

use serde::{Deserialize, Serialize};

use super::plan::Task;
use super::stamp::Stamp;
use crate::findings::Summary;
use crate::write::atomic;

/// A line of the summary. Programs read these fields, so they only ever grow.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Outcome {
    pub ontology: String,
    pub status: String,
    pub exit: u8,
    pub resumed: bool,
    seconds: f64,
    certain_axioms: Option<usize>,
    uncertain_axioms: Option<usize>,
    outside_axioms: Option<usize>,
    stated_rows: Option<usize>,
    inferred_rows: Option<usize>,
    outer_rows: Option<usize>,
    unsatisfiable_parts: Option<usize>,
    output: String,
    report: String,
    pub error: String,
}

/// What `annotate --summary` writes.
#[derive(Deserialize)]
struct Counts {
    #[serde(flatten)]
    summary: Summary,
    files: Vec<PathBuf>,
}

pub struct Runner {
    pub options: Vec<String>,
    pub threads: usize,
    pub time_limit: Duration,
    pub max_memory: Option<u64>,
}

fn flag(name: &str, path: &Path) -> OsString {
    [name.as_ref(), "=".as_ref(), path.as_os_str()]
        .into_iter()
        .collect()
}

impl Runner {
    pub fn run(&self, task: &Task) -> Outcome {
        let report = task.companion(".bounds.tsv");
        let mut arguments = vec![
            flag("--input", &task.ontology),
            flag("--output", &task.output),
            flag("--report", &report),
        ];
        arguments.extend(
            task.tables
                .iter()
                .map(|table| flag("--probabilities", table)),
        );
        arguments.extend(
            task.catalog
                .iter()
                .map(|catalog| flag("--catalog", catalog))
                .chain(self.options.iter().map(OsString::from)),
        );
        let (key, stamp): (Vec<_>, _) = (
            arguments
                .iter()
                .map(|argument| argument.to_string_lossy().into())
                .collect(),
            task.companion(".done"),
        );
        if let Some(outcome) = Stamp::recall(&stamp, &key) {
            return Outcome {
                resumed: true,
                ..outcome
            };
        }
        let started = SystemTime::now();
        let (mut outcome, inputs) = self
            .attempt(task, &arguments)
            .unwrap_or_else(|error| (failure("error", 2, error.to_string()), Vec::new()));
        outcome.ontology = task.ontology.display().to_string();
        outcome.seconds = started
            .elapsed()
            .map_or(0.0, |time| time.as_millis() as f64 / 1000.0);
        if outcome.stated_rows.is_some() {
            [outcome.output, outcome.report] =
                [&task.output, &report].map(|path| path.display().to_string());
        }
        let was_edited = |path: &PathBuf| {
            path.metadata()
                .and_then(|file| file.modified())
                .is_ok_and(|time| (started..SystemTime::now()).contains(&time))
        };
        if outcome.exit == 0 && !inputs.iter().any(was_edited) {
            let files = inputs.into_iter().chain([task.output.clone(), report]);
            // Without its stamp the task is merely done again.
            _ = atomic::stage_json(&stamp, &Stamp::new(key, files, outcome.clone()))
                .and_then(atomic::Staged::commit);
        }
        outcome
    }

    /// The outcome, and the files that were read.
    fn attempt(&self, task: &Task, arguments: &[OsString]) -> io::Result<(Outcome, Vec<PathBuf>)> {
        task.output.parent().map_or(Ok(()), fs::create_dir_all)?;
        let (log, scratch) = (task.companion(".log"), tempfile::tempdir()?);
        let counts = scratch.path().join("summary.json");
        let mut command = super::launcher::command()?;
        command
            .arg("annotate")
            .args(arguments)
            .arg(flag("--summary", &counts));
        command
            .arg(format!("--threads={}", self.threads))
            .arg(format!("--timeout={}", self.time_limit.as_secs_f64()));
        command.args(self.max_memory.map(|bytes| format!("--max-memory={bytes}")));
        let status = self.wait(
            command
                .stdin(Stdio::null())
                .stdout(Stdio::null())
                .stderr(File::create(&log)?),
        )?;
        let log = String::from_utf8_lossy(&fs::read(log)?).into_owned();
        let error = || {
            log.lines()
                .find_map(|line| line.strip_prefix("error: "))
                .or(log.lines().last())
                .unwrap_or("")
                .to_owned()
        };
        let mut outcome = match status.map(|status| (status.code(), status)) {
            None => failure(
                "timeout",
                3,
                "it was stopped at the time limit, with nothing written".into(),
            ),
            Some((Some(0), _)) => Outcome {
                status: "ok".into(),
                ..Outcome::default()
            },
            Some((Some(1), _)) => failure("unsatisfiable", 1, error()),
            Some((Some(2), _)) => failure("error", 2, error()),
            Some((Some(3), _)) => failure(
                "timeout",
                3,
                "a limit was reached; unfinished bounds are marked outer".into(),
            ),
            Some((_, status)) => failure("crashed", 2, format!("{status}: {}", error())),
        };
        let Ok(counts) = fs::read(counts) else {
            return Ok((outcome, Vec::new()));
        };
        let Counts { summary, files } = serde_json::from_slice(&counts)?;
        (outcome.certain_axioms, outcome.uncertain_axioms) =
            (Some(summary.certain_axioms), Some(summary.uncertain_axioms));
        (outcome.stated_rows, outcome.inferred_rows) =
            (Some(summary.stated_rows), Some(summary.inferred_rows));
        (outcome.outer_rows, outcome.unsatisfiable_parts) =
            (Some(summary.outer_rows), Some(summary.unsatisfiable_parts));
        outcome.outside_axioms = Some(summary.outside_axioms.values().sum());
        Ok((outcome, files))
    }

    /// None if the process had to be killed. Past the limit, it has a little longer to write its outer bounds.
    fn wait(&self, command: &mut Command) -> io::Result<Option<ExitStatus>> {
        let (start, mut child) = (Instant::now(), command.spawn()?);
        while start.elapsed()
            < self
                .time_limit
                .saturating_add(self.time_limit / 10)
                .saturating_add(Duration::from_secs(2))
        {
            if let Some(status) = child.try_wait()? {
                return Ok(Some(status));
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        child.kill()?;
        child.wait().map(|_| None)
    }
}

fn failure(status: &str, exit: u8, error: String) -> Outcome {
    Outcome {
        status: status.into(),
        exit,
        error,
        ..Outcome::default()
    }
}
