//! Searches the trace for proofs of a goal, and for cuts: sets of inputs that every proof meets.

mod cheapest;
mod closure;
mod graph;
mod minimiser;
mod zone;

use std::mem::take;

use self::cheapest::Cheapest;
use self::closure::Closure;
pub use self::graph::{Cut, Setting, Switch};
use self::graph::{Graph, Kind, Node, Source};
pub use self::minimiser::Minimiser;
use self::zone::Zone;
use crate::el::{Atom, View};

/// What searches have read and worked out. One may go on with it after another, if the trace and
/// the setting of each input are the same.
#[derive(Default)]
pub struct Memory {
    graph: Graph,
    zone: Zone,
    closure: Closure,
    cheapest: Cheapest,
}

impl Memory {
    pub fn clear(&mut self, view: View) {
        self.graph.clear(view);
        self.zone.clear();
        self.cheapest.clear();
    }
}

/// The inputs behind one proof.
#[derive(Default)]
pub struct Premises {
    pub switches: Vec<Switch>,
    pub given: Vec<Atom>,
}

pub struct CutSearch<'a> {
    memory: &'a mut Memory,
    source: Source<'a>,
    goal: Node,
    /// Whether all that can lead to the goal has been read.
    has_slice: bool,
}

impl<'a> CutSearch<'a> {
    /// A search for a proof of all the goals, or for a cut of one. At first, each switch is off.
    pub fn new(
        memory: &'a mut Memory,
        view: View<'a>,
        goals: &[Atom],
        setting: &'a dyn Fn(Atom) -> Setting,
    ) -> Self {
        let source = Source { view, setting };
        let goal = match *goals {
            [goal] => memory.graph.goal(source, goal),
            _ => memory.graph.conjunction(source, goals),
        };
        memory.zone.restart(&memory.graph);
        Self {
            memory,
            source,
            goal,
            has_slice: false,
        }
    }

    /// Of those that have been met.
    pub fn switch_count(&self) -> usize {
        self.memory.graph.switches.len()
    }

    pub fn input(&self, switch: Switch) -> Atom {
        let graph = &self.memory.graph;
        graph.atom(graph.switches[switch.index()])
    }

    /// The number of inferences that were examined since the last call.
    pub fn take_work(&mut self) -> usize {
        take(&mut self.memory.zone.work) + take(&mut self.memory.closure.work)
    }

    pub fn switch_on(&mut self, switch: Switch) {
        let Memory { graph, zone, .. } = self.memory;
        zone.switch_on(graph.switches[switch.index()]);
    }

    /// Starts again, with just these switches on.
    pub fn restart(&mut self, on: impl IntoIterator<Item = Switch>) {
        self.memory.zone.restart(&self.memory.graph);
        for switch in on {
            self.switch_on(switch);
        }
    }

    /// Whether the goal follows from the switches that are on.
    pub fn is_proved(&mut self) -> bool {
        let Memory { graph, zone, .. } = self.memory;
        zone.proves(graph, self.source, self.goal)
    }

    /// Puts a cut of switches that are off into `cut`. False if the goal holds.
    pub fn find_cut(&mut self, cut: &mut Vec<Switch>) -> bool {
        if self.is_proved() {
            return false;
        }
        cut.clear();
        self.memory.zone.list_cut(&self.memory.graph, cut);
        true
    }

    /// One proof of the goal, if it holds.
    pub fn proof(&mut self) -> Option<Premises> {
        if !self.is_proved() {
            return None;
        }
        let Memory { graph, zone, .. } = self.memory;
        let mut premises = Premises::default();
        zone.visit_proof(graph, self.goal, |input| match graph.kinds[input.index()] {
            Kind::Switch(switch) => premises.switches.push(switch),
            _ => premises.given.push(graph.atom(input)),
        });
        Some(premises)
    }

    /// Reads all that can lead to the goal, on the first call.
    pub fn minimiser(&mut self) -> Minimiser<'_> {
        let Memory { graph, closure, .. } = self.memory;
        if !self.has_slice {
            closure.focus(graph, self.source, self.goal);
            self.has_slice = true;
        }
        Minimiser {
            graph,
            closure,
            goal: self.goal,
        }
    }

    /// A proof that is likely to be the cheapest of those that have been read, each switch after
    /// those that it builds on. An input costs from 0 to 1.
    pub fn cheap_proof(&mut self, cost_of: impl Fn(Atom) -> f32) -> Option<&[Switch]> {
        let Memory {
            graph,
            zone,
            cheapest,
            ..
        } = self.memory;
        graph.index_uses();

        let input = |switch: Switch| graph.atom(graph.switches[switch.index()]);
        let in_units = |switch| (cost_of(input(switch)) * (1 << 24) as f32) as u32;
        zone.work += 2 * cheapest.update(graph, in_units);
        cheapest.proof(self.goal)
    }
}
