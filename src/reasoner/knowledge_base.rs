//! A loaded knowledge base, which remembers the work that every question about it needs.

use std::sync::{Arc, Mutex};

use crate::error::{Error, Result};
use crate::findings::Conflict;
use crate::load::Loaded;
use crate::monitor::{Monitor, lock};
use crate::reasoner::{OnConflict, Prepared, Settings};

/// Room for the deepest nesting that the limits allow, in any build.
const STACK: usize = 64 << 20;

/// Work that is done once, while the other threads that need it wait.
struct Once<T>(Mutex<Option<T>>);

/// Whether a result is the one that every later call would find, or was cut short by this call's limits.
enum Outcome<T> {
    Lasting(T),
    CutShort(T),
}

impl<T: Clone + Send> Once<T> {
    fn get_or(&self, work: impl FnOnce() -> Result<Outcome<T>> + Send) -> Result<T> {
        let mut slot = lock(&self.0);
        if let Some(known) = &*slot {
            return Ok(known.clone());
        }
        // The threads that wait may be all that the caller's pool has, and one that waits inside rayon takes up other
        // tasks, which may want this lock. So the work gets a pool of its own, entered from a plain thread.
        let builder = rayon::ThreadPoolBuilder::new()
            .num_threads(rayon::current_num_threads())
            .stack_size(STACK);
        let pool = builder
            .build()
            .map_err(|error| Error::io("threads")(std::io::Error::other(error)))?;
        let joined = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
        Ok(
            match joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))? {
                Outcome::Lasting(found) => slot.insert(found).clone(),
                Outcome::CutShort(found) => found,
            },
        )
    }
}

/// A prepared reasoner, or the conflicts that stand in its way.
type Readiness = std::result::Result<Arc<Prepared>, Vec<Conflict>>;

/// An ontology with its probabilities. Threads can share it.
pub struct KnowledgeBase {
    pub(super) loaded: Arc<Loaded>,
    pub(super) settings: Settings,
    /// For each [`OnConflict`].
    prepared: [Once<Readiness>; 3],
    /// None if satisfiability is undecided.
    conflicts: Once<Option<Vec<Conflict>>>,
}

impl KnowledgeBase {
    pub(super) fn new(loaded: Loaded, settings: Settings) -> Self {
        let prepared = [(); 3].map(|()| Once(Mutex::new(None)));
        Self {
            loaded: Arc::new(loaded),
            settings,
            prepared,
            conflicts: Once(Mutex::new(None)),
        }
    }

    /// What a user should be told about the input, such as the axioms that are outside the language.
    pub fn warnings(&self) -> &[String] {
        &self.loaded.warnings
    }

    /// The axioms outside the language and the rows that are not used, each with its place, as `--list-unused` gives them.
    pub fn unused(&self) -> Vec<String> {
        let Loaded {
            kb, unused_rows, ..
        } = &*self.loaded;
        let axiom = |(axiom, text): (_, &str)| {
            let fate = if kb.el_axioms(axiom).is_empty() {
                "not used"
            } else {
                "used in part"
            };
            format!("{}: {fate}: {text}", kb.place(kb.origin(axiom)))
        };
        kb.outside()
            .map(axiom)
            .chain(unused_rows.iter().flat_map(|rows| rows.listed()))
            .collect()
    }

    pub(super) fn prepared(
        &self,
        on_conflict: OnConflict,
        monitor: &Monitor,
    ) -> Result<Arc<Prepared>> {
        let prepare = || match Prepared::new(&self.loaded, &self.settings, on_conflict, monitor) {
            Ok(prepared) if !prepared.notes.summary.undecided => {
                Ok(Outcome::Lasting(Ok(Arc::new(prepared))))
            }
            Ok(prepared) => Ok(unless_stopped(Ok(Arc::new(prepared)), monitor)),
            Err(Error::Unsatisfiable(conflicts)) => Ok(unless_stopped(Err(conflicts), monitor)),
            Err(error) => Err(error),
        };
        self.prepared[on_conflict as usize]
            .get_or(prepare)?
            .map_err(Error::Unsatisfiable)
    }

    /// What preparing has found out already, if it has.
    fn known_conflicts(&self) -> Option<Vec<Conflict>> {
        self.prepared
            .iter()
            .find_map(|once| match once.0.try_lock().ok()?.as_ref()? {
                Ok(prepared) => {
                    let summary = &prepared.notes.summary;
                    (summary.unsatisfiable_parts == 0 && !summary.undecided).then(Vec::new)
                }
                Err(conflicts) => Some(conflicts.clone()),
            })
    }

    pub(super) fn conflicts(&self, monitor: &Monitor) -> Result<Vec<Conflict>> {
        if let Some(known) = self.known_conflicts() {
            return Ok(known);
        }
        let check = || {
            let coherent = match self.settings.coherent(&self.loaded.kb, monitor) {
                Err(Error::Unsatisfiable(conflicts)) => {
                    return Ok(unless_stopped(Some(conflicts), monitor));
                }
                outcome => outcome?,
            };
            let job = self.settings.job(
                coherent.as_ref().unwrap_or(&self.loaded.kb),
                OnConflict::Fail,
                monitor,
            );
            let (_, notes) = job.check(false)?;
            Ok(unless_stopped(
                (!notes.summary.undecided).then_some(notes.conflicts),
                monitor,
            ))
        };
        self.conflicts.get_or(check)?.ok_or(Error::Unfinished)
    }
}

fn unless_stopped<T>(found: T, monitor: &Monitor) -> Outcome<T> {
    if monitor.spend(0).is_ok() {
        Outcome::Lasting(found)
    } else {
        Outcome::CutShort(found)
    }
}
