//! Prefix names and the namespaces that they stand for.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::vocab::{ep, obo, obo_in_owl, owl, rdf, rdfs, skos, xsd};

const STANDARD: [(&str, &str); 4] = [
    ("owl", owl::NS),
    ("rdf", rdf::NS),
    ("rdfs", rdfs::NS),
    ("xsd", xsd::NS),
];
const CUSTOMARY: [(&str, &str); 4] = [
    ("ep", ep::NS),
    ("skos", skos::NS),
    ("obo", obo::NS),
    ("oboInOwl", obo_in_owl::NS),
];

#[derive(Clone, Debug, Default)]
pub struct Prefixes(IndexMap<String, String>);

impl Prefixes {
    pub fn insert(&mut self, prefix: &str, namespace: &str) {
        self.0.insert(prefix.into(), namespace.into());
    }

    /// Adds a prefix, unless its name is taken.
    pub fn offer(&mut self, prefix: &str, namespace: &str) {
        self.0
            .entry(prefix.into())
            .or_insert_with(|| namespace.into());
    }

    /// Adds `owl`, `rdf`, `rdfs`, `xsd` and `ep`, where the names are free.
    pub fn offer_standard(&mut self) {
        STANDARD
            .iter()
            .chain(&CUSTOMARY[..1])
            .for_each(|(prefix, namespace)| self.offer(prefix, namespace));
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(prefix, namespace)| (&**prefix, &**namespace))
    }

    /// A declared namespace, or one that OWL declares for every document.
    pub fn namespace(&self, prefix: &str) -> Option<&str> {
        self.0
            .get(prefix)
            .map(String::as_str)
            .or_else(|| find(&STANDARD, prefix))
    }

    pub fn expand(&self, curie: &str) -> Option<String> {
        let (prefix, local) = curie.split_once(':')?;
        Some([self.namespace(prefix)?, local].concat())
    }

    /// Expands a CURIE by the declared prefixes, then the customary ones, then OBO's convention.
    /// A full IRI stays as it is.
    pub fn expand_by_custom(&self, curie: &str) -> Option<String> {
        let (prefix, local) = curie.split_once(':')?;
        if local.starts_with("//") || ["urn", "mailto", "file", "tag"].contains(&prefix) {
            return Some(curie.into());
        }
        if let Some(namespace) = self.namespace(prefix).or_else(|| find(&CUSTOMARY, prefix)) {
            return Some([namespace, local].concat());
        }

        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-.".contains(c);
        let is_id_space = !prefix.is_empty() && prefix.chars().all(is_plain);
        is_id_space.then(|| [obo::NS, prefix, "_", local].concat())
    }

    /// The IRI of an id in an OBO file, if it has a prefix. It differs from
    /// [`Self::expand_by_custom`] where the local part is not canonical: `T:a_b` is `obo:T#_a_b`.
    pub fn expand_obo_id(&self, id: &str) -> Option<String> {
        let (prefix, local) = id.split_once(':')?;
        if local.starts_with("//") || ["http", "https", "ftp", "urn", "mailto"].contains(&prefix) {
            return Some(id.into());
        }
        if let Some(namespace) = self.namespace(prefix).or_else(|| find(&CUSTOMARY, prefix)) {
            return Some([namespace, local].concat());
        }

        let separator = if local.contains('_') { "#_" } else { "_" };
        Some([obo::NS, prefix, separator, &encode_local_id(local)].concat())
    }

    /// A prefix and a local name so plain that every syntax and parser takes them unescaped.
    pub fn shorten<'a>(&'a self, iri: &'a str) -> Option<(&'a str, &'a str)> {
        let (namespace, local) = iri.split_at(iri.rfind(['#', '/'])? + 1);
        if !is_plain_name(local) {
            return None;
        }

        let is_usable = |&(prefix, ns): &(&str, &str)| {
            ns == namespace && (prefix.is_empty() || is_plain_name(prefix))
        };
        let (prefix, _) = self.iter().find(is_usable)?;
        Some((prefix, local))
    }

    /// `prefix:local` if that is safe, else `<iri>`.
    pub fn spell(&self, iri: &str) -> String {
        self.shorten(iri).map_or_else(
            || ["<", iri, ">"].concat(),
            |(prefix, local)| [prefix, ":", local].concat(),
        )
    }
}

/// Percent-encodes the signs of an OBO id as the OWL API does. Letters outside ASCII, which it
/// turns into `?`, stay.
pub fn encode_local_id(local: &str) -> Cow<'_, str> {
    let is_kept = |c: char| c.is_ascii_alphanumeric() || !c.is_ascii() || ".-*_".contains(c);
    if local.chars().all(is_kept) {
        return local.into();
    }

    let mut encoded = String::new();
    for c in local.chars() {
        if is_kept(c) {
            encoded.push(c);
        } else {
            encoded += &format!("%{:02X}", c as u8);
        }
    }
    encoded.into()
}

/// The prefix that a namespace usually has.
pub fn customary_name(namespace: &str) -> Option<&'static str> {
    STANDARD
        .iter()
        .chain(&CUSTOMARY)
        .find(|(_, known)| *known == namespace)
        .map(|(prefix, _)| *prefix)
}

pub fn is_plain_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'-')
}

fn find(table: &[(&str, &'static str)], prefix: &str) -> Option<&'static str> {
    table
        .iter()
        .find(|(name, _)| *name == prefix)
        .map(|(_, namespace)| *namespace)
}
