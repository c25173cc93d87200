//! States `--coherent` and `--distinct` as constraints with probability 0, before a job.

use rustc_hash::FxHashSet;

use super::Job;
use crate::bounds::MinimalCore;
use crate::el::Forbidden;
use crate::el::{Extent, Theory};
use crate::error::{Error, Result};
use crate::findings::Conflict;
use crate::kb::Coherence;
use crate::kb::{AxiomId, Constraint, Kb, Origin, Ratio, Standing};
use crate::monitor::Monitor;
use crate::worlds::Inequality;

impl Coherence {
    /// Adds a constraint for each class that can be emptied and each pair that can be merged.
    ///
    /// A query can do either, so this comes after the queries are parsed. A second call adds only what is new.
    pub fn state(&self, kb: &mut Kb, monitor: &Monitor) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let stated: FxHashSet<_> = kb
            .constraints
            .iter()
            .filter_map(|each| self.forbidden_by(kb, each))
            .collect();
        let axioms = (0..kb.axiom_count() as u32).map(AxiomId);
        let guarded: Vec<_> = axioms
            .filter(|&axiom| kb.standing(axiom) != Standing::Certain)
            .collect();
        let theory = Theory::in_time(
            kb,
            &kb.cbox().collect::<Vec<_>>(),
            &guarded,
            Extent::All,
            monitor,
        );
        if !theory.is_consistent() {
            // The job will say so.
            return Ok(());
        }
        if theory.is_partial {
            return Err(Error::Unfinished);
        }
        self.refuse_empty_classes(kb, &theory, monitor)?;
        for taboo in theory.forbidden(kb, self)? {
            if kb
                .find(&taboo.axiom())
                .is_none_or(|axiom| !stated.contains(&axiom))
            {
                forbid(kb, &taboo);
            }
        }
        Ok(())
    }

    /// The axiom of a constraint that one of these flags has stated.
    fn forbidden_by(&self, kb: &Kb, constraint: &Constraint) -> Option<AxiomId> {
        let is_flag = |origin: &Origin| origin.line == 0 && self.has_flag(&kb.place(*origin));
        constraint
            .sole_axiom()
            .filter(|_| constraint.origins.iter().any(is_flag))
    }

    /// No probability is to blame for a class that the CBox empties, so no policy for conflicts helps.
    pub(super) fn refuse_empty_classes(
        &self,
        kb: &Kb,
        theory: &Theory,
        monitor: &Monitor,
    ) -> Result<()> {
        let broken = theory.certainly_forbidden(kb, self);
        if broken.is_empty() {
            return Ok(());
        }
        let mut kb = kb.clone();
        let sets = broken
            .iter()
            .map(|taboo| vec![forbid(&mut kb, taboo)])
            .collect();
        Err(Error::Unsatisfiable(
            Job {
                monitor: monitor.clone(),
                ..Job::new(&kb)
            }
            .impossible(sets),
        ))
    }
}

impl Job<'_> {
    /// Explains minimal sets of constraints, each with the value 0 or 1, that no world meets.
    pub(super) fn impossible(&self, sets: Vec<Vec<u32>>) -> Vec<Conflict> {
        let core = |constraints: Vec<u32>| {
            // Every world breaks one of them, so one that must hold fails, or one that must fail holds.
            let mut inequality = Inequality {
                constant: Ratio::ONE,
                ..Inequality::default()
            };
            for &number in &constraints {
                if self.kb.constraints[number as usize]
                    .upper
                    .as_ref()
                    .is_some_and(Ratio::is_zero)
                {
                    inequality.multipliers.push((number, -Ratio::ONE));
                } else {
                    inequality.multipliers.push((number, Ratio::ONE));
                    inequality.constant -= Ratio::ONE;
                }
            }
            MinimalCore {
                constraints,
                is_minimal: true,
                gap: Some((Ratio::ONE, inequality)),
            }
        };
        self.conflicts(&sets.into_iter().map(core).collect::<Vec<_>>())
    }
}

/// States a taboo, and returns the constraint's number. Its axiom is only asked about, and so gets no row.
pub(super) fn forbid(kb: &mut Kb, taboo: &Forbidden) -> u32 {
    let file = kb
        .files
        .iter()
        .position(|name| *name == taboo.flag)
        .unwrap_or_else(|| {
            kb.files.push(taboo.flag.clone());
            kb.files.len() - 1
        });
    let origin = Origin {
        file: file as u32,
        line: 0,
    };
    let axiom = kb.add(taboo.axiom(), Standing::Query, origin);
    kb.constraints.push(Constraint::interval(
        axiom,
        Some(Ratio::ZERO),
        Some(Ratio::ZERO),
        origin,
    ));
    kb.constraints.len() as u32 - 1
}
