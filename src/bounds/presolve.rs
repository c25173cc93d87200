//! Turns the rows that must hold in every world into logic.
//!
//! If no possible world exceeds a row's lower end, then every world with any weight meets it exactly. `P = 1` and
//! `P = 0` are the plain cases; a row that no plain world exceeds needs a SAT call.

use crate::kb::Ratio;
use crate::kb::number::sum;
use crate::monitor::{Monitor, Stopped};
use crate::sat::Propagator;
use crate::sat::horn::Clause;
use crate::worlds::{Linear, Problem, Row, Sat, World, evaluate};

const PLAIN_WORLDS: usize = 6;
/// Looking through all known worlds for each row would be quadratic.
const RECALLED_WORLDS: usize = 100;

/// `terms ≥ bound`, in every world.
#[derive(Clone)]
pub struct HardConstraint {
    pub terms: Linear,
    pub bound: Ratio,
}

impl HardConstraint {
    pub fn allows(&self, world: &World) -> bool {
        evaluate(&self.terms, world) >= self.bound
    }

    pub fn impose(&self, sat: &mut Sat) {
        let holds = sat.exceeds(&self.terms, &self.bound, false);
        sat.add(&[holds]);
    }
}

#[derive(Default)]
pub struct Presolved {
    pub hard: Vec<HardConstraint>,
    /// The constraints whose rows are gone.
    pub absorbed: Vec<u32>,
}

/// Each end of a row, as a lower end.
fn ends(row: &Row) -> impl Iterator<Item = HardConstraint> {
    let lower = row.lower.iter().map(|bound| HardConstraint {
        terms: row.terms.clone(),
        bound: bound.clone(),
    });
    lower.chain(row.upper.iter().map(|bound| {
        HardConstraint {
            terms: row
                .terms
                .iter()
                .map(|(feature, c)| (*feature, -c))
                .collect(),
            bound: -bound,
        }
    }))
}

/// Whether one of a few plain worlds exceeds the end: the least one with all that the terms favour, or with one term's.
fn is_plainly_exceeded(problem: &Problem, closure: &mut Propagator, end: &HardConstraint) -> bool {
    let compound =
        |feature: usize| Some(&problem.compounds[feature.checked_sub(problem.axioms.len())?]);
    [&end.terms[..], &[]]
        .into_iter()
        .chain(end.terms.chunks(1).take(PLAIN_WORLDS))
        .any(|served| {
            let mut assumed = Vec::new();
            for (feature, coefficient) in served {
                let mut serve = |axiom, value: bool| assumed.extend(value.then_some(axiom));
                match compound(*feature) {
                    Some(event) => event.visit(*coefficient > Ratio::ZERO, &mut serve),
                    None => serve(*feature as u32, *coefficient > Ratio::ZERO),
                }
            }
            closure.reset();
            closure.assume(assumed);
            let has = |axiom, value| closure.holds(axiom) == value;
            let holds = |feature: usize| {
                compound(feature)
                    .map_or_else(|| has(feature as u32, true), |event| event.is(true, &has))
            };
            let reached = sum(end
                .terms
                .iter()
                .filter(|(feature, _)| holds(*feature))
                .map(|(_, c)| c.clone()));
            reached > end.bound && !closure.holds(problem.contradiction())
        })
}

/// `seen` are worlds of a distribution that meets the rows; they spare SAT calls.
pub fn presolve(
    problem: &mut Problem,
    seen: &[World],
    monitor: &Monitor,
) -> Result<Presolved, Stopped> {
    let (mut presolved, mut open) = (Presolved::default(), Vec::new());
    let (contradiction, axioms) = (problem.contradiction(), problem.axioms.len());
    let is_on_one_axiom =
        |row: &Row| matches!(&row.terms[..], [(feature, c)] if *feature < axioms && c.is_one());
    for row in std::mem::take(&mut problem.rows) {
        let axiom = row.terms[0].0 as u32;
        let fixed = match (&row.lower, &row.upper) {
            _ if !is_on_one_axiom(&row) => None,
            (Some(lower), _) if lower.is_one() => Some(Clause::new(axiom, [])),
            (_, Some(upper)) if upper.is_zero() => Some(Clause::new(contradiction, [axiom])),
            _ => None,
        };
        presolved
            .absorbed
            .extend(fixed.is_some().then_some(row.constraint));
        match fixed {
            Some(clause) => problem.horn.clauses.push(clause),
            None => open.push(row),
        }
    }
    let (mut sat, mut seen, mut kept) = (None, seen.to_vec(), Vec::new());
    let (mut closure, mut imposed) = (None, 0);
    'rows: for row in open {
        for end in ends(&row).filter(|_| !is_on_one_axiom(&row)) {
            monitor.spend(1000 * end.terms.len())?;
            if end.bound == sum(end.terms.iter().map(|(_, c)| c.clone().max(Ratio::ZERO))) {
                presolved.hard.push(end);
                presolved.absorbed.push(row.constraint);
                continue 'rows;
            }
            // A world that is wrongly taken for possible only leaves the row a row.
            let closure = closure.get_or_insert_with(|| Propagator::new(&problem.horn, []));
            if is_plainly_exceeded(problem, closure, &end)
                || seen
                    .iter()
                    .rev()
                    .take(RECALLED_WORLDS)
                    .any(|world| evaluate(&end.terms, world) > end.bound)
            {
                continue;
            }
            let sat = sat.get_or_insert_with(|| Sat::new(problem, monitor));
            for constraint in &presolved.hard[imposed..] {
                constraint.impose(sat);
                seen.retain(|world| constraint.allows(world));
            }
            imposed = presolved.hard.len();
            let exceeds = sat.exceeds(&end.terms, &end.bound, true);
            if let Some(world) = sat.solve(&[exceeds])? {
                seen.push(world);
                continue;
            }
            presolved.hard.push(end);
            presolved.absorbed.push(row.constraint);
            continue 'rows;
        }
        kept.push(row);
    }
    drop(sat);
    problem.rows = kept;
    Ok(presolved)
}
