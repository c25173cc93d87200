//! Questions that no closed form answers: compiles the parts that they touch, and optimises over those.

use rustc_hash::FxHashMap;

use super::columns::{Columns, Optimum, is_large};
use super::presolve::{Presolved, presolve};
use super::{End, Method, Solver, between, bisection};
use crate::el::{Interest, View};
use crate::findings::{Bounds, Status};
use crate::kb::{Event, Ratio, Triple};
use crate::monitor::{Counter, Stopped, lock};
use crate::sat::Sat;
use crate::worlds::greedy::Greedy;
use crate::worlds::{
    Distribution, Inequality, Linear, Needs, PartId, Problem, Scope, Slicer, World, couple,
};

/// The clauses and rows that remembered problems may hold in all.
const REMEMBERED: usize = 2_000_000;

/// The optima found so far: many queries come to the same problem.
#[derive(Default)]
pub struct Answers {
    known: FxHashMap<(Problem, Linear), Ratio>,
    size: usize,
}

/// Both sides of one end of a bound.
pub struct ProvedEnd {
    pub end: End,
    /// No distribution goes past the value.
    pub inequality: Inequality,
    /// This one, over the parts that the question touches, reaches it.
    pub distribution: Distribution,
    pub parts: Vec<PartId>,
}

/// An upper bound is minus the least expected value of minus the event.
fn sign(is_upper: bool) -> Ratio {
    if is_upper { Ratio::NEG_ONE } else { Ratio::ONE }
}

impl Solver<'_> {
    pub(super) fn compile(&self, slicer: &mut Slicer, view: View, scope: &Scope) -> Problem {
        let problem = Problem::compile(slicer, view, scope, &self.constraints, |_| false);
        if self.method == Method::Auto && !is_large(&problem) {
            problem.simplified()
        } else {
            problem
        }
    }

    /// `wanted` is the value that the question wants its events to have, or None if it may want either.
    fn pose(
        &self,
        slicer: &mut Slicer,
        view: View,
        events: &[&Event],
        wanted: Option<bool>,
    ) -> Result<(Scope, Problem), Stopped> {
        self.monitor.spend(100_000)?;
        let mut asked = Vec::new();
        for event in events {
            event.visit(wanted.unwrap_or(true), &mut |axiom, value| {
                asked.push((axiom, wanted.map_or(Needs::BOTH, |_| Needs::only(value))))
            });
        }
        let scope = Scope::of_question(slicer, view, &self.parts, &asked);
        // A part whose own satisfiability is open will not be any easier with a question added.
        if self.is_undecided
            && scope
                .parts
                .iter()
                .any(|&part| self.distribution(part).is_none())
        {
            return Err(Stopped);
        }
        let problem = self.compile(slicer, view, &scope);
        Ok((scope, problem))
    }

    /// The worlds that showed the scope's parts to be satisfiable, extended to the question.
    fn seeds(&self, scope: &Scope, problem: &Problem) -> Result<Vec<World>, Stopped> {
        if self.method != Method::Auto || is_large(problem) {
            return Ok(Vec::new());
        }
        let distributions: Vec<_> = scope
            .parts
            .iter()
            .filter_map(|&part| self.distribution(part))
            .collect();
        let (mut greedy, mut sat, mut seeds) = (Greedy::new(problem), None, Vec::new());
        for share in couple(&distributions) {
            let [holding, failing] = [&share.holding, &share.failing].map(|axioms| {
                axioms
                    .iter()
                    .filter_map(|axiom| scope.axioms.get_index_of(axiom))
            });
            seeds.extend(match &mut greedy {
                Some(greedy) => greedy.least_world(holding.map(|axiom| axiom as u32)),
                None => {
                    let sat = sat.get_or_insert_with(|| Sat::new(problem, self.monitor));
                    sat.solve(
                        &holding
                            .map(|axiom| sat.features[axiom])
                            .chain(failing.map(|axiom| !sat.features[axiom]))
                            .collect::<Vec<_>>(),
                    )?
                }
            });
        }
        Ok(seeds)
    }

    /// Runs `work` on the master of a satisfiable problem.
    fn with_columns<T>(
        &self,
        mut problem: Problem,
        seeds: Vec<World>,
        work: impl FnOnce(&mut Columns) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let is_auto = self.method == Method::Auto;
        let presolved = if is_auto {
            presolve(&mut problem, &seeds, self.monitor)?
        } else {
            Presolved::default()
        };
        work(
            &mut Columns::new(&problem, &presolved.hard, seeds, is_auto, self.monitor)?
                .ok_or(Stopped)?,
        )
    }

    /// The least expected value of the objective; from memory, if another query came to the same problem.
    pub(super) fn minimum(
        &self,
        problem: Problem,
        objective: Linear,
        scope: Option<&Scope>,
    ) -> Result<Ratio, Stopped> {
        let key = (problem, objective);
        if let Some(known) = lock(&self.memory.answers).known.get(&key).cloned() {
            self.monitor.count(Counter::SharedAnswers, 1);
            return Ok(known);
        }
        let (problem, objective) = &key;
        let seeds = scope.map_or(Ok(Vec::new()), |scope| self.seeds(scope, problem))?;
        let value = self
            .with_columns(problem.clone(), seeds, |columns| {
                columns.minimise(objective)
            })?
            .value;
        let mut answers = lock(&self.memory.answers);
        answers.size += problem.horn.clauses.len() + 8 * problem.rows.len();
        if self.method == Method::Auto && answers.size <= REMEMBERED {
            answers.known.insert(key, value.clone());
        }
        Ok(value)
    }

    pub(super) fn general_end(
        &self,
        slicer: &mut Slicer,
        view: View,
        event: &Event,
        is_upper: bool,
    ) -> Result<End, Stopped> {
        let (scope, mut problem) = self.pose(slicer, view, &[event], Some(is_upper))?;
        let (feature, status) = (
            problem.feature(event),
            self.status(scope.parts.iter().copied()),
        );
        if let Method::Bisection(precision) = self.method {
            let (least, is_exact) =
                bisection::least(&problem, feature, is_upper, precision, self.monitor)?;
            return Ok(End {
                value: if is_upper { Ratio::ONE - least } else { least },
                status: if is_exact { status } else { Status::Outer },
            });
        }
        Ok(End {
            value: self.minimum(problem, vec![(feature, sign(is_upper))], Some(&scope))?
                * sign(is_upper),
            status,
        })
    }

    /// Bounds on `P(event | given)`; None if the condition cannot have positive probability.
    pub fn conditional(&self, slicer: &mut Slicer, event: &Event, given: &Event) -> Option<Bounds> {
        let outer = |Stopped| {
            Some(between(
                self.unfinished(Ratio::ZERO),
                self.unfinished(Ratio::ONE),
            ))
        };
        self.ratio_bounds(slicer, event, given)
            .unwrap_or_else(outer)
    }

    /// Dinkelbach's method: `P(both) / P(given)` is least at the `t` where `P(both) − t · P(given)` is least at 0.
    fn ratio_bounds(
        &self,
        slicer: &mut Slicer,
        event: &Event,
        given: &Event,
    ) -> Result<Option<Bounds>, Stopped> {
        let (scope, mut problem) = self.pose(slicer, self.theory.view(), &[event, given], None)?;
        let [both, given] = [&Event::And(vec![event.clone(), given.clone()]), given]
            .map(|event| problem.feature(event));
        let (seeds, status) = (
            self.seeds(&scope, &problem)?,
            self.status(scope.parts.iter().copied()),
        );
        let ratio = |optimum: &Optimum| {
            optimum.expected(&vec![(both, Ratio::ONE)])
                / optimum.expected(&vec![(given, Ratio::ONE)])
        };
        self.with_columns(problem, seeds, |columns| {
            let likeliest = columns.minimise(&vec![(given, Ratio::NEG_ONE)])?;
            if likeliest.value.is_zero() {
                return Ok(None);
            }
            let mut end = |is_upper: bool| {
                let mut value = ratio(&likeliest);
                while value != u8::from(is_upper).into() {
                    let optimum = columns.minimise(&vec![
                        (both, sign(is_upper)),
                        (given, -sign(is_upper) * &value),
                    ])?;
                    if optimum.value.is_zero() {
                        break;
                    }
                    value = ratio(&optimum);
                }
                Ok(End { value, status })
            };
            Ok(Some(between(end(false)?, end(true)?)))
        })
    }

    /// One end with both sides of its proof. Presolving would hide multipliers, so there is none.
    pub fn prove(
        &self,
        slicer: &mut Slicer,
        event: &Event,
        is_upper: bool,
        is_two_sided: bool,
    ) -> Result<ProvedEnd, Stopped> {
        self.prove_in(slicer, self.theory.view(), event, is_upper, is_two_sided)
    }

    /// The same for an axiom over names, which stands in the proof as [`Theory::probe_axiom`](crate::el::Theory::probe_axiom).
    pub fn prove_triple(
        &self,
        slicer: &mut Slicer,
        triple: Triple,
        is_upper: bool,
    ) -> Result<ProvedEnd, Stopped> {
        let theory = self.theory;
        let consequence = theory.consequence(triple);
        let probe = if is_upper {
            theory.assume(triple, Interest::Everywhere, self.monitor)?
        } else {
            theory.ask(&consequence)
        };
        self.prove_in(
            slicer,
            View {
                theory,
                probe: &probe,
            },
            &Event::Axiom(theory.probe_axiom()),
            is_upper,
            false,
        )
    }

    fn prove_in(
        &self,
        slicer: &mut Slicer,
        view: View,
        event: &Event,
        is_upper: bool,
        is_two_sided: bool,
    ) -> Result<ProvedEnd, Stopped> {
        let (scope, mut problem) =
            self.pose(slicer, view, &[event], (!is_two_sided).then_some(is_upper))?;
        let objective = vec![(problem.feature(event), sign(is_upper))];
        let seeds = self.seeds(&scope, &problem)?;
        let optimum = Columns::new(&problem, &[], seeds, true, self.monitor)?
            .ok_or(Stopped)?
            .minimise(&objective)?;
        let distribution = optimum.distribution(&problem);
        let inequality = Inequality {
            objective: Some((sign(is_upper), event.clone())),
            ..optimum.inequality
        };
        let end = End {
            value: optimum.value * sign(is_upper),
            status: self.status(scope.parts.iter().copied()),
        };
        Ok(ProvedEnd {
            end,
            inequality,
            distribution,
            parts: scope.parts.into_iter().collect(),
        })
    }
}
