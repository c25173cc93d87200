//! The facts of one context, each with its atom.
//!
//! Each kind has a table of its own. Under chains a context has many times more links than
//! subsumers, and the rule for conjunctions must not go through those.

use rustc_hash::FxHashMap;

use super::Atom;
use super::index::{ConceptId, Fact, RoleId};

#[derive(Default)]
pub struct Facts {
    subsumers: FxHashMap<ConceptId, Atom>,
    links: FxHashMap<(RoleId, ConceptId), Atom>,
    non_empty: Option<Atom>,
}

impl Facts {
    pub fn len(&self) -> usize {
        self.subsumers.len() + self.links.len() + usize::from(self.non_empty.is_some())
    }

    #[inline]
    pub fn get(&self, fact: Fact) -> Option<Atom> {
        match fact {
            Fact::Subsumer(subsumer) => self.subsumers.get(&subsumer).copied(),
            Fact::Link(role, target) => self.links.get(&(role, target)).copied(),
            Fact::NonEmpty => self.non_empty,
        }
    }

    pub fn insert(&mut self, fact: Fact, atom: Atom) {
        match fact {
            Fact::Subsumer(subsumer) => self.subsumers.insert(subsumer, atom),
            Fact::Link(role, target) => self.links.insert((role, target), atom),
            Fact::NonEmpty => self.non_empty.replace(atom),
        };
    }

    pub fn remove(&mut self, fact: Fact) {
        match fact {
            Fact::Subsumer(subsumer) => self.subsumers.remove(&subsumer),
            Fact::Link(role, target) => self.links.remove(&(role, target)),
            Fact::NonEmpty => self.non_empty.take(),
        };
    }

    pub fn subsumers(&self) -> impl ExactSizeIterator<Item = (ConceptId, Atom)> {
        self.subsumers
            .iter()
            .map(|(&subsumer, &atom)| (subsumer, atom))
    }

    pub fn links(&self) -> impl Iterator<Item = (RoleId, ConceptId, Atom)> {
        self.links
            .iter()
            .map(|(&(role, target), &atom)| (role, target, atom))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Fact, Atom)> {
        let subsumers = self
            .subsumers()
            .map(|(each, atom)| (Fact::Subsumer(each), atom));
        let links = self
            .links()
            .map(|(role, target, atom)| (Fact::Link(role, target), atom));
        let non_empty = self.non_empty.map(|atom| (Fact::NonEmpty, atom));
        subsumers.chain(links).chain(non_empty)
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.iter().map(|(_, atom)| atom)
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let others = self.links.values_mut().chain(&mut self.non_empty);
        self.subsumers.values_mut().chain(others)
    }
}
