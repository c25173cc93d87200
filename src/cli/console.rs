//! One run as the user sees it on stderr: progress, warnings, the summary, errors and statistics.

use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use clap::Args;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{Exit, render};
use crate::error::Error;
use crate::monitor::{Monitor, Progress};
use crate::reasoner::{Notes, OnConflict};

/// More conflicts than this would bury the error.
const SHOWN_CONFLICTS: usize = 10;
const LOGGED_EVERY: Duration = Duration::from_secs(10);
/// How long past the time limit the input may still be read.
const LATEST_LOADING: Duration = Duration::from_millis(1500);

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct RunOptions {
    /// End within 2 s of this many seconds, with outer bounds for what is unfinished, and exit with 3
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How many threads to use; the output is the same for any number [default: all cores]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Show the time of each phase, the sizes of the parts and the solver's calls
    #[arg(long, global = true)]
    pub stats: bool,
    /// Show no progress and no summary
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text
        .strip_suffix('s')
        .unwrap_or(text)
        .parse()
        .ok()
        .and_then(|number| Duration::try_from_secs_f64(number).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5".into())
}

/// Such as `: 120/4000, about 35 s left`.
fn outlook(
    Progress {
        done,
        total,
        time_left,
        ..
    }: &Progress,
) -> String {
    let left = time_left.map_or(String::new(), |left| {
        format!(", about {} s left", left.as_secs() + 1)
    });
    if *total > 0 {
        format!(": {done}/{total}{left}")
    } else {
        String::new()
    }
}

pub struct Console {
    pub options: RunOptions,
    pub monitor: Monitor,
    /// Draws only on a terminal.
    bar: ProgressBar,
    start: Instant,
}

impl Console {
    pub fn new(options: RunOptions) -> Self {
        let target = if options.quiet {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr()
        };
        let (monitor, bar) = (
            Monitor::default().within(options.timeout),
            ProgressBar::with_draw_target(None, target),
        );
        Self {
            options,
            monitor,
            bar,
            start: Instant::now(),
        }
    }

    /// Shows progress while `work` runs, once that has taken a moment: a bar on a terminal, else a line now and then.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let (running, finished) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            scope.spawn(move || {
                let (is_logged, mut next_line) = (self.bar.is_hidden(), LOGGED_EVERY);
                while finished.recv_timeout(Duration::from_millis(250))
                    == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    let progress = self.monitor.progress();
                    self.end_if_still_loading(&progress);
                    self.draw(&progress);
                    if is_logged && self.start.elapsed() >= next_line {
                        next_line += LOGGED_EVERY;
                        self.tell(&format!("{}{}", progress.phase, outlook(&progress)));
                    }
                }
                self.bar.finish_and_clear();
            });
            let _running = running;
            work()
        })
    }

    fn draw(&self, progress: &Progress) {
        let template = if progress.total > 0 {
            "{spinner} {elapsed} {prefix}{msg} {wide_bar}"
        } else {
            "{spinner} {elapsed} {prefix}"
        };
        self.bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        self.bar.set_length(progress.total);
        self.bar.set_position(progress.done);
        self.bar.set_prefix(progress.phase);
        self.bar.set_message(outlook(progress));
    }

    /// Half of an input gives no sound answer, and no file has been touched yet.
    fn end_if_still_loading(&self, progress: &Progress) {
        let is_late = self
            .options
            .timeout
            .is_some_and(|timeout| self.start.elapsed().saturating_sub(timeout) > LATEST_LOADING);
        if is_late && progress.phase == "load" {
            self.end_progress();
            self.say(
                "error: the time limit was reached before the input was read; nothing was written",
            );
            std::process::exit(Exit::Unfinished as i32);
        }
    }

    /// Clears the bar for good, before results go to the same terminal.
    pub fn end_progress(&self) {
        self.bar.finish_and_clear();
        self.bar.set_draw_target(ProgressDrawTarget::hidden());
    }

    /// A closed stderr is nobody's loss.
    fn say(&self, text: &str) {
        let lines: Vec<_> = text.lines().map(render::printable).collect();
        self.bar
            .suspend(|| _ = writeln!(std::io::stderr(), "{}", lines.join("\n")));
    }

    pub fn tell(&self, text: &str) {
        if !self.options.quiet {
            self.say(text);
        }
    }

    pub fn warn(&self, warning: &str) {
        self.say(&format!("warning: {warning}"));
    }

    pub fn fail(&self, error: &Error) {
        self.say(&format!("error: {error}"));
        if let Error::Unsatisfiable(conflicts) = error {
            self.say(&render::conflicts(
                &conflicts[..conflicts.len().min(SHOWN_CONFLICTS)],
            ));
            if conflicts.len() > SHOWN_CONFLICTS {
                self.say(&format!(
                    "… and {} more; `elprob check` lists them all",
                    conflicts.len() - SHOWN_CONFLICTS
                ));
            }
            if conflicts
                .iter()
                .all(|conflict| !conflict.constraints.is_empty())
            {
                self.say("  help: mend a constraint of each conflict, or go on with --on-conflict skip or relax");
            }
        }
    }

    /// Tells what a job has to tell, and gives its exit code.
    pub fn conclude(&self, notes: &Notes, has_skipped: bool) -> Exit {
        for warning in notes.all_warnings(if has_skipped {
            OnConflict::Skip
        } else {
            OnConflict::Fail
        }) {
            self.warn(&warning);
        }
        self.tell(&format!(
            "{} in {:.2} s",
            render::summary(&notes.summary),
            self.start.elapsed().as_secs_f64()
        ));
        if notes.is_unfinished {
            Exit::Unfinished
        } else {
            Exit::Done
        }
    }

    pub fn show_statistics(&self) {
        if self.options.stats {
            self.say(&self.monitor.statistics().join("\n"));
        }
    }
}
