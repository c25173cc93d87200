//! `resolve`, `--estimate`, `--coherent` and `--distinct` against their definitions.

mod candidates;
mod checker;
mod estimates;
mod oracle;
mod resolve;
mod statements;

use self::statements::Flags;
use super::for_cases;
use super::generate::Flavour;
use crate::annotate::Selection;
use crate::el::{Extent, Theory, is_possible};
use crate::kb::{Constraint, Kb, Origin, Ratio};
use crate::monitor::Monitor;
use crate::reasoner::Job;

/// More axioms have too many worlds to try.
const MOST_AXIOMS: usize = 9;

/// What a checker starts from.
fn classified_cbox(kb: &Kb) -> Theory {
    let cbox: Vec<_> = kb.cbox().collect();
    Theory::new(kb, &cbox, &[], Extent::All, &Monitor::default())
}

#[test]
fn the_flags_give_the_bounds_of_forbidding_every_class_and_pair() {
    for_cases(25, &Flavour::ALL, |case| {
        let query = [case.query()];
        let mut stated = case.kb().clone();
        let flags = Flags::choose(case);
        let mut literal = case.kb().clone();
        let never =
            |&axiom| Constraint::interval(axiom, None, Some(Ratio::ZERO), Origin::default());
        literal
            .constraints
            .extend(flags.forbidden.iter().map(never));
        if !is_possible(&literal, &literal.cbox().collect::<Vec<_>>(), &[]) {
            return false;
        }
        assert_eq!(
            flags
                .coherence
                .state(&mut stated, &Monitor::default())
                .is_err(),
            flags.empties_a_class
        );
        if flags.empties_a_class {
            return true;
        }
        let count = stated.constraints.len();
        flags
            .coherence
            .state(&mut stated, &Monitor::default())
            .unwrap();
        assert_eq!(stated.constraints.len(), count);

        let answer = |kb| {
            Job::new(kb)
                .ask(&query, None)
                .ok()
                .map(|answered| answered.bounds)
        };
        assert_eq!(answer(&stated), answer(&literal));
        let rows = |kb| {
            let (rows, _) = Job::new(kb)
                .annotate(Selection {
                    redundant: true,
                    ..Selection::default()
                })
                .ok()?;
            Some(
                rows.into_iter()
                    .map(|row| (row.axiom(kb), row.bounds))
                    .collect::<Vec<_>>(),
            )
        };
        assert_eq!(rows(&stated), rows(&literal));
        !flags.forbidden.is_empty()
    });
}
