//! Disjoint sets of axioms, which grow into parts. Unlike petgraph's, they know their sizes.

use crate::kb::AxiomId;

pub struct Forest {
    parents: Vec<u32>,
    /// By root.
    sizes: Vec<u32>,
}

impl Forest {
    pub fn new(axioms: usize) -> Self {
        Self {
            parents: (0..axioms as u32).collect(),
            sizes: vec![1; axioms],
        }
    }

    /// The least axiom of the set.
    pub fn root(&mut self, AxiomId(mut node): AxiomId) -> usize {
        while self.parents[node as usize] != node {
            self.parents[node as usize] = self.parents[self.parents[node as usize] as usize];
            node = self.parents[node as usize];
        }
        node as usize
    }

    pub fn size(&mut self, axiom: AxiomId) -> u32 {
        let root = self.root(axiom);
        self.sizes[root]
    }

    pub fn join(&mut self, members: &[AxiomId]) {
        for pair in members.windows(2) {
            let (a, b) = (self.root(pair[0]), self.root(pair[1]));
            if a != b {
                self.parents[a.max(b)] = a.min(b) as u32;
                self.sizes[a.min(b)] += self.sizes[a.max(b)];
            }
        }
    }
}
