//! Lower bounds that rest on untied axioms alone.
//!
//! Call `1 − floor` an axiom's doubt. The goal fails only where a cut does: a set of axioms that meets every proof. Its
//! own doubt is the most weight that cuts can have without any axiom failing more often than its doubt allows.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{End, Solver};
use crate::el::{Input, View};
use crate::kb::number::sum;
use crate::kb::{AxiomId, Ratio};
use crate::monitor::Stopped;
use crate::worlds::horn::{Clause, Closure, Horn};
use crate::worlds::{Form, Needs, Problem, Row, Slice, simplify};

impl Solver<'_> {
    /// None unless all inputs of the slice are untied axioms.
    pub(super) fn lower_by_cuts(&self, view: View, slice: Slice) -> Option<Result<End, Stopped>> {
        let Slice { mut horn, atoms, roots, inputs } = slice;
        let mut axioms = vec![None; atoms.len() + 1];
        for &input in &inputs {
            let Some(Input::Axiom(axiom)) = view.theory.input(atoms[input as usize]) else { return None };
            axioms[input as usize] = Some(axiom);
        }
        let end = self.end_over(Ratio::ZERO, axioms.iter().flatten().copied(), Form::Lone)?;
        let goal = if let [only] = roots[..] { only } else { atoms.len() as u32 };
        horn.clauses.extend((roots.len() != 1).then(|| Clause::new(goal, roots)));
        horn.atom_count += 1;
        let proofs = Proofs { solver: self, horn, goal, inputs, axioms };
        let doubt = if proofs.is_graph() { Ok(proofs.shortest_path()) } else { proofs.packed_doubt() };
        Some(doubt.map(|doubt| End { value: (Ratio::ONE - doubt).max(Ratio::ZERO), ..end }))
    }
}

struct Proofs<'a> {
    solver: &'a Solver<'a>,
    horn: Horn,
    goal: u32,
    inputs: Vec<u32>,
    /// By atom: the axiom, if it is an input.
    axioms: Vec<Option<AxiomId>>,
}

impl Proofs<'_> {
    fn is_input(&self, atom: u32) -> bool {
        self.axioms[atom as usize].is_some()
    }

    fn doubt(&self, input: u32) -> Ratio {
        let Solver { intervals, constraints, .. } = self.solver;
        self.axioms[input as usize].map_or(Ratio::ZERO, |axiom| Ratio::ONE - intervals.lower(axiom, constraints))
    }

    /// Whether each inference is an edge from at most one atom, and each axiom labels just one edge.
    fn is_graph(&self) -> bool {
        let mut is_used = vec![false; self.axioms.len()];
        self.horn.clauses.iter().all(|clause| {
            let labels = clause.body.iter().filter(|&&atom| self.is_input(atom));
            clause.body.len() - labels.clone().count() <= 1
                && labels.into_iter().all(|&atom| !std::mem::replace(&mut is_used[atom as usize], true))
        })
    }

    /// In a graph, the cuts at each distance from the goal pack as much as the shortest path is long.
    fn shortest_path(&self) -> Ratio {
        let (derivations, mut is_settled) = (self.horn.derivations(), vec![false; self.axioms.len()]);
        let mut queue = BinaryHeap::from([Reverse((Ratio::ZERO, Some(self.goal)))]);
        while let Some(Reverse((distance, atom))) = queue.pop() {
            let Some(atom) = atom else { return distance };
            if std::mem::replace(&mut is_settled[atom as usize], true) {
                continue;
            }
            for &clause in derivations.get(atom as usize) {
                let body = self.horn.clauses[clause as usize].body.iter().copied();
                let length = sum(body.clone().filter(|&atom| self.is_input(atom)).map(|input| self.doubt(input)));
                queue.push(Reverse((&distance + length, body.into_iter().find(|&atom| !self.is_input(atom)))));
            }
        }
        Ratio::ONE
    }

    /// An axiom that every proof needs is a cut by itself, and gives all its doubt. Often such axioms make a whole
    /// proof. What remains otherwise is small, and goes to column generation.
    fn packed_doubt(mut self) -> Result<Ratio, Stopped> {
        self.solver.monitor.spend(self.horn.clauses.len())?;
        let mut closure = Closure::new(&self.horn);
        let base = closure.trail.len();
        closure.assume(self.inputs.iter().copied());
        if !closure.holds(self.goal) {
            return Ok(Ratio::ONE);
        }
        let proof = closure.proof(self.goal);
        let needed: Vec<_> = proof.chunks(64).flat_map(|candidates| self.needed_among(&closure, candidates)).collect();
        let doubt = sum(needed.iter().map(|&input| self.doubt(input)));
        closure.undo(base);
        closure.assume(needed);
        if closure.holds(self.goal) || doubt >= Ratio::ONE {
            return Ok(doubt);
        }
        let is_open = |atom: &u32| !closure.holds(*atom);
        let open = self.horn.clauses.iter().filter(|clause| is_open(&clause.head));
        let clauses = open
            .map(|clause| Clause { head: clause.head, body: clause.body.iter().copied().filter(is_open).collect() })
            .collect();
        self.horn.clauses = clauses;
        Ok(doubt + Ratio::ONE - self.solver.minimum(self.remainder(), vec![(0, Ratio::ONE)], None)?)
    }

    /// The candidates without which the goal fails. Each is left out in one bit of a word, so one pass tries them all.
    fn needed_among(&self, closure: &Closure, candidates: &[u32]) -> Vec<u32> {
        let mut holds = vec![0u64; self.axioms.len()];
        self.inputs.iter().for_each(|&input| holds[input as usize] = u64::MAX);
        candidates.iter().enumerate().for_each(|(bit, &input)| holds[input as usize] = !(1 << bit));
        // A slice lists its clauses from the goal backward, so the reverse order needs few passes.
        let mut is_queued = vec![true; self.horn.clauses.len()];
        let mut todo: VecDeque<_> = (0..self.horn.clauses.len() as u32).rev().collect();
        while let Some(number) = todo.pop_front() {
            is_queued[number as usize] = false;
            let Clause { head, body } = &self.horn.clauses[number as usize];
            let derived = body.iter().fold(u64::MAX, |all, &premise| all & holds[premise as usize]);
            if derived & !holds[*head as usize] != 0 {
                holds[*head as usize] |= derived;
                todo.extend(
                    closure.uses(*head).iter().filter(|&&user| !std::mem::replace(&mut is_queued[user as usize], true)),
                );
            }
        }
        candidates
            .iter()
            .enumerate()
            .filter(|(bit, _)| holds[self.goal as usize] >> bit & 1 == 0)
            .map(|(_, &input)| input)
            .collect()
    }

    /// The problem of minimising the goal, its first axiom, over the inputs that still matter.
    fn remainder(mut self) -> Problem {
        self.keep_what_matters();
        simplify(&mut self.horn, self.inputs.len() + 2);
        self.keep_what_matters();
        let Solver { theory, intervals, constraints, .. } = self.solver;
        let assumed = self.axioms.iter().flatten().map(|&axiom| (axiom, Needs::only(true)));
        let axioms: Vec<_> = [(theory.probe_axiom(), Needs::only(false))].into_iter().chain(assumed).collect();
        let row = |(feature, &(axiom, _)): (usize, &(AxiomId, Needs))| {
            let lower = Some(intervals.lower(axiom, constraints).clone());
            Row { constraint: 0, terms: vec![(feature, Ratio::ONE)], lower, upper: None }
        };
        self.horn.clauses.sort_unstable();
        Problem {
            rows: axioms.iter().enumerate().skip(1).map(row).collect(),
            axioms,
            horn: self.horn,
            ..Problem::default()
        }
    }

    /// Numbers the atoms as a [`Problem`] does: the goal, the inputs that lead to it, an unused contradiction, the rest.
    fn keep_what_matters(&mut self) {
        let is_reached = self.horn.retain_toward(&[self.goal]);
        self.inputs.retain(|&input| is_reached[input as usize]);
        self.inputs.sort_unstable_by_key(|&input| self.axioms[input as usize]);
        let (contradiction, atoms) = (self.horn.atom_count as u32, 0..self.horn.atom_count as u32);
        let inner = atoms.filter(|&atom| is_reached[atom as usize] && atom != self.goal && !self.is_input(atom));
        let kept: Vec<_> =
            [self.goal].into_iter().chain(self.inputs.iter().copied()).chain([contradiction]).chain(inner).collect();
        self.horn.atom_count += 1;
        self.horn.renumber(&kept);
        self.axioms = kept.iter().map(|&atom| self.axioms.get(atom as usize).copied().flatten()).collect();
        (self.goal, self.inputs) = (0, (1..=self.inputs.len() as u32).collect());
    }
}
