//! The possible worlds of a problem, in a SAT solver.

use std::io;

use rustc_hash::FxHashSet;
pub use varisat::Lit;
use varisat::{ExtendFormula, ProofFormat, Solver};

use crate::kb::Event;
use crate::monitor::{Counter, Monitor, Stopped};
use crate::worlds::{Problem, World};

const CLAUSES_IN_A_BATCH: usize = 1024;

/// Takes the solver's proof and throws it away. A failed write is the one way to interrupt varisat.
struct Interrupter(Monitor);

impl io::Write for Interrupter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0
            .spend(40 * bytes.len())
            .map(|()| bytes.len())
            .map_err(|_| io::ErrorKind::TimedOut.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Sat<'a> {
    solver: Solver<'static>,
    problem: &'a Problem,
    monitor: &'a Monitor,
    /// The literal of each feature.
    pub features: Vec<Lit>,
    /// A literal that is always false.
    pub never: Lit,
    is_stopped: bool,
    clauses: usize,
}

impl<'a> Sat<'a> {
    pub fn new(problem: &'a Problem, monitor: &'a Monitor) -> Self {
        let mut solver = Solver::new();
        if monitor.is_limited() {
            solver.write_proof(Interrupter(monitor.clone()), ProofFormat::Varisat);
        }
        let atoms: Vec<_> = (0..problem.horn.atom_count)
            .map(|_| solver.new_lit())
            .collect();
        let atom = |number: u32| atoms[number as usize];
        let (features, never) = (
            atoms[..problem.axioms.len()].to_vec(),
            atom(problem.contradiction()),
        );
        let mut sat = Self {
            solver,
            problem,
            monitor,
            features,
            never,
            is_stopped: false,
            clauses: 0,
        };
        sat.add(&[!never]);
        for clause in &problem.horn.clauses {
            sat.add(
                &clause
                    .body
                    .iter()
                    .map(|&premise| !atom(premise))
                    .chain([atom(clause.head)])
                    .collect::<Vec<_>>(),
            );
        }
        for failure in &problem.failures {
            let mut choices = vec![atom(failure.axiom)];
            for &(witness, goal) in &failure.ways {
                choices.push(
                    sat.all(
                        &witness
                            .map(atom)
                            .into_iter()
                            .chain([!atom(goal)])
                            .collect::<Vec<_>>(),
                    ),
                );
            }
            sat.add(&choices);
        }
        for event in &problem.compounds {
            let literal = sat.event(event);
            sat.features.push(literal);
        }
        sat
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    pub fn fresh(&mut self) -> Lit {
        self.solver.new_lit()
    }

    /// Once a limit is reached, this does nothing, and [`Self::solve`] says so.
    pub fn add(&mut self, clause: &[Lit]) {
        self.clauses += 1;
        if self.clauses.is_multiple_of(CLAUSES_IN_A_BATCH) {
            self.is_stopped |= self.monitor.spend(100 * CLAUSES_IN_A_BATCH).is_err();
        }
        if !self.is_stopped {
            self.solver.add_clause(clause);
        }
    }

    /// A literal that is equivalent to the conjunction.
    pub fn all(&mut self, literals: &[Lit]) -> Lit {
        let all = self.fresh();
        literals
            .iter()
            .for_each(|&literal| self.add(&[!all, literal]));
        self.add(
            &literals
                .iter()
                .map(|&literal| !literal)
                .chain([all])
                .collect::<Vec<_>>(),
        );
        all
    }

    fn event(&mut self, event: &Event<u32>) -> Lit {
        match event {
            Event::Axiom(axiom) => self.features[*axiom as usize],
            Event::Not(event) => !self.event(event),
            Event::And(events) => {
                let literals: Vec<_> = events.iter().map(|event| self.event(event)).collect();
                self.all(&literals)
            }
            Event::Or(events) => {
                let literals: Vec<_> = events.iter().map(|event| !self.event(event)).collect();
                !self.all(&literals)
            }
        }
    }

    /// A possible world in which the assumptions hold.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<World>, Stopped> {
        // An interrupted solver must not be asked again.
        if self.is_stopped {
            return Err(Stopped);
        }
        self.monitor
            .spend(200 * (self.problem.horn.atom_count + assumptions.len()))?;
        self.monitor.count(Counter::SatCalls, 1);
        self.solver.assume(assumptions);
        self.is_stopped = self.solver.solve().is_err();
        if self.is_stopped {
            return Err(Stopped);
        }
        Ok(self.solver.model().map(|model| {
            let mut holds = vec![false; self.problem.axioms.len()];
            model
                .iter()
                .filter(|literal| literal.index() < self.problem.axioms.len())
                .for_each(|l| holds[l.index()] = l.is_positive());
            self.problem.world(|axiom| holds[axiom as usize])
        }))
    }

    /// After [`Self::solve`] found no world under the assumptions: those of them that suffice for that.
    ///
    /// varisat 0.2.2 leaves marks on variables that it later recycles, which can cut a core short. So its core is checked.
    pub fn core(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Stopped> {
        let claimed: FxHashSet<_> = self
            .solver
            .failed_core()
            .unwrap_or(assumptions)
            .iter()
            .copied()
            .collect();
        let core: Vec<_> = assumptions
            .iter()
            .copied()
            .filter(|literal| claimed.contains(literal))
            .collect();
        let is_core = core.len() == assumptions.len() || self.solve(&core)?.is_none();
        Ok(if is_core { core } else { assumptions.to_vec() })
    }

    /// Drops assumptions from a core for as long as no world appears. If stopped, the core is still one.
    pub fn minimise(&mut self, core: &mut Vec<Lit>) -> Result<(), Stopped> {
        let mut needed = 0;
        while needed < core.len() {
            let trial = [&core[..needed], &core[needed + 1..]].concat();
            if self.solve(&trial)?.is_some() {
                needed += 1;
            } else {
                *core = self.core(&trial)?;
            }
        }
        Ok(())
    }
}
