//! The possible worlds of a problem, in a SAT solver.

use std::collections::BTreeMap;

use dashu_base::UnsignedAbs;
use dashu_int::{IBig, UBig};

use super::{Linear, Problem, World};
use crate::kb::number::common_denominator;
use crate::kb::{Event, Ratio};
use crate::monitor::{Monitor, Stopped};
use crate::sat::maxsat::MaxSat;
use crate::sat::{Lit, SatSolver};

/// The sum of the weights of the features that hold.
pub fn score(weights: &[IBig], world: &World) -> IBig {
    world.ones().map(|feature| &weights[feature]).sum()
}

pub struct Sat<'a> {
    pub solver: SatSolver<'a>,
    problem: &'a Problem,
    /// The literal of each feature.
    pub features: Vec<Lit>,
}

impl<'a> Sat<'a> {
    pub fn new(problem: &'a Problem, monitor: &'a Monitor) -> Self {
        let mut solver = SatSolver::new(monitor);
        let atoms = solver.add_horn(&problem.horn);
        let atom = |number: u32| atoms[number as usize];
        solver.add(&[!atom(problem.contradiction())]);

        for failure in &problem.failures {
            let mut choices = vec![atom(failure.axiom)];
            for &(witness, goal) in &failure.ways {
                choices.push(match witness {
                    Some(witness) => solver.all(&[atom(witness), !atom(goal)]),
                    None => !atom(goal),
                });
            }
            solver.add(&choices);
        }

        let features = atoms[..problem.axioms.len()].to_vec();
        let mut sat = Self {
            solver,
            problem,
            features,
        };
        for event in &problem.compounds {
            let literal = sat.event(event);
            sat.features.push(literal);
        }
        sat
    }

    fn event(&mut self, event: &Event<u32>) -> Lit {
        match event {
            Event::Axiom(axiom) => self.features[*axiom as usize],
            Event::Not(event) => !self.event(event),
            Event::And(events) => {
                let literals: Vec<_> = events.iter().map(|event| self.event(event)).collect();
                self.solver.all(&literals)
            }
            Event::Or(events) => {
                let literals: Vec<_> = events.iter().map(|event| !self.event(event)).collect();
                !self.solver.all(&literals)
            }
        }
    }

    pub fn add(&mut self, clause: &[Lit]) {
        self.solver.add(clause);
    }

    /// A possible world in which the assumptions hold.
    pub fn solve(&mut self, assumptions: &[Lit]) -> Result<Option<World>, Stopped> {
        Ok(self.solver.solve(assumptions)?.then(|| self.latest_world()))
    }

    /// Those of the assumptions that suffice for there to be no world.
    pub fn core(&mut self, assumptions: &[Lit]) -> Result<Vec<Lit>, Stopped> {
        self.solver.core(assumptions)
    }

    /// Drops assumptions from a core for as long as no world appears.
    pub fn minimise(&mut self, core: &mut Vec<Lit>) -> Result<(), Stopped> {
        self.solver.minimise(core)
    }

    fn latest_world(&self) -> World {
        self.problem
            .world(|axiom| self.solver.holds(self.features[axiom as usize]))
    }

    /// A literal that implies `linear > bound`, or `linear ≥ bound` unless `is_strict`.
    pub fn exceeds(&mut self, linear: &Linear, bound: &Ratio, is_strict: bool) -> Lit {
        let coefficients = linear.iter().map(|(_, coefficient)| coefficient);
        let (mut scaled, _) = common_denominator(coefficients.chain([bound]));
        let bound = scaled.pop().unwrap_or_default();

        let mut weights = BTreeMap::<_, IBig>::new();
        for ((feature, _), weight) in linear.iter().zip(scaled) {
            *weights.entry(*feature).or_default() += weight;
        }
        let (terms, least) = self.favoured(weights.iter().map(|(at, weight)| (*at, weight)));
        self.solver
            .at_least(terms, bound - least + u8::from(is_strict))
    }

    /// Exact pricing: a world that scores above the threshold, or the proof that there is none.
    pub fn world_above(
        mut self,
        weights: &[IBig],
        threshold: &IBig,
    ) -> Result<Option<World>, Stopped> {
        let (terms, least) = self.favoured(weights.iter().enumerate());
        let most = least + terms.iter().map(|(_, weight)| weight).sum::<UBig>();
        // A world that loses so much of the favoured literals' weight is down to the threshold.
        let limit = UBig::try_from(most - threshold).unwrap_or_default();

        let mut search = MaxSat::new(terms);
        while search.next_solution(&mut self.solver, &limit)? {
            let world = self.latest_world();
            if score(weights, &world) > *threshold {
                return Ok(Some(world));
            }
        }
        Ok(None)
    }

    /// The literals that the weights favour, each with a positive weight; and the least sum.
    fn favoured<'w>(
        &self,
        weights: impl Iterator<Item = (usize, &'w IBig)>,
    ) -> (Vec<(Lit, UBig)>, IBig) {
        let mut terms = Vec::new();
        let mut least = IBig::ZERO;
        for (feature, weight) in weights.filter(|(_, weight)| !weight.is_zero()) {
            let is_negative = *weight < IBig::ZERO;
            terms.push((self.features[feature] ^ is_negative, weight.unsigned_abs()));
            if is_negative {
                least += weight;
            }
        }
        (terms, least)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kb::AxiomId;
    use crate::sat::Propagator;
    use crate::sat::horn::{Clause, Horn};
    use crate::worlds::Needs;

    const AXIOMS: u32 = 9;

    fn random_problem(random: &mut fastrand::Rng) -> Problem {
        let clause = |_| {
            let head = random.u32(..=AXIOMS);
            Clause::new(head, (0..random.u8(1..4)).map(|_| random.u32(..AXIOMS)))
        };
        let horn = Horn {
            atom_count: AXIOMS as usize + 1,
            clauses: (0..20).map(clause).collect(),
        };
        let not = |axiom| Event::Not(Box::new(Event::Axiom(axiom)));
        Problem {
            axioms: (0..AXIOMS).map(|id| (AxiomId(id), Needs::BOTH)).collect(),
            horn,
            compounds: vec![not(0), not(1), Event::Or(vec![not(2), Event::Axiom(3)])],
            ..Problem::default()
        }
    }

    fn worlds(problem: &Problem) -> impl Iterator<Item = World> {
        (0..1u32 << AXIOMS).filter_map(|bits| {
            let given = (0..AXIOMS).filter(|axiom| bits >> axiom & 1 == 1);
            let closure = Propagator::new(&problem.horn, given);
            (!closure.holds(AXIOMS)).then(|| problem.world(|axiom| closure.holds(axiom)))
        })
    }

    #[test]
    fn maxsat_and_the_adder_both_find_the_best_score_and_nothing_above_it() {
        let mut random = fastrand::Rng::with_seed(3);
        let monitor = Monitor::default();
        for _ in 0..400 {
            let problem = random_problem(&mut random);
            let features = 0..problem.feature_count();
            let weights: Vec<IBig> = features.map(|_| random.i32(-20..30).into()).collect();
            let linear = weights
                .iter()
                .cloned()
                .map(Ratio::from)
                .enumerate()
                .collect();
            let best = worlds(&problem)
                .map(|world| score(&weights, &world))
                .max()
                .unwrap();

            for (threshold, wanted) in [(&best - 1u8, Some(&best)), (best.clone(), None)] {
                let by_cores = Sat::new(&problem, &monitor).world_above(&weights, &threshold);
                let mut sat = Sat::new(&problem, &monitor);
                let exceeds = sat.exceeds(&linear, &threshold.into(), true);
                for found in [by_cores.unwrap(), sat.solve(&[exceeds]).unwrap()] {
                    assert_eq!(found.map(|world| score(&weights, &world)).as_ref(), wanted);
                }
            }
        }
    }
}
