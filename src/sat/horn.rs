//! Small sets of Horn clauses.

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
            self.clauses
                .iter()
                .enumerate()
                .map(|(number, clause)| (clause.head as usize, number as u32)),
        )
    }

    /// Keeps the clauses that lead to `roots`. Returns which atoms those mention.
    pub fn retain_toward(&mut self, roots: &[u32]) -> Vec<bool> {
        let derivations = self.derivations();
        let mut is_reached = vec![false; self.atom_count];
        let mut todo = roots.to_vec();
        while let Some(atom) = todo.pop() {
            if !std::mem::replace(&mut is_reached[atom as usize], true) {
                todo.extend(
                    derivations
                        .get(atom as usize)
                        .iter()
                        .flat_map(|&clause| &self.clauses[clause as usize].body),
                );
            }
        }
        self.clauses
            .retain(|clause| is_reached[clause.head as usize]);
        is_reached
    }

    /// Numbers the atoms anew, so that `kept[i]` becomes `i`. Every atom of a clause must be kept.
    pub fn renumber(&mut self, kept: &[u32]) -> Vec<u32> {
        let mut numbers = vec![u32::MAX; self.atom_count];
        (0..)
            .zip(kept)
            .for_each(|(number, &atom)| numbers[atom as usize] = number);
        for clause in &mut self.clauses {
            *clause = Clause::new(
                numbers[clause.head as usize],
                clause.body.iter().map(|&atom| numbers[atom as usize]),
            );
        }
        self.atom_count = kept.len();
        numbers
    }
}
