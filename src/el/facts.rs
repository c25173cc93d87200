//! The facts of one context, each with its atom. They take most of a large saturation's memory.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::Atom;
use super::index::{ConceptId, Fact, RoleId};

/// A [`Fact`] in two words, where the enum takes three.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(RoleId, ConceptId);

/// No ontology has so many roles.
const SUBSUMER: RoleId = RoleId(u32::MAX);
const NON_EMPTY: RoleId = RoleId(u32::MAX - 1);

impl Key {
    fn of(fact: Fact) -> Self {
        match fact {
            Fact::Subsumer(subsumer) => Self(SUBSUMER, subsumer),
            Fact::Link(role, target) => Self(role, target),
            Fact::NonEmpty => Self(NON_EMPTY, ConceptId::TOP),
        }
    }

    fn fact(self) -> Fact {
        match self {
            Self(SUBSUMER, subsumer) => Fact::Subsumer(subsumer),
            Self(NON_EMPTY, _) => Fact::NonEmpty,
            Self(role, target) => Fact::Link(role, target),
        }
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let Self(role, concept) = self;
        hasher.write_u64(u64::from(role.0) << 32 | u64::from(concept.0));
    }
}

#[derive(Default)]
pub struct Facts(FxHashMap<Key, Atom>);

impl Facts {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, fact: Fact) -> Option<Atom> {
        self.0.get(&Key::of(fact)).copied()
    }

    pub fn insert(&mut self, fact: Fact, atom: Atom) {
        self.0.insert(Key::of(fact), atom);
    }

    pub fn remove(&mut self, fact: Fact) {
        self.0.remove(&Key::of(fact));
    }

    pub fn iter(&self) -> impl Iterator<Item = (Fact, Atom)> {
        self.0.iter().map(|(key, &atom)| (key.fact(), atom))
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.0.values().copied()
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        self.0.values_mut()
    }
}
