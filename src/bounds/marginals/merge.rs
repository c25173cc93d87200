//! Makes one atom of those that agree in every distribution that meets the intervals.
//!
//! If `u → v`, and `v` can be no likelier than `u` must be, then `v` never holds without `u`. A
//! classifier gives most classes the score of one of their subclasses, so few atoms are left.

use petgraph::unionfind::UnionFind;

use super::Interval;
use super::stretches::Point;
use crate::el::Groups;
use crate::sat::horn::{Clause, Horn};

pub struct Merged {
    pub horn: Horn,
    pub intervals: Vec<Interval>,
    /// By old atom, the new one.
    pub numbers: Vec<u32>,
}

/// The atoms begin with those of the `intervals`, and the next is the contradiction, before and
/// after.
pub fn merge(horn: &Horn, intervals: &[Interval], unit: Point) -> Merged {
    let contradiction = intervals.len();
    let is_implication = |clause: &&Clause| clause.body.len() == 1;
    let implications = horn.clauses.iter().filter(is_implication);
    let implications = implications.map(|clause| (clause.body[0] as usize, clause.head as usize));
    let reversed = implications.clone().map(|(from, to)| (to, from));

    let floors = intervals.iter().map(|interval| interval.floor);
    let floors = greatest_before(horn.atom_count, implications.clone(), floors);
    let slacks = intervals.iter().map(|interval| unit - interval.cap);
    let slacks = greatest_before(horn.atom_count, reversed, slacks);
    let mut classes = UnionFind::<usize>::new(horn.atom_count);
    for (from, to) in implications {
        if floors[from] + slacks[to] >= unit && from != contradiction && to != contradiction {
            classes.union(from, to);
        }
    }

    let mut by_class = vec![None; horn.atom_count];
    let mut atom_count = 0;
    let mut number = |atom| {
        *by_class[classes.find_mut(atom)].get_or_insert_with(|| {
            atom_count += 1;
            atom_count - 1
        })
    };
    let numbers: Vec<u32> = (0..horn.atom_count).map(&mut number).collect();

    let free = Interval {
        floor: 0,
        cap: unit,
    };
    let mut merged = vec![free; numbers[contradiction] as usize];
    for (interval, &number) in intervals.iter().zip(&numbers) {
        let shared = &mut merged[number as usize];
        shared.floor = shared.floor.max(interval.floor);
        shared.cap = shared.cap.min(interval.cap);
    }

    let renamed = |clause: &Clause| {
        let body = clause.body.iter().map(|&atom| numbers[atom as usize]);
        Clause::new(numbers[clause.head as usize], body)
    };
    let mut clauses: Vec<_> = horn.clauses.iter().map(renamed).collect();
    clauses.retain(|clause| !clause.body.contains(&clause.head));
    clauses.sort_unstable();
    clauses.dedup();
    let is_subsumed = |clause: &Clause| {
        let has_alone = |&premise| {
            clauses
                .binary_search(&Clause::new(clause.head, [premise]))
                .is_ok()
        };
        clause.body.len() > 1 && clause.body.iter().any(has_alone)
    };
    let clauses = clauses
        .iter()
        .filter(|clause| !is_subsumed(clause))
        .cloned()
        .collect();
    Merged {
        horn: Horn {
            atom_count: atom_count as usize,
            clauses,
        },
        intervals: merged,
        numbers,
    }
}

/// By atom, the greatest value of one of the first atoms from which the edges lead to it, or 0.
fn greatest_before(
    atom_count: usize,
    edges: impl DoubleEndedIterator<Item = (usize, usize)> + Clone,
    values: impl Iterator<Item = Point>,
) -> Vec<Point> {
    let edges = Groups::new(atom_count, edges);
    let mut sources: Vec<_> = values.zip(0..).collect();
    sources.sort_unstable();
    let mut greatest = vec![0; atom_count];
    let mut todo = Vec::new();
    for (value, source) in sources.into_iter().rev() {
        todo.push(source);
        while let Some(atom) = todo.pop() {
            if greatest[atom] < value {
                greatest[atom] = value;
                todo.extend(edges.get(atom));
            }
        }
    }
    greatest
}
