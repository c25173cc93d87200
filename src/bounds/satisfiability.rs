//! Decides each part, and skips or relaxes those that are unsatisfiable.

use std::time::Duration;

use rayon::prelude::*;

use super::columns::{Columns, Optimum};
use super::intervals::Intervals;
use super::presolve::{Presolved, presolve};
use super::{Method, Solver, bisection};
use crate::el::Extent;
use crate::kb::{AxiomId, Constraint};
use crate::monitor::{Monitor, Stopped};
use crate::worlds::{Distribution, Form, PartId, Problem, Scope, Slicer};

/// About what it takes to list all rows with cheap bounds, for each inference of the trace.
const LISTING_ROWS: Duration = Duration::from_nanos(300);

pub enum Verdict {
    /// With a distribution that shows it, unless the method gives none or a closed form will.
    Satisfiable(Option<Distribution>),
    /// With constraints that suffice for that.
    Unsatisfiable(Vec<u32>),
}

/// An unsatisfiable part, with some of its constraints that are unsatisfiable already.
pub struct Core {
    pub part: PartId,
    pub constraints: Vec<u32>,
}

/// A constraint as it was stated, and its number; the solver's own has been widened.
pub type Widened = (u32, Constraint);

pub fn decide(mut problem: Problem, is_auto: bool, monitor: &Monitor) -> Result<Verdict, Stopped> {
    let Presolved { hard, mut absorbed } = if is_auto {
        presolve(&mut problem, &[], monitor)?
    } else {
        Presolved::default()
    };
    if let Some(mut columns) = Columns::new(&problem, &hard, Vec::new(), is_auto, monitor)? {
        let optimum = columns.decide()?;
        if optimum.value.is_zero() {
            return Ok(Verdict::Satisfiable(Some(optimum.distribution(&problem))));
        }
        absorbed.extend(
            optimum
                .inequality
                .multipliers
                .iter()
                .map(|(constraint, _)| constraint),
        );
    }
    absorbed.sort_unstable();
    Ok(Verdict::Unsatisfiable(absorbed))
}

pub fn least_widening(problem: &Problem, monitor: &Monitor) -> Result<Optimum, Stopped> {
    Columns::new(problem, &[], Vec::new(), true, monitor)?
        .ok_or(Stopped)?
        .widening()
}

impl Solver<'_> {
    /// Decides every part, over a consistent CBox. This comes before any question.
    pub fn decide(&mut self) -> Vec<Core> {
        self.monitor.phase("satisfy", self.parts.all.len());
        // One hard part must not take the time that every row needs for its cheap bounds.
        let inferences = if self.theory.extent == Extent::All {
            self.theory.trace.inference_count()
        } else {
            0
        };
        let monitor = self
            .monitor
            .sooner(LISTING_ROWS.saturating_mul(inferences.try_into().unwrap_or(u32::MAX)));
        let hurried = self.watched_by(&monitor);
        let decide = |slicer: &mut Slicer, part| (part, hurried.decide_part(slicer, part));
        let decisions = (0..self.parts.all.len() as PartId)
            .into_par_iter()
            .map_init(Slicer::default, decide)
            .inspect(|_| self.monitor.step());
        let notable: Vec<_> = decisions
            .filter(|(_, decision)| !matches!(decision, Ok(Verdict::Satisfiable(None))))
            .collect();
        let mut cores = Vec::new();
        for (part, decision) in notable {
            match decision {
                Ok(Verdict::Satisfiable(distribution)) => self
                    .distributions
                    .to_mut()
                    .extend(distribution.map(|found| (part, found))),
                Ok(Verdict::Unsatisfiable(constraints)) => cores.push(Core { part, constraints }),
                Err(Stopped) => self.is_undecided = true,
            }
        }
        cores
    }

    pub(super) fn has_closed_form(&self, part: PartId) -> bool {
        self.method == Method::Auto && self.parts.all[part as usize].form <= Form::Implications
    }

    fn decide_part(&self, slicer: &mut Slicer, id: PartId) -> Result<Verdict, Stopped> {
        let part = &self.parts.all[id as usize];
        if self.has_closed_form(id) {
            return Ok(self
                .worst_core(part)
                .map_or(Verdict::Satisfiable(None), Verdict::Unsatisfiable));
        }
        self.monitor.spend(0)?;
        let problem = self.compile(slicer, self.theory.view(), &Scope::of_part(&self.parts, id));
        match self.method {
            Method::Bisection(_) if bisection::is_satisfiable(&problem, None, self.monitor)? => {
                Ok(Verdict::Satisfiable(None))
            }
            Method::Bisection(_) => Ok(Verdict::Unsatisfiable(part.constraints.to_vec())),
            method => decide(problem, method == Method::Auto, self.monitor),
        }
    }

    /// A distribution that meets the constraints of a satisfiable part.
    pub fn distribution(&self, part: PartId) -> Option<Distribution> {
        if self.has_closed_form(part) {
            Some(self.nested_distribution(&self.parts.all[part as usize]))
        } else {
            self.distributions.get(&part).cloned()
        }
    }

    /// One for each part, if each has one.
    pub fn distributions(&self) -> Option<Vec<Distribution>> {
        (0..self.parts.all.len() as PartId)
            .map(|part| self.distribution(part))
            .collect()
    }

    /// Goes on as if the part's constraints had not been stated.
    pub fn skip(&mut self, part: PartId) {
        for &axiom in &self.parts.all[part as usize].axioms {
            self.intervals.to_mut().forget(axiom);
            self.skipped.to_mut().insert(axiom);
        }
        self.parts.to_mut().dissolve(part);
    }

    pub fn is_skipped(&self, axiom: AxiomId) -> bool {
        self.skipped.contains(&axiom)
    }

    pub fn is_relaxed(&self, axiom: AxiomId) -> bool {
        self.parts
            .part_of(axiom)
            .is_some_and(|part| self.relaxed.contains(&part))
    }

    /// For constraints that were widened before this solver got them.
    pub fn mark_relaxed(&mut self, axiom: AxiomId) {
        self.relaxed.to_mut().extend(self.parts.part_of(axiom));
    }

    /// Widens the constraints of the parts by the least total amount that makes each satisfiable.
    ///
    /// A part that a limit keeps from being relaxed is skipped: that only widens the bounds, which are then outer.
    pub fn relax(&mut self, cores: &[Core]) -> Vec<Widened> {
        self.monitor.phase("relax", cores.len());
        let solve = |slicer: &mut Slicer, core: &Core| {
            let problem = self.compile(
                slicer,
                self.theory.view(),
                &Scope::of_part(&self.parts, core.part),
            );
            least_widening(&problem, self.monitor).map(|optimum| (problem, optimum))
        };
        let solved: Vec<_> = cores
            .par_iter()
            .map_init(Slicer::default, solve)
            .inspect(|_| self.monitor.step())
            .collect();
        let mut widened = Vec::new();
        for (&Core { part, .. }, solved) in cores.iter().zip(solved) {
            let Ok((problem, optimum)) = solved else {
                self.is_undecided = true;
                self.skip(part);
                continue;
            };
            for row in &problem.rows {
                let reached = optimum.expected(&row.terms);
                let lower = row.lower.clone().map(|lower| lower.min(reached.clone()));
                let upper = row.upper.clone().map(|upper| upper.max(reached));
                if (&lower, &upper) != (&row.lower, &row.upper) {
                    let constraint = &mut self.constraints.to_mut()[row.constraint as usize];
                    widened.push((row.constraint, constraint.clone()));
                    (constraint.lower, constraint.upper) = (lower, upper);
                }
            }
            self.distributions
                .to_mut()
                .insert(part, optimum.distribution(&problem));
            self.relaxed.to_mut().insert(part);
        }
        *self.intervals.to_mut() = Intervals::new(self.theory.axiom_count(), &self.constraints);
        self.skipped
            .iter()
            .for_each(|&axiom| self.intervals.to_mut().forget(axiom));
        widened
    }
}
