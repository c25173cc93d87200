//! Turns errors and panics into the exceptions of `elprob/_errors.py`.

use std::panic::{AssertUnwindSafe, catch_unwind};

use elprob::Error;
use pyo3::prelude::*;

use crate::values;

pub enum Failure {
    Error(Error),
    Panic(String),
}

/// A panic would reach Python as a `BaseException`, which `except Exception` lets through.
pub fn caught<T>(work: impl FnOnce() -> elprob::Result<T>) -> Result<T, Failure> {
    let outcome = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Failure::Panic(message.unwrap_or("a panic without a message").into())
    });
    outcome?.map_err(Failure::Error)
}

impl Failure {
    pub fn raise(self, py: Python<'_>) -> PyErr {
        self.raise_with(py, None)
    }

    /// With advice on its conflicts.
    pub fn raise_with(self, py: Python<'_>, advice: Option<String>) -> PyErr {
        self.exception(py, advice)
            .map_or_else(|error| error, PyErr::from_value)
    }

    fn exception(self, py: Python<'_>, advice: Option<String>) -> PyResult<Bound<'_, PyAny>> {
        let errors = py.import("elprob._errors")?;
        let error = match self {
            Self::Panic(message) => return errors.call_method1("internal_error", (message,)),
            Self::Error(error) => error,
        };
        let message = error.to_string();
        match error {
            Error::Input(input) => errors.call_method1(
                "InputError",
                (message, input.file, input.line, input.cause, input.help),
            ),
            Error::Io { path, source, .. } => errors.call_method1(
                "file_error",
                (
                    source.raw_os_error(),
                    source.to_string(),
                    path.into_os_string(),
                ),
            ),
            Error::Unsatisfiable(conflicts) => {
                errors.call_method1("unsatisfiable", (values::conflicts(&conflicts), advice))
            }
            Error::Unfinished => errors.call_method1("UnfinishedError", (message,)),
            _ => errors.call_method1("Error", (message,)),
        }
    }
}
