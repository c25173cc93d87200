//! Times good_lp with microlp and with HiGHS, and faer's sparse LU, on folders of dumped masters.
//!
//! Each folder gives a line of a table, with the mean time for one master. An optimum that differs from the exact one
//! is an error.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use faer::Mat;
use faer::linalg::solvers::Solve;
use faer::sparse::{SparseColMat, Triplet};
use good_lp::{Expression, ProblemVariables, Solution, Solver, SolverModel, variable};
use serde::Deserialize;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
/// The entries of a column that are not 0, by row.
type Sparse = Vec<(usize, f64)>;

#[derive(Deserialize)]
struct Row {
    lower: Option<f64>,
    upper: Option<f64>,
    /// What it costs to miss the row by 1, if that is allowed.
    penalty: Option<f64>,
}

#[derive(Deserialize)]
struct Column {
    entries: Sparse,
    upper: Option<f64>,
    cost: f64,
}

#[derive(Deserialize)]
struct Master {
    rows: Vec<Row>,
    columns: Vec<Column>,
    /// An optimal one.
    basis: Vec<Sparse>,
    value: f64,
    float_seconds: f64,
    exact_seconds: f64,
    lu_seconds: f64,
}

fn solve(master: &Master, solver: impl Solver) -> Result<()> {
    let (mut variables, mut objective) = (ProblemVariables::new(), Expression::default());
    let mut sums = vec![Expression::default(); master.rows.len()];
    for column in &master.columns {
        let weight = variables.add(variable().min(0).max(column.upper.unwrap_or(f64::INFINITY)));
        objective.add_mul(column.cost, weight);
        for &(row, entry) in &column.entries {
            sums[row].add_mul(entry, weight);
        }
    }
    let mut constraints = Vec::new();
    for (row, mut sum) in master.rows.iter().zip(sums) {
        for (sign, end) in [(1.0, row.lower), (-1.0, row.upper)] {
            if let (Some(penalty), Some(_)) = (row.penalty, end) {
                let widening = variables.add(variable().min(0));
                objective.add_mul(penalty, widening);
                sum.add_mul(sign, widening);
            }
        }
        match (row.lower, row.upper) {
            (Some(lower), Some(upper)) if lower == upper => constraints.push(sum.eq(lower)),
            (lower, upper) => {
                constraints.extend(lower.map(|lower| sum.clone().geq(lower)));
                constraints.extend(upper.map(|upper| sum.leq(upper)));
            }
        }
    }
    let model = variables
        .minimise(&objective)
        .using(solver)
        .with_all(constraints);
    let value = model
        .solve()
        .map_err(|error| error.to_string())?
        .eval(&objective);
    if (value - master.value).abs() > 1e-5 {
        return Err(format!("found {value}, but the optimum is {}", master.value).into());
    }
    Ok(())
}

/// Factors the basis, and solves with it once each way.
fn factor(master: &Master) -> Result<()> {
    let (size, mut triplets) = (master.basis.len(), Vec::new());
    for (column, entries) in master.basis.iter().enumerate() {
        triplets.extend(
            entries
                .iter()
                .map(|&(row, entry)| Triplet::new(row, column, entry)),
        );
    }
    let lu = SparseColMat::<usize, f64>::try_new_from_triplets(size, size, &triplets)?.sp_lu()?;
    std::hint::black_box(lu.solve_transpose(lu.solve(Mat::<f64>::ones(size, 1))));
    Ok(())
}

/// The least time of a few runs, as elprob takes its own.
fn timed(run: impl Fn() -> Result<()>) -> Result<f64> {
    let (first_start, mut least) = (Instant::now(), f64::INFINITY);
    for _ in 0..5 {
        let start = Instant::now();
        run()?;
        least = least.min(start.elapsed().as_secs_f64());
        if first_start.elapsed().as_secs() > 0 {
            break;
        }
    }
    Ok(least)
}

fn read(folder: &Path) -> Result<Vec<Master>> {
    let mut masters: Vec<Master> = Vec::new();
    for file in std::fs::read_dir(folder)? {
        masters.push(serde_json::from_slice(&std::fs::read(file?.path())?)?);
    }
    // good_lp takes no program without variables.
    masters.retain(|master| !master.rows.is_empty() && !master.columns.is_empty());
    // One that is small beside the largest would only thin out the mean.
    let most = masters
        .iter()
        .map(|master| master.rows.len())
        .max()
        .ok_or("the folder has no masters")?;
    masters.retain(|master| 2 * master.rows.len() > most || most < 100);
    Ok(masters)
}

fn main() -> Result<()> {
    println!(
        "| masters | count | rows, at most | ours | confirming | microlp | HiGHS | our LU | faer's LU |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for folder in std::env::args().skip(1) {
        let folder = Path::new(&folder);
        let masters = read(folder)?;
        let mean = |seconds: &dyn Fn(&Master) -> Result<f64>| match masters
            .iter()
            .map(seconds)
            .sum::<Result<f64>>()
        {
            Ok(total) => format!("{:.3} ms", 1000.0 * total / masters.len() as f64),
            Err(error) => format!("failed: {error}"),
        };
        let cells = [
            folder.file_name().unwrap_or_default().display().to_string(),
            masters.len().to_string(),
            masters
                .iter()
                .map(|master| master.rows.len())
                .max()
                .unwrap_or(0)
                .to_string(),
            mean(&|master| Ok(master.float_seconds)),
            mean(&|master| Ok(master.exact_seconds)),
            mean(&|master| timed(|| solve(master, good_lp::microlp))),
            mean(&|master| timed(|| solve(master, good_lp::highs))),
            mean(&|master| Ok(master.lu_seconds)),
            mean(&|master| timed(|| factor(master))),
        ];
        println!("| {} |", cells.join(" | "));
    }
    Ok(())
}
