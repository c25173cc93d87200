//! `--coherent` and `--distinct`: what curators take for granted about named classes.

use super::{Kb, Name, Sort};

/// The name by which `--coherent` is cited.
pub const COHERENT: &str = "--coherent";

/// One `--distinct`: no two classes of the namespace are equivalent, unless the CBox makes them so.
#[derive(Clone, Debug)]
pub struct Distinct {
    /// The name by which it is cited.
    pub flag: String,
    pub namespace: String,
}

#[derive(Clone, Debug, Default)]
pub struct Coherence {
    /// Whether every named class has an instance.
    pub is_coherent: bool,
    pub distinct: Vec<Distinct>,
}

impl Distinct {
    pub fn classes(&self, kb: &Kb) -> impl Iterator<Item = Name> {
        let classes = kb.names.signature(Sort::Class);
        classes.filter(move |&class| self.covers(kb, class))
    }

    pub fn covers(&self, kb: &Kb, class: Name) -> bool {
        kb.names.iri(class).starts_with(&self.namespace)
    }
}

impl Coherence {
    pub fn is_empty(&self) -> bool {
        !self.is_coherent && self.distinct.is_empty()
    }

    /// Whether one of its flags is cited by this name.
    pub fn has_flag(&self, name: &str) -> bool {
        self.is_coherent && name == COHERENT || self.distinct.iter().any(|each| each.flag == name)
    }

    /// A flag that does nothing is likely a slip.
    pub fn warnings(&self, kb: &Kb) -> Vec<String> {
        let idle = self
            .distinct
            .iter()
            .filter(|each| each.classes(kb).next().is_none());
        idle.map(|Distinct { flag, namespace }| {
            format!("{flag} does nothing: no class starts with <{namespace}>")
        })
        .collect()
    }
}
