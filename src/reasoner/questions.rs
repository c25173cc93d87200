//! The questions that can be put to a knowledge base.

use std::time::Duration;

use super::annotated::{Annotated, Origin};
use super::knowledge_base::KnowledgeBase;
use super::resolved::Resolved;
use crate::annotate::Selection;
use crate::bounds::Method;
use crate::error::{Fault, Result};
use crate::findings::{Bounds, Conflict, Explanation};
use crate::load::query::{Question, parse_apart};
use crate::monitor::Monitor;
use crate::reasoner::{Answer, Job, OnConflict};

/// Lets another thread stop the calls of a [`Reasoner`], as a timeout would. It cannot be taken back.
#[derive(Clone, Default)]
pub struct Cancellation(Monitor);

impl Cancellation {
    /// One that has stopped nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the calls that are under way, and all later ones.
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

/// A shape of axioms that [`Reasoner::annotate`] infers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Infer {
    /// `A SubClassOf B`
    Subclass,
    /// `a Type B`
    Type,
    /// `A SubClassOf r some B`, `a Type r some B`, and `a r b`
    Relation,
}

/// What [`Reasoner::prepare`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preparation {
    /// How many certain axioms are in the language.
    pub certain_axioms: usize,
    /// How many axioms are uncertain.
    pub uncertain_axioms: usize,
    /// How many parts were skipped or relaxed.
    pub unsatisfiable_parts: usize,
    /// What a user should be told, such as what was skipped or widened.
    pub warnings: Vec<String>,
}

/// Answers questions about a [`KnowledgeBase`], with as many threads as rayon's current pool has.
///
/// It is only a reference and some options. The first question traces and checks the knowledge base, which keeps the
/// result for all reasoners with the same [`OnConflict`], on all threads.
///
/// A query is an axiom in Manchester or functional syntax, an `ep:id`, or `and`, `or` and `not` over those.
#[derive(Clone, Copy)]
#[must_use]
pub struct Reasoner<'a> {
    kb: &'a KnowledgeBase,
    on_conflict: OnConflict,
    timeout: Option<Duration>,
    cancellation: Option<&'a Cancellation>,
    wants_estimates: bool,
    selection: Selection,
}

impl<'a> Reasoner<'a> {
    /// A reasoner that fails on a conflict, and takes the time that it needs.
    pub fn new(kb: &'a KnowledgeBase) -> Self {
        let (on_conflict, selection) = (OnConflict::Fail, Selection::default());
        Self {
            kb,
            on_conflict,
            timeout: None,
            cancellation: None,
            wants_estimates: false,
            selection,
        }
    }

    /// Sets what is done about unsatisfiable parts.
    pub fn on_conflict(self, on_conflict: OnConflict) -> Self {
        Self {
            on_conflict,
            ..self
        }
    }

    /// Limits the time of each call. Bounds that are unfinished by then are [`Status::Outer`](crate::Status::Outer).
    pub fn timeout(self, timeout: Duration) -> Self {
        Self {
            timeout: Some(timeout),
            ..self
        }
    }

    /// Lets the calls be stopped from another thread.
    pub fn cancellation(self, cancellation: &'a Cancellation) -> Self {
        Self {
            cancellation: Some(cancellation),
            ..self
        }
    }

    /// Makes [`answers`](Self::answers) and [`annotate`](Self::annotate) give an estimate beside each pair of bounds.
    /// Unlike the bounds, it assumes independence wherever the constraints allow it.
    pub fn estimate(self) -> Self {
        Self {
            wants_estimates: true,
            ..self
        }
    }

    /// Makes [`annotate`](Self::annotate) infer axioms of just these shapes.
    pub fn infer(self, shapes: &[Infer]) -> Self {
        let [subclass, types, relations] =
            [Infer::Subclass, Infer::Type, Infer::Relation].map(|shape| shapes.contains(&shape));
        Self {
            selection: Selection {
                subclass,
                types,
                relations,
                ..self.selection
            },
            ..self
        }
    }

    /// Makes [`annotate`](Self::annotate) and [`classify`](Self::classify) keep the rows that follow from another by the
    /// certain hierarchy.
    pub fn redundant(self) -> Self {
        Self {
            selection: Selection {
                redundant: true,
                ..self.selection
            },
            ..self
        }
    }

    fn monitor(&self) -> Monitor {
        self.cancellation
            .map_or_else(Monitor::default, |shared| shared.0.cancellable())
            .within(self.timeout)
    }

    fn parse(&self, query: &str) -> Result<Question> {
        Ok(parse_apart(
            query,
            &self.kb.loaded.kb,
            &self.kb.loaded.vocabulary,
        )?)
    }

    /// Traces and checks now, so that the first question is as quick as the rest.
    pub fn prepare(&self) -> Result<Preparation> {
        let notes = &self.kb.prepared(self.on_conflict, &self.monitor())?.notes;
        Ok(Preparation {
            certain_axioms: notes.summary.certain_axioms,
            uncertain_axioms: notes.summary.uncertain_axioms,
            unsatisfiable_parts: notes.summary.unsatisfiable_parts,
            warnings: notes.all_warnings(self.on_conflict),
        })
    }

    /// A minimal conflict for each unsatisfiable part, the worst first: none, if the probabilities can all hold.
    ///
    /// ```
    /// let kb = elprob::KnowledgeBase::load("ontologies/dengue.ttl")?;
    /// assert!(elprob::Reasoner::new(&kb).check()?.is_empty());
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn check(&self) -> Result<Vec<Conflict>> {
        self.kb.conflicts(&self.monitor())
    }

    /// All that is known of each query, in order: of `P(query | given)`, if there is a condition.
    ///
    /// ```
    /// let kb = elprob::KnowledgeBase::load("ontologies/dengue.ttl")?;
    /// let answers = elprob::Reasoner::new(&kb).estimate().answers(&["Ax3"], None)?;
    /// assert_eq!(answers[0].estimate, Some(0.2));
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn answers(&self, queries: &[&str], given: Option<&str>) -> Result<Vec<Answer>> {
        if given.is_some() && matches!(self.kb.settings.method, Method::Bisection(_)) {
            return Err(Fault::new("bisection gives no conditional bounds")
                .help("use another method")
                .into());
        }
        let monitor = self.monitor();
        let questions = queries
            .iter()
            .map(|query| self.parse(query))
            .collect::<Result<Vec<_>>>()?;
        let given = given.map(|given| self.parse(given)).transpose()?;
        let prepared = self.kb.prepared(self.on_conflict, &monitor)?;
        let wish = Job {
            wants_estimates: self.wants_estimates,
            ..prepared.job(&monitor)
        };
        prepared.answers(&wish, &questions, given.as_ref())
    }

    /// The tightest bounds of each query, in order. Queries that are asked together are answered in parallel.
    pub fn bounds(&self, queries: &[&str]) -> Result<Vec<Bounds>> {
        let answers = Self {
            wants_estimates: false,
            ..*self
        }
        .answers(queries, None)?;
        Ok(answers
            .into_iter()
            .filter_map(|answer| answer.bounds)
            .collect())
    }

    /// The tightest bounds of `P(query | given)`; None if the condition cannot have positive probability.
    pub fn bounds_given(&self, query: &str, given: &str) -> Result<Option<Bounds>> {
        let mut answers = Self {
            wants_estimates: false,
            ..*self
        }
        .answers(&[query], Some(given))?;
        Ok(answers.pop().and_then(|answer| answer.bounds))
    }

    /// The constraints that give a query its bounds, how they add up, and the proofs that link them to it.
    ///
    /// ```
    /// let kb = elprob::KnowledgeBase::load("ontologies/dengue.ttl")?;
    /// assert_eq!(elprob::Reasoner::new(&kb).explain("Ax1")?.upper.sum, "0.95 = 1 − 0.05");
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn explain(&self, query: &str) -> Result<Explanation> {
        let (monitor, question) = (self.monitor(), self.parse(query)?);
        self.kb
            .prepared(self.on_conflict, &monitor)?
            .explain(&question, &monitor)
    }

    /// The bounds of every uncertain axiom, and of the axioms over names that follow from them and are not redundant.
    pub fn annotate(&self) -> Result<Annotated<'a>> {
        let monitor = self.monitor();
        let prepared = self.kb.prepared(self.on_conflict, &monitor)?;
        let job = Job {
            wants_estimates: self.wants_estimates,
            ..prepared.job(&monitor)
        };
        let (rows, notes) = prepared.annotate(&job, self.selection);
        let origin = Origin {
            on_conflict: self.on_conflict,
            timeout: self.timeout,
        };
        Ok(Annotated::new(self.kb, rows, notes, Some(origin)))
    }

    /// The likeliest set of uncertain axioms that can hold together, with a posterior for each. It assumes independence.
    ///
    /// It also works where the probabilities contradict each other. If the values 0 and 1 leave no draw, any policy but
    /// [`OnConflict::Fail`] gives up as few of them as it can.
    ///
    /// ```
    /// let kb = elprob::Loader::new().probabilities("ontologies/lungs.draft.tsv").load("ontologies/lungs.ofn")?;
    /// let resolved = elprob::Reasoner::new(&kb).resolve()?;
    /// assert!(resolved.gap.is_none() && resolved.rows.iter().any(|row| row.decision == elprob::Decision::Rejected));
    /// # Ok::<(), elprob::Error>(())
    /// ```
    pub fn resolve(&self) -> Result<Resolved<'a>> {
        let KnowledgeBase {
            loaded, settings, ..
        } = self.kb;
        let job = settings.job(&loaded.kb, self.on_conflict, &self.monitor());
        let (resolution, notes) = job.resolve(&settings.coherence, &loaded.vocabulary)?;
        Ok(Resolved {
            loaded,
            resolution,
            warnings: notes.warnings,
        })
    }

    /// The direct superclasses and types that the certain axioms alone entail, each with the bounds [1, 1].
    pub fn classify(&self) -> Result<Annotated<'a>> {
        let (
            KnowledgeBase {
                loaded, settings, ..
            },
            monitor,
        ) = (self.kb, self.monitor());
        settings.coherent(&loaded.kb, &monitor)?;
        let (rows, notes) = settings
            .job(&loaded.kb, self.on_conflict, &monitor)
            .classify(self.selection.redundant)?;
        Ok(Annotated::new(self.kb, rows, notes, None))
    }
}
