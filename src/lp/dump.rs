//! Writes masters into the folder that `ELPROB_MASTERS` names, with our own times, for
//! `benches/masters`.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use serde_json::json;

use super::float::Simplex;
use super::lu::Lu;
use super::program::{Phase, Program};
use super::scaled::to_float;
use crate::kb::Ratio;
use crate::monitor::{Monitor, Stopped};

const MOST_DUMPED: usize = 300;
static DUMPED: AtomicUsize = AtomicUsize::new(0);

pub fn write(program: &Program) {
    let Some(folder) = std::env::var_os("ELPROB_MASTERS") else {
        return;
    };
    let number = DUMPED.fetch_add(1, Relaxed);
    if number < MOST_DUMPED
        && let Ok(description) = describe(program)
    {
        let path = std::path::Path::new(&folder).join(format!("{number:03}.json"));
        std::fs::write(path, description.to_string())
            .expect("the folder for masters can be written to");
    }
}

/// The least time of a few runs.
fn timed<T>(run: impl Fn() -> Result<T, Stopped>) -> Result<(T, f64), Stopped> {
    let first_start = Instant::now();
    let mut least = f64::INFINITY;
    for runs in 1.. {
        let start = Instant::now();
        let result = run()?;
        least = least.min(start.elapsed().as_secs_f64());
        if runs == 5 || first_start.elapsed().as_secs() > 0 {
            return Ok((result, least));
        }
    }
    Err(Stopped)
}

/// Solves the program from nothing, as a library has to.
fn describe(program: &Program) -> Result<serde_json::Value, Stopped> {
    let monitor = &Monitor::default();
    let (simplex, float_seconds) = timed(|| {
        let mut simplex = Simplex::new(&program.lines);
        for column in &program.columns {
            simplex.add(column);
        }
        simplex.solve(0.0, monitor)?;
        if program.phase == Phase::Cost {
            simplex.phase = Phase::Cost;
            simplex.solve(f64::NEG_INFINITY, monitor)?;
        }
        Ok(simplex)
    })?;
    let floor = if program.phase == Phase::Cost {
        Ratio::from(i64::MIN)
    } else {
        Ratio::ZERO
    };

    let (vertex, exact_seconds) =
        timed(|| program.optimise(&mut simplex.basis.clone(), &floor, monitor))?;
    let basis: Vec<_> = simplex
        .basis
        .basic
        .iter()
        .map(|&variable| simplex.entries(variable))
        .collect();
    let (_, lu_seconds) = timed(|| {
        let lu = Lu::new(&basis, monitor)?.ok_or(Stopped)?;
        lu.solve_transposed(lu.solve(vec![1.0; basis.len()], monitor)?, monitor)
    })?;
    // JSON has null for an infinite end.
    let rows = simplex.lines.iter().map(|line| {
        let penalty = line.penalty.filter(|_| program.phase == Phase::Widening);
        json!({"lower": line.ends[0], "upper": line.ends[1], "penalty": penalty})
    });
    let columns = simplex.columns.iter().map(|column| {
        let cost = if program.phase == Phase::Cost {
            column.cost
        } else {
            0.0
        };
        json!({"entries": column.entries, "upper": column.upper, "cost": cost})
    });
    Ok(json!({
        "rows": rows.collect::<Vec<_>>(),
        "columns": columns.collect::<Vec<_>>(),
        "basis": basis,
        "value": to_float(&vertex.value.ok_or(Stopped)?),
        "float_seconds": float_seconds,
        "exact_seconds": exact_seconds,
        "lu_seconds": lu_seconds,
    }))
}
