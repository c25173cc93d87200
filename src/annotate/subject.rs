//! Works out the rows about one subject, the strongest first, so that each hands on what it can to
//! those that it implies.
//!
//! Bounds only grow along the way: an upper bound of 1 needs no second proof, and an equal lower
//! bound makes the weaker row redundant.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::candidates::{Candidate, Candidates};
use super::redundancy::handed_down;
use super::rows::Selection;
use crate::bounds::{End, Side, Solver, between};
use crate::el::{Body, Consequence};
use crate::findings::{Row, RowOrder, Status};
use crate::kb::{AxiomId, Entity, Event, Kb, Name, Ratio, Shape, Sort, Triple};
use crate::shortcuts::Shortcut;
use crate::worlds::Slicer;

pub struct Subject {
    /// None for a stated axiom that is no triple.
    pub entity: Option<Entity>,
    /// False for one that is anonymous or built in.
    pub has_inferred_rows: bool,
    pub stated: Vec<AxiomId>,
}

/// The lower and the upper end of some triples, as far as they are known.
pub type KnownEnds = Vec<(Triple, [Option<End>; 2])>;

/// What one attempt at a subject gave.
pub struct Attempt {
    /// All but those that another of them makes redundant.
    pub rows: Vec<Row>,
    pub is_finished: bool,
    /// Whether time ran out before its inferred rows were even listed.
    pub is_cut_short: bool,
    /// For the next attempt, also where they gave no row.
    pub ends: KnownEnds,
}

pub struct Annotator<'a> {
    pub kb: &'a Kb,
    pub selection: Selection,
    pub order: &'a RowOrder,
}

/// One thread's means.
pub struct Worker<'a> {
    pub solver: &'a Solver<'a>,
    pub slicer: &'a mut Slicer,
    /// The work that each end may take.
    pub ration: Option<i64>,
    /// Whether a limit has left some end unfinished.
    pub was_stopped: bool,
}

/// What is known of a candidate.
#[derive(Clone, Default)]
struct Progress {
    lower: Option<End>,
    upper: Option<End>,
    /// Of the stronger rows, one with the greatest lower bound.
    cover: Option<Cover>,
    /// Whether a stronger row has an upper bound of 1.
    is_unbounded: bool,
    /// Whether the same row of a superclass has.
    is_unbounded_above: bool,
    is_redundant: bool,
}

#[derive(Clone, Copy)]
struct Cover {
    place: u32,
    /// Near enough to spare most exact comparisons.
    lower: f64,
    status: Status,
}

impl Cover {
    fn is_better(self, lower: &End, other: Self, progress: &[Progress]) -> bool {
        if (self.lower - other.lower).abs() > 1e-9 {
            return self.lower > other.lower;
        }
        let its = progress[other.place as usize]
            .lower
            .as_ref()
            .map_or(&lower.value, |its| &its.value);
        if *its == lower.value {
            self.status > other.status
        } else {
            lower.value > *its
        }
    }
}

impl Worker<'_> {
    fn end(&mut self, find: impl FnOnce(&Solver, &mut Slicer) -> End) -> End {
        self.solver.monitor.refuel(self.ration.unwrap_or(i64::MAX));
        let end = find(self.solver, self.slicer);
        self.was_stopped |= end.is_unfinished;
        end
    }

    fn of_stated(&mut self, axiom: AxiomId, side: Side) -> End {
        let event = Event::Axiom(axiom);
        self.end(|solver, slicer| solver.end(slicer, solver.theory.view(), &event, side))
    }

    /// `at_least` is the lower bound of a stronger row, or 0.
    fn lower(&mut self, candidate: &Candidate, at_least: &Ratio) -> End {
        let consequence = &candidate.consequence;
        match candidate.stated {
            Some(axiom) => self.of_stated(axiom, Side::Lower),
            None => {
                self.end(|solver, slicer| solver.lower_of_triple(slicer, consequence, at_least))
            }
        }
    }

    fn upper(&mut self, candidate: &Candidate) -> End {
        match candidate.stated {
            Some(axiom) => self.of_stated(axiom, Side::Upper),
            None => {
                self.end(|solver, slicer| solver.upper_of_triple(slicer, &candidate.consequence))
            }
        }
    }

    /// A lower bound of 0 gives a row only if it is unfinished, and so may yet be above 0.
    fn may_be_positive(&self, lower: &End) -> bool {
        !lower.value.is_zero() || lower.status == Status::Outer && !self.solver.is_conditional
    }
}

impl Annotator<'_> {
    /// `inherited` are rows of the classes that are certainly above the subject.
    pub fn attempt(
        &self,
        subject: &Subject,
        known: KnownEnds,
        inherited: &[Row],
        mut worker: Worker,
    ) -> Attempt {
        let solver = worker.solver;
        let Some(entity) = subject.entity else {
            return stated_rows(&subject.stated, worker);
        };

        // This late, there is time for the stated rows alone.
        let is_cut_short = subject.has_inferred_rows && solver.monitor.is_overdue();
        let infers = subject.has_inferred_rows && !is_cut_short;
        let candidates = self.candidates(entity, &subject.stated, infers, &mut worker);

        let mut progress = vec![Progress::default(); candidates.all.len()];
        for (triple, [lower, upper]) in known {
            if let Some(place) = candidates.place(triple) {
                progress[place].lower = lower;
                progress[place].upper = upper;
            }
        }
        // Where a status can be other than exact, it must not hang on which rows came first.
        if solver.is_all_exact() {
            let is_unbounded =
                |row: &&Row| row.bounds.upper.0.is_one() && !row.bounds.is_unfinished;
            let unbounded = inherited.iter().filter(is_unbounded);
            for place in unbounded.filter_map(|row| candidates.place(handed_down(row, entity)?)) {
                progress[place].is_unbounded_above = true;
            }
        }
        self.work_out(&candidates, &mut progress, &mut worker);

        let mut attempt = Attempt {
            rows: Vec::new(),
            is_finished: !worker.was_stopped && !is_cut_short,
            is_cut_short,
            ends: Vec::new(),
        };
        // What took no work is not worth its memory.
        let keeps_ends = !attempt.is_finished && worker.ration != Some(0);
        for (candidate, found) in candidates.all.into_iter().zip(progress) {
            let triple = candidate.consequence.triple;
            if keeps_ends {
                let ends = [&found.lower, &found.upper]
                    .map(|end| end.clone().filter(|end| end.status != Status::Outer));
                attempt.ends.push((triple, ends));
            }
            if let (Some(lower), Some(upper)) = (found.lower, found.upper)
                && !found.is_redundant
            {
                attempt.rows.push(Row {
                    triple: Some(triple),
                    stated: candidate.stated,
                    estimate: None,
                    bounds: between(lower, upper),
                });
            }
        }
        attempt
    }

    fn candidates(
        &self,
        subject: Entity,
        stated: &[AxiomId],
        infers: bool,
        worker: &mut Worker,
    ) -> Candidates {
        let solver = worker.solver;
        let theory = worker.solver.theory;
        let triples = stated
            .iter()
            .filter_map(|&axiom| Some((self.kb.axiom(axiom).triple()?, axiom)));
        let mut others: Vec<_> = triples
            .map(|(triple, axiom)| Candidate::underived(triple, Some(axiom)))
            .collect();
        let is_wanted = |axiom| !solver.is_skipped(axiom);
        let Some(entailed) = infers.then(|| theory.given_an_instance(subject)).flatten() else {
            return Candidates::new(others, std::iter::empty(), is_wanted);
        };
        let with_classes = if let Entity::Class(_) = subject {
            self.selection.subclass
        } else {
            self.selection.types
        };
        let derived = theory.consequences(subject, with_classes, self.selection.relations);
        if let Entity::Class(class) = subject
            && theory.may_be_empty(subject)
        {
            others.extend(self.vacuous(class, &derived, worker));
        }
        let is_entailed =
            |body: &Body| entailed.len() > 1 && body.atoms().all(|atom| entailed.contains(&atom));
        let is_new = |consequence: &Consequence| {
            !self.kb.names.is_anonymous(consequence.triple.object)
                && !consequence.bodies.iter().any(is_entailed)
        };
        Candidates::new(others, derived.into_iter().filter(is_new), is_wanted)
    }

    /// Everything is true of a class that is empty, so its chance of being empty bounds every other
    /// axiom about it.
    fn vacuous(&self, class: Name, derived: &[Consequence], worker: &mut Worker) -> Vec<Candidate> {
        let names = &self.kb.names;
        let selection = self.selection;
        let about = |shape, object| {
            Candidate::underived(
                Triple {
                    subject: class,
                    shape,
                    object,
                },
                None,
            )
        };
        let is_empty = about(Shape::SubClassOf, Name::NOTHING);
        let all_are_redundant = |worker: &mut Worker| {
            !selection.redundant && selection.subclass && worker.upper(&is_empty).value.is_one()
        };
        let has_more =
            !worker.lower(&is_empty, &Ratio::ZERO).value.is_zero() && !all_are_redundant(worker);
        let mut candidates: Vec<_> = selection.subclass.then_some(is_empty).into_iter().collect();
        if has_more {
            let relations = names
                .signature(Sort::Property)
                .filter(|_| selection.relations)
                .map(Shape::SubClassOfSome);
            let is_certain = worker.solver.theory.certainty(Entity::Class(class));
            let is_new = |triple| {
                !is_certain(triple) && derived.binary_search_by_key(&triple, |c| c.triple).is_err()
            };
            for shape in relations.chain(selection.subclass.then_some(Shape::SubClassOf)) {
                let all = names
                    .signature(Sort::Class)
                    .map(|object| about(shape, object));
                candidates.extend(all.filter(|candidate| is_new(candidate.consequence.triple)));
            }
        }
        candidates
    }

    /// Gives each candidate its lower end, and its upper end if it gets a row.
    fn work_out(&self, candidates: &Candidates, progress: &mut [Progress], worker: &mut Worker) {
        let theory = worker.solver.theory;
        let plain = worker.solver.finished(Ratio::ONE, None);
        let shares = worker.solver.monitor.takes(Shortcut::SharedRows);
        // Along the hierarchy of properties, and above a single link, many candidates have just the
        // same derivations.
        let mut by_bodies =
            FxHashMap::<&[Body], usize>::with_capacity_and_hasher(progress.len(), FxBuildHasher);
        for place in candidates.strongest_first(theory, self.order) {
            let candidate = &candidates.all[place];
            let twin = (shares && candidate.stated.is_none()).then(|| {
                *by_bodies
                    .entry(&candidate.consequence.bodies)
                    .or_insert(place)
            });
            let known = progress[place]
                .lower
                .take()
                .or_else(|| progress[twin?].lower.clone());
            let stronger = progress[place]
                .cover
                .filter(|_| shares && worker.solver.is_all_exact());
            let stronger = stronger.and_then(|cover| progress[cover.place as usize].lower.as_ref());
            let zero = Ratio::ZERO;
            let at_least = stronger.map_or(&zero, |lower| &lower.value);
            let lower = known.unwrap_or_else(|| worker.lower(candidate, at_least));
            if candidate.stated.is_none() && !worker.may_be_positive(&lower) {
                (progress[place].lower, progress[place].upper) = (Some(lower), None);
                continue;
            }
            let Progress {
                cover,
                is_unbounded: was_unbounded,
                is_unbounded_above,
                ..
            } = progress[place];
            let known = progress[place].upper.take().or_else(|| {
                (shares && (was_unbounded || is_unbounded_above)).then(|| plain.clone())
            });
            let upper = known.unwrap_or_else(|| worker.upper(candidate));
            let status = lower.status.max(upper.status);
            let is_open_above = upper.value.is_one();
            let is_unbounded =
                is_open_above && upper.status == plain.status && !upper.is_unfinished;
            let is_covered = cover.is_some_and(|cover| {
                status <= cover.status
                    && progress[cover.place as usize]
                        .lower
                        .as_ref()
                        .is_some_and(|its| its.value == lower.value)
            });
            // The row that covers this one has reached all that this one would.
            if !is_covered || is_unbounded && !was_unbounded {
                let own = Cover {
                    place: place as u32,
                    lower: lower.value.to_f64_fast(),
                    status,
                };
                candidates.weaker(place, theory, |weaker| {
                    if !is_covered
                        && progress[weaker]
                            .cover
                            .is_none_or(|best| own.is_better(&lower, best, progress))
                    {
                        progress[weaker].cover = Some(own);
                    }
                    progress[weaker].is_unbounded |= is_unbounded;
                });
            }
            let own = &mut progress[place];
            own.is_redundant = is_covered
                && is_open_above
                && candidate.stated.is_none()
                && !self.selection.redundant;
            (own.lower, own.upper) = (Some(lower), Some(upper));
        }
    }
}

/// For axioms that are no triples.
fn stated_rows(axioms: &[AxiomId], worker: Worker) -> Attempt {
    let solver = worker.solver;
    let mut rows = Vec::new();
    for &axiom in axioms.iter().filter(|&&axiom| !solver.is_skipped(axiom)) {
        solver.monitor.refuel(worker.ration.unwrap_or(i64::MAX));
        rows.push(Row {
            triple: None,
            stated: Some(axiom),
            estimate: None,
            bounds: solver.bounds(worker.slicer, &Event::Axiom(axiom)),
        });
    }
    Attempt {
        is_finished: !rows.iter().any(|row| row.bounds.is_unfinished),
        rows,
        is_cut_short: false,
        ends: Vec::new(),
    }
}
