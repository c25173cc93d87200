//! The entailments that `--coherent` and `--distinct` forbid, as far as the trace can derive them.

use super::{Atom, Theory};
use crate::error::{Fault, Result};
use crate::kb::{Axiom, COHERENT, Coherence, Concept, Distinct, Entity, Kb, Name, Sort};

/// Any two classes that can be empty can be equivalent, and each such pair is a statement.
const MOST_EMPTY_CLASSES: usize = 1500;

/// An entailment that a flag forbids.
#[derive(Clone)]
pub struct Forbidden {
    pub entailment: Entailment,
    /// The name by which the flag is cited.
    pub flag: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Entailment {
    Empty(Name),
    Equivalent([Name; 2]),
}

impl Forbidden {
    pub fn emptiness(class: Name) -> Self {
        Self {
            entailment: Entailment::Empty(class),
            flag: COHERENT.into(),
        }
    }

    pub fn axiom(&self) -> Axiom {
        match self.entailment {
            Entailment::Empty(class) => {
                Axiom::SubClassOf(Concept::Class(class), Concept::Class(Name::NOTHING))
            }
            Entailment::Equivalent(pair) => {
                Axiom::EquivalentClasses(pair.map(Concept::Class).into())
            }
        }
    }
}

/// These need a context for every class.
impl Theory {
    /// What `--coherent` forbids and the CBox alone entails.
    pub fn certainly_forbidden(&self, kb: &Kb, coherence: &Coherence) -> Vec<Forbidden> {
        if !coherence.is_coherent {
            return Vec::new();
        }
        let is_empty = |&class: &Name| self.given_an_instance(Entity::Class(class)).is_none();
        let classes = self.possibly_empty(kb).into_iter();
        classes.filter(is_empty).map(Forbidden::emptiness).collect()
    }

    /// What cannot be derived with all guards on need not be forbidden, and is not listed.
    pub fn forbidden(&self, kb: &Kb, coherence: &Coherence) -> Result<Vec<Forbidden>> {
        if coherence.is_empty() {
            return Ok(Vec::new());
        }
        let possibly_empty = self.possibly_empty(kb);
        let mut forbidden = Vec::new();
        if coherence.is_coherent {
            forbidden.extend(possibly_empty.iter().copied().map(Forbidden::emptiness));
        }

        for (position, distinct) in coherence.distinct.iter().enumerate() {
            let mut pairs = self.mutual_subclasses(kb, distinct);
            if !coherence.is_coherent {
                pairs.extend(empty_pairs(kb, distinct, &possibly_empty)?);
            }
            pairs.sort_unstable();
            pairs.dedup();

            for pair @ [first, second] in pairs {
                let covers =
                    |earlier: &Distinct| pair.iter().all(|&class| earlier.covers(kb, class));
                let is_repeated = coherence.distinct[..position].iter().any(covers);
                let is_certain =
                    self.cbox_entails(first, second) && self.cbox_entails(second, first);
                if !is_repeated && !is_certain {
                    let entailment = Entailment::Equivalent(pair);
                    forbidden.push(Forbidden {
                        entailment,
                        flag: distinct.flag.clone(),
                    });
                }
            }
        }
        Ok(forbidden)
    }

    /// Whether the CBox alone entails `sub ⊑ sup`, if need be through an instance of `sub`.
    pub(super) fn cbox_entails(&self, sub: Name, sup: Name) -> bool {
        let Some(holding) = self.given_an_instance(Entity::Class(sub)) else {
            return true;
        };
        self.subsumption(sub, sup)
            .is_some_and(|atom| holding.contains(&atom))
    }

    /// The classes that a world may leave empty: because it must, or to avoid what an instance
    /// would imply. Sorted.
    fn possibly_empty(&self, kb: &Kb) -> Vec<Name> {
        let telling = self.telling_witnesses();
        let may_be_empty =
            |class| self.emptiness(class).is_some() || telling.contains(&self.witness(class));
        let classes = kb.names.signature(Sort::Class);
        classes
            .filter(|&class| may_be_empty(Entity::Class(class)))
            .collect()
    }

    /// The pairs in the namespace that may include each other, where that is not certain both ways.
    fn mutual_subclasses(&self, kb: &Kb, distinct: &Distinct) -> Vec<[Name; 2]> {
        let mut is_member = vec![false; kb.names.len()];
        for class in distinct.classes(kb) {
            is_member[class.index()] = true;
        }

        let mut pairs = Vec::new();
        for sub in distinct.classes(kb) {
            for (sup, atom) in self.superclasses(Entity::Class(sub)) {
                let is_uncertain = atom != Atom::CERTAIN && is_member[sup.index()];
                if is_uncertain && self.subsumption(sup, sub).is_some() {
                    pairs.push([sub.min(sup), sub.max(sup)]);
                }
            }
        }
        pairs
    }
}

/// An empty class is below any other. What is below a class that may be empty may be empty too, so
/// these pairs are all that emptiness adds.
fn empty_pairs(
    kb: &Kb,
    distinct: &Distinct,
    possibly_empty: &[Name],
) -> Result<Vec<[Name; 2]>, Fault> {
    let members = possibly_empty.iter().copied();
    let members: Vec<_> = members
        .filter(|&class| distinct.covers(kb, class))
        .collect();
    if members.len() > MOST_EMPTY_CLASSES {
        let cause = format!("{} classes can be empty, and so equivalent", members.len());
        let fault = Fault::new(format!("{cause}; the limit is {MOST_EMPTY_CLASSES}"));
        return Err(fault.help("add --coherent").within(&distinct.flag));
    }

    let mut pairs = Vec::new();
    for (position, &first) in members.iter().enumerate() {
        pairs.extend(
            members[position + 1..]
                .iter()
                .map(|&second| [first, second]),
        );
    }
    Ok(pairs)
}
