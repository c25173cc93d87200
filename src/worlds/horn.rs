//! Small sets of Horn clauses, and unit propagation over them.

use smallvec::SmallVec;

use crate::el::Groups;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Clause {
    pub head: u32,
    /// Sorted, without repeats.
    pub body: SmallVec<[u32; 4]>,
}

impl Clause {
    pub fn new(head: u32, body: impl IntoIterator<Item = u32>) -> Self {
        let mut body: SmallVec<_> = body.into_iter().collect();
        body.sort_unstable();
        body.dedup();
        Self { head, body }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Horn {
    pub atom_count: usize,
    pub clauses: Vec<Clause>,
}

impl Horn {
    /// The clauses by their heads.
    pub fn derivations(&self) -> Groups<u32> {
        Groups::new(
            self.atom_count,
            self.clauses.iter().enumerate().map(|(number, clause)| (clause.head as usize, number as u32)),
        )
    }

    /// The clauses by the atoms in their bodies.
    pub fn uses(&self) -> Groups<u32> {
        let clauses = self.clauses.iter().enumerate();
        Groups::new(
            self.atom_count,
            clauses.flat_map(|(number, clause)| clause.body.iter().map(move |&atom| (atom as usize, number as u32))),
        )
    }

    /// Keeps the clauses that lead to `roots`. Returns which atoms those mention.
    pub fn retain_toward(&mut self, roots: &[u32]) -> Vec<bool> {
        let derivations = self.derivations();
        let (mut is_reached, mut todo) = (vec![false; self.atom_count], roots.to_vec());
        while let Some(atom) = todo.pop() {
            if !std::mem::replace(&mut is_reached[atom as usize], true) {
                todo.extend(
                    derivations.get(atom as usize).iter().flat_map(|&clause| &self.clauses[clause as usize].body),
                );
            }
        }
        self.clauses.retain(|clause| is_reached[clause.head as usize]);
        is_reached
    }

    /// Numbers the atoms anew, so that `kept[i]` becomes `i`. Every atom of a clause must be kept.
    pub fn renumber(&mut self, kept: &[u32]) -> Vec<u32> {
        let mut numbers = vec![u32::MAX; self.atom_count];
        (0..).zip(kept).for_each(|(number, &atom)| numbers[atom as usize] = number);
        for clause in &mut self.clauses {
            *clause =
                Clause::new(numbers[clause.head as usize], clause.body.iter().map(|&atom| numbers[atom as usize]));
        }
        self.atom_count = kept.len();
        numbers
    }
}

/// The least model of a set of clauses and some assumed atoms.
pub struct Closure<'a> {
    horn: &'a Horn,
    uses: Groups<u32>,
    /// By clause: how many atoms of its body do not hold.
    missing: Vec<u32>,
    holds: Vec<bool>,
    /// The atoms that hold, in the order of their derivation.
    pub trail: Vec<u32>,
}

impl<'a> Closure<'a> {
    pub fn new(horn: &'a Horn) -> Self {
        let missing = horn.clauses.iter().map(|clause| clause.body.len() as u32).collect();
        let holds = vec![false; horn.atom_count];
        let mut closure = Self { horn, uses: horn.uses(), missing, holds, trail: Vec::new() };
        for clause in horn.clauses.iter().filter(|clause| clause.body.is_empty()) {
            closure.set(clause.head);
        }
        closure.propagate(0);
        closure
    }

    pub fn holds(&self, atom: u32) -> bool {
        self.holds[atom as usize]
    }

    fn set(&mut self, atom: u32) {
        if !std::mem::replace(&mut self.holds[atom as usize], true) {
            self.trail.push(atom);
        }
    }

    pub fn assume(&mut self, atoms: impl IntoIterator<Item = u32>) {
        let mark = self.trail.len();
        atoms.into_iter().for_each(|atom| self.set(atom));
        self.propagate(mark);
    }

    fn propagate(&mut self, mut next: usize) {
        while let Some(&atom) = self.trail.get(next) {
            next += 1;
            for &clause in self.uses.get(atom as usize) {
                self.missing[clause as usize] -= 1;
                if self.missing[clause as usize] == 0 {
                    let head = self.horn.clauses[clause as usize].head;
                    if !std::mem::replace(&mut self.holds[head as usize], true) {
                        self.trail.push(head);
                    }
                }
            }
        }
    }
}
