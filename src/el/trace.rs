//! The inferences that are not certain, as Horn clauses over atoms.

use std::sync::OnceLock;

use crate::kb::AxiomId;

/// A derived fact, or an input: a guarded axiom being true, or a witness existing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub u32);

impl Atom {
    /// Stands for every premise that holds in all worlds.
    pub const CERTAIN: Self = Self(0);
    pub const CONTRADICTION: Self = Self(1);

    pub fn of(axiom: AxiomId) -> Self {
        Self(axiom.0 + 2)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// No rule has more than three premises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Body([Atom; 3]);

impl Body {
    pub const EMPTY: Self = Self([Atom::CERTAIN; 3]);

    pub fn of<const N: usize>(premises: [Atom; N]) -> Self {
        let mut body = Self::EMPTY;
        body.0[..N].copy_from_slice(&premises);
        body
    }

    pub fn first(self) -> Atom {
        self.0[0]
    }

    /// The premises that are not certain.
    pub fn atoms(self) -> impl Iterator<Item = Atom> {
        self.0.into_iter().filter(|&atom| atom != Atom::CERTAIN)
    }

    pub fn len(self) -> usize {
        self.atoms().count()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Inference {
    pub head: Atom,
    pub body: Body,
}

/// A trace in the making.
#[derive(Default)]
pub struct Log {
    /// The number of the next atom.
    pub atom_count: u32,
    /// The numbers that it skips after each, for other logs to use.
    gap: u32,
    /// Those of the logs that were joined in this one.
    earlier: Vec<Vec<Inference>>,
    pub inferences: Vec<Inference>,
}

impl Log {
    pub fn new(first: u32) -> Self {
        Self {
            atom_count: first,
            ..Self::default()
        }
    }

    pub fn strided(first: u32, stride: u32) -> Self {
        Self {
            gap: stride - 1,
            ..Self::new(first)
        }
    }

    pub fn joined(logs: impl Iterator<Item = Self>, atom_count: u32) -> Self {
        Self {
            earlier: logs.map(|log| log.inferences).collect(),
            ..Self::new(atom_count)
        }
    }

    pub fn new_atom(&mut self) -> Atom {
        let atom = Atom(self.atom_count);
        self.atom_count += 1 + self.gap;
        atom
    }

    pub fn add(&mut self, head: Atom, body: Body) {
        if head != Atom::CERTAIN && body.atoms().all(|premise| premise != head) {
            self.inferences.push(Inference { head, body });
        }
    }

    pub fn renumber(&mut self, renumbered: impl Fn(Atom) -> Atom) {
        for Inference { head, body } in &mut self.inferences {
            (*head, body.0) = (renumbered(*head), body.0.map(&renumbered));
        }
    }
}

/// Items grouped by a small integer key, in two flat arrays.
#[derive(Clone)]
pub struct Groups<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self {
            starts: Vec::new(),
            items: Vec::new(),
        }
    }
}

impl<T: Copy> Groups<T> {
    /// Each group keeps the order of `pairs`.
    pub fn new(keys: usize, pairs: impl DoubleEndedIterator<Item = (usize, T)> + Clone) -> Self {
        let mut starts = vec![0u32; keys + 1];
        pairs.clone().for_each(|(key, _)| starts[key] += 1);
        (1..=keys).for_each(|key| starts[key] += starts[key - 1]);
        let mut items = pairs.clone().next().map_or(Vec::new(), |(_, filler)| {
            vec![filler; starts[keys] as usize]
        });
        for (key, item) in pairs.rev() {
            starts[key] -= 1;
            items[starts[key] as usize] = item;
        }
        Self { starts, items }
    }

    /// The groups in the order of their keys.
    pub fn of(groups: impl Iterator<Item = impl IntoIterator<Item = T>>) -> Self {
        let mut starts = vec![0];
        let mut items = Vec::new();
        for group in groups {
            items.extend(group);
            starts.push(items.len() as u32);
        }
        items.shrink_to_fit();
        Self { starts, items }
    }

    /// Group after group.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// Empty for a key past the last.
    pub fn get(&self, key: usize) -> &[T] {
        self.starts.get(key + 1).map_or(&[], |&end| {
            &self.items[self.starts[key] as usize..end as usize]
        })
    }
}

pub struct Trace {
    atom_count: usize,
    by_head: Groups<Body>,
    by_premise: OnceLock<Groups<Inference>>,
}

impl Trace {
    pub fn new(log: Log) -> Self {
        let atom_count = log.atom_count as usize;
        let by_head = Groups::new(
            atom_count,
            log.earlier
                .iter()
                .flatten()
                .chain(&log.inferences)
                .map(|inference| (inference.head.index(), inference.body)),
        );
        Self {
            atom_count,
            by_head,
            by_premise: OnceLock::new(),
        }
    }

    pub fn atom_count(&self) -> usize {
        self.atom_count
    }

    pub fn inference_count(&self) -> usize {
        self.by_head.items.len()
    }

    /// The first is the one that derived the atom first, so following first derivations never goes
    /// in a circle.
    pub fn derivations(&self, atom: Atom) -> &[Body] {
        self.by_head.get(atom.index())
    }

    /// Each with a number that no other inference has.
    pub fn numbered_derivations(&self, atom: Atom) -> impl Iterator<Item = (usize, Body)> {
        let first = self
            .by_head
            .starts
            .get(atom.index())
            .map_or(0, |&start| start as usize);
        (first..).zip(self.derivations(atom).iter().copied())
    }

    pub fn uses(&self, atom: Atom) -> &[Inference] {
        let index = || {
            let heads = (0..self.atom_count as u32).map(Atom);
            let inferences = heads.flat_map(|head| {
                self.derivations(head)
                    .iter()
                    .map(move |&body| Inference { head, body })
            });
            let premises = |inference: Inference| {
                inference
                    .body
                    .0
                    .into_iter()
                    .filter(|&atom| atom != Atom::CERTAIN)
                    .map(move |atom| (atom.index(), inference))
            };
            Groups::new(self.atom_count, inferences.flat_map(premises))
        };
        self.by_premise.get_or_init(index).get(atom.index())
    }
}
