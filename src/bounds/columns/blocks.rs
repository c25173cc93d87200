//! Splits a problem into blocks of features that only rows connect.
//!
//! The possible worlds of the problem are all ways to take one world from each block. Rows are linear in the features,
//! so it does not matter how the blocks' distributions are joined, and each block can have columns of its own.

use std::borrow::Cow;

use crate::bounds::presolve::HardConstraint;
use crate::sat::horn::Clause;
use crate::worlds::{Problem, World};

/// Up to this many axioms, the worlds are few enough as they are.
const LARGEST_UNSPLIT: usize = 4;

pub struct Block<'a> {
    pub problem: Cow<'a, Problem>,
    pub hard: Cow<'a, [HardConstraint]>,
    /// By feature of the block, the feature of the whole.
    pub features: Vec<usize>,
}

impl<'a> Block<'a> {
    pub fn whole(problem: &'a Problem, hard: &'a [HardConstraint]) -> Self {
        Self {
            problem: Cow::Borrowed(problem),
            hard: hard.into(),
            features: (0..problem.feature_count()).collect(),
        }
    }

    pub fn allows(&self, world: &World) -> bool {
        self.hard.iter().all(|constraint| constraint.allows(world))
    }

    /// The block's share of a world of the whole.
    pub fn project(&self, whole: &World) -> World {
        let mut world = World::with_capacity(self.features.len());
        world.extend((0..self.features.len()).filter(|&feature| whole[self.features[feature]]));
        world
    }
}

/// Disjoint sets of nodes: the atoms, and then the compound features. Each set is named by its least node.
struct Sets(Vec<usize>);

impl Sets {
    fn find(&mut self, mut node: usize) -> usize {
        while self.0[node] != node {
            self.0[node] = self.0[self.0[node]];
            node = self.0[node];
        }
        node
    }

    fn join(&mut self, nodes: impl IntoIterator<Item = usize>) {
        nodes.into_iter().reduce(|a, b| {
            let (a, b) = (self.find(a), self.find(b));
            self.0[a.max(b)] = a.min(b);
            a.min(b)
        });
    }
}

fn node(problem: &Problem, feature: usize) -> usize {
    feature
        .checked_sub(problem.axioms.len())
        .map_or(feature, |compound| problem.horn.atom_count + compound)
}

fn atoms(clause: &Clause, contradiction: u32) -> impl Iterator<Item = usize> {
    clause
        .body
        .iter()
        .chain([&clause.head])
        .filter(move |&&atom| atom != contradiction)
        .map(|&atom| atom as usize)
}

/// By node, its block. Nodes that no axiom is tied to go to the first.
fn assign(problem: &Problem, hard: &[HardConstraint]) -> Vec<usize> {
    let (atom_count, contradiction) = (problem.horn.atom_count, problem.contradiction());
    let mut sets = Sets((0..atom_count + problem.compounds.len()).collect());
    for clause in &problem.horn.clauses {
        sets.join(atoms(clause, contradiction));
    }
    for failure in &problem.failures {
        let ways = failure
            .ways
            .iter()
            .flat_map(|&(witness, goal)| witness.into_iter().chain([goal]));
        sets.join(
            ways.chain([failure.axiom])
                .filter(|&atom| atom != contradiction)
                .map(|atom| atom as usize),
        );
    }
    for (node, event) in (atom_count..).zip(&problem.compounds) {
        event.visit(true, &mut |axiom, _| sets.join([node, axiom as usize]));
    }
    for constraint in hard {
        sets.join(
            constraint
                .terms
                .iter()
                .map(|(feature, _)| node(problem, *feature)),
        );
    }
    let (mut blocks, mut count) = (vec![0; sets.0.len()], 0);
    for node in 0..blocks.len() {
        let first = sets.find(node);
        if first == node && node < problem.axioms.len() {
            (blocks[node], count) = (count, count + 1);
        } else {
            blocks[node] = blocks[first];
        }
    }
    blocks
}

/// The most axioms in one block.
pub fn largest_block(problem: &Problem, hard: &[HardConstraint]) -> usize {
    let mut sizes = vec![0; problem.axioms.len()];
    for &block in &assign(problem, hard)[..problem.axioms.len()] {
        sizes[block] += 1;
    }
    sizes.into_iter().max().unwrap_or(0)
}

pub fn split<'a>(problem: &'a Problem, hard: &'a [HardConstraint]) -> Vec<Block<'a>> {
    let (axioms, atom_count, contradiction) = (
        problem.axioms.len(),
        problem.horn.atom_count,
        problem.contradiction(),
    );
    let owners = if axioms > LARGEST_UNSPLIT {
        assign(problem, hard)
    } else {
        Vec::new()
    };
    let count = owners.iter().max().map_or(1, |last| last + 1);
    if count == 1 {
        return vec![Block::whole(problem, hard)];
    }
    let mut parts = vec![(Problem::default(), Vec::new(), Vec::new()); count];
    // By node, its number in its block: as an atom, or as a feature if it is a compound.
    let mut numbers = vec![0; owners.len()];
    for (atom, number) in numbers.iter_mut().enumerate().take(atom_count) {
        let (own, _, features) = &mut parts[owners[atom]];
        if atom == axioms {
            parts
                .iter_mut()
                .for_each(|(own, ..)| own.horn.atom_count += 1);
            continue;
        }
        (*number, own.horn.atom_count) = (own.horn.atom_count as u32, own.horn.atom_count + 1);
        if atom < axioms {
            own.axioms.push(problem.axioms[atom]);
            features.push(atom);
        }
    }
    for (compound, event) in problem.compounds.iter().enumerate() {
        let (own, _, features) = &mut parts[owners[atom_count + compound]];
        numbers[atom_count + compound] = features.len() as u32;
        own.compounds
            .push(event.map(&|axiom| numbers[axiom as usize]));
        features.push(axioms + compound);
    }
    let local = |own: &Problem, atom: u32| {
        if atom == contradiction {
            own.contradiction()
        } else {
            numbers[atom as usize]
        }
    };
    for clause in &problem.horn.clauses {
        let (own, ..) = &mut parts[atoms(clause, contradiction)
            .next()
            .map_or(0, |atom| owners[atom])];
        let clause = Clause::new(
            local(own, clause.head),
            clause.body.iter().map(|&atom| local(own, atom)),
        );
        own.horn.clauses.push(clause);
    }
    for mut failure in problem.failures.iter().cloned() {
        let (own, ..) = &mut parts[owners[failure.axiom as usize]];
        failure.axiom = local(own, failure.axiom);
        for (witness, goal) in &mut failure.ways {
            (*witness, *goal) = (witness.map(|atom| local(own, atom)), local(own, *goal));
        }
        own.failures.push(failure);
    }
    for constraint in hard {
        let terms = constraint
            .terms
            .iter()
            .map(|(feature, c)| (numbers[node(problem, *feature)] as usize, c.clone()));
        let owner = constraint
            .terms
            .first()
            .map_or(0, |(feature, _)| owners[node(problem, *feature)]);
        parts[owner].1.push(HardConstraint {
            terms: terms.collect(),
            bound: constraint.bound.clone(),
        });
    }
    parts
        .into_iter()
        .map(|(own, hard, features)| Block {
            problem: Cow::Owned(own),
            hard: hard.into(),
            features,
        })
        .collect()
}
