//! Draws as they are defined: every coin is tossed, and classification tests every world. No trace,
//! and no diagram.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::el::is_possible;
use crate::kb::{AxiomId, Basis, Coin, Constraint, Event, Kb};
use crate::properties::brute_force::float;

#[derive(Clone, Default)]
pub struct Draw {
    pub up: Vec<AxiomId>,
    pub false_ones: Vec<AxiomId>,
    /// The product of its chances that are not 0, and how many are.
    pub weight: f64,
    pub zeros: usize,
    /// The worlds that fit it, each as its true axioms.
    worlds: Vec<Vec<AxiomId>>,
}

impl Draw {
    pub fn forces(&self, event: &Event) -> bool {
        self.worlds.iter().all(|world| holds(event, world))
    }
}

fn holds(event: &Event, true_ones: &[AxiomId]) -> bool {
    event.is(true, &|axiom, value| true_ones.contains(&axiom) == value)
}

/// A side of a coin: its chance, and what it makes true or false.
type Side = (f64, Vec<(AxiomId, bool)>);

/// The coins that are stated for the axiom, apart from ptables.
fn own_coins(kb: &Kb, axiom: AxiomId) -> Vec<Vec<Side>> {
    let about = |basis| {
        let all = kb.constraints.iter().enumerate();
        let own = all.filter(|(at, each)| kb.basis(*at) == basis && each.axioms().contains(&axiom));
        own.map(|(_, each)| each).collect::<Vec<_>>()
    };
    let [intervals, independent, denials] =
        [Basis::Interval, Basis::Independent, Basis::Denial].map(about);
    let lower = |all: &[&Constraint]| {
        all.iter()
            .flat_map(|each| &each.lower)
            .map(float)
            .fold(0.0, f64::max)
    };
    let upper = |all: &[&Constraint]| {
        all.iter()
            .flat_map(|each| &each.upper)
            .map(float)
            .fold(1.0, f64::min)
    };
    let says =
        |value, chance: f64| vec![(chance, vec![(axiom, value)]), (1.0 - chance, Vec::new())];

    let mut coins: Vec<_> = denials
        .iter()
        .map(|&each| says(false, 1.0 - upper(&[each])))
        .collect();
    let positive = [&intervals[..], &independent].concat();
    let is_in_ptable = kb.coins().iter().any(|coin| coin.axioms.contains(&axiom));
    if is_in_ptable && positive.is_empty() {
        return coins;
    }

    let is_stated = !positive.is_empty() || !denials.is_empty();
    if is_stated && upper(&positive) == 1.0 && !is_in_ptable && about(Basis::Linear).is_empty() {
        coins.extend(independent.iter().map(|&each| says(true, lower(&[each]))));
        if intervals.iter().any(|each| each.lower.is_some()) {
            coins.push(says(true, lower(&intervals)));
        }
        return coins;
    }

    let ends = (lower(&positive), upper(&positive));
    let middle = (ends.0 + ends.1) / 2.0;
    let [up, down] = if ends == (1.0, 0.0) {
        [0.0; 2]
    } else {
        [middle, 1.0 - middle]
    };
    coins.push(vec![
        (up, vec![(axiom, true)]),
        (down, vec![(axiom, false)]),
    ]);
    coins
}

/// The draws that some model fits in which all the `forbidden` are false, also those with a chance
/// of 0.
pub fn draws(kb: &Kb, forbidden: &[AxiomId], events: &[&Event]) -> Vec<Draw> {
    let mut axioms: Vec<_> = kb.uncertain().collect();
    events
        .iter()
        .for_each(|event| event.visit(true, &mut |axiom, _| axioms.push(axiom)));
    axioms.sort_unstable();
    axioms.dedup();
    let cbox: Vec<_> = kb.cbox().collect();
    let world = |bits: usize| {
        let with = |value| {
            (0..axioms.len())
                .filter(|at| bits >> at & 1 == value)
                .map(|at| axioms[at])
                .collect::<Vec<_>>()
        };
        is_possible(
            kb,
            &[&cbox[..], &with(1)].concat(),
            &[forbidden, &with(0)].concat(),
        )
        .then(|| with(1))
    };
    let worlds = (0..1 << axioms.len()).filter_map(world).collect();

    let of_row = |row: &Coin| {
        let side = |at: usize| {
            (
                float(&row.chances[at]),
                row.axioms.into_iter().zip(Coin::SIDES[at]).collect(),
            )
        };
        (0..4).map(side).collect::<Vec<Side>>()
    };
    let mut draws = vec![Draw {
        weight: 1.0,
        worlds,
        ..Draw::default()
    }];
    for coin in kb
        .uncertain()
        .flat_map(|axiom| own_coins(kb, axiom))
        .chain(kb.coins().iter().map(of_row))
    {
        draws = draws
            .iter()
            .flat_map(|draw| coin.iter().map(|side| toss(draw.clone(), side)))
            .collect();
        draws.retain(|draw| !draw.worlds.is_empty());
    }
    draws
}

fn toss(mut draw: Draw, (chance, values): &Side) -> Draw {
    if *chance == 0.0 {
        draw.zeros += 1;
    } else {
        draw.weight *= chance;
    }
    for &(axiom, value) in values {
        if value {
            &mut draw.up
        } else {
            &mut draw.false_ones
        }
        .push(axiom);
        draw.worlds.retain(|world| world.contains(&axiom) == value);
    }
    draw
}

pub fn share(draws: &[Draw], event: &Event) -> f64 {
    let forcing = draws.iter().filter(|draw| draw.forces(event));
    forcing.map(|draw| draw.weight).sum::<f64>() / draws.iter().map(|draw| draw.weight).sum::<f64>()
}

/// Each end of each constraint, as a score for each draw whose mean must be at least 0.
fn margins(draws: &[Draw], kb: &Kb) -> Vec<Vec<f64>> {
    let mut margins = Vec::new();
    for (number, constraint) in kb.constraints.iter().enumerate() {
        // A `Not` row is met by the draws that make its axiom false.
        let counts = |event: &Event, draw: &Draw| match kb.basis(number) {
            Basis::Denial => !holds(event, &draw.false_ones),
            _ => holds(event, &draw.up),
        };
        let sum = |draw: &Draw| {
            let counted = constraint
                .terms
                .iter()
                .filter(|(_, event)| counts(event, draw));
            counted.map(|(by, _)| float(by)).sum::<f64>()
        };
        for (end, sign) in [(&constraint.lower, 1.0), (&constraint.upper, -1.0)] {
            let margin = |end: f64| {
                draws
                    .iter()
                    .map(move |draw| (sign * (sum(draw) - end) * 1e12).round() / 1e12)
            };
            margins.extend(end.as_ref().map(|end| margin(float(end)).collect()));
        }
    }
    margins
}

/// Drops the draws to which no distribution that meets the constraints gives weight. The program is
/// a cone, so one solution can give each of the others a weight of 1.
fn keep_support(draws: &mut Vec<Draw>, kb: &Kb) {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut weight = |_| {
        [
            problem.add_var(1.0, (0.0, 1.0)),
            problem.add_var(0.0, (0.0, f64::INFINITY)),
        ]
    };
    let weights: Vec<_> = draws.iter().map(&mut weight).collect();
    for margin in margins(draws, kb) {
        let terms = weights
            .iter()
            .zip(margin)
            .flat_map(|(pair, score)| pair.map(|weight| (weight, score)));
        problem.add_constraint(terms.collect::<Vec<_>>(), ComparisonOp::Ge, 0.0);
    }
    let solution = problem.solve().unwrap().into_solution().unwrap();
    let mut has_weight = weights.iter().map(|[capped, _]| solution[*capped] > 0.5);
    draws.retain(|_| has_weight.next().unwrap());
}

/// The nearest weights that meet the constraints, by projecting on one end of one constraint at a
/// time.
pub fn fitted(mut draws: Vec<Draw>, kb: &Kb) -> Vec<Draw> {
    draws.retain(|draw| draw.zeros == 0);
    keep_support(&mut draws, kb);
    let margins = margins(&draws, kb);
    let mut multipliers = vec![0.0_f64; margins.len()];
    for _ in 0..200_000 {
        let mut worst = 0.0_f64;
        for (margin, multiplier) in margins.iter().zip(&mut multipliers) {
            let total: f64 = draws.iter().map(|draw| draw.weight).sum();
            let moment = |power| {
                draws
                    .iter()
                    .zip(margin)
                    .map(|(draw, m)| draw.weight * m.powi(power))
                    .sum::<f64>()
                    / total
            };
            let step = (-moment(1) / moment(2).max(1e-12))
                .clamp(-0.5, 0.5)
                .max(-*multiplier);
            worst = worst.max((step * moment(2)).abs());
            *multiplier += step;
            draws
                .iter_mut()
                .zip(margin)
                .for_each(|(draw, score)| draw.weight *= (step * score).exp() / total);
        }
        if worst < 1e-10 {
            return draws;
        }
    }
    panic!("the projections do not converge");
}
