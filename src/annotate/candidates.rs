//! The axioms about one subject that may get a row, and which of them imply which.
//!
//! One implies those that go up the certain hierarchy from its property or its object, and
//! emptiness implies all.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::el::{Consequence, Theory};
use crate::findings::RowOrder;
use crate::kb::{AxiomId, Name, Shape, Triple};

pub struct Candidate {
    pub consequence: Consequence,
    pub stated: Option<AxiomId>,
}

impl Candidate {
    pub fn underived(triple: Triple, stated: Option<AxiomId>) -> Self {
        Self {
            consequence: Consequence {
                triple,
                bodies: Default::default(),
            },
            stated,
        }
    }

    fn is_emptiness(&self) -> bool {
        let triple = self.consequence.triple;
        (triple.shape, triple.object) == (Shape::SubClassOf, Name::NOTHING)
    }
}

/// Sorted by triple.
pub struct Candidates {
    pub all: Vec<Candidate>,
    /// By shape and object, since they have one subject.
    places: FxHashMap<(Shape, Name), u32>,
}

impl Candidates {
    /// Where a triple is both stated and derived, the stated one stays, if it `is_wanted`.
    pub fn new(
        mut others: Vec<Candidate>,
        derived: impl Iterator<Item = Consequence>,
        is_wanted: impl Fn(AxiomId) -> bool,
    ) -> Self {
        others.sort_by_key(|candidate| candidate.consequence.triple);
        others.dedup_by_key(|candidate| candidate.consequence.triple);
        let mut all = Vec::with_capacity(others.len() + derived.size_hint().1.unwrap_or(0));
        let mut others = others.into_iter().peekable();
        for consequence in derived {
            all.extend(std::iter::from_fn(|| {
                others.next_if(|other| other.consequence.triple < consequence.triple)
            }));
            all.push(
                others
                    .next_if(|other| other.consequence.triple == consequence.triple)
                    .unwrap_or(Candidate {
                        consequence,
                        stated: None,
                    }),
            );
        }
        all.extend(others);
        all.retain(|candidate| candidate.stated.is_none_or(&is_wanted));

        let key = |candidate: &Candidate| {
            let Triple { shape, object, .. } = candidate.consequence.triple;
            (shape, object)
        };
        Self {
            places: all.iter().map(key).zip(0..).collect(),
            all,
        }
    }

    pub fn place(&self, triple: Triple) -> Option<usize> {
        let place = self.places.get(&(triple.shape, triple.object))?;
        Some(*place as usize)
    }

    /// One has more above it than any that it implies, and as many as an equivalent one. Of those,
    /// a stated one comes first, and then the first by IRIs.
    pub fn strongest_first(
        &self,
        theory: &Theory,
        order: &RowOrder,
    ) -> impl Iterator<Item = usize> + use<> {
        let mut keys = Vec::with_capacity(self.all.len());
        for run in self
            .all
            .chunk_by(|a, b| a.consequence.triple.shape == b.consequence.triple.shape)
        {
            let property = run[0].consequence.triple.shape.property();
            let properties =
                property.map_or(0, |property| theory.superproperties(property).count());
            for candidate in run {
                let object = candidate.consequence.triple.right();
                let above = if candidate.is_emptiness() {
                    u32::MAX
                } else {
                    (properties + theory.above(object).count()) as u32
                };
                let strength = u64::from(above) << 1 | u64::from(candidate.stated.is_some());
                let [property, object] = [property.unwrap_or(object.name()), object.name()]
                    .map(|name| u64::from(order.rank(name)));
                keys.push((Reverse(strength), property << 32 | object, keys.len()));
            }
        }
        keys.sort_unstable();
        keys.into_iter().map(|(.., place)| place)
    }

    /// Visits the others that one implies.
    pub fn weaker(&self, place: usize, theory: &Theory, mut visit: impl FnMut(usize)) {
        if self.all[place].is_emptiness() {
            let others = (0..self.all.len()).filter(|&other| other != place);
            return others.for_each(visit);
        }
        implied_by(self.all[place].consequence.triple, theory, |weaker| {
            if let Some(other) = self.place(weaker).filter(|&other| other != place) {
                visit(other);
            }
        });
    }
}

/// Visits a triple, and those above it in the certain hierarchies of properties and objects.
pub fn implied_by(triple: Triple, theory: &Theory, mut visit: impl FnMut(Triple)) {
    let mut visit_objects = |property| {
        let objects = theory.above(triple.right());
        objects
            .filter_map(|object| Triple::new(triple.left(), property, object))
            .for_each(&mut visit);
    };
    match triple.shape.property() {
        Some(property) => theory
            .superproperties(property)
            .map(Some)
            .for_each(visit_objects),
        None => visit_objects(None),
    }
}
