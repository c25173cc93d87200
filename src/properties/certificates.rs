//! Every certificate verifies, and none does once it has been changed.

use serde_json::{Value, json};

use super::brute_force::{TOLERANCE, Worlds};
use super::generate::load_text;
use super::{Case, Flavour, for_cases};
use crate::bounds::OnConflict;
use crate::certificate::{Certificate, Claim};
use crate::el::Extent;
use crate::explain::support;
use crate::kb::number::{parse, ratio};
use crate::kb::{Event, Origin, Standing};
use crate::load::{self, Loaded};
use crate::monitor::Monitor;
use crate::reasoner::Job;

fn verifies(certificate: &Value, loaded: &mut Loaded) -> bool {
    let certificate = Certificate::parse(&certificate.to_string()).unwrap();
    let query = if let Claim::Bounds { query, .. } = &certificate.claim {
        Some(query)
    } else {
        None
    };
    let query =
        query.and_then(|text| load::query::parse(text, &mut loaded.kb, &loaded.vocabulary).ok());
    certificate
        .verify(
            &loaded.kb,
            query.as_ref().map(|(event, _)| event),
            &Monitor::default(),
        )
        .is_ok()
}

/// Each copy of the value that differs in one weight, bound, constant or world.
fn tampered(key: &str, value: &Value) -> Vec<Value> {
    let each = |inner: Vec<Value>, put: &dyn Fn(&mut Value, Value)| -> Vec<Value> {
        let with = |changed| {
            let mut copy = value.clone();
            put(&mut copy, changed);
            copy
        };
        inner.into_iter().map(with).collect()
    };
    match (key, value) {
        ("weight" | "value" | "gap" | "constant", Value::String(text)) => [1, -1]
            .map(|sign| json!((parse(text).unwrap() + ratio(sign, 1000)).to_string()))
            .into(),
        ("true" | "false", Value::Array(places)) => {
            vec![if places.contains(&json!(0)) {
                json!([])
            } else {
                json!([0])
            }]
        }
        (_, Value::Array(items)) => (0..items.len())
            .flat_map(|at| each(tampered("", &items[at]), &|copy, item| copy[at] = item))
            .collect(),
        (_, Value::Object(fields)) => fields
            .iter()
            .flat_map(|(key, field)| each(tampered(key, field), &|copy, field| copy[key] = field))
            .collect(),
        _ => Vec::new(),
    }
}

fn assert_only_it_verifies(certificate: &Certificate, case: &mut Case) {
    let certificate = json!(certificate);
    assert!(verifies(&certificate, &mut case.loaded), "{certificate:#}");
    for changed in tampered("", &certificate) {
        assert!(!verifies(&changed, &mut case.loaded), "{changed:#}");
    }
    let mut other = load_text(&case.text.replace("\n)\n", "\nSubClassOf(:A :New)\n)\n")).unwrap();
    assert!(!verifies(&certificate, &mut other));
}

#[test]
fn certificates_of_verdicts() {
    for_cases(30, &Flavour::ALL, |case| {
        let certificate = Job::new(case.kb())
            .certifying()
            .check()
            .unwrap()
            .certificate
            .unwrap();
        let json = json!(certificate);
        let kb = case.kb();
        let most = kb.constraints.len() + kb.uncertain().count() + 1;
        assert!(
            json["claim"]["parts"]
                .as_array()
                .into_iter()
                .flatten()
                .all(|part| part["worlds"].as_array().unwrap().len() <= most)
        );
        assert_only_it_verifies(&certificate, case);
        true
    });
}

#[test]
fn certificates_of_bounds() {
    for_cases(15, &Flavour::ALL, |case| {
        let text = case.query_text();
        let query = [case.parse(&text)];
        let Ok((explanation, certificate)) =
            Job::new(case.kb()).certifying().explained(&query[0], &text)
        else {
            return false;
        };
        assert_eq!(
            Job::new(case.kb()).ask(&query, None).unwrap().bounds,
            [Some(explanation.bounds)]
        );
        assert_only_it_verifies(&certificate.unwrap(), case);
        true
    });
}

#[test]
fn certificates_after_skipping_and_relaxing() {
    for_cases(12, &Flavour::ALL, |case| {
        let text = case.query_text();
        let query = case.parse(&text);
        for (on_conflict, list) in [
            (OnConflict::Skip, "skipped"),
            (OnConflict::Relax, "widened"),
        ] {
            let explained = Job::new(case.kb())
                .on_conflict(on_conflict)
                .certifying()
                .explained(&query, &text);
            let conflicts = Job::new(case.kb()).check().unwrap().conflicts;
            let Some((_, certificate)) = explained.ok().filter(|_| !conflicts.is_empty()) else {
                return false;
            };
            let mut json = json!(certificate);
            assert_eq!(
                json["amendments"].as_array().unwrap().len(),
                conflicts.len()
            );
            assert!(json["amendments"][0][list][0] != Value::Null);
            assert_only_it_verifies(&certificate.unwrap(), case);
            json["amendments"].as_array_mut().unwrap().pop();
            assert!(!verifies(&json, &mut case.loaded), "a repair was concealed");
        }
        true
    });
}

/// Worlds of linked individuals must be classified together.
#[test]
fn parts_that_are_possible_only_apart_are_rejected() {
    let ontology = |link: &str| {
        let text = format!(
            "Prefix(:=<http://example.org/>) Prefix(ep:=<https://w3id.org/elprob#>) Ontology({link}
            ClassAssertion(Annotation(ep:minProbability \"1/2\") :A :a) ClassAssertion(Annotation(ep:minProbability \"1/2\") :B :b))"
        );
        load_text(&text).unwrap()
    };
    let apart = json!(
        Job::new(&ontology("").kb)
            .certifying()
            .check()
            .unwrap()
            .certificate
    );
    for link in [
        "SameIndividual(:a :b) DisjointClasses(:A :B)",
        "ObjectPropertyAssertion(:r :a :b) DisjointClasses(:A ObjectSomeValuesFrom(:r :B))",
        "SubClassOf(:A ObjectOneOf(:b)) DisjointClasses(:A :B)",
        "DisjointClasses(:A ObjectSomeValuesFrom(owl:topObjectProperty :B))",
    ] {
        let mut linked = ontology(link);
        let mut certificate = json!(
            Job::new(&linked.kb)
                .certifying()
                .check()
                .unwrap()
                .certificate
        );
        assert!(verifies(&certificate, &mut linked), "{link}");
        certificate["claim"] = apart["claim"].clone();
        assert!(!verifies(&certificate, &mut linked), "{link}");
    }
}

/// A forgery keeps the sums right, so only the logic can tell.
#[test]
fn a_consistent_forgery_fails_on_its_logic() {
    let text = "Prefix(:=<http://example.org/>) Prefix(ep:=<https://w3id.org/elprob#>) Ontology(SubClassOf(:B :C)
        SubClassOf(Annotation(ep:probability \"1/2\") :A :B) SubClassOf(Annotation(ep:probability \"1/2\") :A :C))";
    let mut loaded = load_text(text).unwrap();
    let honest = json!(
        Job::new(&loaded.kb)
            .certifying()
            .check()
            .unwrap()
            .certificate
    );
    assert!(verifies(&honest, &mut loaded));

    let mut impossible_world = honest.clone();
    impossible_world["claim"]["parts"][0]["worlds"] = json!([{ "weight": "1/2", "true": [0], "false": [1] }, { "weight": "1/2", "true": [1], "false": [0] }]);
    assert!(!verifies(&impossible_world, &mut loaded));

    let mut false_conflict = honest;
    let multipliers = json!([{ "constraint": "P(SubClassOf(<http://example.org/A> <http://example.org/B>)) = 0.5", "multiplier": "1" }]);
    false_conflict["claim"] = json!({ "kind": "unsatisfiable", "gap": "1/2", "dual": { "multipliers": multipliers, "constant": "0" } });
    assert!(!verifies(&false_conflict, &mut loaded));
}

/// "Why?" in the HTML report is a small certificate too.
#[test]
fn the_support_of_a_row_gives_its_bounds_by_itself() {
    for_cases(15, &Flavour::ALL, |case| {
        let job = Job::new(case.kb());
        let (theory, mut outcome) = job.theory(&job.guarded(&[]), Extent::All).unwrap();
        let Ok(settled) = job.settle_on(&theory) else {
            return false;
        };
        theory.find_detours(&job.monitor);
        let solver = settled.solver(&job.monitor);
        let rows = job.rows(&solver, None, &mut outcome).unwrap();

        for (row, support) in rows.iter().zip(support::of_rows(&solver, &rows)) {
            let mut kb = case.kb().clone();
            let event = Event::Axiom(kb.add(row.axiom(&kb), Standing::Query, Origin::default()));
            let worlds = Worlds::new(&kb, &[&event]);
            for (side, end) in [&row.bounds.lower, &row.bounds.upper]
                .into_iter()
                .enumerate()
            {
                let cited = support[side]
                    .as_ref()
                    .unwrap()
                    .iter()
                    .map(|&number| kb.constraints[number as usize].clone());
                let alone = worlds
                    .bounds(&cited.collect::<Vec<_>>(), &event, None)
                    .unwrap();
                assert!((alone[side] - end.to_f64()).abs() < TOLERANCE, "{row:?}");
            }
        }
        !rows.is_empty()
    });
}
