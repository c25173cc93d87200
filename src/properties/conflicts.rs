//! Conflicts, skipping and relaxing, against brute force.

use super::brute_force::{TOLERANCE, Worlds, float};
use super::jobs::Answered;
use super::{Case, Flavour, for_cases};
use crate::bounds::OnConflict;
use crate::bounds::Settlement;
use crate::el::is_possible;
use crate::findings::{Citation, Proof, Status};
use crate::kb::{Constraint, Kb};
use crate::reasoner::Job;

fn without<T: Clone>(all: &[T], dropped: usize) -> Vec<T> {
    [&all[..dropped], &all[dropped + 1..]].concat()
}

/// The constraints that are left after skipping, or as they are after relaxing.
fn repaired(kb: &Kb, on_conflict: OnConflict) -> Vec<Constraint> {
    let (settlement, _) = Job::new(kb).on_conflict(on_conflict).settle().unwrap();
    in_force(kb, &settlement)
}

pub fn in_force(kb: &Kb, settlement: &Settlement) -> Vec<Constraint> {
    let mut constraints = kb.constraints.clone();
    for (number, widened) in &settlement.widened {
        constraints[*number as usize] = widened.clone();
    }
    constraints.retain(|constraint| settlement.is_in_force(constraint));
    constraints
}

#[test]
fn conflicts_are_minimal_and_their_gaps_are_right() {
    for_cases(50, &Flavour::ALL, |case| {
        let kb = case.kb();
        let worlds = Worlds::new(kb, &[]);
        let conflicts = Job::new(kb).check().unwrap().conflicts;
        for conflict in &conflicts {
            let constraint = |cited: &Citation| {
                kb.constraints
                    .iter()
                    .find(|known| Citation::of_constraint(kb, known) == *cited)
                    .cloned()
            };
            let constraints: Vec<_> = conflict
                .constraints
                .iter()
                .map(|cited| constraint(cited).unwrap())
                .collect();
            assert!(conflict.is_minimal && !worlds.satisfy(&constraints));
            assert!(
                (0..constraints.len())
                    .all(|dropped| worlds.satisfy(&without(&constraints, dropped))),
                "{conflict:?}"
            );
            let gap = conflict.gap.as_ref().map(|gap| gap.to_f64());
            assert!(
                gap.zip(worlds.widening(&constraints))
                    .map_or(constraints.is_empty(), |(a, b)| (a - b).abs() < TOLERANCE)
            );

            let axioms: Vec<_> = kb
                .cbox()
                .filter(|&axiom| conflict.axioms.contains(&Citation::of_axiom(kb, axiom)))
                .collect();
            assert!(
                !Worlds::under(kb, &axioms, &[]).satisfy(&constraints),
                "the linking axioms do not suffice"
            );
            let is_needed =
                |dropped| Worlds::under(kb, &without(&axioms, dropped), &[]).satisfy(&[]);
            assert!(
                !constraints.is_empty() || (0..axioms.len()).all(is_needed),
                "the inconsistency is not minimal"
            );
        }
        !conflicts.is_empty()
    });
}

#[test]
fn skipping_and_relaxing_leave_a_satisfiable_knowledge_base_and_its_bounds() {
    for_cases(50, &Flavour::ALL, |case| {
        let query = [case.query()];
        let kb = case.kb();
        let worlds = Worlds::new(case.kb(), &[&query[0]]);
        let Some(least) = worlds
            .widening(&kb.constraints)
            .filter(|&least| least > TOLERANCE)
        else {
            return false;
        };
        for on_conflict in [OnConflict::Skip, OnConflict::Relax] {
            let Answered {
                bounds: answers,
                outcome,
                ..
            } = Job::new(kb)
                .on_conflict(on_conflict)
                .ask(&query, None)
                .unwrap();
            let [lower, upper] = worlds
                .bounds(&repaired(kb, on_conflict), &query[0], None)
                .expect("it is satisfiable now");
            let found = answers[0].as_ref().unwrap();
            assert!(
                (found.lower.to_f64() - lower).abs() < TOLERANCE
                    && (found.upper.to_f64() - upper).abs() < TOLERANCE,
                "{on_conflict:?}"
            );
            if on_conflict == OnConflict::Relax {
                assert!(
                    (outcome
                        .changes
                        .iter()
                        .map(|change| float(&change.amount))
                        .sum::<f64>()
                        - least)
                        .abs()
                        < TOLERANCE
                );
                let without_them = worlds
                    .bounds(&repaired(kb, OnConflict::Skip), &query[0], None)
                    .unwrap();
                let rests_on_them =
                    (without_them[0] - lower).abs() + (without_them[1] - upper).abs() > TOLERANCE;
                assert!(!rests_on_them || found.status == Status::Relaxed);
            }
        }
        true
    });
}

/// Reads the proof back from its text: each conclusion must follow from the steps above it, and no
/// step may be idle.
fn assert_holds(proof: &Proof, case: &mut Case) {
    let mut read = |cited: &Citation| {
        let kb = case.kb();
        let stated = kb
            .cbox()
            .chain(kb.uncertain())
            .find(|&axiom| Citation::of_axiom(kb, axiom).text == cited.text);
        stated.unwrap_or_else(|| case.parse(&cited.text).as_axiom().unwrap())
    };
    let steps: Vec<_> = proof.steps.iter().map(|step| read(&step.axiom)).collect();
    let on_the_way: Vec<_> = proof
        .steps
        .iter()
        .map(|step| step.conclusion.as_ref().map(&mut read))
        .collect();
    let goal = proof.conclusion.as_ref().map(&mut read);
    let entails = |steps: &[_], goal: Option<_>| !is_possible(case.kb(), steps, goal.as_slice());
    assert!(entails(&steps, goal), "{proof}");
    assert!(
        (0..steps.len()).all(|dropped| !entails(&without(&steps, dropped), goal)),
        "{proof}"
    );
    assert!(
        on_the_way
            .iter()
            .enumerate()
            .all(|(at, &so)| so.is_none() || entails(&steps[..=at], so)),
        "{proof}"
    );
}

#[test]
fn the_proofs_of_conflicts_and_bounds_hold_step_by_step() {
    for_cases(40, &Flavour::ALL, |case| {
        let query = case.query();
        let job = Job::new(case.kb()).on_conflict(OnConflict::Relax);
        let Ok((explanation, _)) = job.explained(&query, "") else {
            return false;
        };
        let of_conflicts = job
            .check()
            .unwrap()
            .conflicts
            .into_iter()
            .flat_map(|conflict| conflict.proofs);
        let proofs: Vec<_> = of_conflicts
            .chain(explanation.lower.proofs)
            .chain(explanation.upper.proofs)
            .collect();
        proofs.iter().for_each(|proof| assert_holds(proof, case));
        !proofs.is_empty()
    });
}
