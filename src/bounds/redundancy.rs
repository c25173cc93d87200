//! Leaves out the inferred rows that say nothing new.
//!
//! A row is redundant if its upper bound is 1 and it follows from another row with the same lower bound, by going down
//! the certain hierarchy on the left or up it on the right. Bounds only grow along the way, so one step of either kind suffices.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::el::Theory;
use crate::findings::Row;
use crate::kb::{Entity, Kb, Name, Shape, Triple};

struct Rows<'a> {
    rows: &'a [Row],
    places: FxHashMap<Triple, usize>,
    theory: &'a Theory,
    kb: &'a Kb,
}

pub fn remove(rows: &mut Vec<Row>, theory: &Theory, kb: &Kb) {
    let places = rows.iter().enumerate().filter_map(|(place, row)| Some((row.triple?, place))).collect();
    let all = Rows { rows, places, theory, kb };
    let found: Vec<_> = (0..rows.len()).into_par_iter().flat_map_iter(|place| all.made_redundant(place)).collect();
    let mut is_kept = vec![true; rows.len()];
    found.into_iter().for_each(|place| is_kept[place] = false);
    let mut is_kept = is_kept.into_iter();
    rows.retain(|_| is_kept.next().unwrap_or(true));
}

impl Rows<'_> {
    /// This row, if one above its subject makes it redundant; and those that it makes redundant on the right.
    fn made_redundant(&self, place: usize) -> Vec<usize> {
        let Some(triple) = self.rows[place].triple else { return Vec::new() };
        let (left, right, property) = (triple.left(), triple.right(), triple.shape.property());
        let place_of = |triple: Option<Triple>| self.places.get(&triple?).copied();
        let above = self
            .theory
            .certain_superclasses(left)
            .filter_map(|class| place_of(Triple::new(Entity::Class(class), property, right)));
        let emptiness = place_of(Triple::new(left, None, Entity::Class(Name::NOTHING)));
        let is_redundant = above.chain(emptiness).any(|stronger| self.covers(stronger, place));
        let mut redundant = Vec::from_iter(is_redundant.then_some(place));
        let properties = property.into_iter().flat_map(|property| self.theory.superproperties(property)).map(Some);
        for property in properties.chain(property.is_none().then_some(None)) {
            let objects = self.theory.certain_superclasses(right).map(Entity::Class).chain([right]);
            redundant.extend(
                objects
                    .filter_map(|object| place_of(Triple::new(left, property, object)))
                    .filter(|&weaker| self.covers(place, weaker)),
            );
        }
        redundant
    }

    /// Whether `weaker`, which follows from `stronger`, can go. Of rows that follow from each other, one stays.
    fn covers(&self, stronger: usize, weaker: usize) -> bool {
        let (strong, weak) = (&self.rows[stronger], &self.rows[weaker]);
        let order = |triple: Triple| {
            [Some(triple.subject), triple.shape.property(), Some(triple.object)]
                .map(|name| name.map(|name| self.kb.names.iri(name)))
        };
        stronger != weaker
            && weak.stated.is_none()
            && weak.bounds.upper.0.is_one()
            && weak.bounds.lower == strong.bounds.lower
            && weak.bounds.status <= strong.bounds.status
            && strong
                .triple
                .zip(weak.triple)
                .is_some_and(|(a, b)| strong.stated.is_some() || !self.follows(a, b) || order(a) < order(b))
    }

    /// Whether `triple` follows from `other`.
    fn follows(&self, triple: Triple, other: Triple) -> bool {
        let is_below = |sub: Entity, sup: Entity| {
            sub == sup || matches!(sup, Entity::Class(class) if self.theory.is_certainly_below(sub, class))
        };
        let relates = match (other.shape.property(), triple.shape.property()) {
            (Some(sub), Some(sup)) => self.theory.superproperties(sub).any(|property| property == sup),
            (sub, sup) => sub == sup,
        };
        let is_emptiness = |triple: Triple| (triple.shape, triple.object) == (Shape::SubClassOf, Name::NOTHING);
        is_below(triple.left(), other.left())
            && (is_emptiness(other) || relates && is_below(other.right(), triple.right()))
    }
}
