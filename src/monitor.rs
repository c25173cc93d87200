//! Watches a run: its limits, its progress and its statistics.

use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A limit was reached.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stopped;

impl From<Stopped> for crate::Error {
    fn from(_: Stopped) -> Self {
        Self::Unfinished
    }
}

macro_rules! counters {
    ($($counter:ident: $name:literal,)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Counter {
            $($counter,)*
        }

        const COUNTERS: [&str; [$($name,)*].len()] = [$($name,)*];
    };
}

counters! {
    ClosedForms: "closed forms",
    Packings: "packings of cuts",
    SlicesRead: "slices read whole",
    FineAscents: "ascents by minimal cuts",
    CutPrograms: "programs over cuts",
    PricedCuts: "priced cuts",
    CutBranches: "branches in pricing cuts",
    Completions: "completions tried",
    Incomplete: "packings without a completion",
    Probes: "probes",
    SparedProbes: "probes spared",
    SoleTargets: "probes that can derive one untied axiom",
    SharedAnswers: "shared answers",
    LinearPrograms: "linear programs",
    Fits: "fitted distributions",
    ListedBlocks: "listed blocks",
    FloatPivots: "float pivots",
    ExactPivots: "exact pivots",
    GreedyColumns: "greedy columns",
    ExactPricings: "exact pricings",
    SatCalls: "SAT calls",
}

/// How long past the deadline the work may go on without which there is no answer at all.
const GRACE: Duration = Duration::from_millis(600);
const OPTIONAL_WORK: i64 = 4_000_000_000;

/// Threads count apart, since they would else fight over one line of the cache.
#[derive(Default)]
#[repr(align(128))]
struct Counts([AtomicU64; COUNTERS.len()]);

#[derive(Default)]
struct Shared {
    counts: [Counts; 8],
    is_cancelled: AtomicBool,
    done: AtomicU64,
    total: AtomicU64,
    phases: Mutex<Vec<(&'static str, Instant)>>,
    notes: Mutex<Vec<String>>,
}

#[derive(Clone, Default)]
pub struct Monitor {
    deadline: Option<Instant>,
    /// Work that may still be done. Unlike time, it runs out at the same point on every machine.
    fuel: Option<Arc<AtomicI64>>,
    is_cancellable: bool,
    shared: Arc<Shared>,
}

/// How far the latest phase has come, in steps.
pub struct Progress {
    pub phase: &'static str,
    pub done: u64,
    pub total: u64,
    /// If the other steps take as long, and the deadline allows.
    pub time_left: Option<Duration>,
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor {
    /// The same monitor, with a time limit that starts now.
    pub fn within(&self, timeout: Option<Duration>) -> Self {
        Self {
            deadline: timeout
                .and_then(|timeout| Instant::now().checked_add(timeout))
                .or(self.deadline),
            ..self.clone()
        }
    }

    /// For work that may be given up, such as making a conflict minimal: a few seconds' worth. If nothing is to follow
    /// it, it may go on until the deadline instead.
    pub fn for_optional_work(&self, is_last: bool) -> Self {
        let is_rationed = self.deadline.is_none() || !is_last;
        Self {
            fuel: is_rationed.then(|| Arc::new(OPTIONAL_WORK.into())),
            ..self.clone()
        }
    }

    /// The same monitor, with a ration of work that [`Self::refuel`] renews.
    pub fn rationed(&self) -> Self {
        Self {
            fuel: Some(Arc::default()),
            ..self.clone()
        }
    }

    pub fn refuel(&self, work: i64) {
        if let Some(fuel) = &self.fuel {
            fuel.store(work, Relaxed);
        }
    }

    /// The same monitor, with a deadline that leaves time for what must follow.
    pub fn sooner(&self, by: Duration) -> Self {
        Self {
            deadline: self
                .deadline
                .map(|deadline| deadline.checked_sub(by).unwrap_or(deadline)),
            ..self.clone()
        }
    }

    /// The same deadline, for work whose phases are part of another.
    pub fn unrecorded(&self) -> Self {
        Self {
            deadline: self.deadline,
            ..Self::default()
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Whether even the work that every answer needs must end.
    pub fn is_overdue(&self) -> bool {
        self.shared.is_cancelled.load(Relaxed)
            || self
                .deadline
                .is_some_and(|deadline| deadline.elapsed() > GRACE)
    }

    /// The same monitor, with searches that [`Self::cancel`] can interrupt. That slows the SAT solver a little.
    pub fn cancellable(&self) -> Self {
        Self {
            is_cancellable: true,
            ..self.clone()
        }
    }

    /// Stops the work of this monitor and of its clones, as a deadline would.
    pub fn cancel(&self) {
        self.shared.is_cancelled.store(true, Relaxed);
    }

    pub fn is_limited(&self) -> bool {
        self.is_cancellable || self.deadline.is_some() || self.fuel.is_some()
    }

    /// Accounts for work, in units of about a nanosecond, and fails once a limit is reached.
    pub fn spend(&self, work: usize) -> Result<(), Stopped> {
        let is_empty = self
            .fuel
            .as_ref()
            .is_some_and(|fuel| fuel.fetch_sub(work as i64, Relaxed) < work as i64);
        let is_late = self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline);
        if is_empty || is_late || self.shared.is_cancelled.load(Relaxed) {
            Err(Stopped)
        } else {
            Ok(())
        }
    }

    pub fn count(&self, counter: Counter, amount: usize) {
        let own = &self.shared.counts
            [rayon::current_thread_index().unwrap_or(0) % self.shared.counts.len()];
        own.0[counter as usize].fetch_add(amount as u64, Relaxed);
    }

    fn total(&self, counter: usize) -> u64 {
        self.shared
            .counts
            .iter()
            .map(|counts| counts.0[counter].load(Relaxed))
            .sum()
    }

    #[cfg(test)]
    pub fn counted(&self, counter: Counter) -> u64 {
        self.total(counter as usize)
    }

    /// Ends the last phase and begins one of `steps` steps.
    pub fn phase(&self, name: &'static str, steps: usize) {
        lock(&self.shared.phases).push((name, Instant::now()));
        self.shared.done.store(0, Relaxed);
        self.shared.total.store(steps as u64, Relaxed);
    }

    pub fn step(&self) {
        self.shared.done.fetch_add(1, Relaxed);
    }

    /// Adds a line to the statistics.
    pub fn note(&self, line: String) {
        lock(&self.shared.notes).push(line);
    }

    pub fn progress(&self) -> Progress {
        let (phase, start) = lock(&self.shared.phases)
            .last()
            .copied()
            .unwrap_or(("", Instant::now()));
        let (done, total) = (
            self.shared.done.load(Relaxed),
            self.shared.total.load(Relaxed),
        );
        let at_this_rate = (done > 0).then(|| {
            start
                .elapsed()
                .mul_f64(total.saturating_sub(done) as f64 / done as f64)
        });
        let at_most = self
            .deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()));
        Progress {
            phase,
            done,
            total,
            time_left: at_this_rate.map(|left| left.min(at_most.unwrap_or(left))),
        }
    }

    pub fn statistics(&self) -> Vec<String> {
        let phases = lock(&self.shared.phases);
        let ends = phases
            .iter()
            .skip(1)
            .map(|(_, start)| *start)
            .chain([Instant::now()]);
        let times = phases
            .iter()
            .zip(ends)
            .map(|((name, start), end)| format!("{name}: {:.3} s", (end - *start).as_secs_f64()));
        let counts = COUNTERS
            .iter()
            .enumerate()
            .map(|(counter, name)| format!("{name}: {}", self.total(counter)));
        times
            .chain(lock(&self.shared.notes).iter().cloned())
            .chain(counts)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_follows_the_rate_so_far_up_to_the_deadline() {
        let (monitor, minute) = (Monitor::default(), Duration::from_secs(60));
        monitor.phase("bounds", 4);
        assert_eq!(monitor.progress().time_left, None);
        monitor.step();
        lock(&monitor.shared.phases)[0].1 -= Duration::from_secs(1);
        assert!(
            monitor
                .progress()
                .time_left
                .is_some_and(|left| Duration::from_secs(3) <= left && left < minute)
        );
        assert_eq!(
            monitor.within(Some(Duration::ZERO)).progress().time_left,
            Some(Duration::ZERO)
        );
    }
}
