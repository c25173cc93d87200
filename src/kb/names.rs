//! Interned IRIs, with the sorts they are used in and their labels.

use std::borrow::Cow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::owl::vocab::owl;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(u32);

impl Name {
    pub const THING: Self = Self(0);
    pub const NOTHING: Self = Self(1);
    pub const TOP_PROPERTY: Self = Self(2);
    pub const BOTTOM_PROPERTY: Self = Self(3);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_built_in(self) -> bool {
        self <= Self::BOTTOM_PROPERTY
    }
}

/// One IRI may have several sorts, which OWL calls punning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Class = 1,
    Property = 2,
    Individual = 4,
    DataProperty = 8,
}

#[derive(Clone, Default)]
struct Entry {
    sorts: u8,
    /// The first is the one that people see.
    labels: Vec<Box<str>>,
    has_english_label: bool,
}

#[derive(Clone)]
pub struct Names {
    iris: IndexSet<Arc<str>, FxBuildHasher>,
    entries: Vec<Entry>,
}

impl Default for Names {
    fn default() -> Self {
        let mut names = Self {
            iris: IndexSet::default(),
            entries: Vec::new(),
        };
        names.add(owl::THING, Sort::Class);
        names.add(owl::NOTHING, Sort::Class);
        names.add(owl::TOP_OBJECT_PROPERTY, Sort::Property);
        names.add(owl::BOTTOM_OBJECT_PROPERTY, Sort::Property);
        names
    }
}

impl Names {
    fn intern(&mut self, iri: &str) -> Name {
        self.find(iri).unwrap_or_else(|| {
            self.entries.push(Entry::default());
            Name(self.iris.insert_full(iri.into()).0 as u32)
        })
    }

    pub fn add(&mut self, iri: &str, sort: Sort) -> Name {
        let name = self.intern(iri);
        self.entries[name.index()].sorts |= sort as u8;
        name
    }

    /// Of several labels, people see the least English or untagged one, whatever the file's order.
    pub fn add_label(&mut self, iri: &str, label: &str, language: &str) {
        let name = self.intern(iri);
        let entry = &mut self.entries[name.index()];
        let is_english = language.is_empty() || language.split('-').next() == Some("en");
        let is_best = entry
            .labels
            .first()
            .is_none_or(|best| (!is_english, label) < (!entry.has_english_label, best));
        entry
            .labels
            .insert(if is_best { 0 } else { entry.labels.len() }, label.into());
        entry.has_english_label |= is_english;
    }

    pub fn find(&self, iri: &str) -> Option<Name> {
        self.iris.get_index_of(iri).map(|index| Name(index as u32))
    }

    pub fn len(&self) -> usize {
        self.iris.len()
    }

    pub fn all(&self) -> impl Iterator<Item = Name> + use<> {
        (0..self.iris.len() as u32).map(Name)
    }

    /// The names of one sort that an ontology chose: neither built in nor anonymous.
    pub fn signature(&self, sort: Sort) -> impl Iterator<Item = Name> {
        self.all().filter(move |&name| {
            self.is(name, sort) && !name.is_built_in() && !self.is_anonymous(name)
        })
    }

    pub fn is(&self, name: Name, sort: Sort) -> bool {
        self.entries[name.index()].sorts & sort as u8 != 0
    }

    /// False for an IRI that only has a label.
    pub fn has_sort(&self, name: Name) -> bool {
        self.entries[name.index()].sorts != 0
    }

    pub fn is_anonymous(&self, name: Name) -> bool {
        self.iri(name).starts_with("_:")
    }

    pub fn iri(&self, name: Name) -> &Arc<str> {
        &self.iris[name.index()]
    }

    pub fn labels(&self, name: Name) -> &[Box<str>] {
        &self.entries[name.index()].labels
    }

    pub fn label(&self, name: Name) -> Option<&str> {
        self.labels(name).first().map(|label| &**label)
    }

    pub fn local_name(&self, name: Name) -> &str {
        let iri = self.iri(name);
        iri.rsplit(['#', '/'])
            .next()
            .filter(|local| !local.is_empty())
            .unwrap_or(iri)
    }

    /// The name as people see it, and as a query may spell it.
    pub fn readable(&self, name: Name) -> Cow<'_, str> {
        let is_word = |label: &str| {
            !label.is_empty()
                && label
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_".contains(c))
        };
        match self.label(name) {
            _ if name.is_built_in() => format!("owl:{}", self.local_name(name)).into(),
            Some(label) if is_word(label) => label.into(),
            Some(label) => format!("'{}'", label.replace('\\', "\\\\").replace('\'', "\\'")).into(),
            None => self.local_name(name).into(),
        }
    }
}
