//! Turns the rows that must hold in every world into logic.
//!
//! If no possible world exceeds a row's lower end, then every world with any weight meets it exactly. `P = 1` and
//! `P = 0` are the plain cases; the rest need a SAT call each.

use crate::kb::Ratio;
use crate::monitor::{Monitor, Stopped};
use crate::worlds::horn::Clause;
use crate::worlds::{Linear, Problem, Row, Sat, World, evaluate};

/// `terms ≥ bound`, in every world.
pub struct Law {
    terms: Linear,
    bound: Ratio,
}

impl Law {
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
    pub laws: Vec<Law>,
    /// The constraints whose rows are gone.
    pub absorbed: Vec<u32>,
}

/// Each end of a row, as a lower end.
fn ends(row: &Row) -> impl Iterator<Item = Law> {
    let lower = row.lower.iter().map(|bound| Law { terms: row.terms.clone(), bound: bound.clone() });
    lower.chain(
        row.upper
            .iter()
            .map(|bound| Law { terms: row.terms.iter().map(|(feature, c)| (*feature, -c)).collect(), bound: -bound }),
    )
}

/// `seen` are worlds of a distribution that meets the rows; they spare SAT calls.
pub fn presolve(problem: &mut Problem, seen: &[World], monitor: &Monitor) -> Result<Presolved, Stopped> {
    let (mut presolved, mut open) = (Presolved::default(), Vec::new());
    let (contradiction, axioms) = (problem.contradiction(), problem.axioms.len());
    let is_on_one_axiom = |row: &Row| matches!(&row.terms[..], [(feature, c)] if *feature < axioms && c.is_one());
    for row in std::mem::take(&mut problem.rows) {
        let axiom = row.terms[0].0 as u32;
        let fixed = match (&row.lower, &row.upper) {
            _ if !is_on_one_axiom(&row) => None,
            (Some(lower), _) if lower.is_one() => Some(Clause::new(axiom, [])),
            (_, Some(upper)) if upper.is_zero() => Some(Clause::new(contradiction, [axiom])),
            _ => None,
        };
        presolved.absorbed.extend(fixed.is_some().then_some(row.constraint));
        match fixed {
            Some(clause) => problem.horn.clauses.push(clause),
            None => open.push(row),
        }
    }
    let (mut sat, mut seen, mut kept) = (None, seen.to_vec(), Vec::new());
    'rows: for row in open {
        for end in ends(&row).filter(|_| !is_on_one_axiom(&row)) {
            if seen.iter().any(|world| evaluate(&end.terms, world) > end.bound) {
                continue;
            }
            let sat = sat.get_or_insert_with(|| Sat::new(problem, monitor));
            let exceeds = sat.exceeds(&end.terms, &end.bound, true);
            if let Some(world) = sat.solve(&[exceeds])? {
                seen.push(world);
                continue;
            }
            end.impose(sat);
            seen.retain(|world| end.allows(world));
            presolved.laws.push(end);
            presolved.absorbed.push(row.constraint);
            continue 'rows;
        }
        kept.push(row);
    }
    drop(sat);
    problem.rows = kept;
    Ok(presolved)
}
