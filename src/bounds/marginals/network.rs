//! Horn clauses indexed by their premises, and the least worlds that they allow.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::el::Groups;
use crate::sat::horn::Horn;
use crate::sat::{Trigger, Triggers};

pub struct Network {
    /// With the atoms that stand for part of a long body.
    pub atom_count: usize,
    pub contradiction: u32,
    facts: Vec<u32>,
    /// By premise, with the implications first.
    triggers: Arc<Groups<Trigger>>,
    /// The same for the clauses of one question.
    added: Arc<Groups<Trigger>>,
}

impl Network {
    pub fn new(horn: &Horn, contradiction: u32) -> Self {
        let Triggers {
            atom_count,
            facts,
            all,
        } = Triggers::new(horn);
        let is_implication =
            |(premise, trigger): &&(usize, Trigger)| *premise == trigger.other as usize;
        let implications = all.iter().filter(is_implication);
        let conjunctions = all.iter().filter(|each| !is_implication(each));
        let all = implications.chain(conjunctions).copied();
        Self {
            atom_count,
            contradiction,
            facts,
            triggers: Arc::new(Groups::new(atom_count, all)),
            added: Arc::default(),
        }
    }

    /// The same with the clauses of a question, whose new atoms must follow all of these.
    pub fn with(&self, horn: &Horn) -> Self {
        let own = Self::new(horn, self.contradiction);
        Self {
            facts: [&self.facts[..], &own.facts].concat(),
            triggers: self.triggers.clone(),
            added: own.triggers,
            ..own
        }
    }

    pub fn triggers(&self, atom: u32) -> impl Iterator<Item = Trigger> {
        let added = self.added.get(atom as usize);
        self.triggers
            .get(atom as usize)
            .iter()
            .chain(added)
            .copied()
    }

    /// By atom, a number that is higher than those of all that it implies, but for circles.
    pub fn depths(&self) -> Vec<u32> {
        const UNSEEN: u32 = u32::MAX;
        let mut depths = vec![UNSEEN; self.atom_count];
        let mut path = Vec::new();
        let mut finished = 0;
        for root in 0..self.atom_count as u32 {
            if depths[root as usize] == UNSEEN {
                depths[root as usize] = 0;
                path.push((root, self.triggers(root)));
            }
            while let Some((atom, triggers)) = path.last_mut() {
                let atom = *atom;
                match triggers.next().filter(|trigger| trigger.other == atom) {
                    Some(trigger) if depths[trigger.head as usize] == UNSEEN => {
                        depths[trigger.head as usize] = 0;
                        path.push((trigger.head, self.triggers(trigger.head)));
                    }
                    Some(_) => {}
                    None => {
                        depths[atom as usize] = finished;
                        finished += 1;
                        path.pop();
                    }
                }
            }
        }
        depths
    }
}

/// Unit propagation that remembers why each atom holds.
pub struct Closure<'a> {
    network: &'a Network,
    pub holds: FixedBitSet,
    /// The atoms that hold, each after its premises.
    pub trail: Vec<u32>,
    /// By atom. Both are the atom itself if it was assumed.
    premises: Vec<[u32; 2]>,
}

impl<'a> Closure<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            holds: FixedBitSet::with_capacity(network.atom_count),
            trail: Vec::new(),
            premises: vec![[0; 2]; network.atom_count],
        }
    }

    /// Starts again, and finds the least model with these atoms.
    pub fn of(&mut self, assumed: impl IntoIterator<Item = u32>) {
        self.holds.clear();
        self.trail.clear();
        let network = self.network;
        for atom in network.facts.iter().copied().chain(assumed) {
            self.derive(atom, [atom; 2]);
        }
        let mut next = 0;
        while let Some(&atom) = self.trail.get(next) {
            next += 1;
            for trigger in network.triggers(atom) {
                if self.holds[trigger.other as usize] {
                    self.derive(trigger.head, [atom, trigger.other]);
                }
            }
        }
    }

    fn derive(&mut self, atom: u32, premises: [u32; 2]) {
        if !self.holds.put(atom as usize) {
            self.trail.push(atom);
            self.premises[atom as usize] = premises;
        }
    }

    /// None for an atom that was assumed, or is a fact.
    pub fn premises(&self, atom: u32) -> Option<[u32; 2]> {
        Some(self.premises[atom as usize]).filter(|premises| premises[0] != atom)
    }
}
