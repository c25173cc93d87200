//! The constraints behind the bounds of each row, for "Why?" in the HTML report.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::bounds::Solver;
use crate::findings::{Row, Status, Support};
use crate::kb::Event;
use crate::monitor::Monitor;
use crate::worlds::Slicer;

/// An end that no closed form accounts for costs a linear program. So many of them are solved for any report.
const PROOFS: usize = 2000;
/// And one more for this many rows, so that the page never costs much more than its rows.
const ROWS_PER_PROOF: usize = 50;

/// The constraints that the dual of one end uses.
fn by_proof(
    solver: &Solver,
    slicer: &mut Slicer,
    row: &Row,
    is_upper: bool,
) -> Option<SmallVec<[u32; 4]>> {
    let proof = match (row.stated, row.triple) {
        (Some(axiom), _) => solver.prove(slicer, &Event::Axiom(axiom), is_upper, false),
        (None, triple) => solver.prove_triple(slicer, triple?, is_upper),
    };
    Some(
        proof
            .ok()?
            .inequality
            .multipliers
            .iter()
            .map(|(constraint, _)| *constraint)
            .collect(),
    )
}

pub fn of_rows(solver: &Solver, rows: &[Row], monitor: &Monitor) -> Vec<Support> {
    monitor.phase("support", rows.len());
    // A solver of its own, since what is given up here leaves no bound unfinished.
    let solver = solver.watched_by(monitor);
    let cheaply = |slicer: &mut Slicer, row: &Row| {
        monitor.step();
        let are_plain = [row.bounds.lower.0.is_zero(), row.bounds.upper.0.is_one()];
        [false, true].map(|is_upper| {
            if are_plain[usize::from(is_upper)] {
                Some(SmallVec::new())
            } else {
                solver.support(slicer, row, is_upper)
            }
        })
    };
    let mut support: Vec<Support> = rows.par_iter().map_init(Slicer::default, cheaply).collect();
    let finished = rows
        .iter()
        .zip(&mut support)
        .filter(|(row, _)| row.bounds.status != Status::Outer);
    let ends = finished.flat_map(|(row, ends)| {
        ends.iter_mut()
            .zip([false, true])
            .map(move |(end, side)| (row, side, end))
    });
    let open: Vec<_> = ends
        .filter(|(.., end)| end.is_none())
        .take(PROOFS + rows.len() / ROWS_PER_PROOF)
        .collect();
    open.into_par_iter()
        .for_each_init(Slicer::default, |slicer, (row, is_upper, end)| {
            *end = by_proof(&solver, slicer, row, is_upper);
        });
    support
}
