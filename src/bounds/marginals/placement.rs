//! Lays a distribution along the line, and gives each axiom that is short of its floor more of it.
//!
//! An axiom takes the leftmost stretches on which all that then follows stays within its cap. So
//! every point of the line stays a possible world. A failure proves nothing.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::network::Network;
use super::stretches::{Point, Stretches};

/// The room of an atom without a cap.
pub const BOUNDLESS: Point = Point::MAX;

pub struct Placement<'a> {
    network: &'a Network,
    line: Stretches,
    /// By atom: where it holds, and how much more of the line it may have.
    pub events: Vec<Stretches>,
    pub rooms: Vec<Point>,
    /// By atom: where it would hold, if the attempt under way were kept.
    tentative: Vec<Stretches>,
    touched: Vec<u32>,
    todo: VecDeque<(u32, Stretches)>,
    pub work: usize,
}

impl<'a> Placement<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            line: Stretches::default(),
            events: vec![Stretches::default(); network.atom_count],
            rooms: vec![BOUNDLESS; network.atom_count],
            tentative: vec![Stretches::default(); network.atom_count],
            touched: Vec::new(),
            todo: VecDeque::new(),
            work: 0,
        }
    }

    /// Starts again from these weighted models, from left to right.
    pub fn lay<'w>(&mut self, models: impl Iterator<Item = (Point, &'w FixedBitSet)>) {
        self.events.iter_mut().for_each(Stretches::clear);
        let mut start = 0;
        for (weight, model) in models {
            for atom in model.ones() {
                self.events[atom].push(start, start + weight);
            }
            start += weight;
            self.work += model.len();
        }
        self.line = Stretches::between(0, start);
        self.rooms.fill(BOUNDLESS);
        self.rooms[self.network.contradiction as usize] = 0;
    }

    /// Makes the atom hold on as much of `floor` as it can, but is not to assume it where it is
    /// `barred`. Returns what it still lacks.
    pub fn raise(&mut self, atom: u32, floor: Point, barred: Option<&Stretches>) -> Point {
        let mut lack = floor - self.events[atom as usize].length();
        if lack <= 0 {
            return 0;
        }
        let mut free = self.line.without(&self.events[atom as usize]);
        if let Some(barred) = barred {
            free = free.without(barred);
        }
        // Mostly the nearest stretches will do, and less follows from them than from all.
        let nearest = free.first(lack);
        lack -= self.attempt(atom, nearest.clone(), lack);
        if lack > 0 {
            lack -= self.attempt(atom, free.without(&nearest), lack);
        }
        lack
    }

    /// Adds the atom to at most `wanted` of the open stretches. Returns how much that was.
    fn attempt(&mut self, atom: u32, mut open: Stretches, wanted: Point) -> Point {
        self.propagate(atom, &mut open);
        for atom in self.touched.iter().map(|&atom| atom as usize) {
            if self.rooms[atom] < open.length() {
                let gain = self.tentative[atom].without(&self.events[atom]).and(&open);
                let excess = gain.without(&gain.first(self.rooms[atom]));
                open = open.without(&excess);
            }
        }

        let chosen = open.first(wanted);
        for atom in self.touched.drain(..).map(|atom| atom as usize) {
            let tentative = std::mem::take(&mut self.tentative[atom]);
            let event = self.events[atom].or(&tentative.and(&chosen));
            if self.rooms[atom] != BOUNDLESS {
                self.rooms[atom] -= event.length() - self.events[atom].length();
            }
            self.events[atom] = event;
        }
        chosen.length()
    }

    /// Finds what follows from the atom on the open stretches, and closes those on which that is
    /// an atom without room.
    fn propagate(&mut self, atom: u32, open: &mut Stretches) {
        let network = self.network;
        self.todo.push_back((atom, open.clone()));
        self.suppose(atom, open);
        while let Some((atom, gain)) = self.todo.pop_front() {
            let mut gain = gain.and(open);
            for step in network.steps(atom) {
                if gain.is_empty() {
                    break;
                }
                self.work += 30;
                let (other, head) = (self.reach(step.other), self.reach(step.head));
                if other.is_empty() || head.covers(&gain) {
                    continue;
                }
                let new = if step.other == atom {
                    gain.without(head)
                } else {
                    gain.and(other).without(head)
                };
                if new.is_empty() {
                    continue;
                }
                if self.rooms[step.head as usize] == 0 {
                    *open = open.without(&new);
                    gain = gain.without(&new);
                } else {
                    self.suppose(step.head, &new);
                    self.todo.push_back((step.head, new));
                }
            }
        }
    }

    /// Where the atom holds, or would.
    fn reach(&self, atom: u32) -> &Stretches {
        let tentative = &self.tentative[atom as usize];
        if tentative.is_empty() {
            &self.events[atom as usize]
        } else {
            tentative
        }
    }

    fn suppose(&mut self, atom: u32, gain: &Stretches) {
        self.work += 100;
        if self.tentative[atom as usize].is_empty() {
            self.touched.push(atom);
        }
        self.tentative[atom as usize] = self.reach(atom).or(gain);
    }
}
