//! The mappings that `resolve` keeps, or those that it rejects, as an SSSOM table.

mod cells;
mod curation;
mod curies;
mod input;
mod mapping;
mod metadata;
mod rows;
mod slots;
mod verdicts;

use std::io::{self, Write};
use std::path::Path;

use indexmap::IndexSet;

use self::cells::Cells;
pub use self::curation::Curation;
pub use self::mapping::Mapping;
use self::rows::Rows;
pub use self::verdicts::{Selection, Verdict, Verdicts};
use crate::error::excerpt;
use crate::independent::resolution::Resolution;
use crate::load::Loaded;

pub fn is_sssom(path: &Path) -> bool {
    super::atomic::plain_name(path).ends_with(".sssom.tsv")
}

pub fn write(
    loaded: &Loaded,
    resolution: &Resolution,
    selection: Selection,
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut rows = Rows::new(loaded, resolution, selection);
    let columns = columns(loaded, &rows.cells);

    let mut writer = csv::WriterBuilder::new()
        .delimiter(b'\t')
        .from_writer(Vec::new());
    writer.write_record(&columns)?;
    for cells in &rows.cells {
        let cell = |column| cells.get(column).map_or("", String::as_str);
        writer.write_record(columns.iter().map(cell))?;
    }
    let table = writer.into_inner().map_err(|error| error.into_error())?;

    let slots = metadata::of_output(loaded, &mut rows, &columns, selection, &table);
    sink.write_all(metadata::comments(slots)?.as_bytes())?;
    sink.write_all(&table)
}

/// The columns of the inputs in their order, then any others, then those of the verdict.
fn columns(loaded: &Loaded, rows: &[Cells]) -> Vec<String> {
    let filled: IndexSet<_> = rows.iter().flat_map(Cells::keys).map(|it| &**it).collect();
    let is_needed = |slot: &str| slots::REQUIRED.contains(&slot) || filled.contains(slot);

    let tables = loaded.mapping_sets.iter();
    let tables = tables.filter(|set| set.alignment.is_none());
    let mut columns: IndexSet<_> = tables.flat_map(input::columns_of).flatten().collect();
    // These are not valid if they are empty.
    columns.retain(|it| is_needed(it) || !["record_id", slots::SET_CONFIDENCE].contains(&&**it));

    let standard = slots::OF_MAPPING.into_iter().filter(|slot| is_needed(slot));
    columns.extend(standard.chain(filled.iter().copied()).map(String::from));

    for (slot, _) in slots::OF_VERDICT {
        columns.shift_remove(slot);
        if slot == slots::POSTERIOR || is_needed(slot) {
            columns.insert(slot.into());
        }
    }
    columns.into_iter().collect()
}

/// What the table cannot say.
pub fn caveats(loaded: &Loaded, resolution: &Resolution, selection: Selection) -> Vec<String> {
    let mut rows = Rows::new(loaded, resolution, selection);
    metadata::inherited(loaded, &mut rows);

    let mut caveats = Vec::new();
    if rows.left_out > 0 {
        caveats.push(format!(
            "axioms and cells that map no name to another are not in the SSSOM table: {}",
            rows.left_out
        ));
    }
    for prefix in &rows.curies.undeclared {
        caveats.push(format!(
            "the SSSOM table uses the prefix {}, which no input declares; give it with --prefix",
            excerpt(prefix)
        ));
    }
    caveats
}
