//! The metadata and the columns of a mapping set that was read.

use yaml_rust2::Yaml;

use super::cells::joined;
use super::slots::{self, is_plain, is_plain_character};
use crate::load::mappings::MappingSet;
use crate::load::sssom::scalar;

pub fn string(text: &str) -> Yaml {
    Yaml::String(text.into())
}

pub fn slot<'a>(set: &'a MappingSet, name: &str) -> Option<&'a Yaml> {
    set.metadata.get(&string(name))
}

/// The values of a slot that has one or several.
pub fn values(value: &Yaml) -> Vec<String> {
    value
        .as_vec()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
        .iter()
        .filter_map(scalar)
        .collect()
}

pub fn definitions(set: &MappingSet) -> impl Iterator<Item = &Yaml> {
    slot(set, "extension_definitions")
        .and_then(Yaml::as_vec)
        .into_iter()
        .flatten()
}

/// The licence of the sets, if each names the same.
pub fn common_licence(sets: &[MappingSet]) -> Option<String> {
    let mut licences = sets.iter().map(|set| scalar(slot(set, "license")?));
    let first = licences.next()?;
    first
        .clone()
        .filter(|_| licences.all(|other| other == first))
}

/// The cells that a set's metadata gives each of its rows, once they stand among those of `all`.
pub fn propagated(set: &MappingSet, all: &[MappingSet]) -> Vec<(String, String)> {
    let is_in_rows = |name: &str| {
        let column = set.columns.iter().position(|title| title == name);
        let mut cells = set.records.iter().filter_map(|it| it.cells.get(column?));
        cells.any(|cell| !cell.is_empty())
    };

    let mut cells = Vec::new();
    for name in slots::PROPAGATED {
        let Some(value) = slot(set, name).filter(|_| !is_in_rows(name)) else {
            continue;
        };
        let cell = if slots::MULTI_VALUED.contains(&name) {
            joined(&values(value))
        } else {
            values(value).join(", ")
        };
        cells.push((name.to_owned(), cell));
    }

    if let Some(id) = slot(set, "mapping_set_id").and_then(scalar) {
        cells.push(("mapping_source".into(), id));
    }
    // The output has room for one licence, and none may be lost.
    if let (Some(own), None) = (slot(set, "license").and_then(scalar), common_licence(all)) {
        cells.push(("license".into(), own));
    }
    cells
}

/// The slot of each column of a set; None for a column without a title.
pub fn columns_of(set: &MappingSet) -> Vec<Option<String>> {
    let defined = definitions(set).filter_map(|definition| definition["slot_name"].as_str());
    let defined: Vec<_> = defined.collect();
    let mut slots: Vec<Option<String>> = Vec::new();
    for column in &set.columns {
        // The reader has put the titles into lower case.
        let spelt = defined
            .iter()
            .find(|name| name.to_lowercase().replace('-', "_") == *column);
        let mut slot = spelt.map_or_else(
            || column.replace(|c| !is_plain_character(c), "_"),
            |&name| name.into(),
        );
        if !is_plain(&slot) {
            slot.insert(0, '_');
        }
        while slots.iter().flatten().any(|taken| *taken == slot) {
            slot.push('_');
        }
        slots.push((!column.is_empty()).then_some(slot));
    }
    slots
}
