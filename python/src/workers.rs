//! Runs the library on threads of its own, while the calling thread lets go of the GIL and watches for Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use elprob::Cancellation;
use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Failure, caught};

/// Room for the deepest nesting that the limits allow. A Python thread may have far less.
const STACK: usize = 64 << 20;
/// How long Ctrl-C may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(50);

pub struct Workers {
    threads: Option<usize>,
    /// With the process that started it.
    pool: Mutex<Option<(u32, Arc<ThreadPool>)>>,
}

impl Workers {
    /// None is one thread for each core.
    pub fn new(threads: Option<usize>) -> Self {
        Self {
            threads,
            pool: Mutex::new(None),
        }
    }

    fn pool(&self) -> PyResult<Arc<ThreadPool>> {
        let (mut known, process) = (
            self.pool.lock().unwrap_or_else(PoisonError::into_inner),
            std::process::id(),
        );
        if let Some((_, pool)) = known.as_ref().filter(|(owner, _)| *owner == process) {
            return Ok(pool.clone());
        }
        // After a fork, as in `multiprocessing`, the old pool has no threads left, and its locks may be held.
        std::mem::forget(known.take());
        let builder = ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0))
            .stack_size(STACK);
        let pool = builder
            .build()
            .map_err(|error| PyOSError::new_err(error.to_string()))?;
        Ok(known.insert((process, Arc::new(pool))).1.clone())
    }

    /// At a signal this returns at once. The work is cancelled, and a step that cannot be, such as parsing, ends unseen.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Cancellation) -> elprob::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, mut receiver), cancellation) = (channel(), Cancellation::new());
        let shared = cancellation.clone();
        self.pool()?
            .spawn(move || _ = sender.send(caught(|| work(&shared))));
        loop {
            let waiting = &mut receiver;
            match py.detach(move || waiting.recv_timeout(PATIENCE)) {
                Ok(outcome) => return outcome.map_err(|failure| failure.raise(py)),
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().inspect_err(|_| cancellation.cancel())?
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Failure::Panic("a worker was lost".into()).raise(py));
                }
            }
        }
    }
}
