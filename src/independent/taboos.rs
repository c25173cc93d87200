//! `--coherent` and `--distinct`: the axioms that they forbid, as far as the trace can derive them.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use super::laws::{Way, Ways};
use crate::el::{Atom, Body, Theory};
use crate::error::{Fault, Result};
use crate::kb::{Axiom, Concept, Entity, Kb, Name, Sort};
use crate::load::Loaded;

/// Any two classes that can be empty can be equivalent, and each such pair is a statement.
const MOST_EMPTY_CLASSES: usize = 1500;

const COHERENT: &str = "--coherent";

/// What curators take for granted.
#[derive(Clone, Debug, Default)]
pub struct Coherence {
    is_coherent: bool,
    /// Each flag as it is cited, with its namespace.
    distinct: Vec<(String, String)>,
}

/// An axiom that is never true, by a flag.
pub struct Taboo {
    pub axiom: Axiom,
    pub flag: String,
    pub ways: Ways,
}

impl Coherence {
    /// `distinct` holds prefixes or namespaces.
    pub fn new(is_coherent: bool, distinct: &[String], loaded: &Loaded) -> Result<Self> {
        let flag = |prefix: &String| {
            let namespace = loaded.vocabulary.namespace(prefix, &loaded.kb.names);
            Ok((
                format!("--distinct {prefix}"),
                namespace.map_err(|fault| fault.within("--distinct"))?,
            ))
        };
        Ok(Self {
            is_coherent,
            distinct: distinct.iter().map(flag).collect::<Result<_>>()?,
        })
    }

    pub fn is_empty(&self) -> bool {
        !self.is_coherent && self.distinct.is_empty()
    }

    /// Whether this is the name that one of its flags is cited by.
    pub fn has_flag(&self, name: &str) -> bool {
        self.is_coherent && name == COHERENT || self.distinct.iter().any(|(flag, _)| flag == name)
    }

    /// A flag that does nothing is likely a slip.
    pub fn warnings(&self, kb: &Kb) -> Vec<String> {
        let idle = self
            .distinct
            .iter()
            .filter(|(_, namespace)| classes_in(kb, namespace).next().is_none());
        idle.map(|(flag, namespace)| {
            format!("{flag} does nothing: no class starts with <{namespace}>")
        })
        .collect()
    }

    /// What `--coherent` forbids and the CBox alone entails. The theory must have every class.
    pub fn broken(&self, kb: &Kb, theory: &Theory) -> Vec<Taboo> {
        let classes = if self.is_coherent {
            fragile_classes(kb, theory)
        } else {
            Vec::new()
        };
        let is_empty = |&class: &Name| theory.given_an_instance(Entity::Class(class)).is_none();
        classes
            .into_iter()
            .filter(is_empty)
            .map(|class| emptiness(theory, class))
            .collect()
    }

    /// The theory must have every class. What it cannot derive with all its guards on needs no taboo.
    pub fn taboos(&self, kb: &Kb, theory: &Theory) -> Result<Vec<Taboo>> {
        let fragile = if self.is_empty() {
            Vec::new()
        } else {
            fragile_classes(kb, theory)
        };
        let mut taboos: Vec<_> = fragile
            .iter()
            .filter(|_| self.is_coherent)
            .map(|&class| emptiness(theory, class))
            .collect();
        for (at, (flag, namespace)) in self.distinct.iter().enumerate() {
            let hierarchy = Hierarchy::new(kb, theory, namespace);
            let mut pairs = hierarchy.cycles();
            if !self.is_coherent {
                pairs.extend(
                    hierarchy
                        .fragile_pairs(&fragile)
                        .map_err(|fault| fault.within(flag))?,
                );
            }
            pairs.sort_unstable();
            pairs.dedup();
            for pair in pairs {
                let holds = |namespace: &str| {
                    pair.iter()
                        .all(|&class| kb.names.iri(class).starts_with(namespace))
                };
                let is_repeated = self.distinct[..at]
                    .iter()
                    .any(|(_, earlier)| holds(earlier));
                let [first, second] = pair;
                let ways: Ways =
                    smallvec![hierarchy.way(first, second), hierarchy.way(second, first)];
                let is_certain =
                    is_shut(theory, first, &ways[0]) && is_shut(theory, second, &ways[1]);
                if !is_repeated && !is_certain {
                    let axiom = Axiom::EquivalentClasses(pair.map(Concept::Class).into());
                    taboos.push(Taboo {
                        axiom,
                        flag: flag.clone(),
                        ways,
                    });
                }
            }
        }
        Ok(taboos)
    }
}

fn emptiness(theory: &Theory, class: Name) -> Taboo {
    Taboo {
        axiom: Axiom::SubClassOf(Concept::Class(class), Concept::Class(Name::NOTHING)),
        flag: COHERENT.into(),
        ways: smallvec![Way::of_instance(theory, class)],
    }
}

fn classes_in(kb: &Kb, namespace: &str) -> impl Iterator<Item = Name> {
    kb.names
        .signature(Sort::Class)
        .filter(move |&class| kb.names.iri(class).starts_with(namespace))
}

/// Whether the CBox alone rules out this way for an inclusion of `class` to fail.
fn is_shut(theory: &Theory, class: Name, way: &Way) -> bool {
    let Some(certain) = theory.given_an_instance(Entity::Class(class)) else {
        return true;
    };
    way.refutations
        .iter()
        .any(|body| body.atoms().all(|atom| certain.contains(&atom)))
}

/// The classes that a world may leave empty: because it must, or to avoid what an instance would imply. Sorted.
fn fragile_classes(kb: &Kb, theory: &Theory) -> Vec<Name> {
    let telling = theory.telling_witnesses();
    let is_fragile =
        |class| theory.emptiness(class).is_some() || telling.contains(&theory.witness(class));
    kb.names
        .signature(Sort::Class)
        .filter(|&class| is_fragile(Entity::Class(class)))
        .collect()
}

/// The inclusions between the classes of one namespace.
struct Hierarchy<'a> {
    theory: &'a Theory,
    /// By name.
    is_member: Vec<bool>,
    /// Those that hold in some worlds only.
    uncertain: FxHashMap<(Name, Name), Atom>,
}

impl<'a> Hierarchy<'a> {
    fn new(kb: &Kb, theory: &'a Theory, namespace: &str) -> Self {
        let mut is_member = vec![false; kb.names.len()];
        for class in classes_in(kb, namespace) {
            is_member[class.index()] = true;
        }
        let mut uncertain = FxHashMap::default();
        for sub in classes_in(kb, namespace) {
            for (sup, atom) in theory.superclasses(Entity::Class(sub)) {
                if atom != Atom::CERTAIN && is_member[sup.index()] {
                    uncertain.insert((sub, sup), atom);
                }
            }
        }
        Self {
            theory,
            is_member,
            uncertain,
        }
    }

    fn atom(&self, sub: Name, sup: Name) -> Option<Atom> {
        let certain = || {
            self.theory
                .is_certainly_below(Entity::Class(sub), sup)
                .then_some(Atom::CERTAIN)
        };
        self.uncertain.get(&(sub, sup)).copied().or_else(certain)
    }

    fn cycles(&self) -> Vec<[Name; 2]> {
        let mutual = self
            .uncertain
            .keys()
            .filter(|&&(sub, sup)| self.atom(sup, sub).is_some());
        mutual
            .map(|&(sub, sup)| [sub.min(sup), sub.max(sup)])
            .collect()
    }

    /// An empty class is below any other. What is below a fragile class is fragile too, so these pairs are all that adds.
    fn fragile_pairs(&self, fragile: &[Name]) -> Result<Vec<[Name; 2]>, Fault> {
        let own: Vec<_> = fragile
            .iter()
            .copied()
            .filter(|class| self.is_member[class.index()])
            .collect();
        if own.len() > MOST_EMPTY_CLASSES {
            let cause = format!("{} classes can be empty, and so equivalent", own.len());
            return Err(
                Fault::new(format!("{cause}; the limit is {MOST_EMPTY_CLASSES}"))
                    .help("add --coherent"),
            );
        }
        let with_later =
            |(at, &first): (usize, &Name)| own[at + 1..].iter().map(move |&second| [first, second]);
        Ok(own.iter().enumerate().flat_map(with_later).collect())
    }

    fn way(&self, sub: Name, sup: Name) -> Way {
        Way::about(
            self.theory,
            Entity::Class(sub),
            self.atom(sub, sup).map(|atom| Body::of([atom])),
        )
    }
}
