//! Leaves out the inferred rows that say nothing new.
//!
//! A row is redundant if its upper bound is 1 and it follows from another row with the same lower bound, by going down
//! the certain hierarchy on the left or up it on the right. Bounds only grow along the way, so one step of either kind suffices.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::el::Theory;
use crate::findings::Row;
use crate::kb::{Entity, Kb, Name, Shape, Triple};

/// The places of the rows about one subject, by property and object.
type About = FxHashMap<(Option<Name>, Entity), u32>;

struct Rows<'a> {
    rows: &'a [Row],
    by_subject: FxHashMap<Entity, About>,
    /// For each object, itself and the classes that are certainly above it.
    above: FxHashMap<Entity, Vec<Entity>>,
    theory: &'a Theory,
    kb: &'a Kb,
}

pub fn remove(rows: &mut Vec<Row>, theory: &Theory, kb: &Kb) {
    let (mut by_subject, mut above) = (FxHashMap::<_, About>::default(), FxHashMap::default());
    for (place, triple) in (0..).zip(&*rows).filter_map(|(place, row)| Some((place, row.triple?))) {
        let object = triple.right();
        by_subject.entry(triple.left()).or_default().insert((triple.shape.property(), object), place);
        let others = || theory.certain_superclasses(object).map(Entity::Class).filter(|&class| class != object);
        above.entry(object).or_insert_with(|| others().chain([object]).collect());
    }
    let all = Rows { rows, by_subject, above, theory, kb };
    let found: Vec<_> =
        all.by_subject.par_iter().flat_map_iter(|(&subject, own)| all.redundant_about(subject, own)).collect();
    let mut is_kept = vec![true; rows.len()];
    found.into_iter().for_each(|place| is_kept[place as usize] = false);
    let mut is_kept = is_kept.into_iter();
    rows.retain(|_| is_kept.next().unwrap_or(true));
}

impl Rows<'_> {
    fn redundant_about(&self, subject: Entity, own: &About) -> FxHashSet<u32> {
        let superclasses =
            self.theory.certain_superclasses(subject).map(Entity::Class).filter(|&class| class != subject);
        let inherited: Vec<_> = superclasses.filter_map(|class| self.by_subject.get(&class)).collect();
        let emptiness = own.get(&(None, Entity::Class(Name::NOTHING)));
        let (mut redundant, mut superproperties) = (FxHashSet::default(), FxHashMap::default());
        for (&(property, object), &place) in own {
            let mut stronger = inherited.iter().filter_map(|rows| rows.get(&(property, object))).chain(emptiness);
            redundant.extend(stronger.any(|&stronger| self.covers(stronger, place)).then_some(place));
            let properties: &Vec<_> = superproperties.entry(property).or_insert_with(|| {
                property.map_or(vec![None], |property| self.theory.superproperties(property).map(Some).collect())
            });
            let weaker =
                properties.iter().flat_map(|&property| self.above[&object].iter().map(move |&class| (property, class)));
            for &weaker in weaker.filter_map(|key| own.get(&key)) {
                if !redundant.contains(&weaker) && self.covers(place, weaker) {
                    redundant.insert(weaker);
                }
            }
        }
        redundant
    }

    /// Whether `weaker`, which follows from `stronger`, can go. Of rows that follow from each other, one stays.
    fn covers(&self, stronger: u32, weaker: u32) -> bool {
        let (strong, weak) = (&self.rows[stronger as usize], &self.rows[weaker as usize]);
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
