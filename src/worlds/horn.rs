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

/// The least model of a set of clauses and some assumed atoms. Assumptions can be taken back, last first.
pub struct Closure<'a> {
    horn: &'a Horn,
    uses: Groups<u32>,
    /// By clause: how many atoms of its body do not hold.
    missing: Vec<u32>,
    holds: Vec<bool>,
    /// By atom: the clause that derived it.
    reasons: Vec<u32>,
    /// The atoms that hold, in the order of their derivation.
    pub trail: Vec<u32>,
}

const ASSUMED: u32 = u32::MAX;

impl<'a> Closure<'a> {
    pub fn new(horn: &'a Horn) -> Self {
        let missing = horn.clauses.iter().map(|clause| clause.body.len() as u32).collect();
        let (holds, reasons) = (vec![false; horn.atom_count], vec![ASSUMED; horn.atom_count]);
        let mut closure = Self { horn, uses: horn.uses(), missing, holds, reasons, trail: Vec::new() };
        for (number, clause) in (0..).zip(&horn.clauses).filter(|(_, clause)| clause.body.is_empty()) {
            closure.set(clause.head, number);
        }
        closure.propagate(0);
        closure
    }

    pub fn holds(&self, atom: u32) -> bool {
        self.holds[atom as usize]
    }

    /// The clauses that have the atom in their bodies.
    pub fn uses(&self, atom: u32) -> &[u32] {
        self.uses.get(atom as usize)
    }

    fn set(&mut self, atom: u32, reason: u32) {
        if !std::mem::replace(&mut self.holds[atom as usize], true) {
            self.reasons[atom as usize] = reason;
            self.trail.push(atom);
        }
    }

    pub fn assume(&mut self, atoms: impl IntoIterator<Item = u32>) {
        let mark = self.trail.len();
        atoms.into_iter().for_each(|atom| self.set(atom, ASSUMED));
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
                        self.reasons[head as usize] = clause;
                        self.trail.push(head);
                    }
                }
            }
        }
    }

    /// Goes back to when the trail had this length.
    pub fn undo(&mut self, mark: usize) {
        for atom in self.trail.drain(mark..) {
            self.holds[atom as usize] = false;
            self.uses.get(atom as usize).iter().for_each(|&clause| self.missing[clause as usize] += 1);
        }
    }

    /// The assumptions behind one proof of an atom that holds.
    pub fn proof(&self, atom: u32) -> Vec<u32> {
        let (mut is_seen, mut todo, mut assumptions) = (vec![false; self.holds.len()], vec![atom], Vec::new());
        while let Some(atom) = todo.pop() {
            if !std::mem::replace(&mut is_seen[atom as usize], true) {
                match self.reasons[atom as usize] {
                    ASSUMED => assumptions.push(atom),
                    clause => todo.extend(&self.horn.clauses[clause as usize].body),
                }
            }
        }
        assumptions
    }
}
