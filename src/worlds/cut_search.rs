//! Finds a proof of some goals from the inputs that are on, or a cut: inputs that are off, and that every proof meets.
//!
//! The search grows a zone backward from a goal. Each inference of an atom in the zone must be blocked, by a premise
//! that is in the zone too or by an input of the cut. Then no atom of the zone can be the first to be derived, whatever
//! the other inputs do. Only the zone and its rim are ever read from the trace.

use std::mem::take;
use std::ops::Range;

use smallvec::SmallVec;

use super::numbering::Numbering;
use crate::el::{Atom, View};
use crate::sat::horn::{Clause, Horn};

/// How an input starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// Off for good, and so in no cut.
    Absent,
    Off,
    /// On for good.
    Given,
}

/// An input that started [`Setting::Off`], numbered as it was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Switch(pub u32);

impl Switch {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u32);

#[derive(Clone)]
enum Kind {
    Absent,
    Given,
    Switch(Switch),
    Unread,
    /// With its inferences among [`Zone::bodies`].
    Derived(Range<u32>),
}

pub struct Node {
    kind: Kind,
    holds: bool,
    is_in_zone: bool,
    /// The inference by which a derived atom holds.
    reason: u32,
}

/// An inference that a switch blocks.
#[derive(Clone, Copy)]
struct Blocking {
    head: NodeId,
    inference: u32,
    switch: NodeId,
}

/// An atom whose inferences are being blocked, and how much to take back if it turns out to hold.
struct Frame {
    head: NodeId,
    inferences: Range<u32>,
    members: usize,
    blockings: usize,
}

enum State {
    Blocked,
    BlockedBy(NodeId),
    DependsOn(NodeId),
    Fires,
}

/// The memory of a [`CutSearch`], which the next one uses again.
#[derive(Default)]
pub struct Zone {
    nodes: Vec<Node>,
    bodies: Vec<[NodeId; 3]>,
    switches: Vec<NodeId>,
    members: Vec<NodeId>,
    blockings: Vec<Blocking>,
    frames: Vec<Frame>,
}

impl std::ops::Index<NodeId> for Zone {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Zone {
    fn index_mut(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node.0 as usize]
    }
}

impl Zone {
    /// Takes the members after the first `kept` out of the zone.
    fn shrink(&mut self, kept: usize) {
        for member in self.members.drain(kept..) {
            self.nodes[member.0 as usize].is_in_zone = false;
        }
    }

    fn clear(&mut self) {
        self.shrink(0);
        self.blockings.clear();
    }

    /// Of two derived premises the later joins the zone: the filler, or the second link. Along a path, the zone then
    /// grows from its end, as in Dijkstra's method.
    fn examine(&self, inference: u32) -> State {
        let mut state = State::Fires;
        for premise in self.bodies[inference as usize] {
            match (&self[premise], &state) {
                (Node { holds: true, .. }, _) => {}
                (
                    Node {
                        is_in_zone: true, ..
                    },
                    _,
                ) => return State::Blocked,
                (
                    Node {
                        kind: Kind::Switch(_),
                        ..
                    },
                    _,
                ) => state = State::BlockedBy(premise),
                (_, State::BlockedBy(_)) => {}
                _ => state = State::DependsOn(premise),
            }
        }
        state
    }
}

pub struct CutSearch<'a> {
    zone: &'a mut Zone,
    /// The atom of each node.
    met: &'a mut Numbering,
    view: View<'a>,
    setting: &'a dyn Fn(Atom) -> Setting,
    goals: SmallVec<[NodeId; 2]>,
    /// The inferences that were examined since this was last taken.
    pub work: usize,
}

impl<'a> CutSearch<'a> {
    pub fn new(
        (zone, met): (&'a mut Zone, &'a mut Numbering),
        view: View<'a>,
        goals: &[Atom],
        setting: &'a dyn Fn(Atom) -> Setting,
    ) -> Self {
        zone.clear();
        met.reset(view);
        zone.nodes.clear();
        zone.bodies.clear();
        zone.switches.clear();
        let mut search = Self {
            zone,
            met,
            view,
            setting,
            goals: SmallVec::new(),
            work: 0,
        };
        search.node(Atom::CERTAIN);
        search.goals = goals.iter().map(|&goal| search.node(goal)).collect();
        search
    }

    fn node(&mut self, atom: Atom) -> NodeId {
        let node = NodeId(self.met.number(atom));
        if node.0 as usize == self.zone.nodes.len() {
            let setting = self.view.theory.input(atom).map(|_| (self.setting)(atom));
            let kind = match setting {
                None if atom != Atom::CERTAIN => Kind::Unread,
                None | Some(Setting::Given) => Kind::Given,
                Some(Setting::Absent) => Kind::Absent,
                Some(Setting::Off) => {
                    self.zone.switches.push(node);
                    Kind::Switch(Switch(self.zone.switches.len() as u32 - 1))
                }
            };
            self.zone.nodes.push(Node {
                holds: matches!(kind, Kind::Given),
                kind,
                is_in_zone: false,
                reason: 0,
            });
        }
        node
    }

    fn inferences(&mut self, head: NodeId) -> Range<u32> {
        if let Kind::Derived(inferences) = &self.zone[head].kind {
            return inferences.clone();
        }
        let start = self.zone.bodies.len() as u32;
        for body in self.view.derivations(self.met.atoms[head.0 as usize]) {
            let (mut premises, mut is_absent) = ([NodeId(0); 3], false);
            for (place, atom) in body.atoms().enumerate() {
                premises[place] = self.node(atom);
                is_absent |= matches!(self.zone[premises[place]].kind, Kind::Absent);
            }
            if !is_absent {
                self.zone.bodies.push(premises);
            }
        }
        let inferences = start..self.zone.bodies.len() as u32;
        self.zone[head].kind = Kind::Derived(inferences.clone());
        inferences
    }

    fn enter(&mut self, head: NodeId) {
        let (inferences, zone) = (self.inferences(head), &mut *self.zone);
        zone.frames.push(Frame {
            head,
            inferences,
            members: zone.members.len(),
            blockings: zone.blockings.len(),
        });
        zone.members.push(head);
        zone[head].is_in_zone = true;
    }

    /// Blocks the inferences of the frames, depth first. An atom that holds after all leaves with all that it brought in.
    fn block(&mut self) {
        while let Some(frame) = self.zone.frames.last() {
            let (head, inference) = (frame.head, frame.inferences.start);
            if frame.inferences.is_empty() {
                self.zone.frames.pop();
                continue;
            }
            self.work += 1;
            match self.zone.examine(inference) {
                State::DependsOn(premise) => {
                    self.enter(premise);
                    continue;
                }
                State::Fires => {
                    let (members, blockings) = (frame.members, frame.blockings);
                    (self.zone[head].holds, self.zone[head].reason) = (true, inference);
                    self.zone.shrink(members);
                    self.zone.blockings.truncate(blockings);
                    self.zone.frames.pop();
                    continue;
                }
                State::BlockedBy(switch) => self.zone.blockings.push(Blocking {
                    head,
                    inference,
                    switch,
                }),
                State::Blocked => {}
            }
            if let Some(frame) = self.zone.frames.last_mut() {
                frame.inferences.start += 1;
            }
        }
    }

    /// Blocks again what the switches that are now on had blocked. False if an atom of the zone holds now: others may
    /// have relied on it.
    fn mend(&mut self) -> bool {
        self.work += self.zone.blockings.len();
        let mut blockings = take(&mut self.zone.blockings);
        let lifted: SmallVec<[_; 8]> = blockings
            .extract_if(.., |blocking| self.zone[blocking.switch].holds)
            .collect();
        self.zone.blockings = blockings;
        for Blocking {
            head, inference, ..
        } in lifted
        {
            let (members, blockings) = (self.zone.members.len(), self.zone.blockings.len());
            self.zone.frames.push(Frame {
                head,
                inferences: inference..inference + 1,
                members,
                blockings,
            });
            self.block();
            if self.zone[head].holds {
                return false;
            }
        }
        true
    }

    /// Puts a cut of switches that are off into `cut`, sorted. False if the goals hold.
    pub fn find_cut(&mut self, cut: &mut Vec<Switch>) -> bool {
        if self.zone.members.is_empty() || !self.mend() {
            self.zone.clear();
            while self.zone.members.is_empty() {
                let Some(&goal) = self.goals.iter().find(|&&goal| !self.zone[goal].holds) else {
                    return false;
                };
                self.enter(goal);
                self.block();
            }
        }
        // A switch is spared where the zone has since taken in another premise.
        let mut blockings = take(&mut self.zone.blockings);
        blockings
            .retain(|blocking| !matches!(self.zone.examine(blocking.inference), State::Blocked));
        cut.clear();
        for blocking in &blockings {
            if let Kind::Switch(switch) = self.zone[blocking.switch].kind {
                cut.push(switch);
            }
        }
        cut.sort_unstable();
        cut.dedup();
        self.zone.blockings = blockings;
        true
    }

    /// The inputs behind one proof of the goals, if they hold: its switches, then those that are given.
    pub fn proof(&mut self) -> Option<(Vec<Switch>, Vec<Atom>)> {
        if self.find_cut(&mut Vec::new()) {
            return None;
        }
        let (zone, mut todo) = (&mut *self.zone, self.goals.to_vec());
        let (mut switches, mut given) = (Vec::new(), Vec::new());
        while let Some(node) = todo.pop() {
            if node == NodeId(0) || std::mem::replace(&mut zone[node].is_in_zone, true) {
                continue;
            }
            zone.members.push(node);
            match zone[node].kind {
                Kind::Switch(switch) => switches.push(switch),
                Kind::Derived(_) => todo.extend(zone.bodies[zone[node].reason as usize]),
                _ => given.push(self.met.atoms[node.0 as usize]),
            }
        }
        zone.clear();
        Some((switches, given))
    }

    pub fn switch_on(&mut self, switch: Switch) {
        let node = self.zone.switches[switch.index()];
        self.zone[node].holds = true;
    }

    /// Starts again, with just these switches on.
    pub fn restart(&mut self, on: impl IntoIterator<Item = Switch>) {
        self.zone.clear();
        self.work += self.zone.nodes.len() / 8;
        for node in &mut self.zone.nodes {
            node.holds = matches!(node.kind, Kind::Given);
        }
        for switch in on {
            self.switch_on(switch);
        }
    }

    /// Reads all that can lead to the goals, as clauses. Their first atoms are the switches, and the next is the goal.
    pub fn clauses(&mut self) -> Horn {
        let mut next = 0;
        while let Some(node) = self.zone.nodes.get(next) {
            if let Kind::Unread = node.kind {
                self.inferences(NodeId(next as u32));
            }
            next += 1;
        }
        let (zone, goal) = (&*self.zone, self.zone.switches.len() as u32);
        let number = |node: &NodeId| match zone[*node].kind {
            Kind::Given => None,
            Kind::Switch(switch) => Some(switch.0),
            _ => Some(goal + 1 + node.0),
        };
        let mut clauses = vec![Clause::new(goal, self.goals.iter().filter_map(number))];
        for (head, node) in (goal + 1..).zip(&zone.nodes) {
            if let Kind::Derived(inferences) = &node.kind {
                let bodies = &zone.bodies[inferences.start as usize..inferences.end as usize];
                clauses.extend(
                    bodies
                        .iter()
                        .map(|body| Clause::new(head, body.iter().filter_map(number))),
                );
            }
        }
        self.work += 4 * clauses.len();
        Horn {
            atom_count: goal as usize + 1 + zone.nodes.len(),
            clauses,
        }
    }

    /// The inputs of the switches that have been met, from the one with this index on.
    pub fn inputs_from(&self, first: usize) -> impl Iterator<Item = Atom> {
        self.zone.switches[first..]
            .iter()
            .map(|node| self.met.atoms[node.0 as usize])
    }

    pub fn input(&self, switch: Switch) -> Atom {
        self.met.atoms[self.zone.switches[switch.index()].0 as usize]
    }
}
