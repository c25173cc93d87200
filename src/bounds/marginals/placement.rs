//! Lays a distribution along the line, and gives each axiom that is short of its floor more of it.
//!
//! An axiom takes the leftmost stretches on which all that then follows stays within its cap. So
//! every point of the line stays a possible world. A failure proves nothing.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::network::Network;
use super::stretches::{Point, Stretches};
use crate::sat::Trigger;

/// The room of an atom without a cap.
const BOUNDLESS: Point = Point::MAX;
const UNREACHED: u32 = u32::MAX;

pub struct Placement<'a> {
    network: &'a Network,
    line: Stretches,
    /// By atom: where it holds, and how much more of the line it may have.
    pub events: Vec<Stretches>,
    pub rooms: Vec<Point>,
    /// The atoms that the attempt under way has reached, and where they would hold if it were kept.
    tentative: Vec<(u32, Stretches)>,
    /// By atom, its place in `tentative`.
    places: Vec<u32>,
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
            tentative: Vec::new(),
            places: vec![UNREACHED; network.atom_count],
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
        let offered = open.length();
        self.propagate(atom, &mut open);
        for (atom, tentative) in &self.tentative {
            let event = &self.events[*atom as usize];
            let room = self.rooms[*atom as usize];
            if room != BOUNDLESS && room < tentative.length() - event.length() {
                let gain = tentative.without(event).and(&open);
                open = open.without(&gain.without(&gain.first(room)));
            }
        }

        let chosen = open.first(wanted);
        let length = chosen.length();
        for (atom, mut tentative) in self.tentative.drain(..) {
            self.places[atom as usize] = UNREACHED;
            if length == 0 {
                continue;
            }
            let event = &mut self.events[atom as usize];
            if length < offered {
                tentative = event.or(&tentative.and(&chosen));
            }

            if self.rooms[atom as usize] != BOUNDLESS {
                self.rooms[atom as usize] -= tentative.length() - event.length();
            }
            *event = tentative;
        }
        length
    }

    /// Finds what follows from the atom on the open stretches, and closes those on which that is
    /// an atom without room.
    fn propagate(&mut self, atom: u32, open: &mut Stretches) {
        let network = self.network;
        self.todo.push_back((atom, open.clone()));
        self.suppose(atom, open);

        let mut has_closed_some = false;
        while let Some((atom, mut gain)) = self.todo.pop_front() {
            if has_closed_some {
                gain = gain.and(open);
            }
            if gain.is_empty() {
                continue;
            }
            for trigger in network.triggers(atom) {
                self.work += 30;
                let new = self.derived(atom, trigger, &gain);
                if new.is_empty() {
                    continue;
                }
                if self.rooms[trigger.head as usize] > 0 {
                    self.suppose(trigger.head, &new);
                    self.todo.push_back((trigger.head, new));
                    continue;
                }

                has_closed_some = true;
                *open = open.without(&new);
                gain = gain.without(&new);
                if gain.is_empty() {
                    break;
                }
            }
        }
    }

    /// Where the trigger's head newly follows, now that the atom holds on `gain` too.
    fn derived(&self, atom: u32, trigger: Trigger, gain: &Stretches) -> Stretches {
        let other = self.reach(trigger.other);
        if other.is_empty() {
            return Stretches::default();
        }
        let head = self.reach(trigger.head);
        if head.covers(gain) {
            Stretches::default()
        } else if trigger.other == atom {
            gain.without(head)
        } else {
            gain.and(other).without(head)
        }
    }

    /// Where the atom holds, or would.
    fn reach(&self, atom: u32) -> &Stretches {
        match self.places[atom as usize] {
            UNREACHED => &self.events[atom as usize],
            place => &self.tentative[place as usize].1,
        }
    }

    fn suppose(&mut self, atom: u32, gain: &Stretches) {
        self.work += 100;
        let reach = self.reach(atom).or(gain);
        match self.places[atom as usize] {
            UNREACHED => {
                self.places[atom as usize] = self.tentative.len() as u32;
                self.tentative.push((atom, reach));
            }
            place => self.tentative[place as usize].1 = reach,
        }
    }
}
