//! What the header and the relations of an OBO file say about its ids.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{unescape, words};
use super::stanzas::{Stanza, id_of};
use crate::error::Fault;
use crate::owl::prefixes::encode_local_id;
use crate::owl::vocab::obo;
use crate::owl::{Prefixes, clean_iri};

#[derive(Default)]
pub struct Ids<'a> {
    pub prefixes: Prefixes,
    /// The namespace of ids that have no prefix.
    pub local_namespace: String,
    /// The relations whose IRI comes from an xref, each with that xref.
    pub shorthands: FxHashMap<&'a str, &'a str>,
    /// The IRIs of the relations that are annotation properties.
    pub metadata_tags: FxHashSet<Arc<str>>,
    /// The relations that lead to a class itself, not to its instances.
    pub class_level: FxHashSet<&'a str>,
}

impl<'a> Ids<'a> {
    pub fn new(header: &Stanza<'a>, typedefs: &[Stanza<'a>]) -> Result<Self, Fault> {
        let ontology = header.value("ontology").unwrap_or("TEMP");
        let base = if ontology.contains(':') { "" } else { obo::NS };
        let local_namespace = format!("{base}{ontology}#");
        let mut ids = Self {
            local_namespace,
            ..Self::default()
        };

        for clause in header.tagged("idspace") {
            if let [prefix, namespace, ..] = words(clause.value)[..] {
                ids.prefixes
                    .insert(prefix, &clean_iri(&unescape(namespace)));
            }
        }

        for typedef in typedefs {
            let id = id_of(typedef)?;
            if let Some(xref) = naming_xref(id, typedef) {
                ids.shorthands.insert(id, xref);
            }
        }

        // These need the shorthands.
        for typedef in typedefs {
            let is = |tag| {
                typedef
                    .tagged(tag)
                    .next()
                    .map_or(Ok(false), |clause| clause.truth())
            };
            let id = id_of(typedef)?;
            if is("is_metadata_tag")? {
                ids.metadata_tags.insert(ids.iri(id));
            }
            if is("is_class_level")? {
                ids.class_level.insert(id);
            }
        }
        Ok(ids)
    }

    pub fn iri(&self, id: &str) -> Arc<str> {
        let mut id = self.shorthands.get(id).copied().unwrap_or(id);
        // An xref may be a shorthand itself, even in a circle.
        for _ in 0..self.shorthands.len() {
            let Some(xref) = self.shorthands.get(id).filter(|_| !id.contains(':')) else {
                break;
            };
            id = xref;
        }

        let id = unescape(id);
        let local = || format!("{}{}", self.local_namespace, encode_local_id(&id));
        let iri = self.prefixes.expand_obo_id(&id).unwrap_or_else(local);
        clean_iri(&iri).into()
    }
}

/// As the OWL API chooses: the first xref into RO; else, for an id without a prefix, the last xref
/// that begins with `RO` or `BFO`, or the first of all.
fn naming_xref<'a>(id: &str, typedef: &Stanza<'a>) -> Option<&'a str> {
    let xrefs: Vec<_> = typedef
        .tagged("xref")
        .filter_map(|clause| clause.value.split([' ', '\t', '"']).next())
        .collect();
    if let Some(&xref) = xrefs.iter().find(|xref| xref.starts_with("RO:")) {
        return (xref != id).then_some(xref);
    }

    let mut others = xrefs
        .into_iter()
        .filter(|&xref| xref != id && !xref.is_empty() && !id.contains(':'));
    let first = others.next()?;
    others
        .rfind(|xref| xref.starts_with("RO") || xref.starts_with("BFO"))
        .or(Some(first))
}
