//! Maps from prefixes to namespaces in YAML or JSON: boomer's, a JSON-LD context,
//! or SSSOM's `curie_map`.

use std::path::Path;

use yaml_rust2::Yaml;

use super::yaml;
use crate::error::{Fault, Result, excerpt};
use crate::syntax::bytes::{self, Unmarked};

/// The keys under which a larger document keeps its prefixes.
const WRAPPERS: [&str; 3] = ["@context", "curie_map", "prefixes"];

pub fn read(path: &Path) -> Result<Vec<(String, String)>> {
    let (text, _) = bytes::read_text(path, Unmarked::Refuse)?;
    let entries = yaml::parse(&text).and_then(|document| {
        let wrapped = WRAPPERS
            .iter()
            .map(|&key| &document[key])
            .find(|inner| inner.is_hash() || inner.is_array());
        entries(wrapped.unwrap_or(&document), &text)
    });
    entries.map_err(|fault| fault.in_file(bytes::name_of(path)))
}

/// The prefixes of a map or of a list of maps. `text` is what they were parsed from.
pub fn entries(map: &Yaml, text: &str) -> Result<Vec<(String, String)>, Fault> {
    let help = "write one line for each prefix, such as `ex: http://example.org/`";
    let pairs = match map {
        Yaml::Hash(pairs) => pairs,
        Yaml::Array(maps) => {
            let lists = maps
                .iter()
                .map(|map| entries(map, text))
                .collect::<Result<Vec<_>, _>>()?;
            return Ok(lists.concat());
        }
        _ => {
            return Err(Fault::new("this is not a map from prefixes to namespaces")
                .help(help)
                .near(1));
        }
    };
    let mut found = Vec::new();
    for (key, value) in pairs {
        let prefix = yaml::scalar(key).unwrap_or_default();
        // JSON-LD also has keywords, and terms that are no prefixes.
        if prefix.starts_with('@') || value.is_hash() && value["@prefix"].as_bool() != Some(true) {
            continue;
        }
        let namespace = value
            .as_str()
            .or(value["@id"].as_str())
            .map(|iri| iri.trim().trim_matches(['<', '>']));
        let Some(namespace) = namespace.filter(|iri| iri.contains(':')) else {
            let cause = format!(
                "the namespace of the prefix {} is not an IRI",
                excerpt(&prefix)
            );
            return Err(Fault::new(cause)
                .help(help)
                .near(yaml::line_of(&prefix, text)));
        };
        found.push((
            prefix.trim_end_matches(':').to_owned(),
            namespace.to_owned(),
        ));
    }
    Ok(found)
}
