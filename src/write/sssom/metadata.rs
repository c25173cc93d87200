//! The YAML above the table.

use sha2::{Digest, Sha256};
use yaml_rust2::yaml::Hash;
use yaml_rust2::{EmitError, Yaml, YamlEmitter};

use super::input::{definitions, slot, string, values};
use super::rows::Rows;
use super::{Selection, slots};
use crate::load::Loaded;
use crate::load::sssom::scalar;
use crate::owl::vocab::ep;

const NO_LICENCE: &str = "https://w3id.org/sssom/license/unspecified";
/// The namespace that the specification gives the extension slots that name no property.
const NO_PROPERTY: &str = "http://sssom.invalid/";

/// What the output must not take over from an input, since it is another set.
const REPLACED: [&str; 6] = [
    "curie_map",
    "mapping_set_id",
    "mapping_set_version",
    "mapping_set_source",
    "publication_date",
    "extension_definitions",
];

/// The metadata of the only input, if there is just one.
pub fn inherited(loaded: &Loaded, rows: &mut Rows) -> Hash {
    let mut kept = Hash::new();
    let Some(set) = loaded.mapping_sets.first().filter(|_| rows.has_one_source) else {
        return kept;
    };
    for (key, value) in &set.metadata {
        let Some(name) = key
            .as_str()
            .filter(|name| slots::is_plain(name) && !REPLACED.contains(name))
        else {
            continue;
        };
        let mut rewrite = |reference: &Yaml| {
            Yaml::String(
                rows.curies
                    .rewrite(&scalar(reference).unwrap_or_default(), set),
            )
        };
        let value = match value {
            Yaml::Array(all) if slots::REFERENCES.contains(&name) => {
                Yaml::Array(all.iter().map(rewrite).collect())
            }
            _ if slots::REFERENCES.contains(&name) => rewrite(value),
            Yaml::Array(_) | Yaml::Hash(_) if !slots::is_standard(name) => continue,
            _ => value.clone(),
        };
        kept.insert(key.clone(), value);
    }
    kept
}

/// A slot that the specification lacks is valid only if the set defines it.
fn definition(name: &str, loaded: &Loaded, rows: &mut Rows) -> Option<Yaml> {
    if slots::is_standard(name) {
        return None;
    }
    let own_type = slots::OF_DECISION
        .iter()
        .find(|(slot, _)| *slot == name)
        .map(|(_, datatype)| datatype.to_string());
    let find = |set| {
        Some((
            set,
            definitions(set).find(|stated| stated["slot_name"].as_str() == Some(name))?,
        ))
    };
    let stated = loaded
        .mapping_sets
        .iter()
        .find_map(find)
        .filter(|_| own_type.is_none());
    let [property, type_hint] = ["property", "type_hint"].map(|part| {
        stated.and_then(|(set, stated)| Some(rows.curies.rewrite(stated[part].as_str()?, set)))
    });
    let property = property.unwrap_or_else(|| {
        let (prefix, namespace) = if name == slots::POSTERIOR {
            ("ep", ep::NS)
        } else {
            ("undefined", NO_PROPERTY)
        };
        format!("{}:{name}", rows.curies.declare(prefix, namespace))
    });
    let mut parts = Hash::from_iter([
        (string("slot_name"), string(name)),
        (string("property"), string(&property)),
    ]);
    parts.extend(
        own_type
            .or(type_hint)
            .map(|datatype| (string("type_hint"), Yaml::String(datatype))),
    );
    Some(Yaml::Hash(parts))
}

fn comment(earlier: Option<&Yaml>, selection: Selection) -> String {
    let verb = if selection == Selection::Kept {
        "keeps"
    } else {
        "rejects"
    };
    let ours = format!(
        "The mappings that elprob resolve {verb} in the likeliest choice that can hold. The column posterior is the \
         probability of a row given that the choice can hold, assuming that the mappings are independent."
    );
    earlier
        .and_then(scalar)
        .map_or(ours.clone(), |earlier| format!("{earlier} {ours}"))
}

/// `table` is the text that follows. The set is named after it, so that the same result has the same id.
pub fn text(
    loaded: &Loaded,
    rows: &mut Rows,
    columns: &[String],
    selection: Selection,
    table: &[u8],
) -> Result<String, EmitError> {
    let sets = &loaded.mapping_sets;
    let mut rest = inherited(loaded, rows);
    let sources = sets
        .iter()
        .flat_map(|set| ["mapping_set_id", "mapping_set_source"].map(|name| slot(set, name)));
    let sources: indexmap::IndexSet<_> = sources
        .flatten()
        .flat_map(values)
        .map(Yaml::String)
        .collect();
    if !sources.is_empty() {
        rest.insert(
            string("mapping_set_source"),
            Yaml::Array(sources.into_iter().collect()),
        );
    }
    if !rest.contains_key(&string("license")) {
        rest.insert(string("license"), string(NO_LICENCE));
    }
    let comment = comment(rest.get(&string("comment")), selection);
    rest.insert(string("comment"), Yaml::String(comment));
    let names: indexmap::IndexSet<_> = rest
        .keys()
        .filter_map(Yaml::as_str)
        .chain(columns.iter().map(String::as_str))
        .collect();
    let is_of_1_1 = slots::SINCE_1_1.iter().any(|slot| names.contains(slot));
    let definitions = names
        .into_iter()
        .filter_map(|name| definition(name, loaded, rows))
        .collect();

    let prefixes = rows
        .curies
        .entries()
        .into_iter()
        .map(|(prefix, namespace)| (string(prefix), string(namespace)));
    let digest = format!("{:x}", Sha256::digest(table));
    let mut all = Hash::new();
    all.extend(is_of_1_1.then(|| (string("sssom_version"), string("1.1"))));
    all.insert(string("curie_map"), Yaml::Hash(prefixes.collect()));
    all.insert(
        string("mapping_set_id"),
        Yaml::String(format!(
            "https://w3id.org/elprob/mappings/{}",
            &digest[..16]
        )),
    );
    all.extend(rest);
    all.insert(string("extension_definitions"), Yaml::Array(definitions));
    let mut text = String::new();
    YamlEmitter::new(&mut text).dump(&Yaml::Hash(all))?;
    Ok(text.trim_start_matches("---\n").to_owned())
}
