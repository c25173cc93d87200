//! What a job has to tell besides its answer.

use crate::certificate::Repair;
use crate::findings::{Change, Conflict, ESTIMATES_ASSUME, Summary, Support};
use crate::kb::number::exact;
use crate::monitor::Monitor;
use crate::text::count;

/// What to do about the parts of a knowledge base that are unsatisfiable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnConflict {
    /// Give no bounds.
    #[default]
    Fail,
    /// Go on as if their constraints had not been stated.
    Skip,
    /// Widen their constraints by the least total amount that makes them satisfiable.
    Relax,
}

#[derive(Clone, Default)]
pub struct Notes {
    pub summary: Summary,
    pub conflicts: Vec<Conflict>,
    pub changes: Vec<Change>,
    /// The parts that were skipped or relaxed, if a certificate is to name them.
    pub repairs: Vec<Repair>,
    /// By row.
    pub support: Vec<Support>,
    /// By query, if they were wanted.
    pub estimates: Vec<Option<f64>>,
    pub warnings: Vec<String>,
    /// Whether a limit was reached.
    pub is_unfinished: bool,
}

impl Notes {
    /// Notes that estimates were made, and how many are missing.
    pub(super) fn add_estimates(&mut self, missing: usize, monitor: &Monitor) {
        self.summary.missing_estimates = Some(missing);
        self.warnings.push(ESTIMATES_ASSUME.into());
        if missing > 0 {
            let why = "past the budget of work or time, or with a condition that no draw forces";
            self.warnings
                .push(format!("{} left empty: {why}", count(missing, "estimate")));
            self.is_unfinished |= monitor.spend(0).is_err();
        }
    }

    /// The warnings of the job, then what it skipped, widened or left undecided.
    pub fn all_warnings(&self, on_conflict: OnConflict) -> Vec<String> {
        let (mut warnings, summary) = (self.warnings.clone(), &self.summary);
        for Change {
            stated,
            widened,
            amount,
            ..
        } in &self.changes
        {
            let (origin, amount) = (stated.origins.join(", "), exact(amount));
            warnings.push(format!(
                "{origin}: relaxed by {amount}: {} became {}",
                stated.label, widened.label
            ));
        }
        if on_conflict == OnConflict::Skip && summary.unsatisfiable_parts > 0 {
            let parts = count(summary.unsatisfiable_parts, "unsatisfiable part");
            let subjects = count(summary.conflicting_subjects, "subject");
            warnings.push(format!(
                "skipped {parts}, about {subjects}; `elprob check` shows the conflicts"
            ));
        }
        if summary.undecided {
            warnings.push("satisfiability is undecided, as the limit of time or size was reached: any bounds hold only if it is satisfiable".into());
        } else if self.is_unfinished {
            warnings.push(
                "the limit of time or size was reached: unfinished bounds are marked outer".into(),
            );
        }
        warnings
    }
}
