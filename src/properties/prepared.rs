//! The prepared reasoner, through the public API: its modules and its probes against brute force and a job on the whole.

use fastrand::Rng;

use super::brute_force::{TOLERANCE, Worlds};
use super::{Flavour, for_cases, seeds};
use crate::kb::Event;
use crate::load::{self, Loaded};
use crate::reasoner::Job;
use crate::{Bounds, Error, KnowledgeBase, Loader, OnConflict, Reasoner, Status};

const POLICIES: [OnConflict; 3] = [OnConflict::Fail, OnConflict::Skip, OnConflict::Relax];

fn knowledge_base(text: &str, loader: &Loader) -> KnowledgeBase {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("case.ofn");
    std::fs::write(&path, text).unwrap();
    loader.load(path).unwrap()
}

fn ends(bounds: &Option<Bounds>) -> Option<[f64; 2]> {
    bounds
        .as_ref()
        .map(|bounds| [bounds.lower.to_f64(), bounds.upper.to_f64()])
}

fn assert_near(found: Option<[f64; 2]>, expected: Option<[f64; 2]>, query: &str) {
    let is_near =
        |(a, b): ([f64; 2], [f64; 2])| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < TOLERANCE;
    let agree = found.zip(expected).map_or(found == expected, is_near);
    assert!(agree, "{query}: {found:?}, not {expected:?}");
}

#[test]
fn answers_are_those_of_brute_force() {
    for_cases(40, &Flavour::ALL, |case| {
        let kb = knowledge_base(&case.text, &Loader::new());
        let reasoner = Reasoner::new(&kb);
        if !Worlds::new(case.kb(), &[]).satisfy(&case.kb().constraints) {
            assert!(
                matches!(reasoner.prepare(), Err(Error::Unsatisfiable(_)))
                    && !reasoner.check().unwrap().is_empty()
            );
            return false;
        }
        for is_conditional in [false, false, true] {
            let (text, condition) = (case.query_text(), is_conditional.then(|| case.query_text()));
            let (query, given) = (
                case.parse(&text),
                condition.as_ref().map(|text| case.parse(text)),
            );
            let worlds = Worlds::new(
                case.kb(),
                &[&query].into_iter().chain(&given).collect::<Vec<_>>(),
            );
            let found = reasoner
                .answers(&[&text], condition.as_deref())
                .unwrap()
                .remove(0)
                .bounds;
            assert_near(
                ends(&found),
                worlds.bounds(&case.kb().constraints, &query, given.as_ref()),
                &text,
            );
            assert!(
                is_conditional || Some(reasoner.explain(&text).unwrap().bounds) == found,
                "{text}"
            );
        }
        true
    });
}

/// Writes knowledge bases over so many names that a module leaves much out. The probabilities are made up.
struct Sparse(Rng);

impl Sparse {
    fn name(&mut self, letter: char, count: u8) -> String {
        format!(":{letter}{}", self.0.u8(..count))
    }

    fn concept(&mut self, depth: u8) -> String {
        match self.0.u8(..if depth == 0 { 60 } else { 90 }) {
            0 => "owl:Thing".into(),
            1 => "owl:Nothing".into(),
            2 => "DataHasValue(:d \"1\")".into(),
            60..72 => format!(
                "ObjectIntersectionOf({} {})",
                self.concept(depth - 1),
                self.concept(depth - 1)
            ),
            72.. => format!(
                "ObjectSomeValuesFrom({} {})",
                self.name('r', 3),
                self.concept(depth - 1)
            ),
            _ => self.name('C', 8),
        }
    }

    fn axiom(&mut self) -> String {
        let (a, b, r, s) = (
            self.name('a', 4),
            self.name('a', 4),
            self.name('r', 3),
            self.name('r', 2),
        );
        match self.0.u8(..40) {
            0..12 => format!("ClassAssertion({} {a})", self.concept(1)),
            12 | 13 => format!("ObjectPropertyAssertion({r} {a} {b})"),
            14 | 15 => format!(
                "EquivalentClasses({} {})",
                self.name('C', 8),
                self.concept(1)
            ),
            16 | 17 => format!("DisjointClasses({} {})", self.name('C', 8), self.concept(1)),
            18 => format!(
                "DisjointClasses({} {} {})",
                self.name('C', 8),
                self.name('C', 8),
                self.name('C', 8)
            ),
            19 => format!("SubObjectPropertyOf({r} {s})"),
            20 => format!(
                "SubObjectPropertyOf(ObjectPropertyChain({r} {}) {s})",
                self.name('r', 3)
            ),
            21 => format!("ObjectPropertyDomain({r} {})", self.concept(0)),
            22 => format!("ObjectPropertyRange(:r2 {})", self.concept(0)),
            _ => format!("SubClassOf({} {})", self.concept(1), self.concept(1)),
        }
    }

    /// One that a query could not be, or that would make a query take the whole.
    fn rare_axiom(&mut self) -> String {
        let (a, b, r) = (self.name('a', 4), self.name('a', 4), self.name('r', 2));
        match self.0.u8(..5) {
            0 => format!("SameIndividual({a} {b})"),
            1 => format!("NegativeObjectPropertyAssertion({r} {a} {b})"),
            2 => format!("ReflexiveObjectProperty({r})"),
            3 => format!(
                "SubClassOf(ObjectUnionOf({} {}) {})",
                self.name('C', 8),
                self.name('C', 8),
                self.concept(1)
            ),
            _ => format!("SubClassOf({} ObjectHasSelf({r}))", self.name('C', 8)),
        }
    }

    fn ontology(&mut self) -> String {
        let mut text = String::from(
            "Prefix(:=<http://example.org/>)\nPrefix(ep:=<https://w3id.org/elprob#>)\nOntology(\n",
        );
        if self.0.u8(..3) == 0 {
            text += &format!(
                "Annotation(ep:constraint \"P(u0) + P(u1) {} 1\")\n",
                if self.0.bool() { "<=" } else { ">=" }
            );
        }
        text.extend(
            (0..8).map(|at| {
                format!("Declaration(Class(:C{at})) Declaration(NamedIndividual(:a{at})) ")
            }),
        );
        text.extend((0..3).map(|at| format!("Declaration(ObjectProperty(:r{at})) ")));
        text += "Declaration(DataProperty(:d))\n";
        for _ in 0..self.0.u8(2..8) {
            text += &(if self.0.u8(..6) == 0 {
                self.rare_axiom()
            } else {
                self.axiom()
            } + "\n");
        }
        for id in 0..self.0.u8(5..11) {
            let stated = match self.0.u8(..8) {
                0 => String::new(),
                1 | 2 => format!("Annotation(ep:maxProbability \"{}/10\") ", self.0.u8(..8)),
                3 | 4 => format!("Annotation(ep:probability \"{}/10\") ", self.0.u8(..=10)),
                _ => format!(
                    "Annotation(ep:minProbability \"{}/10\") ",
                    self.0.u8(5..=10)
                ),
            };
            text +=
                &(self
                    .axiom()
                    .replacen('(', &format!("(Annotation(ep:id \"u{id}\") {stated}"), 1)
                    + "\n");
        }
        text + ")\n"
    }

    fn query(&mut self) -> String {
        match self.0.u8(..6) {
            0 => format!("({}) and not ({})", self.axiom(), self.axiom()),
            1 => format!("u{} or ({})", self.0.u8(..5), self.axiom()),
            _ => self.axiom(),
        }
    }
}

fn parse(text: &str, loaded: &mut Loaded) -> Event {
    load::query::parse(text, &mut loaded.kb, &loaded.vocabulary)
        .unwrap()
        .0
}

/// A job on the whole is itself tested against brute force, which these cases are too large for.
#[test]
fn modules_answer_as_the_whole_does() {
    let mut narrowed = 0;
    for seed in 0..seeds(250) {
        let mut sparse = Sparse(Rng::with_seed(seed));
        let (text, is_coherent) = (sparse.ontology(), seed % 5 == 0);
        let kb = knowledge_base(
            &text,
            &if is_coherent {
                Loader::new().coherent()
            } else {
                Loader::new()
            },
        );
        for on_conflict in POLICIES {
            let (query, condition) = (
                sparse.query(),
                sparse
                    .0
                    .bool()
                    .then(|| sparse.query())
                    .filter(|_| seed % 2 == 0),
            );
            let context =
                format!("seed {seed}, {on_conflict:?}, {query} given {condition:?}, in\n{text}");
            let mut whole = super::generate::load_text(&text).unwrap();
            let (event, given) = (
                parse(&query, &mut whole),
                condition.as_ref().map(|text| parse(text, &mut whole)),
            );
            let coherence = whole.coherence(is_coherent, &[]).unwrap();
            let expected = coherence
                .state(&mut whole.kb, &Default::default())
                .and_then(|()| {
                    Job {
                        on_conflict,
                        wants_estimates: true,
                        ..Job::new(&whole.kb)
                    }
                    .query(&[event], given.as_ref())
                });
            let reasoner = Reasoner::new(&kb).on_conflict(on_conflict);
            let Ok((bounds, notes)) = expected else {
                assert!(
                    matches!(reasoner.bounds(&[&query]), Err(Error::Unsatisfiable(_))),
                    "{context}"
                );
                continue;
            };
            let [quick, estimated] = [reasoner, reasoner.estimate()].map(|reasoner| {
                reasoner
                    .answers(&[&query], condition.as_deref())
                    .unwrap()
                    .remove(0)
            });
            assert_eq!(ends(&quick.bounds), ends(&estimated.bounds), "{context}");
            // Of several least widenings, two traces may choose differently.
            if !notes.changes.is_empty() {
                let skipping = reasoner
                    .on_conflict(OnConflict::Skip)
                    .answers(&[&query], condition.as_deref())
                    .unwrap();
                let is_marked = |found: &Option<Bounds>| {
                    found
                        .as_ref()
                        .is_none_or(|found| found.status == Status::Relaxed)
                };
                assert!(
                    ends(&skipping[0].bounds) == ends(&estimated.bounds)
                        || is_marked(&estimated.bounds),
                    "{context}"
                );
                continue;
            }
            assert_eq!(estimated.bounds, bounds[0], "{context}");
            let estimates = estimated.estimate.zip(notes.estimates[0]);
            assert!(
                estimates.map_or(estimated.estimate == notes.estimates[0], |(a, b)| (a - b)
                    .abs()
                    < 2e-4),
                "{context}"
            );
            narrowed += u64::from(
                ends(&bounds[0]).is_some_and(|[lower, upper]| upper - lower < 1.0 && lower < 1.0),
            );
        }
    }
    assert!(
        narrowed >= seeds(250) / 10,
        "only {narrowed} queries had bounds that a constraint narrows"
    );
}

#[test]
fn threads_of_one_pool_share_a_knowledge_base_that_is_not_yet_prepared() {
    use rayon::prelude::*;

    let kb = KnowledgeBase::load("ontologies/dengue.ttl").unwrap();
    let reasoner = Reasoner::new(&kb);
    let answers: Vec<_> = (0..200)
        .into_par_iter()
        .map(|_| reasoner.bounds(&["Ax1"]).unwrap()[0].to_string())
        .collect();
    assert!(answers.iter().all(|answer| answer == "[0, 0.95]"));
}

#[test]
fn what_a_limit_cut_short_is_not_kept() {
    let (kb, cancellation) = (
        KnowledgeBase::load("ontologies/dengue.ttl").unwrap(),
        crate::Cancellation::new(),
    );
    cancellation.cancel();
    let reasoner = Reasoner::new(&kb);
    for stopped in [
        reasoner.timeout(std::time::Duration::ZERO),
        reasoner.cancellation(&cancellation),
    ] {
        assert_eq!(stopped.bounds(&["Ax1"]).unwrap()[0].status, Status::Outer);
        assert!(matches!(stopped.check(), Err(Error::Unfinished)));
    }
    assert_eq!(reasoner.bounds(&["Ax1"]).unwrap()[0].status, Status::Exact);
    assert!(reasoner.check().unwrap().is_empty());
}

/// Programs that were written against the first release may rely on these.
#[test]
fn the_types_keep_their_traits() {
    fn is_shared<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}
    fn is_copied<T: Copy>() {}
    is_shared::<(KnowledgeBase, Reasoner, crate::Annotated, Loader)>();
    is_copied::<Reasoner>();
}
