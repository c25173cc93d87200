//! The piece of the trace that searches have read, with its atoms numbered densely.

use std::ops::Range;

use smallvec::SmallVec;

use crate::el::{Atom, View};
use crate::worlds::numbering::Numbering;

/// How an input starts.
#[derive(Clone, Copy, PartialEq)]
pub enum Setting {
    /// Off for good, and so in no cut.
    Absent,
    Off,
    /// On for good.
    Given,
}

/// What a graph is read from.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub view: View<'a>,
    pub setting: &'a dyn Fn(Atom) -> Setting,
}

/// An input that starts [`Setting::Off`], numbered as it was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Switch(u32);

impl Switch {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Switches that every proof meets. Millions are made, and most are small.
pub type Cut = SmallVec<[Switch; 12]>;

/// An atom, numbered as it was met.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(u32);

impl Node {
    pub const CERTAIN: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub enum Kind {
    Absent,
    Given,
    Switch(Switch),
    /// Derived, by inferences that are still only in the trace.
    Unread,
    /// With its place among [`Graph::inferences`].
    Derived(Range<u32>),
}

#[derive(Clone, Copy)]
pub struct Inference {
    pub head: Node,
    /// Filled up with [`Node::CERTAIN`].
    pub premises: [Node; 3],
}

/// An inference, as one of its premises sees it.
#[derive(Clone, Copy)]
pub struct Use {
    pub head: Node,
    pub others: [Node; 2],
}

#[derive(Default)]
pub struct Graph {
    met: Numbering,
    /// By node.
    pub kinds: Vec<Kind>,
    /// By switch.
    pub switches: Vec<Node>,
    pub inferences: Vec<Inference>,
    /// By node. It covers the first `indexed` inferences.
    uses: Vec<Vec<Use>>,
    indexed: usize,
}

impl Graph {
    pub fn clear(&mut self, view: View) {
        if self.indexed > 0 {
            let used = self.uses.iter_mut().take(self.kinds.len());
            used.for_each(Vec::clear);
            self.indexed = 0;
        }
        self.switches.clear();
        self.inferences.clear();

        self.met.reset(view);
        self.met.number(Atom::CERTAIN);
        self.kinds.clear();
        self.kinds.push(Kind::Given);
    }

    pub fn atom(&self, node: Node) -> Atom {
        self.met.atoms[node.index()]
    }

    fn node(&mut self, source: Source, atom: Atom) -> Node {
        let node = Node(self.met.number(atom));
        if node.index() < self.kinds.len() {
            return node;
        }

        let input = source.view.theory.input(atom);
        self.kinds
            .push(match input.map(|_| (source.setting)(atom)) {
                None => Kind::Unread,
                Some(Setting::Given) => Kind::Given,
                Some(Setting::Absent) => Kind::Absent,
                Some(Setting::Off) => {
                    self.switches.push(node);
                    Kind::Switch(Switch(self.switches.len() as u32 - 1))
                }
            });
        node
    }

    /// A new node that holds where all the goals do.
    pub fn conjunction(&mut self, source: Source, goals: &[Atom]) -> Node {
        let mut so_far = self.new_head([Node::CERTAIN; 3]);
        for &goal in goals {
            let node = self.node(source, goal);
            so_far = self.new_head([so_far, node, Node::CERTAIN]);
        }
        so_far
    }

    fn new_head(&mut self, premises: [Node; 3]) -> Node {
        let head = Node(self.met.number_without_atom());
        let place = self.inferences.len() as u32;
        self.inferences.push(Inference { head, premises });
        self.kinds.push(Kind::Derived(place..place + 1));
        head
    }

    /// The node of a derived atom. The next question may use the same atom for another probe, so
    /// that of a probe is read at once, and its number is given up.
    pub fn goal(&mut self, source: Source, goal: Atom) -> Node {
        let node = self.node(source, goal);
        if source.view.is_asked(goal) {
            self.read(source, node);
            self.met.forget(goal);
        }
        node
    }

    /// The places of a node's inferences, which are read from the trace on the first call.
    #[inline]
    pub fn read(&mut self, source: Source, head: Node) -> Range<u32> {
        match &self.kinds[head.index()] {
            Kind::Derived(inferences) => inferences.clone(),
            Kind::Unread => self.read_from_trace(source, head),
            _ => 0..0,
        }
    }

    #[cold]
    fn read_from_trace(&mut self, source: Source, head: Node) -> Range<u32> {
        let start = self.inferences.len() as u32;
        source.view.derivations(self.atom(head)).for_each(|body| {
            let mut premises = [Node::CERTAIN; 3];
            for (premise, atom) in premises.iter_mut().zip(body.atoms()) {
                *premise = self.node(source, atom);
            }
            let is_absent = |premise: &Node| matches!(self.kinds[premise.index()], Kind::Absent);
            if !premises.iter().any(is_absent) {
                self.inferences.push(Inference { head, premises });
            }
        });

        let inferences = start..self.inferences.len() as u32;
        self.kinds[head.index()] = Kind::Derived(inferences.clone());
        inferences
    }

    /// Brings [`Self::uses`] up to date. Most questions are answered without them.
    pub fn index_uses(&mut self) {
        if self.uses.len() < self.kinds.len() {
            self.uses.resize_with(self.kinds.len(), Vec::new);
        }
        for &Inference { head, premises } in &self.inferences[self.indexed..] {
            let [a, b, c] = premises;
            for (premise, others) in [(a, [b, c]), (b, [a, c]), (c, [a, b])] {
                if premise != Node::CERTAIN {
                    self.uses[premise.index()].push(Use { head, others });
                }
            }
        }
        self.indexed = self.inferences.len();
    }

    pub fn uses(&self, premise: Node) -> &[Use] {
        &self.uses[premise.index()]
    }
}
