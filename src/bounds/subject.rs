//! Works out the rows about one subject, the strongest first, so that each hands on what it can to those that it implies.
//!
//! A row implies those that go up the certain hierarchy from its property or its object, and emptiness implies all.
//! Bounds only grow along the way: an upper bound of 1 needs no second proof, and an equal lower bound makes the weaker
//! row redundant.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::sheet::{Entry, Selection, Sheet};
use super::{End, Solver, between};
use crate::el::{Body, Consequence};
use crate::findings::{Row, Status};
use crate::kb::{AxiomId, Entity, Event, Kb, Name, Shape, Sort, Triple};
use crate::worlds::Slicer;

pub struct Inference<'a> {
    kb: &'a Kb,
    selection: Selection,
    /// By name: its place in the order of IRIs.
    ranks: Vec<u32>,
}

/// One thread's means.
pub struct Worker<'a> {
    pub solver: &'a Solver<'a>,
    pub slicer: &'a mut Slicer,
    /// The work that each end may take.
    pub ration: Option<i64>,
}

/// An axiom that may get a row.
struct Candidate {
    consequence: Consequence,
    stated: Option<AxiomId>,
}

/// What is known of a candidate.
#[derive(Clone, Default)]
struct Progress {
    ends: [Option<End>; 2],
    /// Of the stronger rows, one with the greatest lower bound.
    cover: Option<u32>,
    /// Whether a stronger row has an upper bound of 1.
    is_unthreatened: bool,
    is_redundant: bool,
}

impl Worker<'_> {
    fn end(&mut self, Candidate { consequence, stated }: &Candidate, is_upper: bool) -> End {
        let Self { solver, slicer, ration } = self;
        solver.monitor.refuel(ration.unwrap_or(i64::MAX));
        match stated {
            Some(axiom) => solver.end(slicer, solver.theory.view(), &Event::Axiom(*axiom), is_upper),
            None if is_upper => solver.upper_of_triple(slicer, consequence),
            None => solver.lower_of_triple(slicer, consequence),
        }
    }

    /// A lower bound of 0 gives a row only if it is unfinished, and so may yet be above 0.
    fn may_be_positive(&self, lower: &End) -> bool {
        !lower.value.is_zero() || lower.status == Status::Outer && !self.solver.is_undecided
    }
}

fn is_emptiness(triple: Triple) -> bool {
    (triple.shape, triple.object) == (Shape::SubClassOf, Name::NOTHING)
}

fn underived(triple: Triple, stated: Option<AxiomId>) -> Candidate {
    Candidate { consequence: Consequence { triple, bodies: Default::default() }, stated }
}

impl<'a> Inference<'a> {
    /// `names` are all of them, in the order of their IRIs.
    pub fn new(kb: &'a Kb, selection: Selection, names: &[Name]) -> Self {
        let mut ranks = vec![0; names.len()];
        for (rank, name) in (0..).zip(names) {
            ranks[name.index()] = rank;
        }
        Self { kb, selection, ranks }
    }

    pub fn fill(&self, sheet: &mut Sheet, mut worker: Worker) {
        let solver = worker.solver;
        let Some(subject) = sheet.subject else { return fill_one(sheet, worker) };
        // This late, there is time for the stated rows alone.
        let is_cut_short = sheet.has_inferred_rows && solver.monitor.is_overdue();
        let candidates = self.candidates(subject, &sheet.stated, sheet.has_inferred_rows && !is_cut_short, &mut worker);
        let mut progress = vec![Progress::default(); candidates.len()];
        for (triple, ends) in sheet.ends.drain(..) {
            if let Some(place) = place_of(&candidates, triple) {
                progress[place].ends = ends.map(|end| end.filter(|end| end.status != Status::Outer));
            }
        }
        self.work_out(&candidates, &mut progress, &mut worker);
        (sheet.is_finished, sheet.is_cut_short) = (!solver.was_stopped() && !is_cut_short, is_cut_short);
        sheet.entries.clear();
        for (Candidate { consequence, stated }, Progress { ends, is_redundant, .. }) in
            candidates.into_iter().zip(progress)
        {
            let triple = Some(consequence.triple);
            if !sheet.is_finished && ends.iter().flatten().any(|end| end.status != Status::Outer) {
                sheet.ends.push((consequence.triple, ends.clone()));
            }
            if let [Some(lower), Some(upper)] = ends
                && (!is_redundant || matches!(subject, Entity::Class(_)))
            {
                let row = Row { triple, stated, estimate: None, bounds: between(lower, upper) };
                sheet.entries.push(Entry { row, is_redundant });
            }
        }
        sheet.entries.shrink_to_fit();
    }

    /// Sorted by triple.
    fn candidates(&self, subject: Entity, stated: &[AxiomId], infers: bool, worker: &mut Worker) -> Vec<Candidate> {
        let (solver, theory) = (worker.solver, worker.solver.theory);
        let stated = stated.iter().filter_map(|&axiom| Some(underived(self.kb.axiom(axiom).triple()?, Some(axiom))));
        let mut candidates: Vec<_> = stated.collect();
        if let Some(entailed) = infers.then(|| theory.given_an_instance(subject)).flatten() {
            let with_classes =
                if let Entity::Class(_) = subject { self.selection.subclass } else { self.selection.types };
            let derived = theory.consequences(subject, with_classes, self.selection.relations);
            if let Entity::Class(class) = subject
                && theory.may_be_empty(subject)
            {
                candidates.extend(self.vacuous(class, &derived, worker));
            }
            let is_entailed = |body: &Body| entailed.len() > 1 && body.atoms().all(|atom| entailed.contains(&atom));
            let is_new = |consequence: &Consequence| {
                !self.kb.names.is_anonymous(consequence.triple.object) && !consequence.bodies.iter().any(is_entailed)
            };
            candidates
                .extend(derived.into_iter().filter(is_new).map(|consequence| Candidate { consequence, stated: None }));
        }
        // Where a triple is both stated and derived, the stated one comes first and stays.
        candidates.sort_by_key(|candidate| candidate.consequence.triple);
        candidates.dedup_by_key(|candidate| candidate.consequence.triple);
        candidates.retain(|candidate| candidate.stated.is_none_or(|axiom| !solver.is_skipped(axiom)));
        candidates
    }

    /// Everything is true of a class that is empty, so its chance of being empty bounds every other axiom about it.
    fn vacuous(&self, class: Name, derived: &[Consequence], worker: &mut Worker) -> Vec<Candidate> {
        let (names, selection) = (&self.kb.names, self.selection);
        let about = |shape, object| underived(Triple { subject: class, shape, object }, None);
        let is_empty = about(Shape::SubClassOf, Name::NOTHING);
        let all_are_redundant = |worker: &mut Worker| {
            !selection.redundant && selection.subclass && worker.end(&is_empty, true).value.is_one()
        };
        let has_more = !worker.end(&is_empty, false).value.is_zero() && !all_are_redundant(worker);
        let mut candidates: Vec<_> = selection.subclass.then_some(is_empty).into_iter().collect();
        if has_more {
            let relations = names.signature(Sort::Property).filter(|_| selection.relations).map(Shape::SubClassOfSome);
            let is_certain = worker.solver.theory.certainty(Entity::Class(class));
            let is_new = |triple| !is_certain(triple) && derived.binary_search_by_key(&triple, |c| c.triple).is_err();
            for shape in relations.chain(selection.subclass.then_some(Shape::SubClassOf)) {
                let all = names.signature(Sort::Class).map(|object| about(shape, object));
                candidates.extend(all.filter(|candidate| is_new(candidate.consequence.triple)));
            }
        }
        candidates
    }

    /// A row has more above it than any that it implies, and as many as an equivalent one. Of those, a stated one comes
    /// first, and then the first by IRIs.
    fn strongest_first(&self, candidates: &[Candidate], solver: &Solver) -> Vec<usize> {
        let key = |(place, Candidate { consequence, stated }): (usize, &Candidate)| {
            let (triple, property) = (consequence.triple, consequence.triple.shape.property());
            let above = solver.theory.above(triple.right()).count()
                + property.map_or(0, |property| solver.theory.superproperties(property).count());
            let ranks = [property.unwrap_or(triple.object), triple.object].map(|name| self.ranks[name.index()]);
            (Reverse(if is_emptiness(triple) { u32::MAX } else { above as u32 }), stated.is_none(), ranks, place as u32)
        };
        let mut keys: Vec<_> = candidates.iter().enumerate().map(key).collect();
        keys.sort_unstable();
        keys.into_iter().map(|(.., place)| place as usize).collect()
    }

    /// Gives each candidate its lower end, and its upper end if it gets a row.
    fn work_out(&self, candidates: &[Candidate], progress: &mut [Progress], worker: &mut Worker) {
        let plain = worker.solver.status(std::iter::empty());
        // Along the hierarchy of properties, and above a single link, many candidates have just the same derivations.
        let mut by_bodies = FxHashMap::<&[Body], End>::default();
        for place in self.strongest_first(candidates, worker.solver) {
            let (candidate, [lower, upper]) = (&candidates[place], std::mem::take(&mut progress[place].ends));
            let lower = lower.unwrap_or_else(|| match candidate.stated {
                None => by_bodies
                    .entry(&candidate.consequence.bodies)
                    .or_insert_with(|| worker.end(candidate, false))
                    .clone(),
                Some(_) => worker.end(candidate, false),
            });
            if candidate.stated.is_none() && !worker.may_be_positive(&lower) {
                progress[place].ends[0] = Some(lower);
                continue;
            }
            let Progress { cover, is_unthreatened: was_unthreatened, .. } = progress[place];
            let upper = upper.unwrap_or_else(|| match was_unthreatened {
                true => End { value: 1u8.into(), status: plain },
                false => worker.end(candidate, true),
            });
            let is_unthreatened = upper.value.is_one() && upper.status == plain;
            let covers = |[its_lower, its_upper]: &[Option<End>; 2]| {
                its_lower.as_ref().zip(its_upper.as_ref()).is_some_and(|(its_lower, its_upper)| {
                    its_lower.value == lower.value
                        && lower.status.max(upper.status) <= its_lower.status.max(its_upper.status)
                })
            };
            let is_covered = cover.is_some_and(|cover| covers(&progress[cover as usize].ends));
            progress[place].is_redundant =
                is_covered && upper.value.is_one() && candidate.stated.is_none() && !self.selection.redundant;
            // The row that covers this one has reached all that this one would.
            if !is_covered || is_unthreatened && !was_unthreatened {
                for weaker in weaker_places(candidates, place, worker.solver) {
                    let best = progress[weaker].cover.and_then(|cover| progress[cover as usize].ends[0].as_ref());
                    if !is_covered
                        && best.is_none_or(|best| {
                            (&best.value, best.status) < (&lower.value, lower.status.max(upper.status))
                        })
                    {
                        progress[weaker].cover = Some(place as u32);
                    }
                    progress[weaker].is_unthreatened |= is_unthreatened;
                }
            }
            progress[place].ends = [Some(lower), Some(upper)];
        }
    }
}

/// The sheet of one stated axiom that is no triple.
fn fill_one(sheet: &mut Sheet, Worker { solver, slicer, ration }: Worker) {
    sheet.entries.clear();
    for &axiom in sheet.stated.iter().filter(|&&axiom| !solver.is_skipped(axiom)) {
        solver.monitor.refuel(ration.unwrap_or(i64::MAX));
        let bounds = solver.bounds(slicer, &Event::Axiom(axiom));
        sheet.entries.push(Entry {
            row: Row { triple: None, stated: Some(axiom), estimate: None, bounds },
            is_redundant: false,
        });
    }
    sheet.is_finished = !solver.was_stopped();
}

fn place_of(candidates: &[Candidate], triple: Triple) -> Option<usize> {
    candidates.binary_search_by_key(&triple, |candidate| candidate.consequence.triple).ok()
}

/// The other candidates that one implies through the certain hierarchy.
fn weaker_places(candidates: &[Candidate], place: usize, solver: &Solver) -> Vec<usize> {
    let (theory, triple) = (solver.theory, candidates[place].consequence.triple);
    let mut places = Vec::new();
    let mut add = |property| {
        let weaker = theory.above(triple.right()).filter_map(|object| Triple::new(triple.left(), property, object));
        places.extend(weaker.filter_map(|weaker| place_of(candidates, weaker)));
    };
    match triple.shape.property() {
        _ if is_emptiness(triple) => places.extend(0..candidates.len()),
        Some(property) => theory.superproperties(property).map(Some).for_each(add),
        None => add(None),
    }
    places.retain(|&other| other != place);
    places
}
