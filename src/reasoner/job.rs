//! The operations on a knowledge base. The command line and the public API both call these.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Notes, OnConflict};
use crate::annotate::Selection;
use crate::bounds::{Core, Method, Solver};
use crate::el::{Extent, Theory};
use crate::error::{Error, Fault, Result, excerpt};
use crate::explain::{empty_classes, support};
use crate::findings::{Bounds, Change, Citation, Row, Summary};
use crate::kb::{AxiomId, Constraint, Event, Kb, Ratio, Standing, Style};
use crate::monitor::{Monitor, Stopped};
use crate::worlds::Slicer;

pub struct Job<'a> {
    pub kb: &'a Kb,
    pub method: Method,
    pub on_conflict: OnConflict,
    /// Whether to refuse input that is outside the language.
    pub is_strict: bool,
    /// Whether to explain the conflicts that are skipped or relaxed, too.
    pub explains_conflicts: bool,
    /// Whether a certificate will have to show what was skipped or relaxed.
    pub certifies_repairs: bool,
    /// Whether to look for the classes that the CBox alone leaves empty.
    pub warns_of_empty_classes: bool,
    pub wants_estimates: bool,
    /// Whether to find the constraints behind each row.
    pub wants_support: bool,
    /// The axioms of parts that were relaxed before this knowledge base was copied from another.
    pub relaxed: &'a [AxiomId],
    pub monitor: Monitor,
}

impl<'a> Job<'a> {
    pub fn new(kb: &'a Kb) -> Self {
        Self {
            kb,
            method: Method::Auto,
            on_conflict: OnConflict::Fail,
            is_strict: false,
            explains_conflicts: true,
            certifies_repairs: false,
            warns_of_empty_classes: false,
            wants_estimates: false,
            wants_support: false,
            relaxed: &[],
            monitor: Monitor::default(),
        }
    }

    pub fn annotate(&self, selection: Selection) -> Result<(Vec<Row>, Notes)> {
        self.solve(&[], Extent::All, false, |solver, notes| {
            Ok(self.rows(solver, selection, notes))
        })
    }

    pub(super) fn rows(
        &self,
        solver: &Solver,
        selection: Selection,
        notes: &mut Notes,
    ) -> Vec<Row> {
        let mut rows = solver.rows(self.kb, selection);
        if self.wants_estimates {
            notes.add_estimates(self.estimate_rows(solver, &mut rows), &self.monitor);
        }
        if solver.lacks_rows() {
            notes
                .warnings
                .push("time ran out before all inferred rows were listed: some are missing".into());
        }
        notes.summary = std::mem::take(&mut notes.summary).with_rows(&rows);
        if self.wants_support {
            notes.support = support::of_rows(solver, &rows, &self.monitor);
        }
        rows
    }

    /// The bounds of each query; None where the condition cannot have positive probability.
    pub fn query(
        &self,
        queries: &[Event],
        given: Option<&Event>,
    ) -> Result<(Vec<Option<Bounds>>, Notes)> {
        self.solve(
            &queries.iter().chain(given).collect::<Vec<_>>(),
            Extent::Needed,
            false,
            |solver, notes| {
                self.monitor.phase("bounds", queries.len());
                let answer = |slicer: &mut Slicer, query| match given {
                    Some(given) => solver.conditional(slicer, query, given),
                    None => Some(solver.bounds(slicer, query)),
                };
                let answers = queries
                    .par_iter()
                    .map_init(Slicer::default, answer)
                    .inspect(|_| self.monitor.step());
                let answers: Vec<_> = answers.collect();
                if self.wants_estimates {
                    notes.estimates = self.estimate_queries(solver, queries, given, &answers);
                    let missing = answers
                        .iter()
                        .zip(&notes.estimates)
                        .filter(|(bounds, estimate)| bounds.is_some() && estimate.is_none());
                    notes.add_estimates(missing.count(), &self.monitor);
                }
                Ok(answers)
            },
        )
    }

    /// The theory of the CBox and `guarded`, with the first notes.
    pub(super) fn theory(&self, guarded: &[AxiomId], extent: Extent) -> Result<(Theory, Notes)> {
        let kb = self.kb;
        let refuse = |axiom, why: &str| {
            let (origin, text) = (
                kb.origin(axiom),
                excerpt(&kb.axiom_text(kb.axiom(axiom), Style::Readable)),
            );
            let fault = Fault::new(format!("{text} {why}"));
            if kb.standing(axiom) == Standing::Query {
                fault.into()
            } else {
                fault
                    .near(origin.line)
                    .in_file(&kb.files[origin.file as usize])
            }
        };
        if let Some((axiom, _)) = kb.outside().next().filter(|_| self.is_strict) {
            return Err(refuse(
                axiom,
                &format!(
                    "is outside the language, which --strict refuses ({} in all)",
                    kb.outside().count()
                ),
            ));
        }
        let theory = Theory::in_time(
            kb,
            &kb.cbox().collect::<Vec<_>>(),
            guarded,
            extent,
            &self.monitor,
        );
        let mut notes = Notes {
            summary: Summary::of(kb),
            ..Notes::default()
        };
        if let Some(&chain) = theory.unranged_chains.first() {
            let why = "is outside OWL 2 EL: its result has a range that its last link lacks, and ranges are not applied across such chains";
            let breach: Error = refuse(
                chain,
                &format!("{why} ({} in all)", theory.unranged_chains.len()),
            );
            if self.is_strict {
                return Err(breach);
            }
            notes.warnings.push(breach.to_string());
        }
        if self.warns_of_empty_classes && !theory.is_partial {
            notes.warnings.extend(empty_classes::warning(
                kb,
                (extent == Extent::All).then_some(&theory),
            ));
        }
        Ok((theory, notes))
    }

    pub(super) fn guarded(&self, events: &[&Event]) -> Vec<AxiomId> {
        let mut guarded: Vec<_> = self.kb.uncertain().collect();
        // What `--coherent` and `--distinct` constrain is not among the uncertain axioms.
        let constrained = self.kb.constraints.iter().flat_map(Constraint::axioms);
        guarded.extend(constrained.filter(|&axiom| self.kb.standing(axiom) == Standing::Query));
        events
            .iter()
            .for_each(|event| event.visit(true, &mut |axiom, _| guarded.push(axiom)));
        guarded.sort_unstable();
        guarded.dedup();
        guarded
    }

    /// Decides satisfiability, deals with conflicts, then runs `work`, which may ask about `events`.
    pub(super) fn solve<T>(
        &self,
        events: &[&Event],
        extent: Extent,
        is_two_sided: bool,
        work: impl FnOnce(&Solver, &mut Notes) -> Result<T, Stopped>,
    ) -> Result<(T, Notes)> {
        let (theory, mut notes) = self.theory(&self.guarded(events), extent)?;
        let solver = self.settle(&theory, is_two_sided, &self.monitor, &mut notes)?;
        let answer = work(&solver, &mut notes)?;
        notes.is_unfinished |= solver.is_unfinished();
        Ok((answer, notes))
    }

    /// A solver that has decided satisfiability, and dealt with any conflicts.
    pub(super) fn settle<'t>(
        &self,
        theory: &'t Theory,
        is_two_sided: bool,
        monitor: &'t Monitor,
        notes: &mut Notes,
    ) -> Result<Solver<'t>>
    where
        'a: 't,
    {
        if !theory.is_consistent() {
            return Err(Error::Unsatisfiable(vec![self.inconsistency()]));
        }
        let mut solver = Solver::new(
            theory,
            &self.kb.constraints,
            self.method,
            is_two_sided,
            monitor,
        );
        let cores = solver.decide();
        self.count_conflicts(&solver, &cores, &mut notes.summary);
        if self.on_conflict == OnConflict::Fail || self.explains_conflicts {
            notes.conflicts = self.conflicts(&self.minimal_cores(&solver, &cores));
        }
        if self.on_conflict != OnConflict::Fail && self.certifies_repairs {
            notes.repairs = self.repairs(&solver, &cores);
        }
        match self.on_conflict {
            _ if cores.is_empty() => {}
            OnConflict::Fail => {
                return Err(Error::Unsatisfiable(std::mem::take(&mut notes.conflicts)));
            }
            OnConflict::Skip => cores.iter().for_each(|core| solver.skip(core.part)),
            OnConflict::Relax => notes.changes = self.relax(&mut solver, &cores),
        }
        self.relaxed
            .iter()
            .for_each(|&axiom| solver.mark_relaxed(axiom));
        (notes.summary.relaxed_constraints, notes.summary.undecided) =
            (notes.changes.len(), solver.is_undecided);
        Ok(solver)
    }

    pub(super) fn count_conflicts(&self, solver: &Solver, cores: &[Core], summary: &mut Summary) {
        let axioms = cores
            .iter()
            .flat_map(|core| &core.constraints)
            .flat_map(|&number| solver.constraints[number as usize].axioms());
        let subjects: FxHashSet<_> = axioms
            .flat_map(|axiom| self.kb.axiom(axiom).topics())
            .collect();
        (summary.unsatisfiable_parts, summary.conflicting_subjects) = (cores.len(), subjects.len());
    }

    pub(super) fn relax(&self, solver: &mut Solver, cores: &[Core]) -> Vec<Change> {
        let widened = solver.relax(cores);
        let change = |(number, stated): (u32, _)| {
            let (stated, widened) = (&stated, &solver.constraints[number as usize]);
            let width = |c: &Constraint| {
                c.upper.clone().unwrap_or_default() - c.lower.clone().unwrap_or_default()
            };
            let amount: Ratio = width(widened) - width(stated);
            Change {
                number,
                stated: Citation::of_constraint(self.kb, stated),
                widened: Citation::of_constraint(self.kb, widened),
                amount,
            }
        };
        widened.into_iter().map(change).collect()
    }
}
