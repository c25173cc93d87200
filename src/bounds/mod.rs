//! Decides satisfiability and finds bounds, by the cheapest method that the structure of each question allows.

mod bisection;
mod columns;
mod conflict;
mod cuts;
mod general;
mod implications;
mod intervals;
mod outer;
mod presolve;
mod probes;
mod satisfiability;
mod support;

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::conflict::MinimalCore;
use self::cuts::{CutQuery, Declined, Uncertainty};
pub use self::general::ProvedEnd;
use self::intervals::Intervals;
pub use self::satisfiability::Core;
use crate::el::{Atom, Consequence, Theory, Usefulness, View};
use crate::findings::{Bounds, Probability, Status};
use crate::kb::{AxiomId, Constraint, Event, Ratio, Triple};
use crate::monitor::{Counter, Monitor, Stopped};
use crate::worlds::{Distribution, Form, PartId, Parts, Slicer, open_goals};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Method {
    #[default]
    Auto,
    /// Column generation with SAT pricing and no shortcut.
    Columns,
    /// The paper's algorithms, to this precision.
    Bisection(f64),
}

/// One end of an interval.
#[derive(Clone)]
pub struct End {
    pub value: Ratio,
    pub status: Status,
}

pub fn between(lower: End, upper: End) -> Bounds {
    let status = lower.status.max(upper.status);
    Bounds {
        status,
        lower: Probability(lower.value),
        upper: Probability(upper.value),
    }
}

/// What questions have found that others can use. None is asked until conflicts are dealt with.
#[derive(Default)]
struct Memory {
    answers: Mutex<general::Answers>,
    completions: Mutex<cuts::Completions>,
    /// By axiom.
    uncertainties: OnceLock<Vec<Option<cuts::Fraction>>>,
    cheapest: OnceLock<outer::Cheapest>,
    usefulness: OnceLock<Usefulness>,
}

pub struct Solver<'a> {
    pub theory: &'a Theory,
    pub constraints: Cow<'a, [Constraint]>,
    pub parts: Cow<'a, Parts>,
    intervals: Cow<'a, Intervals>,
    /// Whether the two ends of a query can be worth a thread each.
    has_large_part: bool,
    method: Method,
    pub monitor: &'a Monitor,
    /// For the satisfiable parts that have no closed form.
    distributions: Cow<'a, FxHashMap<PartId, Distribution>>,
    relaxed: Cow<'a, FxHashSet<PartId>>,
    /// The axioms of the parts that were skipped.
    skipped: Cow<'a, FxHashSet<AxiomId>>,
    /// Whether a limit left the satisfiability of some part open.
    pub is_undecided: bool,
    /// Whether a limit left some bound unfinished.
    pub was_stopped: AtomicBool,
    pub lacks_rows: AtomicBool,
    memory: Arc<Memory>,
}

impl<'a> Solver<'a> {
    /// With `is_two_sided`, worlds give every constrained axiom a value, as they do for all methods but `Auto`.
    pub fn new(
        theory: &'a Theory,
        constraints: &'a [Constraint],
        method: Method,
        is_two_sided: bool,
        monitor: &'a Monitor,
    ) -> Self {
        monitor.phase("split", 0);
        let parts = Parts::new(
            theory,
            constraints,
            is_two_sided || method != Method::Auto,
            monitor,
        );
        monitor.note(format!(
            "trace: {} atoms, {} clauses",
            theory.trace.atom_count(),
            theory.trace.inference_count()
        ));
        for (form, name) in [
            (Form::Lone, "one untied axiom"),
            (Form::Implications, "implications"),
            (Form::General, "general form"),
        ] {
            let sizes = parts
                .all
                .iter()
                .filter(|part| part.form == form)
                .map(|part| part.axioms.len());
            monitor.note(format!(
                "parts of {name}: {}, the largest of size {}",
                sizes.clone().count(),
                sizes.max().unwrap_or(0)
            ));
        }
        let (intervals, constraints) = (
            Intervals::new(theory.axiom_count(), constraints),
            constraints.into(),
        );
        let (distributions, relaxed, skipped, was_stopped, lacks_rows, memory) = Default::default();
        Self {
            theory,
            constraints,
            is_undecided: theory.is_partial || parts.is_partial,
            has_large_part: parts
                .all
                .iter()
                .any(|part| part.form == Form::General && part.axioms.len() > 50),
            parts: Cow::Owned(parts),
            intervals: Cow::Owned(intervals),
            method,
            monitor,
            distributions,
            relaxed,
            skipped,
            was_stopped,
            lacks_rows,
            memory,
        }
    }

    /// The same solver under other limits, for one call. It shares all that has been found.
    pub fn watched_by<'b>(&'b self, monitor: &'b Monitor) -> Solver<'b> {
        Solver {
            theory: self.theory,
            constraints: Cow::Borrowed(&self.constraints),
            parts: Cow::Borrowed(&self.parts),
            intervals: Cow::Borrowed(&self.intervals),
            has_large_part: self.has_large_part,
            method: self.method,
            monitor,
            distributions: Cow::Borrowed(&self.distributions),
            relaxed: Cow::Borrowed(&self.relaxed),
            skipped: Cow::Borrowed(&self.skipped),
            is_undecided: self.is_undecided,
            was_stopped: AtomicBool::new(false),
            lacks_rows: AtomicBool::new(false),
            memory: self.memory.clone(),
        }
    }

    /// The bounds of an axiom over names, on a theory of [`Extent::All`](crate::el::Extent::All) that knows them.
    /// Its property, and the object of a property, must not be built in.
    pub fn triple_bounds(&self, slicer: &mut Slicer, triple: Triple) -> Bounds {
        let consequence = self.theory.consequence(triple);
        between(
            self.lower_of_triple(slicer, &consequence),
            self.upper_of_triple(slicer, &consequence),
        )
    }

    pub fn lower_of_triple(&self, slicer: &mut Slicer, consequence: &Consequence) -> End {
        let (theory, probe) = (self.theory, self.theory.ask(consequence));
        self.end(
            slicer,
            View {
                theory,
                probe: &probe,
            },
            &Event::Axiom(theory.probe_axiom()),
            false,
        )
    }

    /// Whether a limit kept some answer from being exact.
    pub fn is_unfinished(&self) -> bool {
        self.is_undecided || self.was_stopped()
    }

    pub fn was_stopped(&self) -> bool {
        self.was_stopped.load(Relaxed)
    }

    pub fn bounds(&self, slicer: &mut Slicer, event: &Event) -> Bounds {
        let mut end = |is_upper| self.end(slicer, self.theory.view(), event, is_upper);
        if !self.has_large_part {
            return between(end(false), end(true));
        }
        let (lower, upper) = rayon::join(
            || end(false),
            || self.end(&mut Slicer::default(), self.theory.view(), event, true),
        );
        between(lower, upper)
    }

    /// The least or the greatest probability of an event; an outer bound if a limit is reached.
    pub fn end(&self, slicer: &mut Slicer, view: View, event: &Event, is_upper: bool) -> End {
        let closed = event
            .as_axiom()
            .filter(|_| self.method == Method::Auto)
            .and_then(|axiom| self.closed_form(slicer, view, axiom, is_upper));
        self.monitor
            .count(Counter::ClosedForms, usize::from(closed.is_some()));
        let end = closed.unwrap_or_else(|| self.general_end(slicer, view, event, is_upper));
        end.unwrap_or_else(|Stopped| self.unfinished(self.outer(slicer, view, event, is_upper)))
    }

    fn unfinished(&self, value: Ratio) -> End {
        self.was_stopped.store(true, Relaxed);
        End {
            value,
            status: Status::Outer,
        }
    }

    fn closed_form(
        &self,
        slicer: &mut Slicer,
        view: View,
        axiom: AxiomId,
        is_upper: bool,
    ) -> Option<Result<End, Stopped>> {
        let stated = self.intervals.lower(axiom, &self.constraints);
        if stated == self.intervals.upper(axiom, &self.constraints) {
            return self
                .end_over(stated.clone(), [axiom].into_iter(), Form::General)
                .map(Ok);
        }
        if is_upper {
            return self.upper_by_implication(slicer, view, axiom).map(Ok);
        }
        let witnesses = || {
            view.ways(axiom)
                .iter()
                .map(|way| way.witness)
                .filter(|&witness| witness != Atom::CERTAIN)
        };
        if witnesses().any(|witness| self.parts.is_relevant(witness)) {
            return None;
        }
        let is_active = |input| {
            self.parts.is_active(self.theory, input) || witnesses().any(|witness| witness == input)
        };
        let goals = open_goals(view, axiom);
        if goals.len() <= 1
            && let Some(causes) = slicer.sole_causes(
                view,
                goals.first().copied().unwrap_or(Atom::CERTAIN),
                is_active,
            )
        {
            return self.lower_by_implication(&causes).map(Ok);
        }
        // An axiom with one way to be false has its witness wherever it is, and here that costs nothing.
        let given = witnesses().next().filter(|_| view.ways(axiom).len() == 1);
        let question = CutQuery {
            view,
            goals: &goals,
            given,
            denied: None,
            reserve: &Ratio::ZERO,
        };
        match self.uncertainty(slicer, &question, is_active) {
            Ok(Uncertainty { end, .. }) => Some(Ok(End {
                value: Ratio::ONE - end.value,
                ..end
            })),
            Err(Declined::Stopped) => Some(Err(Stopped)),
            Err(Declined::Unfit) => None,
        }
    }

    /// An end that a closed form computed from these axioms, if their parts are no harder than `form`.
    fn end_over(
        &self,
        value: Ratio,
        axioms: impl Iterator<Item = AxiomId> + Clone,
        form: Form,
    ) -> Option<End> {
        let status = self.status(axioms.clone().filter_map(|axiom| self.parts.part_of(axiom)));
        axioms
            .into_iter()
            .all(|axiom| self.parts.form_of(axiom) <= form)
            .then_some(End { value, status })
    }

    /// The status of a finished bound that rests on these parts.
    pub fn status(&self, mut parts: impl Iterator<Item = PartId>) -> Status {
        if self.is_undecided {
            return Status::Outer;
        }
        let is_relaxed = !self.relaxed.is_empty() && parts.any(|part| self.relaxed.contains(&part));
        if is_relaxed {
            Status::Relaxed
        } else {
            Status::Exact
        }
    }
}
