//! Reads the axioms over names out of the contexts.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::index::{ConceptId, Fact, RoleId};
use super::{Atom, Body, Groups, Theory};
use crate::kb::{Entity, Name, Shape, Triple};

/// An axiom over names that is not certain, with its derivations other than from an empty subject.
pub struct Consequence {
    pub triple: Triple,
    pub bodies: SmallVec<[Body; 2]>,
}

impl Theory {
    fn named_subsumers(&self, root: ConceptId) -> impl Iterator<Item = (Entity, Atom)> {
        let index = &self.saturation.index;
        let subsumers = self.saturation.contexts[root.index()].facts.subsumers();
        subsumers
            .filter(|&(subsumer, _)| subsumer > ConceptId::BOTTOM)
            .filter_map(move |(subsumer, atom)| Some((index.entity(subsumer)?, atom)))
    }

    /// The same, from a table, for contexts that are read many times. The certain ones come first.
    fn named(&self, root: ConceptId) -> &[(Entity, Atom)] {
        self.named_table().get(root.index())
    }

    /// Whoever reads the table first makes it, while all other threads wait. This makes it
    /// beforehand.
    pub fn named_table(&self) -> &Groups<(Entity, Atom)> {
        let roots = (0..self.saturation.contexts.len() as u32).map(ConceptId);
        let certain_first = |root| {
            let certain = self
                .named_subsumers(root)
                .filter(|(_, atom)| *atom == Atom::CERTAIN);
            let others = self
                .named_subsumers(root)
                .filter(|(_, atom)| *atom != Atom::CERTAIN);
            certain.chain(others)
        };
        self.tables
            .named
            .get_or_init(|| Groups::of(roots.map(certain_first)))
    }

    /// The entity itself, and the classes that are certainly above it.
    pub fn above(&self, entity: Entity) -> impl Iterator<Item = Entity> {
        let named = self.named(self.saturation.index.concept(entity)).iter();
        let certain = named
            .take_while(|(_, atom)| *atom == Atom::CERTAIN)
            .map(|(above, _)| *above);
        certain
            .filter(move |&above| above != entity && matches!(above, Entity::Class(_)))
            .chain([entity])
    }

    /// The classes above an entity in some world, itself included; without `⊤` and `⊥`.
    pub fn superclasses(&self, entity: Entity) -> impl Iterator<Item = (Name, Atom)> {
        let subsumers = self.named_subsumers(self.saturation.index.concept(entity));
        subsumers.filter_map(|(above, atom)| {
            if let Entity::Class(name) = above {
                Some((name, atom))
            } else {
                None
            }
        })
    }

    pub fn certain_superclasses(&self, entity: Entity) -> impl Iterator<Item = Name> {
        self.superclasses(entity)
            .filter(|&(_, atom)| atom == Atom::CERTAIN)
            .map(|(name, _)| name)
    }

    /// The atom of `sub ⊑ sup`, if some world derives it other than from an empty `sub`.
    pub fn subsumption(&self, sub: Name, sup: Name) -> Option<Atom> {
        let index = &self.saturation.index;
        let [sub, sup] = [sub, sup].map(|class| index.concept(Entity::Class(class)));
        if self.saturation.entails(sub, sup) {
            return Some(Atom::CERTAIN);
        }
        self.saturation.atom(sub, Fact::Subsumer(sup))
    }

    pub fn is_certainly_below(&self, entity: Entity, class: Name) -> bool {
        let index = &self.saturation.index;
        self.saturation
            .entails(index.concept(entity), index.concept(Entity::Class(class)))
    }

    /// The properties that certainly include this one, itself among them.
    pub fn superproperties(&self, property: Name) -> impl Iterator<Item = Name> {
        let index = &self.saturation.index;
        index
            .role(index.role_ids[&property])
            .supers
            .ones()
            .filter_map(|role| index.roles[role].name)
    }

    /// The atom that says that the entity has no instance.
    pub fn emptiness(&self, entity: Entity) -> Option<Atom> {
        self.saturation
            .emptiness(self.saturation.index.concept(entity))
    }

    /// Whether some world can leave the class without an instance.
    pub fn may_be_empty(&self, entity: Entity) -> bool {
        self.emptiness(entity).is_some() || self.witness(entity) != Atom::CERTAIN
    }

    /// The witnesses from which more follows than that some classes have instances.
    pub fn telling_witnesses(&self) -> FxHashSet<Atom> {
        let contexts = self.saturation.contexts.iter();
        let mut instances: FxHashSet<_> = contexts
            .filter_map(|each| each.facts.get(Fact::NonEmpty))
            .collect();
        instances.remove(&Atom::CERTAIN);
        let tells = |&atom: &Atom| {
            self.trace
                .uses(atom)
                .iter()
                .any(|inference| !instances.contains(&inference.head))
        };

        let mut todo: Vec<_> = instances.iter().copied().filter(tells).collect();
        let mut telling = FxHashSet::default();
        while let Some(atom) = todo.pop() {
            if telling.insert(atom) && instances.contains(&atom) {
                todo.extend(
                    self.trace
                        .derivations(atom)
                        .iter()
                        .flat_map(|body| body.atoms()),
                );
            }
        }
        telling.retain(|atom| self.witness_atoms.contains(&atom.0));
        telling
    }

    /// The atoms that follow from the entity having an instance, with no guard on. None if it can
    /// have none.
    ///
    /// Only through nominals and the top property does anything follow. The rule of Baader, Brandt
    /// and Lutz misses some of it.
    pub fn given_an_instance(&self, entity: Entity) -> Option<FxHashSet<Atom>> {
        let mut holding = FxHashSet::default();
        let mut todo = vec![self.witness(entity)];
        while let Some(atom) = todo.pop() {
            if holding.insert(atom) && atom != Atom::CERTAIN {
                let fired =
                    self.trace.uses(atom).iter().filter(|inference| {
                        inference.body.atoms().all(|atom| holding.contains(&atom))
                    });
                todo.extend(fired.map(|inference| inference.head));
            }
        }
        holding.insert(Atom::CERTAIN);
        let is_empty = self
            .emptiness(entity)
            .into_iter()
            .chain([Atom::CONTRADICTION])
            .any(|atom| holding.contains(&atom));
        (!is_empty).then_some(holding)
    }

    /// Each property and object that the subject is related to, with the roles by which that is
    /// certain.
    fn certain_relations(&self, root: ConceptId) -> FxHashMap<Entity, FixedBitSet> {
        let mut relations = FxHashMap::<_, FixedBitSet>::default();
        for (role, target, _) in self.links(root).filter(|&(.., link)| link == Atom::CERTAIN) {
            for &(object, _) in self
                .named(target)
                .iter()
                .take_while(|(_, atom)| *atom == Atom::CERTAIN)
            {
                relations
                    .entry(object)
                    .or_default()
                    .union_with(&self.saturation.index.role(role).supers);
            }
        }
        relations
    }

    pub(super) fn links(&self, root: ConceptId) -> impl Iterator<Item = (RoleId, ConceptId, Atom)> {
        self.saturation.contexts[root.index()].facts.links()
    }

    /// Tells whether a triple about `subject` is certain.
    pub fn certainty(&self, subject: Entity) -> impl Fn(Triple) -> bool {
        let index = &self.saturation.index;
        let relations = self.certain_relations(index.concept(subject));
        move |triple| match triple.shape.property() {
            None => self.is_certainly_below(subject, triple.object),
            Some(r) => relations
                .get(&triple.right())
                .is_some_and(|roles| roles.contains(index.role_ids[&r].index())),
        }
    }

    /// The derivations of one triple: none if no world entails it, and an empty one if it is
    /// certain.
    pub fn consequence(&self, triple: Triple) -> Consequence {
        let index = &self.saturation.index;
        let root = index.concept(triple.left());
        let object = Fact::Subsumer(index.concept(triple.right()));
        let Some(property) = triple.shape.property() else {
            let bodies = self
                .saturation
                .atom(root, object)
                .map(|atom| Body::of([atom]));
            return Consequence {
                triple,
                bodies: bodies.into_iter().collect(),
            };
        };
        let links = self
            .links(root)
            .filter(|&(role, ..)| index.is_included(role, index.role_ids[&property]));
        let bodies = links.filter_map(|(_, target, link)| {
            Some(Body::of([link, self.saturation.atom(target, object)?]))
        });
        Consequence {
            triple,
            bodies: bodies.collect(),
        }
    }

    /// What holds of the subject in some worlds but not in all, sorted.
    pub fn consequences(
        &self,
        subject: Entity,
        with_classes: bool,
        with_relations: bool,
    ) -> Vec<Consequence> {
        let index = &self.saturation.index;
        let root = index.concept(subject);
        let mut found = Vec::new();
        if with_classes {
            let uncertain = self
                .named_subsumers(root)
                .filter(|&(_, atom)| atom != Atom::CERTAIN);
            found.extend(uncertain.filter_map(|(above, atom)| {
                Some((Triple::new(subject, None, above)?, Body::of([atom])))
            }));
        }
        let mut certain = None;
        for (role, target, link) in self.links(root).filter(|_| with_relations) {
            for &(object, atom) in self
                .named(target)
                .iter()
                .filter(|(_, atom)| [link, *atom] != [Atom::CERTAIN; 2])
            {
                let certain = certain
                    .get_or_insert_with(|| self.certain_relations(root))
                    .get(&object);
                let roles = index
                    .role(role)
                    .supers
                    .ones()
                    .filter(|&role| certain.is_none_or(|certain| !certain.contains(role)));
                let properties = roles
                    .filter_map(|role| index.roles[role].name)
                    .filter(|name| !name.is_built_in());
                found.extend(properties.filter_map(|r| {
                    Some((
                        Triple::new(subject, Some(r), object)?,
                        Body::of([link, atom]),
                    ))
                }));
            }
        }
        // Numbers sort many times faster than triples.
        found.sort_unstable_by_key(|&(triple, _)| order(triple));
        let consequence = |same: &[(Triple, Body)]| {
            let mut bodies: SmallVec<[Body; 2]> = same.iter().map(|pair| pair.1).collect();
            bodies.sort_unstable();
            bodies.dedup();
            Consequence {
                triple: same[0].0,
                bodies,
            }
        };
        found.chunk_by(|a, b| a.0 == b.0).map(consequence).collect()
    }
}

/// The order of the triples about one subject.
fn order(triple: Triple) -> u128 {
    let property = triple
        .shape
        .property()
        .map_or(0, |property| property.index() as u128 + 1);
    u128::from(matches!(triple.shape, Shape::Value(_))) << 96
        | property << 32
        | triple.object.index() as u128
}
