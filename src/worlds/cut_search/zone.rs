//! Finds a proof of a goal from the switches that are on, or else a cut of those that are off.
//!
//! A zone grows backward from the goal. Each inference of an atom in the zone must be blocked, by a
//! premise that is in the zone too or by a switch of the cut. Then no atom of the zone can be the
//! first to be derived, whatever the other switches do. Only the zone and its rim are ever read.

use std::ops::Range;

use super::graph::{Graph, Kind, Node, Source, Switch};

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// Derived, and not known to hold.
    Open,
    InZone,
    /// A switch that is off.
    Off,
    /// The same, while it is listed in a cut.
    InCut,
    Holds,
}

/// How an inference stands.
enum Outcome {
    Blocked,
    BlockedBy(Node),
    DependsOn(Node),
    Fires,
}

/// An inference that a switch blocks.
#[derive(Clone, Copy)]
struct Blocking {
    inference: u32,
    switch: Node,
}

/// An atom whose inferences are being blocked, and how much to keep if it turns out to hold.
struct Frame {
    head: Node,
    inferences: Range<u32>,
    members: usize,
    blockings: usize,
}

#[derive(Default)]
pub struct Zone {
    /// By node.
    states: Vec<State>,
    /// By node: the inference by which it holds.
    reasons: Vec<u32>,
    /// The nodes that have come to hold, with the state that each had at first.
    trail: Vec<(Node, State)>,
    members: Vec<Node>,
    blockings: Vec<Blocking>,
    lifted: Vec<Blocking>,
    frames: Vec<Frame>,
    /// The inferences that were examined since this was last taken.
    pub work: usize,
}

impl Zone {
    /// For a graph that was cleared.
    pub fn clear(&mut self) {
        self.states.clear();
        self.trail.clear();
        self.members.clear();
        self.blockings.clear();
    }

    /// Switches everything off again.
    pub fn restart(&mut self, graph: &Graph) {
        self.dissolve();
        for (node, state) in self.trail.drain(..) {
            self.states[node.index()] = state;
        }
        self.meet_new_nodes(graph);
    }

    fn meet_new_nodes(&mut self, graph: &Graph) {
        let new = &graph.kinds[self.states.len()..];
        self.states.extend(new.iter().map(|kind| match kind {
            Kind::Given => State::Holds,
            Kind::Switch(_) => State::Off,
            _ => State::Open,
        }));
        if self.reasons.len() < self.states.len() {
            self.reasons.resize(2 * self.states.len(), 0);
        }
    }

    pub fn switch_on(&mut self, switch: Node) {
        if !self.holds(switch) {
            self.states[switch.index()] = State::Holds;
            self.trail.push((switch, State::Off));
        }
    }

    fn holds(&self, node: Node) -> bool {
        self.states[node.index()] == State::Holds
    }

    /// Takes the members after the first `kept` out of the zone.
    fn shrink(&mut self, kept: usize) {
        for member in self.members.drain(kept..) {
            let state = &mut self.states[member.index()];
            if *state == State::InZone {
                *state = State::Open;
            }
        }
    }

    fn dissolve(&mut self) {
        self.shrink(0);
        self.blockings.clear();
    }

    /// Of two derived premises the later joins the zone: the filler, or the second link. Along a
    /// path, the zone then grows from its end, as in Dijkstra's method.
    #[inline]
    fn examine(&self, premises: [Node; 3]) -> Outcome {
        let states = premises.map(|premise| self.states[premise.index()]);
        let last = |wanted| states.iter().rposition(|&state| state == wanted);

        if last(State::InZone).is_some() {
            Outcome::Blocked
        } else if let Some(place) = last(State::Off) {
            Outcome::BlockedBy(premises[place])
        } else if let Some(place) = last(State::Open) {
            Outcome::DependsOn(premises[place])
        } else {
            Outcome::Fires
        }
    }

    fn begin(&mut self, head: Node, inferences: Range<u32>) {
        self.frames.push(Frame {
            head,
            inferences,
            members: self.members.len(),
            blockings: self.blockings.len(),
        });
    }

    fn enter(&mut self, graph: &mut Graph, source: Source, head: Node) {
        let inferences = graph.read(source, head);
        if self.states.len() < graph.kinds.len() {
            self.meet_new_nodes(graph);
        }
        self.begin(head, inferences);
        self.members.push(head);
        self.states[head.index()] = State::InZone;
    }

    /// Blocks the inferences of the frames, depth first. An atom that holds after all leaves the
    /// zone, with all that it brought in.
    fn block(&mut self, graph: &mut Graph, source: Source) {
        'frames: while let Some(mut frame) = self.frames.pop() {
            for inference in frame.inferences.clone() {
                self.work += 1;
                match self.examine(graph.inferences[inference as usize].premises) {
                    Outcome::Blocked => {}
                    Outcome::BlockedBy(switch) => {
                        self.blockings.push(Blocking { inference, switch });
                    }
                    Outcome::DependsOn(premise) => {
                        frame.inferences.start = inference;
                        self.frames.push(frame);
                        self.enter(graph, source, premise);
                        continue 'frames;
                    }
                    Outcome::Fires => {
                        self.states[frame.head.index()] = State::Holds;
                        self.reasons[frame.head.index()] = inference;
                        self.trail.push((frame.head, State::Open));
                        self.shrink(frame.members);
                        self.blockings.truncate(frame.blockings);
                        continue 'frames;
                    }
                }
            }
        }
    }

    /// Blocks again what the switches that are now on had blocked. False if an atom of the zone
    /// holds now: others may have relied on it.
    fn mend(&mut self, graph: &mut Graph, source: Source) -> bool {
        self.lifted.clear();
        self.blockings.retain(|&blocking| {
            let is_lifted = self.states[blocking.switch.index()] == State::Holds;
            if is_lifted {
                self.lifted.push(blocking);
            }
            !is_lifted
        });

        for place in 0..self.lifted.len() {
            let inference = self.lifted[place].inference;
            let head = graph.inferences[inference as usize].head;
            self.begin(head, inference..inference + 1);
            self.block(graph, source);
            if self.holds(head) {
                return false;
            }
        }
        true
    }

    /// Whether the goal follows from the switches that are on. If not, the zone shows why.
    pub fn proves(&mut self, graph: &mut Graph, source: Source, goal: Node) -> bool {
        if self.members.is_empty() || !self.mend(graph, source) {
            self.dissolve();
            if !self.holds(goal) {
                self.enter(graph, source, goal);
                self.block(graph, source);
            }
        }
        self.holds(goal)
    }

    /// Appends the switches that block the zone. One is spared where the zone has since taken in
    /// another premise.
    pub fn list_cut(&mut self, graph: &Graph, cut: &mut Vec<Switch>) {
        let start = cut.len();
        let states = &mut self.states;
        self.work += self.blockings.len();
        self.blockings.retain(|&Blocking { inference, switch }| {
            let premises = graph.inferences[inference as usize].premises;
            let is_in_zone = premises.map(|premise| states[premise.index()] == State::InZone);
            let is_needed = is_in_zone == [false; 3];
            if is_needed && states[switch.index()] == State::Off {
                states[switch.index()] = State::InCut;
                if let Kind::Switch(switch) = graph.kinds[switch.index()] {
                    cut.push(switch);
                }
            }
            is_needed
        });

        for switch in &cut[start..] {
            states[graph.switches[switch.index()].index()] = State::Off;
        }
    }

    /// Visits each input of the proof by which the goal holds.
    pub fn visit_proof(&mut self, graph: &Graph, goal: Node, mut visit: impl FnMut(Node)) {
        // The zone is empty, so its list can hold the nodes that have been met, which are marked
        // by their state.
        self.dissolve();
        self.members.push(goal);
        self.states[goal.index()] = State::Open;

        let mut next = 0;
        while let Some(&node) = self.members.get(next) {
            next += 1;
            if !matches!(graph.kinds[node.index()], Kind::Derived(_)) {
                visit(node);
                continue;
            }
            for premise in graph.inferences[self.reasons[node.index()] as usize].premises {
                if premise != Node::CERTAIN && self.holds(premise) {
                    self.states[premise.index()] = State::Open;
                    self.members.push(premise);
                }
            }
        }

        for node in self.members.drain(..) {
            self.states[node.index()] = State::Holds;
        }
    }
}
