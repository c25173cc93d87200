//! The contexts that some goals depend on.
//!
//! Unless witnesses meet, a context learns only from those that it links to, so a region is closed
//! under links. It must not be narrowed to where the trace finds an atom useful: a probe can make
//! others useful.

use fixedbitset::FixedBitSet;
use petgraph::graph::DiGraph;

use super::index::{ConceptId, Fact};
use super::{Atom, Groups, Theory};

/// How contexts link to each other.
pub struct Links {
    /// By context. A path is left out, since its steps lead there too.
    successors: Groups<ConceptId>,
    /// The largest set of contexts that all lead to each other. In an anatomy, most regions have
    /// it.
    cycle: FixedBitSet,
    /// All that it leads to.
    beyond_cycle: FixedBitSet,
}

impl Links {
    fn new(theory: &Theory) -> Self {
        let count = theory.saturation.contexts.len();
        let contexts = (0..count as u32).map(ConceptId);
        let successors = Groups::of(contexts.clone().map(|root| {
            let links = theory.links(root);
            let steps = links.filter(|&(role, ..)| !theory.saturation.index.role(role).is_path);
            let mut targets: Vec<_> = steps.map(|(_, target, _)| target).collect();
            targets.sort_unstable();
            targets.dedup();
            targets
        }));

        let edges = contexts.flat_map(|root| {
            let targets = successors.get(root.index()).iter();
            targets.map(move |target| (root.0, target.0))
        });
        let components = petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges));
        let largest = components.into_iter().max_by_key(Vec::len);
        let members = largest.into_iter().flatten().map(|node| node.index());
        let cycle: FixedBitSet = members.collect();

        let mut beyond_cycle = FixedBitSet::with_capacity(count);
        let mut todo: Vec<_> = cycle.ones().collect();
        while let Some(context) = todo.pop() {
            if !beyond_cycle.put(context) {
                todo.extend(successors.get(context).iter().map(|each| each.index()));
            }
        }
        Self {
            successors,
            cycle,
            beyond_cycle,
        }
    }
}

pub struct Region(FixedBitSet);

impl Region {
    /// An empty one.
    pub fn new(theory: &Theory) -> Self {
        Self(FixedBitSet::with_capacity(theory.saturation.contexts.len()))
    }

    pub fn contains(&self, context: ConceptId) -> bool {
        self.0.contains(context.index())
    }

    /// Takes in a context, with all that it links to. Returns the new ones that have the class as a
    /// subsumer, each with the atom of that.
    pub fn enter(
        &mut self,
        theory: &Theory,
        root: ConceptId,
        class: ConceptId,
    ) -> Vec<(ConceptId, Atom)> {
        let links = theory.tables.links.get_or_init(|| Links::new(theory));
        let mut below = Vec::new();
        let mut todo = vec![root];
        while let Some(context) = todo.pop() {
            if self.contains(context) {
                continue;
            }
            if links.cycle.contains(context.index()) {
                let is_new = |(root, _): &&(ConceptId, Atom)| {
                    links.beyond_cycle.contains(root.index()) && !self.contains(*root)
                };
                below.extend(theory.subclasses().get(class.index()).iter().filter(is_new));
                self.0.union_with(&links.beyond_cycle);
                continue;
            }

            self.0.insert(context.index());
            todo.extend(links.successors.get(context.index()));
            if let Some(atom) = theory.saturation.atom(context, Fact::Subsumer(class)) {
                below.push((context, atom));
            }
        }
        below
    }
}
