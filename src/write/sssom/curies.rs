//! One `curie_map` for all inputs, in which no prefix and no namespace stands twice.

use indexmap::{IndexMap, IndexSet};

use super::slots::is_plain;
use crate::load::mappings::MappingSet;
use crate::load::sssom::BUILT_IN;
use crate::owl::Prefixes;
use crate::owl::vocab::obo;

pub struct Curies<'a> {
    /// By namespace.
    prefixes: IndexMap<String, String>,
    /// Those of the user and of the ontologies.
    known: &'a Prefixes,
    /// The prefixes that are used, though nothing says what they stand for.
    pub undeclared: IndexSet<String>,
}

impl<'a> Curies<'a> {
    pub fn new(sets: &[MappingSet], known: &'a Prefixes) -> Self {
        let mut curies = Self {
            prefixes: IndexMap::new(),
            known,
            undeclared: IndexSet::new(),
        };
        let of_sets = sets
            .iter()
            .flat_map(|set| &set.prefixes)
            .map(|(prefix, namespace)| (&**prefix, &**namespace));
        for (prefix, namespace) in BUILT_IN.into_iter().chain(of_sets) {
            curies.declare(prefix, namespace);
        }
        curies
    }

    /// The prefix of a namespace: the one that it has already,
    /// or else one as near to `wanted` as is free.
    pub fn declare(&mut self, wanted: &str, namespace: &str) -> &str {
        if !self.prefixes.contains_key(namespace) {
            let stem = if is_plain(wanted) { wanted } else { "ns" };
            let mut prefix = stem.to_owned();
            let mut number = 1;
            while self.prefixes.values().any(|taken| *taken == prefix) {
                number += 1;
                prefix = format!("{stem}{number}");
            }
            self.prefixes.insert(namespace.into(), prefix);
        }
        &self.prefixes[namespace]
    }

    /// The CURIE of an IRI, by the longest namespace that has a prefix or follows OBO's convention.
    pub fn contract(&mut self, iri: &str) -> String {
        let id_space = iri
            .strip_prefix(obo::NS)
            .and_then(|id| id.split_once('_'))
            .map(|(space, _)| space);
        let of_obo = id_space
            .filter(|space| is_plain(space))
            .map(|space| (space, &iri[..obo::NS.len() + space.len() + 1]));
        let declared = self
            .prefixes
            .iter()
            .map(|(namespace, prefix)| (&**prefix, &**namespace));
        let candidates = of_obo
            .into_iter()
            .chain(self.known.iter().filter(|(prefix, _)| is_plain(prefix)))
            .chain(declared);
        let fitting = candidates
            .filter(|(_, namespace)| iri.len() > namespace.len() && iri.starts_with(namespace));
        let (prefix, length) = match fitting.max_by_key(|(_, namespace)| namespace.len()) {
            Some((prefix, namespace)) => (prefix.to_owned(), namespace.len()),
            None => (
                "ns".into(),
                iri.trim_end_matches(['#', '/'])
                    .rfind(['#', '/', ':'])
                    .map_or(0, |last| last + 1),
            ),
        };
        let (namespace, local) = iri.split_at(length);
        format!(
            "{}:{}",
            self.declare(&prefix, namespace),
            local.replace('|', "%7C")
        )
    }

    /// A CURIE or an IRI of an input, as a CURIE of the output.
    pub fn rewrite(&mut self, reference: &str, set: &MappingSet) -> String {
        let reference = reference.trim().trim_matches(['<', '>']);
        let Some((prefix, local)) = reference.split_once(':') else {
            return reference.into();
        };
        let own = set
            .prefixes
            .iter()
            .rfind(|(name, _)| name == prefix)
            .map(|(_, namespace)| &**namespace);
        let built_in = BUILT_IN
            .iter()
            .find(|(name, _)| *name == prefix)
            .map(|(_, namespace)| *namespace);
        match own.or(built_in).or(self.known.namespace(prefix)) {
            Some(namespace) if !local.starts_with("//") => {
                format!("{}:{local}", self.declare(prefix, namespace))
            }
            _ if self
                .known
                .expand_by_custom(reference)
                .is_some_and(|iri| iri == reference) =>
            {
                self.contract(reference)
            }
            _ => {
                self.undeclared.insert(prefix.into());
                reference.into()
            }
        }
    }

    /// Each prefix with its namespace, sorted.
    pub fn entries(&self) -> Vec<(&str, &str)> {
        let mut entries: Vec<_> = self
            .prefixes
            .iter()
            .map(|(namespace, prefix)| (&**prefix, &**namespace))
            .collect();
        entries.sort_unstable();
        entries
    }
}
