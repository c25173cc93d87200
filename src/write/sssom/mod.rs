//! The mappings that `resolve` keeps, or those that it rejects, as an SSSOM table.

mod curies;
mod input;
mod metadata;
mod rows;
mod slots;

use std::io::{self, Write};
use std::path::Path;

use indexmap::IndexSet;

use self::rows::{Cells, Rows};
use crate::kb::AxiomId;
use crate::load::Loaded;

/// What became of an uncertain axiom.
pub struct Mapping {
    pub axiom: AxiomId,
    /// Whether it was accepted or is implied.
    pub is_kept: bool,
    pub prior: f64,
    pub posterior: Option<f64>,
    /// For an inclusion of a ptable, the posterior that it and its converse both hold.
    pub mutual_posterior: Option<f64>,
    /// Why it was rejected, or nothing.
    pub comment: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    Kept,
    Rejected,
}

pub fn is_sssom(path: &Path) -> bool {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    name.strip_suffix(".gz")
        .unwrap_or(&name)
        .ends_with(".sssom.tsv")
}

/// `mappings` has every uncertain axiom, whichever are selected.
pub fn write(
    loaded: &Loaded,
    mappings: &[Mapping],
    selection: Selection,
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = Rows::new(loaded, mappings, selection);
    let columns = columns(loaded, &rows.cells);
    let mut writer = csv::WriterBuilder::new()
        .delimiter(b'\t')
        .from_writer(Vec::new());
    writer.write_record(&columns)?;
    for cells in &rows.cells {
        writer.write_record(
            columns
                .iter()
                .map(|column| cells.get(column).map_or("", String::as_str)),
        )?;
    }
    let table = writer.into_inner().map_err(|error| error.into_error())?;
    for line in metadata::text(loaded, &mut rows, &columns, selection, &table)
        .map_err(io::Error::other)?
        .lines()
    {
        writeln!(sink, "#{line}")?;
    }
    sink.write_all(&table)
}

/// The columns of the inputs in their order, then any others, then those of the decision.
fn columns(loaded: &Loaded, rows: &[Cells]) -> Vec<String> {
    let mut columns: IndexSet<_> = loaded
        .mapping_sets
        .iter()
        .flat_map(input::columns_of)
        .flatten()
        .collect();
    let filled: IndexSet<_> = rows.iter().flat_map(Cells::keys).collect();
    let is_needed =
        |slot: &&str| slots::REQUIRED.contains(slot) || filled.iter().any(|column| column == slot);
    columns.extend(
        slots::OF_MAPPING
            .into_iter()
            .filter(is_needed)
            .map(String::from),
    );
    columns.extend(filled.iter().map(|&column| column.clone()));
    columns.retain(|column| slots::OF_DECISION.iter().all(|(slot, _)| slot != column));
    let of_decision = slots::OF_DECISION.iter().map(|(slot, _)| *slot);
    columns.extend(
        of_decision
            .filter(|slot| *slot == slots::POSTERIOR || is_needed(slot))
            .map(String::from),
    );
    columns.into_iter().collect()
}

/// What the table cannot say.
pub fn caveats(loaded: &Loaded, mappings: &[Mapping], selection: Selection) -> Vec<String> {
    let mut rows = Rows::new(loaded, mappings, selection);
    metadata::inherited(loaded, &mut rows);
    let mut caveats = Vec::new();
    if rows.left_out > 0 {
        caveats.push(format!(
            "uncertain axioms that map no name to another are not in the SSSOM table: {}",
            rows.left_out
        ));
    }
    for prefix in &rows.curies.undeclared {
        caveats.push(format!(
            "the SSSOM table uses the prefix {}, which no input declares; give it with --prefix",
            crate::error::excerpt(prefix)
        ));
    }
    caveats
}
