//! Checks what `--on-conflict skip` or `relax` did to the constraints, and does it again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rejection::{Checked, Rejection, number, require};
use super::{Amendment, Widening};
use crate::error::excerpt;
use crate::kb::{Constraint, Kb, Ratio, Style};

/// A stated constraint, and what it became; None if it was skipped.
pub struct Amended {
    pub stated: Constraint,
    pub widened: Option<Constraint>,
}

fn widen(stated: &Constraint, widening: &Widening) -> Checked<Constraint> {
    let end = |text: &Option<String>| text.as_deref().map(number).transpose();
    let lower = end(&widening.lower)?;
    let upper = end(&widening.upper)?;
    let is_beyond = |new: &Option<Ratio>,
                     old: &Option<Ratio>,
                     is_beyond: fn(&Ratio, &Ratio) -> bool| match (new, old) {
        (Some(new), Some(old)) => is_beyond(new, old),
        (new, old) => new == old,
    };
    let is_wider =
        is_beyond(&lower, &stated.lower, Ratio::le) && is_beyond(&upper, &stated.upper, Ratio::ge);
    require(is_wider, || {
        format!(
            "{} is not widened, but narrowed",
            excerpt(&widening.constraint)
        )
    })?;
    Ok(Constraint {
        lower,
        upper,
        ..stated.clone()
    })
}

/// The constraints that are in force after the amendments, and those that they changed.
pub fn amend(kb: &Kb, amendments: &[Amendment]) -> Checked<(Vec<Constraint>, Vec<Amended>)> {
    let mut fates = FxHashMap::default();
    for Amendment {
        dual,
        skipped,
        widened,
        ..
    } in amendments
    {
        let listed: FxHashSet<_> = skipped.iter().collect();
        let is_within = listed.is_empty()
            || dual
                .multipliers
                .iter()
                .all(|entry| listed.contains(&entry.constraint));
        require(is_within, || {
            "a conflict is not among the constraints that are skipped for it".into()
        })?;
        fates.extend(skipped.iter().map(|text| (text, None)));
        fates.extend(
            widened
                .iter()
                .map(|widening| (&widening.constraint, Some(widening))),
        );
    }

    let mut unmet: FxHashSet<_> = fates.keys().copied().collect();
    let mut in_force = Vec::new();
    let mut changed = Vec::new();
    for stated in &kb.constraints {
        let text = kb.constraint_text(stated, Style::Functional);
        let Some(fate) = fates.get(&text) else {
            in_force.push(stated.clone());
            continue;
        };
        unmet.remove(&text);
        let widened = fate.map(|widening| widen(stated, widening)).transpose()?;
        in_force.extend(widened.clone());
        changed.push(Amended {
            stated: stated.clone(),
            widened,
        });
    }

    match unmet.into_iter().min() {
        Some(text) => Err(Rejection::Wrong(format!(
            "{} is not a constraint",
            excerpt(text)
        ))),
        None => Ok((in_force, changed)),
    }
}
