//! The constraints behind one end of a row, where they can be named without a linear program.

use smallvec::SmallVec;

use super::cuts::CutQuery;
use super::{Side, Solver};
use crate::el::{Atom, Interest, View};
use crate::findings::Row;
use crate::kb::{AxiomId, Ratio};
use crate::worlds::{Slicer, Target, open_goals};

pub type Support = SmallVec<[u32; 4]>;

impl Solver<'_> {
    /// The numbers of constraints that suffice for that end, on a theory of
    /// [`Extent::All`](crate::el::Extent::All). None if it takes [`Self::prove`] to find them.
    pub fn support(&self, slicer: &mut Slicer, row: &Row, side: Side) -> Option<Support> {
        if side == Side::Upper {
            self.cap_behind(slicer, row)
        } else {
            self.floors_behind(slicer, row)
        }
    }

    /// The floors of one proof, if their uncertainties add up to the row's.
    fn floors_behind(&self, slicer: &mut Slicer, row: &Row) -> Option<Support> {
        let theory = self.theory;
        let lower = &row.bounds.lower.0;
        let has_floor = |axiom: &AxiomId| self.intervals.lower(*axiom, &self.constraints) == lower;
        if lower.is_zero() || row.stated.as_ref().is_some_and(has_floor) {
            return Some(
                row.stated
                    .filter(has_floor)
                    .and_then(|axiom| self.intervals.floor(axiom))
                    .into_iter()
                    .collect(),
            );
        }

        let probe = row
            .triple
            .filter(|_| row.stated.is_none())
            .map(|triple| theory.ask(&theory.consequence(triple)));
        let view = probe
            .as_ref()
            .map_or(theory.view(), |probe| View { theory, probe });
        let goals = open_goals(view, row.stated.unwrap_or(theory.probe_axiom()));
        let axiom_of = |input| theory.axiom_of(input);
        if let [goal] = goals[..]
            && let Some(causes) =
                slicer.sole_causes(view, goal, |input| self.parts.is_active(theory, input))
        {
            return Some(
                self.intervals
                    .floor(causes.into_iter().filter_map(axiom_of).find(has_floor)?)
                    .into_iter()
                    .collect(),
            );
        }

        let question = CutQuery {
            view,
            goals: &goals,
            woken: &[],
            given: None,
            reserve: &Ratio::ZERO,
        };

        let uncertainty = self.uncertainty(slicer, &question).ok()?;
        let proof = uncertainty
            .proof
            .filter(|_| Ratio::ONE - uncertainty.end.value == *lower)?;
        proof
            .into_iter()
            .map(|input| self.intervals.floor(axiom_of(input)?))
            .collect()
    }

    /// The cap of the row's own axiom, or of one that it implies alone, if that is its upper bound.
    fn cap_behind(&self, slicer: &mut Slicer, row: &Row) -> Option<Support> {
        let theory = self.theory;
        let upper = &row.bounds.upper.0;
        let has_cap = |axiom: &AxiomId| self.intervals.upper(*axiom, &self.constraints) == upper;
        if upper.is_one() || row.stated.as_ref().is_some_and(has_cap) {
            return Some(
                row.stated
                    .filter(has_cap)
                    .and_then(|axiom| self.intervals.cap(axiom))
                    .into_iter()
                    .collect(),
            );
        }

        let triple = row.triple.filter(|_| row.stated.is_none());
        let probe = triple
            .map(|triple| theory.assume(triple, Interest::Everywhere, self.monitor))
            .transpose()
            .ok()?;
        let view = probe
            .as_ref()
            .map_or(theory.view(), |probe| View { theory, probe });
        let input = Atom::of(row.stated.unwrap_or(theory.probe_axiom()));
        let reach = slicer.reach(view, &self.parts, input, |input| {
            self.parts.is_active(theory, input)
        });
        let axiom_of = |target| {
            if let Target::Axiom(axiom) = target {
                Some(axiom)
            } else {
                None
            }
        };
        let capped = reach
            .targets
            .into_iter()
            .filter(|_| !reach.is_joint)
            .filter_map(axiom_of)
            .find(has_cap)?;
        Some(self.intervals.cap(capped).into_iter().collect())
    }
}
