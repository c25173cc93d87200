//! Cuts Horn clauses into inferences of at most two premises, for unit propagation.

use super::horn::Horn;

/// What follows from a premise together with `other`, which is that premise itself if it needs
/// none.
#[derive(Clone, Copy)]
pub struct Trigger {
    pub other: u32,
    pub head: u32,
}

pub struct Triggers {
    /// With the atoms that stand for part of a long body, which follow the clauses' own.
    pub atom_count: usize,
    /// The heads of the clauses without a body.
    pub facts: Vec<u32>,
    /// Each after its premise. An inference with two premises has one for each.
    pub all: Vec<(usize, Trigger)>,
}

impl Triggers {
    pub fn new(horn: &Horn) -> Self {
        let mut triggers = Self {
            atom_count: horn.atom_count,
            facts: Vec::new(),
            all: Vec::with_capacity(2 * horn.clauses.len()),
        };
        for clause in &horn.clauses {
            match clause.body[..] {
                [] => triggers.facts.push(clause.head),
                [premise] => triggers.add(premise, premise, clause.head),
                [first, ref middle @ .., last] => {
                    // Axioms have the lowest numbers and hold most often, so they are joined last.
                    let mut so_far = last;
                    for &premise in middle.iter().rev() {
                        let both = triggers.atom_count as u32;
                        triggers.atom_count += 1;
                        triggers.add_conjunction(so_far, premise, both);
                        so_far = both;
                    }
                    triggers.add_conjunction(so_far, first, clause.head);
                }
            }
        }
        triggers
    }

    fn add(&mut self, premise: u32, other: u32, head: u32) {
        self.all.push((premise as usize, Trigger { other, head }));
    }

    fn add_conjunction(&mut self, first: u32, second: u32, head: u32) {
        self.add(first, second, head);
        self.add(second, first, head);
    }
}
