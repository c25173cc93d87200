//! Disjoint sets of axioms, which grow into parts, with their sizes.

use petgraph::unionfind::UnionFind;

use crate::kb::AxiomId;

pub struct Forest {
    sets: UnionFind<u32>,
    /// By root.
    sizes: Vec<u32>,
}

impl Forest {
    pub fn new(axioms: usize) -> Self {
        Self {
            sets: UnionFind::new(axioms),
            sizes: vec![1; axioms],
        }
    }

    /// The index of the axiom that stands for the set, until the set is next joined to another.
    pub fn root(&mut self, axiom: AxiomId) -> usize {
        self.sets.find_mut(axiom.0) as usize
    }

    pub fn size(&mut self, axiom: AxiomId) -> u32 {
        let root = self.root(axiom);
        self.sizes[root]
    }

    pub fn join(&mut self, members: &[AxiomId]) {
        for pair in members.windows(2) {
            let size = self.size(pair[0]) + self.size(pair[1]);
            if self.sets.union(pair[0].0, pair[1].0) {
                let root = self.root(pair[0]);
                self.sizes[root] = size;
            }
        }
    }
}
