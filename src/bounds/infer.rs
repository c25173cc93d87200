//! The rows of `annotate`: every uncertain axiom, and every axiom over names that has a lower bound above 0.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{End, Solver, between, redundancy};
use crate::el::{Consequence, View};
use crate::findings::{Row, Status, sort_rows};
use crate::kb::{Entity, Event, Kb, Name, Shape, Sort, Triple};
use crate::worlds::Slicer;

/// Which rows are wanted.
#[derive(Clone, Copy, Debug)]
pub struct Selection {
    pub subclass: bool,
    pub types: bool,
    pub relations: bool,
    pub redundant: bool,
    /// Which share of the subjects, from 0, and of how many.
    pub shard: (usize, usize),
}

impl Default for Selection {
    fn default() -> Self {
        Self { subclass: true, types: true, relations: true, redundant: false, shard: (0, 1) }
    }
}

impl Selection {
    fn has_classes_of(self, subject: Entity) -> bool {
        if let Entity::Class(_) = subject { self.subclass } else { self.types }
    }
}

impl Solver<'_> {
    pub fn rows(&self, kb: &Kb, selection: Selection) -> Vec<Row> {
        let mut names: Vec<_> = kb.names.all().collect();
        names.sort_unstable_by_key(|&name| kb.names.iri(name));
        let own: FxHashSet<_> = names.into_iter().skip(selection.shard.0).step_by(selection.shard.1).collect();
        let classes = kb.names.signature(Sort::Class).map(Entity::Class);
        let entities: Vec<_> = classes.chain(kb.names.signature(Sort::Individual).map(Entity::Individual)).collect();
        // Whether a row is redundant depends on the rows of the classes above its subject, whatever their shard.
        let mut needed = own.clone();
        if !selection.redundant && selection.shard.1 > 1 {
            needed.extend(
                entities
                    .iter()
                    .filter(|entity| own.contains(&entity.name()))
                    .flat_map(|&e| self.theory.certain_superclasses(e)),
            );
        }
        let is_among = |names: &FxHashSet<Name>, triple: Option<Triple>| {
            triple.map_or(selection.shard.0 == 0, |t| names.contains(&t.subject))
        };
        let stated: Vec<_> = kb
            .uncertain()
            .map(|axiom| (axiom, kb.axiom(axiom).triple()))
            .filter(|(_, triple)| is_among(&needed, *triple))
            .collect();
        let subjects: Vec<_> = entities.into_iter().filter(|entity| needed.contains(&entity.name())).collect();
        self.monitor.phase("detours", 0);
        self.theory.find_detours();
        self.monitor.phase("bounds", stated.len() + subjects.len());

        let kept =
            stated.par_iter().inspect(|_| self.monitor.step()).filter(|(axiom, _)| !self.skipped.contains(axiom));
        let row = |slicer: &mut Slicer, &(axiom, triple): &(_, _)| Row {
            triple,
            stated: Some(axiom),
            estimate: None,
            bounds: self.bounds(slicer, &Event::Axiom(axiom)),
        };
        let mut rows: Vec<_> = kept.map_init(Slicer::default, row).collect();
        let inference = Inference {
            solver: self,
            kb,
            selection,
            stated: stated.iter().filter_map(|(_, triple)| *triple).collect(),
        };
        let inferred =
            subjects.par_iter().map_init(Slicer::default, |slicer, &subject| inference.about(slicer, subject));
        rows.par_extend(inferred.inspect(|_| self.monitor.step()).flatten_iter());

        self.monitor.phase("sort", 0);
        if !selection.redundant {
            redundancy::remove(&mut rows, self.theory, kb);
        }
        rows.retain(|row| is_among(&own, row.triple));
        sort_rows(&mut rows, kb);
        rows
    }
}

struct Inference<'a> {
    solver: &'a Solver<'a>,
    kb: &'a Kb,
    selection: Selection,
    stated: FxHashSet<Triple>,
}

impl Inference<'_> {
    fn end(&self, slicer: &mut Slicer, consequence: &Consequence, is_upper: bool) -> End {
        if is_upper {
            return self.solver.upper_of_triple(slicer, consequence);
        }
        let (theory, probe) = (self.solver.theory, self.solver.theory.ask(consequence));
        self.solver.end(slicer, View { theory, probe: &probe }, &Event::Axiom(theory.probe_axiom()), is_upper)
    }

    /// A lower bound of 0 gives a row only if it is unfinished, and so may yet be above 0.
    fn row(&self, slicer: &mut Slicer, consequence: &Consequence, lower: End) -> Option<Row> {
        let may_be_positive = !lower.value.is_zero() || lower.status == Status::Outer && !self.solver.is_undecided;
        let triple = Some(consequence.triple);
        may_be_positive.then(|| Row {
            triple,
            stated: None,
            estimate: None,
            bounds: between(lower, self.end(slicer, consequence, true)),
        })
    }

    fn about(&self, slicer: &mut Slicer, subject: Entity) -> Vec<Row> {
        let (theory, selection) = (self.solver.theory, self.selection);
        let Some(entailed) = theory.given_an_instance(subject) else { return Vec::new() };
        let consequences = theory.consequences(subject, selection.has_classes_of(subject), selection.relations);
        let is_new = |consequence: &&Consequence| {
            !self.stated.contains(&consequence.triple)
                && !self.kb.names.is_anonymous(consequence.triple.object)
                && !consequence.bodies.iter().any(|body| body.atoms().all(|atom| entailed.contains(&atom)))
        };
        let mut rows = Vec::new();
        for consequence in consequences.iter().filter(is_new) {
            let lower = self.end(slicer, consequence, false);
            rows.extend(self.row(slicer, consequence, lower));
        }
        if let Entity::Class(class) = subject
            && theory.may_be_empty(subject)
        {
            self.add_vacuous(slicer, class, &consequences, &mut rows);
        }
        rows
    }

    /// Everything is true of a class that is empty, so its chance of being empty bounds every other axiom about it.
    fn add_vacuous(&self, slicer: &mut Slicer, class: Name, derived: &[Consequence], rows: &mut Vec<Row>) {
        let (subject, names, selection) = (Entity::Class(class), &self.kb.names, self.selection);
        let about = |shape, object| Consequence {
            triple: Triple { subject: class, shape, object },
            bodies: Default::default(),
        };
        let is_empty = about(Shape::SubClassOf, Name::NOTHING);
        let lower = self.end(slicer, &is_empty, false);
        let Some(row) = self.row(slicer, &is_empty, lower.clone()) else { return };
        let are_redundant = !selection.redundant && selection.subclass && row.bounds.upper.0.is_one();
        rows.extend((selection.subclass && !self.stated.contains(&is_empty.triple)).then_some(row));
        if lower.value.is_zero() || are_redundant {
            return;
        }
        let relations = names.signature(Sort::Property).filter(|_| selection.relations).map(Shape::SubClassOfSome);
        let is_certain = self.solver.theory.certainty(subject);
        for shape in relations.chain(selection.subclass.then_some(Shape::SubClassOf)) {
            for vacuous in names.signature(Sort::Class).map(|object| about(shape, object)) {
                let triple = vacuous.triple;
                if !is_certain(triple)
                    && !self.stated.contains(&triple)
                    && derived.binary_search_by_key(&triple, |c| c.triple).is_err()
                {
                    rows.extend(self.row(slicer, &vacuous, lower.clone()));
                }
            }
        }
    }
}
