//! Seeded property tests. Set `ELPROB_SEEDS` to run more cases than the quick default.

mod brute_force;
mod certificates;
mod conflicts;
mod fuzz;
mod generate;
mod methods;
mod rows;

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use self::generate::{Case, Flavour};

/// Runs `check` on `usual` cases of each flavour. It returns whether the case had anything to check.
fn for_cases(usual: u64, flavours: &[Flavour], check: impl Fn(&mut Case) -> bool) {
    let mut checked = 0;
    for &flavour in flavours {
        for seed in 0..seeds(usual) {
            let mut case = Case::new(flavour, seed);
            match catch_unwind(AssertUnwindSafe(|| check(&mut case))) {
                Ok(was_checked) => checked += u64::from(was_checked),
                Err(panic) => {
                    eprintln!("{flavour:?}, seed {seed}:\n{}", case.text);
                    resume_unwind(panic);
                }
            }
        }
    }
    assert!(checked >= usual / 5, "only {checked} cases had anything to check");
}

fn seeds(usual: u64) -> u64 {
    std::env::var("ELPROB_SEEDS").ok().and_then(|count| count.parse().ok()).unwrap_or(usual)
}
