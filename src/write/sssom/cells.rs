//! The cells of one row, and the text in them.

use indexmap::IndexMap;

use super::curies::Curies;
use crate::kb::Names;

/// By slot. An empty cell is not there.
pub type Cells = IndexMap<String, String>;

pub fn fill(cells: &mut Cells, slot: &str, value: impl Into<String>) {
    let value = value.into();
    if value.is_empty() {
        cells.shift_remove(slot);
    } else {
        cells.insert(slot.into(), value);
    }
}

/// The ids and the labels of a mapping, given by its IRIs.
pub fn of_triple(triple: [&str; 3], names: &Names, curies: &mut Curies) -> Cells {
    let [subject, predicate, object] = triple;
    let mut cells = Cells::new();
    for (side, iri) in [("subject", subject), ("object", object)] {
        let label = names.find(iri).and_then(|name| names.label(name));
        fill(&mut cells, &format!("{side}_id"), curies.contract(iri));
        fill(
            &mut cells,
            &format!("{side}_label"),
            inert(label.unwrap_or("")),
        );
    }
    fill(&mut cells, "predicate_id", curies.contract(predicate));
    cells
}

/// Text from the ontology, on one line, and such that no spreadsheet runs it.
pub fn inert(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{text}")
    } else {
        text
    }
}

/// The cell of a slot that may have several values.
pub fn joined(values: &[String]) -> String {
    let escape = |value: &String| value.replace('\\', "\\\\").replace('|', "\\|");
    values.iter().map(escape).collect::<Vec<_>>().join("|")
}

/// The values in such a cell. A backslash escapes only `|` and itself.
pub fn split(cell: &str) -> Vec<String> {
    let mut values = Vec::new();
    let mut value = String::new();
    let mut characters = cell.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '|' => values.push(std::mem::take(&mut value)),
            '\\' => value.push(characters.next_if(|c| "|\\".contains(*c)).unwrap_or('\\')),
            _ => value.push(character),
        }
    }
    values.push(value);
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_read_in_order_and_written_back() {
        let values = split(r"a\|b|c\\|d\e");
        assert_eq!(values, ["a|b", r"c\", r"d\e"]);
        assert_eq!(joined(&values), r"a\|b|c\\|d\\e");
    }
}
