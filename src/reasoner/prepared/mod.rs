//! A knowledge base that is traced and checked once, and then asked many times.
//!
//! A question takes the first of three ways that is open to it: the finished trace, if it is about stated axioms or is
//! one axiom over names; a job on a small [`Module`]; or a job on a copy of the whole.

mod dependencies;
mod module;

use std::sync::Arc;

use rayon::prelude::*;

use self::dependencies::Dependencies;
use self::module::{Module, keeps_to_individuals};
use super::{Job, Notes, OnConflict};
use crate::annotate::Selection;
use crate::bounds::{Method, Solver};
use crate::el::{Extent, Theory};
use crate::error::Result;
use crate::explain::support;
use crate::findings::{Bounds, Explanation, Row, Status, Support};
use crate::kb::Coherence;
use crate::kb::{Entity, Event, Kb, Name, Sort, Standing, Triple};
use crate::load::Loaded;
use crate::load::query::{Asked, Question};
use crate::monitor::Monitor;
use crate::worlds::Slicer;

/// What holds for every job on a knowledge base.
#[derive(Clone, Default)]
pub struct Settings {
    pub method: Method,
    pub is_strict: bool,
    pub coherence: Coherence,
}

impl Settings {
    pub fn job<'a>(&self, kb: &'a Kb, on_conflict: OnConflict, monitor: &Monitor) -> Job<'a> {
        let Self {
            method, is_strict, ..
        } = *self;
        Job {
            method,
            is_strict,
            on_conflict,
            explains_conflicts: false,
            monitor: monitor.clone(),
            ..Job::new(kb)
        }
    }

    /// A copy of the knowledge base with the constraints of the coherence; None if there are none to add.
    pub fn coherent(&self, kb: &Kb, monitor: &Monitor) -> Result<Option<Kb>> {
        if self.coherence.is_empty() {
            return Ok(None);
        }
        let mut kb = kb.clone();
        self.coherence.state(&mut kb, monitor)?;
        Ok(Some(kb))
    }
}

/// The answer to one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// None if the condition cannot have positive probability.
    pub bounds: Option<Bounds>,
    /// One number within the bounds, which assumes independence. None unless it was asked for and was within its budget.
    pub estimate: Option<f64>,
    /// The IRIs of the query and its condition that the ontology lacks. They are taken as new names.
    pub fresh_names: Vec<String>,
}

struct Traced {
    loaded: Arc<Loaded>,
    coherent: Option<Kb>,
    theory: Theory,
    monitor: Monitor,
}

impl Traced {
    fn kb(&self) -> &Kb {
        self.coherent.as_ref().unwrap_or(&self.loaded.kb)
    }
}

self_cell::self_cell!(
    struct Settled {
        owner: Traced,
        #[covariant]
        dependent: Solver,
    }
);

pub struct Prepared {
    settled: Settled,
    dependencies: Option<Dependencies>,
    settings: Settings,
    on_conflict: OnConflict,
    pub notes: Notes,
}

impl Prepared {
    pub fn new(
        loaded: &Arc<Loaded>,
        settings: &Settings,
        on_conflict: OnConflict,
        monitor: &Monitor,
    ) -> Result<Self> {
        let coherent = settings.coherent(&loaded.kb, monitor)?;
        let job = settings.job(
            coherent.as_ref().unwrap_or(&loaded.kb),
            on_conflict,
            monitor,
        );
        let job = Job {
            warns_of_empty_classes: true,
            ..job
        };
        let (theory, mut notes) = job.theory(&job.guarded(&[]), Extent::All)?;
        let traced = Traced {
            loaded: loaded.clone(),
            coherent,
            theory,
            monitor: monitor.clone(),
        };
        let settled = Settled::try_new(traced, |traced| {
            settings.job(traced.kb(), on_conflict, monitor).settle(
                &traced.theory,
                false,
                &traced.monitor,
                &mut notes,
            )
        })?;
        if !notes.summary.undecided {
            settled.borrow_owner().theory.find_detours();
        }
        let (dependencies, ()) = rayon::join(
            || Dependencies::new(settled.borrow_owner().kb(), settled.borrow_dependent()),
            || loaded.vocabulary.prepare(&loaded.kb.names),
        );
        Ok(Self {
            settled,
            dependencies,
            settings: settings.clone(),
            on_conflict,
            notes,
        })
    }

    pub fn kb(&self) -> &Kb {
        self.settled.borrow_owner().kb()
    }

    fn solver(&self) -> &Solver<'_> {
        self.settled.borrow_dependent()
    }

    /// A job on the whole, for the caller to say what it wants.
    pub fn job(&self, monitor: &Monitor) -> Job<'_> {
        self.settings.job(self.kb(), self.on_conflict, monitor)
    }

    pub fn annotate(&self, job: &Job, selection: Selection) -> (Vec<Row>, Notes) {
        let (solver, mut notes) = (self.solver().watched_by(&job.monitor), self.notes.clone());
        let rows = job.rows(&solver, selection, &mut notes);
        (
            rows,
            Notes {
                is_unfinished: notes.is_unfinished || solver.is_unfinished(),
                ..notes
            },
        )
    }

    pub fn support(&self, rows: &[Row], monitor: &Monitor) -> Vec<Support> {
        support::of_rows(self.solver(), rows, monitor)
    }

    /// `wish` is the job that the caller would run on the whole.
    pub fn answers(
        &self,
        wish: &Job,
        questions: &[Question],
        given: Option<&Question>,
    ) -> Result<Vec<Answer>> {
        let solver = self.solver().watched_by(&wish.monitor);
        let quickly = |slicer: &mut Slicer, question: &Question| {
            if !wish.wants_estimates
                && let Some(bounds) = self.on_trace(&solver, slicer, question, given)
            {
                return Ok(Some((bounds, None)));
            }
            let Some(module) =
                self.module(&[question].into_iter().chain(given).collect::<Vec<_>>())
            else {
                return Ok(None);
            };
            Ok(self.on_copy(wish, &module, given.is_some())?.pop())
        };
        let quick: Vec<_> = questions
            .par_iter()
            .map_init(Slicer::default, quickly)
            .collect::<Result<_>>()?;
        let left = questions
            .iter()
            .zip(&quick)
            .filter(|(_, found)| found.is_none())
            .map(|(question, _)| question);
        let left: Vec<_> = left.collect();
        let mut slow = Vec::new().into_iter();
        if !left.is_empty() {
            let whole = self.whole(&[&left, given.as_slice()].concat(), &wish.monitor)?;
            slow = self.on_copy(wish, &whole, given.is_some())?.into_iter();
        }
        let found = quick
            .into_iter()
            .filter_map(|found| found.or_else(|| slow.next()));
        let answer = |(question, (bounds, estimate)): (&Question, _)| {
            let fresh_names = [question]
                .into_iter()
                .chain(given)
                .flat_map(|each| &each.fresh)
                .cloned()
                .collect();
            Answer {
                bounds,
                estimate,
                fresh_names,
            }
        };
        Ok(questions.iter().zip(found).map(answer).collect())
    }

    pub fn explain(&self, question: &Question, monitor: &Monitor) -> Result<Explanation> {
        let module = self
            .module(&[question])
            .map_or_else(|| self.whole(&[question], monitor), Ok)?;
        let job = Job {
            relaxed: &module.relaxed,
            ..self.settings.job(&module.kb, self.on_conflict, monitor)
        };
        let ((explanation, _), _) = Job {
            method: Method::Auto,
            ..job
        }
        .explain(&module.events[0], "", false)?;
        Ok(Explanation {
            bounds: self.qualified(explanation.bounds),
            ..explanation
        })
    }

    /// The constraints of a coherence were made for the stated axioms, and another axiom may call for more.
    fn is_covered(&self, question: &Question) -> bool {
        self.settings.coherence.is_empty() || keeps_to_individuals(self.kb(), question)
    }

    fn module(&self, questions: &[&Question]) -> Option<Module> {
        let dependencies = self
            .dependencies
            .as_ref()
            .filter(|_| questions.iter().all(|each| self.is_covered(each)))?;
        Module::of(self.kb(), self.solver(), dependencies, questions)
    }

    fn whole(&self, questions: &[&Question], monitor: &Monitor) -> Result<Module> {
        let mut whole = Module::whole(self.kb(), questions);
        self.settings.coherence.state(&mut whole.kb, monitor)?;
        Ok(whole)
    }

    /// A module cannot tell that the satisfiability of the rest is open.
    fn qualified(&self, bounds: Bounds) -> Bounds {
        if self.notes.summary.undecided {
            Bounds {
                status: Status::Outer,
                ..bounds
            }
        } else {
            bounds
        }
    }

    /// With `is_conditional`, the module's last event is the condition of the others.
    fn on_copy(
        &self,
        wish: &Job,
        module: &Module,
        is_conditional: bool,
    ) -> Result<Vec<(Option<Bounds>, Option<f64>)>> {
        let job = self
            .settings
            .job(&module.kb, self.on_conflict, &wish.monitor);
        let job = Job {
            relaxed: &module.relaxed,
            wants_estimates: wish.wants_estimates,
            ..job
        };
        let (queries, given) = module
            .events
            .split_at(module.events.len() - usize::from(is_conditional));
        let (bounds, notes) = job.query(queries, given.first())?;
        let estimates = notes.estimates.into_iter().chain(std::iter::repeat(None));
        Ok(bounds
            .into_iter()
            .map(|bounds| bounds.map(|bounds| self.qualified(bounds)))
            .zip(estimates)
            .collect())
    }

    /// None if the trace cannot answer.
    fn on_trace(
        &self,
        solver: &Solver,
        slicer: &mut Slicer,
        question: &Question,
        given: Option<&Question>,
    ) -> Option<Option<Bounds>> {
        match (self.stated_event(question), given) {
            (Some(event), None) => Some(Some(solver.bounds(slicer, &event))),
            (Some(event), Some(given)) => {
                Some(solver.conditional(slicer, &event, &self.stated_event(given)?))
            }
            (None, None) if self.is_covered(question) => Some(Some(
                solver.triple_bounds(slicer, self.triple(question, question.event.as_axiom()?)?),
            )),
            (None, _) => None,
        }
    }

    /// The question as an event over uncertain axioms, if it is one.
    fn stated_event(&self, question: &Question) -> Option<Event> {
        let kb = self.kb();
        let mut stated = |asked| {
            let id = match asked {
                Asked::Stated(id) => Some(id),
                Asked::Written(_) => self
                    .triple(question, asked)
                    .and_then(|triple| kb.find(&triple.axiom())),
            };
            id.filter(|&id| kb.standing(id) == Standing::Uncertain)
                .ok_or(())
        };
        question.event.try_map(&mut stated).ok()
    }

    /// A written axiom over names that the ontology chose, each in a sort that it has there.
    fn triple(&self, question: &Question, asked: Asked) -> Option<Triple> {
        let Asked::Written(id) = asked else {
            return None;
        };
        let (names, triple) = (&self.kb().names, question.apart.axiom(id).triple()?);
        let known = |name: Name, sort| {
            let found = names.find(question.apart.names.iri(name))?;
            (names.is(found, sort) && !found.is_built_in() && !names.is_anonymous(found))
                .then_some(found)
        };
        let entity = |entity| match entity {
            Entity::Class(name) => known(name, Sort::Class).map(Entity::Class),
            Entity::Individual(name) => known(name, Sort::Individual).map(Entity::Individual),
        };
        let property = match triple.shape.property() {
            Some(property) => Some(known(property, Sort::Property)?),
            None => None,
        };
        Triple::new(entity(triple.left())?, property, entity(triple.right())?)
    }
}
