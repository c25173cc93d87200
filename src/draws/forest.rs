//! Disjoint sets.

pub struct Forest(Vec<usize>);

impl Forest {
    pub fn new(size: usize) -> Self {
        Self((0..size).collect())
    }

    /// The least member of a node's set.
    pub fn root(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    pub fn join(&mut self, first: usize, second: usize) {
        let (first, second) = (self.root(first), self.root(second));
        self.0[first.max(second)] = first.min(second);
    }
}
