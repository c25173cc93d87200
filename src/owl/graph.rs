//! An RDF graph, with its triples in the order of the file.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::Term;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Subject, predicate and object.
pub type Triple = [Node; 3];

#[derive(Default)]
pub struct Graph {
    nodes: IndexSet<Term, FxBuildHasher>,
    /// Each with the line where it first stands.
    triples: IndexMap<Triple, u32, FxBuildHasher>,
    by_subject: Vec<Vec<u32>>,
}

impl Graph {
    pub fn node(&mut self, term: Term) -> Node {
        let (index, is_new) = self.nodes.insert_full(term);
        if is_new {
            self.by_subject.push(Vec::new());
        }
        Node(index as u32)
    }

    pub fn insert(&mut self, triple: Triple, line: u32) {
        if let indexmap::map::Entry::Vacant(entry) = self.triples.entry(triple) {
            self.by_subject[triple[0].index()].push(entry.index() as u32);
            entry.insert(line);
        }
    }

    pub fn len(&self) -> usize {
        self.triples.len()
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn term(&self, node: Node) -> &Term {
        &self.nodes[node.index()]
    }

    /// The node's IRI, or "" for a blank node or a literal.
    pub fn iri(&self, node: Node) -> &str {
        self.term(node).as_iri().unwrap_or("")
    }

    pub fn is_blank(&self, node: Node) -> bool {
        matches!(self.term(node), Term::Blank(_))
    }

    pub fn triples(&self) -> impl Iterator<Item = Triple> + Clone {
        self.triples.keys().copied()
    }

    pub fn triple(&self, index: usize) -> Triple {
        self.triples.get_index(index).map(|(triple, _)| *triple).expect("an index of this graph")
    }

    pub fn index_of(&self, triple: Triple) -> Option<usize> {
        self.triples.get_index_of(&triple)
    }

    pub fn line(&self, index: usize) -> u32 {
        self.triples[index]
    }

    /// The index, predicate and object of each triple about `subject`.
    pub fn about(&self, subject: Node) -> impl Iterator<Item = (usize, &str, Node)> {
        self.by_subject[subject.index()].iter().map(|&index| {
            let [_, predicate, object] = self.triple(index as usize);
            (index as usize, self.iri(predicate), object)
        })
    }

    pub fn object(&self, subject: Node, predicate: &str) -> Option<Node> {
        self.about(subject).find(|(_, found, _)| *found == predicate).map(|(_, _, object)| object)
    }
}
