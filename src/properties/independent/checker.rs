//! The incremental checker against classification from scratch.

use super::statements::{Flags, add_ptable, random_for};
use crate::el::{Assumption, Checker, Nogood, Setting, is_possible};
use crate::kb::{AxiomId, Kb};
use crate::monitor::Monitor;
use crate::properties::for_cases;
use crate::properties::generate::Flavour;

fn can_meet(kb: &Kb, assumptions: &[Assumption], forbidden: &[AxiomId]) -> bool {
    let axioms = |holds| {
        let alike = assumptions.iter().filter(move |each| each.holds == holds);
        alike.map(|each| each.axiom)
    };
    let holding: Vec<_> = axioms(true).chain(kb.cbox()).collect();
    let failing: Vec<_> = axioms(false).chain(forbidden.iter().copied()).collect();
    is_possible(kb, &holding, &failing)
}

fn check_nogood(kb: &Kb, flags: &Flags, nogood: &Nogood) {
    let cited = nogood
        .forbidden
        .iter()
        .map(|each| kb.find(&each.axiom()).unwrap());
    let cited: Vec<_> = cited.collect();
    assert!(cited.iter().all(|axiom| flags.forbidden.contains(axiom)));
    assert!(!can_meet(kb, &nogood.assumptions, &cited));
    for at in 0..nogood.assumptions.len() {
        let others = [&nogood.assumptions[..at], &nogood.assumptions[at + 1..]].concat();
        assert!(can_meet(kb, &others, &flags.forbidden));
    }
}

#[test]
fn a_checker_refuses_just_what_no_model_meets_and_its_nogoods_are_minimal() {
    for_cases(40, &Flavour::ALL, |case| {
        add_ptable(case, 2);
        let flags = Flags::choose(case);
        let mut random = random_for(case);
        let kb = case.kb();
        if flags.empties_a_class || !can_meet(kb, &[], &[]) {
            return false;
        }

        let monitor = Monitor::default();
        let theory = super::classified_cbox(kb);
        let setting = Setting::new(kb, &flags.coherence, &theory, &monitor).unwrap();
        let mut checker = match Checker::new(&setting, &monitor).unwrap() {
            Ok(checker) => checker,
            Err(nogood) => {
                check_nogood(kb, &flags, &nogood);
                return true;
            }
        };

        // One checker serves all rounds, so that what it takes back is tested too.
        let start = checker.checkpoint();
        let mut axioms: Vec<_> = kb.uncertain().collect();
        for _ in 0..4 {
            random.shuffle(&mut axioms);
            let mut met = Vec::new();
            let mut nogoods = Vec::new();
            for &axiom in &axioms {
                met.push(Assumption {
                    axiom,
                    holds: random.u8(..3) > 0,
                });
                let nogood = checker.assume(met[met.len() - 1], &monitor).unwrap();
                assert_eq!(
                    nogood.is_none(),
                    can_meet(kb, &met, &flags.forbidden),
                    "{met:?}"
                );
                if let Some(nogood) = nogood {
                    assert!(nogood.assumptions.iter().all(|each| met.contains(each)));
                    met.pop();
                    nogoods.push(nogood);
                }
            }
            checker.undo(start);
            for nogood in nogoods {
                check_nogood(kb, &flags, &checker.minimise(nogood, &monitor).unwrap());
            }
        }
        true
    });
}
