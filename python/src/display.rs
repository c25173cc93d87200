//! Hands the progress of a long call to `elprob/_progress.py`.

use std::time::{Duration, Instant};

use elprob::Phase;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;

/// A shorter call shows nothing.
const FIRST_SHOWN: Duration = Duration::from_millis(500);
const SHOWN_EVERY: Duration = Duration::from_millis(250);

pub struct Display<'py> {
    py: Python<'py>,
    start: Instant,
    /// None if nothing more is to be shown.
    next: Option<Duration>,
    /// A terminal or a notebook, once something was shown.
    target: Option<Bound<'py, PyAny>>,
}

impl<'py> Display<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self {
            py,
            start: Instant::now(),
            next: Some(FIRST_SHOWN),
            target: None,
        }
    }

    /// A terminal that is gone does not cost the call its result.
    pub fn update(&mut self, phase: &Phase) -> PyResult<()> {
        let elapsed = self.start.elapsed();
        if self.next.is_none_or(|next| elapsed < next) {
            return Ok(());
        }

        self.next = Some(elapsed + SHOWN_EVERY);
        match self.show(phase, elapsed) {
            Err(error) if error.is_instance_of::<PyOSError>(self.py) => self.next = None,
            other => other?,
        }
        Ok(())
    }

    fn show(&mut self, phase: &Phase, elapsed: Duration) -> PyResult<()> {
        if self.target.is_none() {
            let target = self
                .py
                .import("elprob._progress")?
                .call_method0("display")?;
            self.target = Some(target).filter(|target| !target.is_none());
        }
        let Some(target) = &self.target else {
            self.next = None;
            return Ok(());
        };

        let left = phase.time_left.map(|left| left.as_secs_f64());
        let state = (
            phase.name,
            phase.done,
            phase.total,
            elapsed.as_secs_f64(),
            left,
        );
        target.call_method1("show", state).map(drop)
    }
}

impl Drop for Display<'_> {
    fn drop(&mut self) {
        if let Some(target) = &self.target {
            _ = target.call_method0("close");
        }
    }
}
