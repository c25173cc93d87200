//! `resolve`, `--estimate`, `--coherent` and `--distinct` against their definitions.

mod oracle;

use fastrand::Rng;

use self::oracle::{Draw, draws, fitted, share};
use super::for_cases;
use super::generate::{Case, Flavour};
use crate::annotate::Selection;
use crate::bounds::OnConflict;
use crate::el::is_possible;
use crate::error::Error;
use crate::findings::{Bounds, Citation};
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::kb::Coherence;
use crate::kb::number::ratio;
use crate::kb::{
    Axiom, AxiomId, Coin, Concept, Constraint, Event, Kb, Name, Origin, Ratio, Sort, Standing,
    Style,
};
use crate::monitor::Monitor;
use crate::properties::jobs::Answered;
use crate::reasoner::Job;

const NAMESPACES: [&str; 2] = ["http://example.org/", "http://example.com/"];
/// More axioms have too many worlds to try.
const MOST_AXIOMS: usize = 9;

/// A case's flags, and all that they forbid, whether anything can derive it or not.
struct Flags {
    coherence: Coherence,
    taboos: Vec<AxiomId>,
    empties_a_class: bool,
}

fn inclusion(sub: Name, sup: Name) -> Axiom {
    Axiom::SubClassOf(Concept::Class(sub), Concept::Class(sup))
}

/// Adds up to `most_rows` rows of a ptable, most of them to a second ontology, and chooses flags.
fn extend(case: &mut Case, most_rows: usize) -> Flags {
    let mut random = Rng::with_seed(
        case.text
            .bytes()
            .fold(0, |seed: u64, byte| seed.wrapping_mul(31) ^ u64::from(byte)),
    );
    let kb = &mut case.loaded.kb;
    for _ in 0..random.usize(..=most_rows) {
        let other = if random.u8(..4) == 0 {
            "org/D"
        } else {
            ["com/X", "com/X", "com/Y"][random.usize(..3)]
        };
        let iris = [
            format!("{}{}", NAMESPACES[0], random.char('A'..='C')),
            format!("http://example.{other}"),
        ];
        let [first, second] = iris.map(|iri| kb.names.add(&iri, Sort::Class));
        let axioms = [inclusion(first, second), inclusion(second, first)];
        let axioms = axioms.map(|axiom| kb.add(axiom, Standing::Uncertain, Origin::default()));
        let weights = [
            random.u64(..4),
            random.u64(..4),
            random.u64(..12),
            random.u64(1..4),
        ];
        let chances = weights.map(|weight| ratio(weight as i64, weights.iter().sum()));
        case.text += &format!("ptable row: {first:?} {second:?} {weights:?}\n");
        kb.add_coin(Coin {
            axioms,
            chances,
            origin: Origin::default(),
        });
    }
    let is_coherent = random.bool();
    let distinct: Vec<_> = NAMESPACES
        .iter()
        .filter(|_| random.bool())
        .map(|&namespace| namespace.to_owned())
        .collect();
    case.text += &format!("coherent: {is_coherent}, distinct: {distinct:?}\n");

    let (cbox, classes): (Vec<_>, Vec<_>) = (
        kb.cbox().collect(),
        kb.names.signature(Sort::Class).collect(),
    );
    let mut flags = Flags {
        coherence: Coherence::default(),
        taboos: Vec::new(),
        empties_a_class: false,
    };
    for (at, &class) in classes.iter().enumerate() {
        if is_coherent {
            let is_empty = kb.add(
                inclusion(class, Name::NOTHING),
                Standing::Query,
                Origin::default(),
            );
            flags.empties_a_class |= !is_possible(kb, &cbox, &[is_empty]);
            flags.taboos.push(is_empty);
        }
        for &other in &classes[at + 1..] {
            if distinct.iter().any(|namespace| {
                [class, other]
                    .iter()
                    .all(|&c| kb.names.iri(c).starts_with(namespace))
            }) {
                let equivalence =
                    Axiom::EquivalentClasses([class, other].map(Concept::Class).into());
                let equivalence = kb.add(equivalence, Standing::Query, Origin::default());
                flags
                    .taboos
                    .extend(is_possible(kb, &cbox, &[equivalence]).then_some(equivalence));
            }
        }
    }
    Flags {
        coherence: case.loaded.coherence(is_coherent, &distinct).unwrap(),
        ..flags
    }
}

fn find(kb: &Kb, cited: &[Citation]) -> Vec<AxiomId> {
    let all = (0..kb.axiom_count() as u32).map(AxiomId);
    let found = |cited: &Citation| {
        all.clone()
            .find(|&id| kb.axiom_text(kb.axiom(id), Style::Functional) == cited.text)
    };
    cited.iter().map(|cited| found(cited).unwrap()).collect()
}

fn check_resolution(kb: &Kb, resolution: &Resolution, all: &[Draw]) {
    let fewest = all.iter().map(|draw| draw.zeros).min().unwrap();
    let draws: Vec<_> = all
        .iter()
        .filter(|draw| draw.zeros == fewest)
        .cloned()
        .collect();
    let best = draws
        .iter()
        .map(|draw| draw.weight)
        .fold(0.0, f64::max)
        .ln();
    assert!(
        (resolution.log_probability - best).abs() < 1e-9,
        "{} against {best}",
        resolution.log_probability
    );
    assert_eq!((resolution.gap, resolution.given_up.len()), (None, fewest));
    assert_eq!(resolution.rows.len(), kb.uncertain().count());

    let is_chosen = |draw: &&Draw| {
        resolution
            .rows
            .iter()
            .all(|row| draw.up.contains(&row.number) == (row.decision == Decision::Accepted))
    };
    let chosen = draws
        .iter()
        .find(is_chosen)
        .expect("no model fits the draw");
    assert!((chosen.weight.ln() - best).abs() < 1e-9);
    for row in &resolution.rows {
        let event = Event::Axiom(row.number);
        assert_eq!(
            row.decision != Decision::Rejected,
            chosen.forces(&event),
            "{row:?}"
        );
        assert!(
            (row.posterior.unwrap() - share(&draws, &event)).abs() < 1e-9,
            "{row:?}, not {}",
            share(&draws, &event)
        );
        assert_eq!(row.reason.is_some(), row.decision == Decision::Rejected);
    }
}

/// A reason must be a real contradiction that needs all that it cites, and there is one wherever there can be.
fn check_reason(kb: &Kb, flags: &Flags, row: &Ruling, chosen: &Draw) {
    let Some(reason) = &row.reason else { return };
    let cbox: Vec<_> = kb.cbox().collect();
    if reason.summary.starts_with("it contradicts nothing") {
        let others = chosen
            .false_ones
            .iter()
            .filter(|&&other| other != row.number)
            .chain(&flags.taboos);
        let holding = [&cbox[..], &chosen.up, &[row.number]].concat();
        assert!(
            is_possible(kb, &holding, &others.copied().collect::<Vec<_>>()),
            "{row:?}"
        );
    } else if reason.summary.starts_with("it would") {
        let [accepted, certain, failing] =
            [&reason.accepted, &reason.certain, &reason.contradicted].map(|all| find(kb, all));
        assert!(accepted.iter().all(|axiom| chosen.up.contains(axiom)));
        assert!(
            failing
                .iter()
                .all(|axiom| chosen.false_ones.contains(axiom) || flags.taboos.contains(axiom))
        );
        let holding = [&accepted[..], &certain, &[row.number]].concat();
        assert!(!is_possible(kb, &holding, &failing), "{row:?}");
        for at in 0..holding.len() {
            assert!(
                is_possible(kb, &[&holding[..at], &holding[at + 1..]].concat(), &failing),
                "{row:?}"
            );
        }
    }
}

#[test]
fn resolve_finds_the_likeliest_draw_its_posteriors_and_true_reasons() {
    for_cases(25, &Flavour::ALL, |case| {
        let flags = extend(case, 3);
        let (kb, vocabulary) = (case.kb(), &case.loaded.vocabulary);
        if kb.uncertain().count() > MOST_AXIOMS {
            return false;
        }
        let all = draws(kb, &flags.taboos, &[]);
        for on_conflict in [OnConflict::Fail, OnConflict::Relax] {
            let is_solvable = all
                .iter()
                .any(|draw| draw.zeros == 0 || on_conflict == OnConflict::Relax);
            match (Job::new(kb).on_conflict(on_conflict)).resolve(&flags.coherence, vocabulary) {
                Ok((resolution, _)) => {
                    assert!(is_solvable);
                    check_resolution(kb, &resolution, &all);
                    let is_up = |draw: &Draw, row: &Ruling| {
                        draw.up.contains(&row.number) == (row.decision == Decision::Accepted)
                    };
                    let chosen = all
                        .iter()
                        .find(|draw| resolution.rows.iter().all(|row| is_up(draw, row)))
                        .unwrap();
                    resolution
                        .rows
                        .iter()
                        .for_each(|row| check_reason(kb, &flags, row, chosen));
                }
                Err(Error::Unsatisfiable(conflicts)) => {
                    assert!(!is_solvable);
                    assert!(
                        !conflicts.is_empty()
                            && conflicts.iter().all(|conflict| conflict.is_minimal)
                    );
                }
                Err(error) => panic!("{error}"),
            }
        }
        !all.is_empty()
    });
}

fn check_estimate(found: Option<f64>, wanted: f64, bounds: &Bounds) {
    let found = found.unwrap_or_else(|| panic!("no estimate, where {wanted} is wanted"));
    assert!((found - wanted).abs() < 1e-5, "{found}, not {wanted}");
    assert!(
        (bounds.lower.to_f64() - 1e-6..=bounds.upper.to_f64() + 1e-6).contains(&found),
        "{found} is not in {bounds}"
    );
}

#[test]
fn an_estimate_is_the_weight_of_the_draws_that_force_it_and_lies_within_its_bounds() {
    for_cases(40, &Flavour::ALL, |case| {
        let (query, condition, flags) = (case.query(), case.query(), extend(case, 1));
        let mut stated = case.kb().clone();
        if stated.uncertain().count() + 2 > MOST_AXIOMS
            || flags
                .coherence
                .state(&mut stated, &Monitor::default())
                .is_err()
        {
            return false;
        }
        let job = Job::new(&stated).estimating();
        let Ok(Answered {
            bounds, estimates, ..
        }) = job.ask(std::slice::from_ref(&query), None)
        else {
            return false;
        };
        let draws = fitted(
            draws(case.kb(), &flags.taboos, &[&query, &condition]),
            &case.kb().constraints,
        );
        check_estimate(
            estimates[0],
            share(&draws, &query),
            bounds[0].as_ref().unwrap(),
        );

        let Answered {
            bounds, estimates, ..
        } = job
            .ask(std::slice::from_ref(&query), Some(&condition))
            .unwrap();
        let [both, given] = [&Event::And(vec![query, condition.clone()]), &condition]
            .map(|event| share(&draws, event));
        if given > 1e-3 {
            check_estimate(estimates[0], both / given, bounds[0].as_ref().unwrap());
        }
        true
    });
}

#[test]
fn each_row_of_annotate_has_the_estimate_of_its_query() {
    for_cases(8, &Flavour::ALL, |case| {
        let (flags, mut kb) = (extend(case, 1), case.kb().clone());
        if flags.coherence.state(&mut kb, &Monitor::default()).is_err() {
            return false;
        }
        let job = |kb| Job::new(kb).estimating().on_conflict(OnConflict::Skip);
        let Ok((rows, _)) = job(&kb).annotate(Selection {
            redundant: true,
            ..Selection::default()
        }) else {
            return false;
        };
        let mut asking = kb.clone();
        let mut ask = |axiom| Event::Axiom(asking.add(axiom, Standing::Query, Origin::default()));
        let queries: Vec<_> = rows.iter().map(|row| ask(row.axiom(&kb))).collect();
        let Answered { estimates, .. } = job(&asking).ask(&queries, None).unwrap();
        for (row, wanted) in rows.iter().zip(estimates) {
            check_estimate(row.estimate.map(f64::from), wanted.unwrap(), &row.bounds);
        }
        !rows.is_empty()
    });
}

#[test]
fn the_flags_give_the_bounds_of_forbidding_every_class_and_pair() {
    for_cases(25, &Flavour::ALL, |case| {
        let (query, mut stated) = ([case.query()], case.kb().clone());
        let flags = extend(case, 0);
        let mut literal = case.kb().clone();
        let never =
            |&taboo| Constraint::interval(taboo, None, Some(Ratio::ZERO), Origin::default());
        literal.constraints.extend(flags.taboos.iter().map(never));
        if !is_possible(&literal, &literal.cbox().collect::<Vec<_>>(), &[]) {
            return false;
        }
        assert_eq!(
            flags
                .coherence
                .state(&mut stated, &Monitor::default())
                .is_err(),
            flags.empties_a_class
        );
        if flags.empties_a_class {
            return true;
        }
        let count = stated.constraints.len();
        flags
            .coherence
            .state(&mut stated, &Monitor::default())
            .unwrap();
        assert_eq!(stated.constraints.len(), count);

        let answer = |kb| {
            Job::new(kb)
                .ask(&query, None)
                .ok()
                .map(|answered| answered.bounds)
        };
        assert_eq!(answer(&stated), answer(&literal));
        let rows = |kb| {
            let (rows, _) = Job::new(kb)
                .annotate(Selection {
                    redundant: true,
                    ..Selection::default()
                })
                .ok()?;
            Some(
                rows.into_iter()
                    .map(|row| (row.axiom(kb), row.bounds))
                    .collect::<Vec<_>>(),
            )
        };
        assert_eq!(rows(&stated), rows(&literal));
        !flags.taboos.is_empty()
    });
}
