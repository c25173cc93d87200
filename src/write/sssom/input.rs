//! The metadata and the columns of a mapping set that was read.

use yaml_rust2::Yaml;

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

/// The cells that a set's metadata gives each of its rows, once they stand among rows from elsewhere.
pub fn propagated(set: &MappingSet) -> Vec<(String, String)> {
    let shared = slots::OF_MAPPING
        .into_iter()
        .filter(|name| !slots::NOT_PROPAGATED.contains(name));
    let mut cells: Vec<_> = shared
        .filter_map(|name| Some((name.to_owned(), values(slot(set, name)?).join("|"))))
        .collect();
    cells.extend(
        slot(set, "mapping_set_id")
            .and_then(scalar)
            .map(|id| ("mapping_source".into(), id)),
    );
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
