//! Unit propagation over all that can lead to one goal, in 64 worlds at once: one for each bit of
//! a word.

use super::graph::{Graph, Inference, Kind, Node, Source, Switch, Use};

/// A set of the 64 worlds.
pub type Worlds = u64;

const ALL: Worlds = Worlds::MAX;

/// A node that has come to hold.
#[derive(Clone, Copy)]
struct Gain {
    node: Node,
    worlds: Worlds,
    /// The place in the trail of the gain that it came from.
    cause: u32,
}

#[derive(Default)]
pub struct Closure {
    /// By node. One outside the slice holds everywhere, so that nothing is derived for it.
    holds: Vec<Worlds>,
    /// The nodes that can lead to the goal, other than those that are given.
    slice: Vec<Node>,
    pub switches: Vec<Switch>,
    /// Those of the slice, mostly after the inferences of their premises.
    inferences: Vec<Inference>,
    /// What has come to hold since the last sweep.
    trail: Vec<Gain>,
    /// By node: where it was on the way to the goal from a switch that was refused. Another switch
    /// that derives it is refused at once, which at worst leaves a cut larger than it need be.
    leads_to_goal: Vec<Worlds>,
    leading: Vec<Node>,
    /// The inferences that were examined since this was last taken.
    pub work: usize,
}

impl Closure {
    /// Reads the slice of a goal.
    pub fn focus(&mut self, graph: &mut Graph, source: Source, goal: Node) {
        for node in self.slice.drain(..) {
            self.holds[node.index()] = ALL;
        }
        self.switches.clear();
        self.inferences.clear();

        // Depth first. A node is listed when it is met, and its inferences when it is left.
        let mut todo = vec![(goal, false)];
        while let Some((node, is_left)) = todo.pop() {
            let places = graph.read(source, node);
            let inferences = &graph.inferences[places.start as usize..places.end as usize];
            if is_left {
                self.inferences.extend_from_slice(inferences);
                continue;
            }
            if self.holds.len() < graph.kinds.len() {
                self.holds.resize(graph.kinds.len(), ALL);
                self.leads_to_goal.resize(graph.kinds.len(), 0);
            }
            if self.holds[node.index()] != ALL {
                continue;
            }

            match graph.kinds[node.index()] {
                Kind::Given => continue,
                Kind::Switch(switch) => self.switches.push(switch),
                _ => todo.push((node, true)),
            }
            self.holds[node.index()] = 0;
            self.slice.push(node);
            for premise in inferences.iter().flat_map(|each| each.premises) {
                if premise != Node::CERTAIN && self.holds[premise.index()] == ALL {
                    todo.push((premise, false));
                }
            }
        }
        self.work += 4 * self.inferences.len();
        graph.index_uses();
    }

    pub fn holds(&self, node: Node) -> Worlds {
        self.holds[node.index()]
    }

    /// Makes the whole slice false.
    pub fn clear(&mut self) {
        for node in &self.slice {
            self.holds[node.index()] = 0;
        }
    }

    /// Sets where a switch of the slice is on. Nothing follows until [`Self::sweep`].
    pub fn set(&mut self, switch: Node, worlds: Worlds) {
        self.holds[switch.index()] = worlds;
    }

    /// Derives all that follows. Where most of the slice will hold, this is the quicker way.
    pub fn sweep(&mut self) {
        self.trail.clear();
        self.forget_refusals();
        loop {
            let mut changed = 0;
            for &Inference { head, premises } in &self.inferences {
                let [a, b, c] = premises.map(|premise| self.holds[premise.index()]);
                let holds = &mut self.holds[head.index()];
                changed |= a & b & c & !*holds;
                *holds |= a & b & c;
            }
            self.work += self.inferences.len() / 2;
            if changed == 0 {
                return;
            }
        }
    }

    /// Switches one on in these worlds, except where the goal would then hold. Returns where it
    /// stays off. Only the first refusal since a sweep or an undo is sure to be needed.
    pub fn assume_unless(
        &mut self,
        graph: &Graph,
        switch: Node,
        worlds: Worlds,
        goal: Node,
    ) -> Worlds {
        let start = self.trail.len();
        let mut open = worlds & !self.holds(switch);
        self.holds[switch.index()] |= open;
        self.trail.push(Gain {
            node: switch,
            worlds: open,
            cause: start as u32,
        });

        let mut refused = 0;
        let mut next = start;
        while next < self.trail.len() && open != 0 {
            let Gain { node, worlds, .. } = self.trail[next];
            let cause = next as u32;
            next += 1;
            if worlds & open == 0 {
                continue;
            }

            self.work += graph.uses(node).len();
            for &Use { head, others } in graph.uses(node) {
                let fires = worlds & open & self.holds(others[0]) & self.holds(others[1]);
                let gained = fires & !self.holds(head);
                if gained == 0 {
                    continue;
                }
                self.holds[head.index()] |= gained;
                self.trail.push(Gain {
                    node: head,
                    worlds: gained,
                    cause,
                });

                let leads = self.leads_to_goal[head.index()];
                let lost = if head == goal { gained } else { gained & leads };
                if lost != 0 {
                    self.note_refusal(cause, lost);
                    refused |= lost;
                    open &= !lost;
                }
            }
        }

        if refused != 0 {
            for gain in &mut self.trail[start..] {
                self.holds[gain.node.index()] &= !(gain.worlds & refused);
                gain.worlds &= !refused;
            }
        }
        refused
    }

    fn note_refusal(&mut self, mut place: u32, worlds: Worlds) {
        loop {
            let Gain { node, cause, .. } = self.trail[place as usize];
            if cause == place {
                return;
            }
            if self.leads_to_goal[node.index()] == 0 {
                self.leading.push(node);
            }
            self.leads_to_goal[node.index()] |= worlds;
            place = cause;
        }
    }

    fn forget_refusals(&mut self) {
        for node in self.leading.drain(..) {
            self.leads_to_goal[node.index()] = 0;
        }
    }

    /// Takes back all that was assumed since the last sweep.
    pub fn undo(&mut self) {
        self.forget_refusals();
        for gain in self.trail.drain(..) {
            self.holds[gain.node.index()] &= !gain.worlds;
        }
    }
}
