//! The definition, taken literally: every world is tested by classification, and another LP solver
//! weighs them.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::el::is_possible;
use crate::kb::{AxiomId, Constraint, Event, Kb, Ratio};

pub const TOLERANCE: f64 = 1e-6;

pub fn float(value: &Ratio) -> f64 {
    value.to_f64().value()
}

/// The possible worlds over the uncertain axioms and those of some events.
pub struct Worlds(Vec<Vec<AxiomId>>);

/// Optimises over weights that are at least 0.
struct Program(Problem, Vec<microlp::Variable>);

impl Program {
    fn new(direction: OptimizationDirection, costs: impl Iterator<Item = f64>) -> Self {
        let mut problem = Problem::new(direction);
        let weights = costs
            .map(|cost| problem.add_var(cost, (0.0, f64::INFINITY)))
            .collect();
        Self(problem, weights)
    }

    fn require(
        &mut self,
        coefficients: impl Iterator<Item = f64>,
        relation: ComparisonOp,
        bound: f64,
    ) {
        self.0.add_constraint(
            self.1.iter().copied().zip(coefficients).collect::<Vec<_>>(),
            relation,
            bound,
        );
    }

    fn optimum(&self) -> Option<f64> {
        self.0
            .solve()
            .ok()
            .map(|outcome| outcome.into_solution().unwrap().objective())
    }
}

impl Worlds {
    pub fn new(kb: &Kb, events: &[&Event]) -> Self {
        Self::under(kb, &kb.cbox().collect::<Vec<_>>(), events)
    }

    pub fn under(kb: &Kb, cbox: &[AxiomId], events: &[&Event]) -> Self {
        Self::without(kb, cbox, &[], events)
    }

    /// Those in which the `forbidden` axioms are all false.
    pub fn without(kb: &Kb, cbox: &[AxiomId], forbidden: &[AxiomId], events: &[&Event]) -> Self {
        let mut axioms: Vec<_> = kb.uncertain().collect();
        events
            .iter()
            .for_each(|event| event.visit(true, &mut |axiom, _| axioms.push(axiom)));
        axioms.sort_unstable();
        axioms.dedup();
        let world = |bits: usize| {
            let with = |value| {
                (0..axioms.len())
                    .filter(|at| bits >> at & 1 == value)
                    .map(|at| axioms[at])
                    .collect::<Vec<_>>()
            };
            is_possible(
                kb,
                &[cbox, &with(1)].concat(),
                &[forbidden, &with(0)].concat(),
            )
            .then(|| with(1))
        };
        Self((0..1 << axioms.len()).filter_map(world).collect())
    }

    /// These worlds, each split by the truth of one more axiom.
    pub fn with(&self, kb: &Kb, axiom: AxiomId) -> Self {
        let mut worlds = Vec::new();
        for world in &self.0 {
            let holding: Vec<_> = kb.cbox().chain(world.iter().copied()).collect();
            let failing: Vec<_> = kb
                .uncertain()
                .filter(|other| !world.contains(other))
                .collect();
            let can_fail = is_possible(kb, &holding, &[&failing[..], &[axiom]].concat());
            if can_fail {
                worlds.push(world.clone());
            }
            if !can_fail || is_possible(kb, &[&holding[..], &[axiom]].concat(), &failing) {
                worlds.push([&world[..], &[axiom]].concat());
            }
        }
        Self(worlds)
    }

    fn indicator(&self, event: &Event) -> impl Iterator<Item = f64> {
        self.0.iter().map(|world| {
            u8::from(event.is(true, &|axiom, value| world.contains(&axiom) == value)).into()
        })
    }

    fn activity(&self, constraint: &Constraint) -> Vec<f64> {
        let mut sums = vec![0.0; self.0.len()];
        for (coefficient, event) in &constraint.terms {
            sums.iter_mut()
                .zip(self.indicator(event))
                .for_each(|(sum, holds)| *sum += float(coefficient) * holds);
        }
        sums
    }

    /// Each end of a constraint, as a sum that must be at least 0.
    fn margins(&self, constraint: &Constraint) -> Vec<Vec<f64>> {
        let ends = [(&constraint.lower, 1.0), (&constraint.upper, -1.0)].into_iter();
        let margin = |end: &Ratio, sign: f64| {
            self.activity(constraint)
                .iter()
                .map(|sum| sign * (sum - float(end)))
                .collect()
        };
        ends.filter_map(|(end, sign)| Some(margin(end.as_ref()?, sign)))
            .collect()
    }

    /// The least total widening that makes the constraints satisfiable; None if no world is
    /// possible.
    pub fn widening(&self, constraints: &[Constraint]) -> Option<f64> {
        let margins: Vec<_> = constraints
            .iter()
            .flat_map(|constraint| self.margins(constraint))
            .collect();
        let costs = self
            .0
            .iter()
            .map(|_| 0.0)
            .chain(margins.iter().map(|_| 1.0));
        let mut program = Program::new(OptimizationDirection::Minimize, costs);
        program.require(self.0.iter().map(|_| 1.0), ComparisonOp::Eq, 1.0);
        for (number, margin) in margins.iter().enumerate() {
            let widened = (0..margins.len()).map(|other| u8::from(other == number).into());
            program.require(margin.iter().copied().chain(widened), ComparisonOp::Ge, 0.0);
        }
        program.optimum().filter(|_| !self.0.is_empty())
    }

    pub fn satisfy(&self, constraints: &[Constraint]) -> bool {
        self.widening(constraints)
            .is_some_and(|widening| widening < TOLERANCE)
    }

    /// The bounds of `P(event | given)`, by the change of variables of Charnes and Cooper.
    pub fn bounds(
        &self,
        constraints: &[Constraint],
        event: &Event,
        given: Option<&Event>,
    ) -> Option<[f64; 2]> {
        let given = given.cloned().unwrap_or(Event::And(Vec::new()));
        let both = Event::And(vec![event.clone(), given.clone()]);
        let end = |direction| {
            let mut program = Program::new(direction, self.indicator(&both));
            program.require(self.indicator(&given), ComparisonOp::Eq, 1.0);
            for margin in constraints
                .iter()
                .flat_map(|constraint| self.margins(constraint))
            {
                program.require(
                    margin
                        .into_iter()
                        .map(|entry| if entry.abs() < 1e-12 { 0.0 } else { entry }),
                    ComparisonOp::Ge,
                    0.0,
                );
            }
            program.optimum()
        };
        Some([
            end(OptimizationDirection::Minimize)?,
            end(OptimizationDirection::Maximize)?,
        ])
    }
}
