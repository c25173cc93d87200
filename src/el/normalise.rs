//! Brings axioms into normal form. A guarded axiom's rules fire only in the worlds where it is true.

use rustc_hash::FxHashMap;

use super::Atom;
use super::index::{ConceptId, ConceptRules, Fact, Index, RoleId};
use super::roles::Hierarchy;
use crate::kb::{Axiom, AxiomId, Concept, Entity, Kb, Name};

/// One way for an axiom to be false: an instance of `context` that is not in `goal`.
#[derive(Clone, Copy)]
pub struct Counterexample {
    pub context: ConceptId,
    pub goal: ConceptId,
}

pub struct Normaliser<'a> {
    pub kb: &'a Kb,
    pub index: Index,
    pub hierarchy: Hierarchy,
    roots: FxHashMap<&'a Concept, ConceptId>,
    opaque_classes: FxHashMap<&'a str, ConceptId>,
    conjunctions: FxHashMap<(ConceptId, ConceptId), ConceptId>,
    existentials: FxHashMap<(RoleId, ConceptId), ConceptId>,
    ranged_targets: FxHashMap<(RoleId, ConceptId), ConceptId>,
}

/// Each member with the next, round the circle.
fn around<T>(members: &[T]) -> impl Iterator<Item = (&T, &T)> {
    members.iter().zip(members.iter().cycle().skip(1)).filter(|_| members.len() > 1)
}

fn pairs<T>(members: &[T]) -> impl Iterator<Item = (&T, &T)> {
    members.iter().enumerate().flat_map(|(at, first)| members[at + 1..].iter().map(move |second| (first, second)))
}

impl<'a> Normaliser<'a> {
    /// `axioms` are all that will be added, under whatever guard.
    pub fn new(kb: &'a Kb, axioms: impl Iterator<Item = AxiomId>) -> Self {
        let names: Vec<_> = kb.names.all().collect();
        let concepts = std::iter::repeat_with(ConceptRules::default).take(2 * names.len() + 1).collect();
        let (roles, role_ids, link_targets) = Default::default();
        let index = Index { concepts, names, roles, role_ids, link_targets, witnesses_meet: false, universal: None };
        let (hierarchy, roots, opaque_classes, conjunctions, existentials, ranged_targets) = Default::default();
        let mut normaliser =
            Self { kb, index, hierarchy, roots, opaque_classes, conjunctions, existentials, ranged_targets };
        normaliser.declare_roles(axioms);
        normaliser
    }

    pub fn add(&mut self, id: AxiomId, guard: Atom) {
        for axiom in self.kb.el_axioms(id) {
            self.add_el_axiom(id, axiom, guard);
        }
    }

    fn add_el_axiom(&mut self, id: AxiomId, axiom: &'a Axiom, guard: Atom) {
        match axiom {
            Axiom::SubClassOf(sub, sup) => self.include(sub, sup, guard),
            Axiom::EquivalentClasses(all) => around(all).for_each(|(sub, sup)| self.include(sub, sup, guard)),
            Axiom::DisjointClasses(all) => {
                let members: Vec<_> = all.iter().map(|member| self.recognise(member)).collect();
                self.separate(&members, guard);
            }
            Axiom::SubPropertyOf(chain, sup) => self.include_chain(id, chain, *sup, guard),
            Axiom::EquivalentProperties(all) => {
                around(all).for_each(|(sub, sup)| self.include_chain(id, &[*sub], *sup, guard))
            }
            &Axiom::Transitive(r) => self.include_chain(id, &[r, r], r, guard),
            &Axiom::Reflexive(r) => {
                let loops = self.loops(r);
                self.subsume(ConceptId::TOP, loops, guard);
            }
            Axiom::Domain(r, domain) => {
                let has_successor = self.named_existential(*r, ConceptId::TOP);
                self.tell(has_successor, domain, guard);
            }
            Axiom::Range(r, range) => {
                let role = self.role(*r);
                self.tell(self.index.role(role).image, range, guard);
            }
            Axiom::ClassAssertion(class, a) => self.tell(self.nominal(*a), class, guard),
            &Axiom::PropertyAssertion(r, a, b) => self.link(self.nominal(a), r, self.nominal(b), guard),
            &Axiom::NegativePropertyAssertion(r, a, b) => {
                let related = self.named_existential(r, self.nominal(b));
                self.separate(&[self.nominal(a), related], guard);
            }
            Axiom::SameIndividual(all) => {
                around(all).for_each(|(a, b)| self.subsume(self.nominal(*a), self.nominal(*b), guard))
            }
            Axiom::DifferentIndividuals(all) => {
                self.separate(&all.iter().map(|a| self.nominal(*a)).collect::<Vec<_>>(), guard)
            }
            Axiom::Outside(_) => {}
        }
    }

    /// The ways in which the axiom can be false. It is true just if all are ruled out.
    pub fn counterexamples(&mut self, id: AxiomId, guard: Atom) -> Vec<Counterexample> {
        let kb = self.kb;
        let way = |context, goal| Counterexample { context, goal };
        match kb.axiom(id) {
            Axiom::SubClassOf(sub, sup) => vec![way(self.root(sub), self.recognise(sup))],
            Axiom::EquivalentClasses(all) => {
                around(all).map(|(sub, sup)| way(self.root(sub), self.recognise(sup))).collect()
            }
            Axiom::DisjointClasses(all) => {
                let roots: Vec<_> = all.iter().map(|member| self.root(member)).collect();
                pairs(&roots).map(|(a, b)| way(self.both(*a, *b), ConceptId::BOTTOM)).collect()
            }
            Axiom::SubPropertyOf(chain, sup) => self.unclosed_path(chain, *sup).into_iter().collect(),
            Axiom::EquivalentProperties(all) => {
                around(all).filter_map(|(sub, sup)| self.unclosed_path(&[*sub], *sup)).collect()
            }
            &Axiom::Transitive(r) => self.unclosed_path(&[r, r], r).into_iter().collect(),
            &Axiom::Reflexive(r) => self.unclosed_path(&[], r).into_iter().collect(),
            Axiom::Domain(r, domain) => vec![way(self.predecessor(*r, ConceptId::TOP), self.recognise(domain))],
            Axiom::Range(r, range) => {
                let (marker, range) = (self.fresh(), self.recognise(range));
                let in_range = self.conjunction(marker, range);
                vec![way(self.predecessor(*r, marker), self.named_existential(*r, in_range))]
            }
            Axiom::ClassAssertion(class, a) => vec![way(self.nominal(*a), self.recognise(class))],
            &Axiom::PropertyAssertion(r, a, b) => {
                vec![way(self.nominal(a), self.named_existential(r, self.nominal(b)))]
            }
            &Axiom::NegativePropertyAssertion(r, a, b) => {
                let related = self.predecessor(r, self.nominal(b));
                vec![way(self.both(self.nominal(a), related), ConceptId::BOTTOM)]
            }
            Axiom::SameIndividual(all) => around(all).map(|(a, b)| way(self.nominal(*a), self.nominal(*b))).collect(),
            Axiom::DifferentIndividuals(all) => {
                pairs(all).map(|(a, b)| way(self.both(self.nominal(*a), self.nominal(*b)), ConceptId::BOTTOM)).collect()
            }
            // Its being false says nothing, like that of an inclusion between two names that nothing else mentions.
            Axiom::Outside(_) => {
                let (sub, sup) = (self.fresh(), self.fresh());
                if guard != Atom::CERTAIN {
                    self.subsume(sub, sup, guard);
                }
                vec![way(sub, sup)]
            }
        }
    }

    /// `r₁ ∘ … ∘ rₙ ⊑ s` holds just if `∃r₁…∃rₙ.M ⊑ ∃s.M` does for every class `M`.
    fn unclosed_path(&mut self, chain: &[Name], sup: Name) -> Option<Counterexample> {
        if sup == Name::TOP_PROPERTY {
            return None;
        }
        let marker = self.fresh();
        let context = chain.iter().rev().fold(marker, |end, &r| self.predecessor(r, end));
        Some(Counterexample { context, goal: self.named_existential(sup, marker) })
    }

    pub fn fresh(&mut self) -> ConceptId {
        self.index.concepts.push(ConceptRules::default());
        ConceptId(self.index.concepts.len() as u32 - 1)
    }

    pub fn nominal(&self, individual: Name) -> ConceptId {
        self.index.concept(Entity::Individual(individual))
    }

    pub fn subsume(&mut self, sub: ConceptId, sup: ConceptId, guard: Atom) {
        self.index.witnesses_meet |= self.index.is_nominal(sup);
        self.index.concepts[sub.index()].told.push((Fact::Subsumer(sup), guard));
    }

    fn include(&mut self, sub: &'a Concept, sup: &'a Concept, guard: Atom) {
        let sub = self.recognise(sub);
        self.tell(sub, sup, guard);
    }

    /// Adds `sub ⊑ sup`, taking `sup` apart.
    fn tell(&mut self, sub: ConceptId, sup: &'a Concept, guard: Atom) {
        match sup {
            Concept::And(all) => all.iter().for_each(|operand| self.tell(sub, operand, guard)),
            Concept::Some(r, filler) => {
                let filler = self.root(filler);
                self.link(sub, *r, filler, guard);
            }
            &Concept::HasValue(r, value) => self.link(sub, r, self.nominal(value), guard),
            _ => {
                let sup = self.root(sup);
                self.subsume(sub, sup, guard);
            }
        }
    }

    /// Adds `sub ⊑ ∃r.filler`. Under a range, the successor gets a context of its own.
    fn link(&mut self, sub: ConceptId, r: Name, filler: ConceptId, guard: Atom) {
        let role = self.role(r);
        let mut target = filler;
        if self.index.role(role).has_range {
            let known = self.ranged_targets.get(&(role, filler)).copied();
            target = known.unwrap_or_else(|| self.both(filler, self.index.role(role).image));
            self.ranged_targets.insert((role, filler), target);
        }
        self.index.witnesses_meet |= self.index.is_nominal(filler);
        self.index.link_targets.push(target);
        self.index.concepts[sub.index()].told.push((Fact::Link(role, target), guard));
    }

    /// A new root for `a ⊓ b`.
    fn both(&mut self, a: ConceptId, b: ConceptId) -> ConceptId {
        let root = self.fresh();
        [a, b].into_iter().for_each(|sup| self.subsume(root, sup, Atom::CERTAIN));
        root
    }

    /// A new root for `∃r.filler`.
    fn predecessor(&mut self, r: Name, filler: ConceptId) -> ConceptId {
        let root = self.fresh();
        self.link(root, r, filler, Atom::CERTAIN);
        root
    }

    /// A concept that implies the expression.
    fn root(&mut self, concept: &'a Concept) -> ConceptId {
        match concept {
            &Concept::Class(name) => self.index.concept(Entity::Class(name)),
            &Concept::Nominal(name) => self.nominal(name),
            &Concept::HasSelf(r) => self.loops(r),
            Concept::DataValue(value) => self.opaque(self.kb.identity(value)),
            Concept::Opaque(text) => self.opaque(text),
            &Concept::Image(r) => {
                let role = self.role(r);
                self.index.role(role).image
            }
            _ => self.roots.get(concept).copied().unwrap_or_else(|| {
                let root = self.fresh();
                self.tell(root, concept, Atom::CERTAIN);
                *self.roots.entry(concept).or_insert(root)
            }),
        }
    }

    /// The class that is known by this text alone.
    fn opaque(&mut self, text: &'a str) -> ConceptId {
        self.opaque_classes.get(text).copied().unwrap_or_else(|| {
            let class = self.fresh();
            *self.opaque_classes.entry(text).or_insert(class)
        })
    }

    /// A concept that the expression implies.
    pub fn recognise(&mut self, concept: &'a Concept) -> ConceptId {
        match concept {
            Concept::And(all) => all.iter().fold(ConceptId::TOP, |so_far, operand| {
                let operand = self.recognise(operand);
                self.conjunction(so_far, operand)
            }),
            Concept::Some(r, filler) => {
                let filler = self.recognise(filler);
                self.named_existential(*r, filler)
            }
            &Concept::HasValue(r, value) => self.named_existential(r, self.nominal(value)),
            &Concept::HasSelf(r) => {
                let role = self.role(r);
                self.hierarchy.watched_loops.insert(role);
                self.loops(r)
            }
            _ => self.root(concept),
        }
    }

    pub fn conjunction(&mut self, a: ConceptId, b: ConceptId) -> ConceptId {
        let (a, b) = (a.min(b), a.max(b));
        if a == b || a == ConceptId::TOP {
            return b;
        }
        self.conjunctions.get(&(a, b)).copied().unwrap_or_else(|| {
            let result = self.fresh();
            self.index.concepts[a.index()].conjunctions.push((b, result));
            self.index.concepts[b.index()].conjunctions.push((a, result));
            *self.conjunctions.entry((a, b)).or_insert(result)
        })
    }

    fn named_existential(&mut self, r: Name, filler: ConceptId) -> ConceptId {
        let role = self.role(r);
        self.existential(role, filler)
    }

    pub fn existential(&mut self, role: RoleId, filler: ConceptId) -> ConceptId {
        self.existentials.get(&(role, filler)).copied().unwrap_or_else(|| {
            let result = self.fresh();
            self.index.concepts[filler.index()].existentials.push((role, result));
            if self.index.universal == Some(role) {
                // Everything is linked to ⊤, and ⊤ to all that has an instance: this takes the second step.
                self.index.concepts[result.index()].existentials.push((role, result));
            }
            *self.existentials.entry((role, filler)).or_insert(result)
        })
    }

    /// Makes the members pairwise disjoint by halves, so that n members need n log n rules.
    fn separate(&mut self, members: &[ConceptId], guard: Atom) {
        if members.len() < 2 {
            return;
        }
        let halves = <[_; 2]>::from(members.split_at(members.len() / 2));
        let [left, right] = halves.map(|half| {
            self.separate(half, guard);
            let [only] = half else {
                let union = self.fresh();
                half.iter().for_each(|&member| self.subsume(member, union, Atom::CERTAIN));
                return union;
            };
            *only
        });
        let both = self.conjunction(left, right);
        self.subsume(both, ConceptId::BOTTOM, guard);
    }
}
