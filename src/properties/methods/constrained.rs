//! Knowledge bases with few axioms and any number of constraints, which a hidden distribution
//! meets. Their probabilities are made up.

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::kb::Ratio;
use crate::kb::number::{ratio, sum};

const AXIOMS: usize = 7;

/// A set of axioms, as bits.
type World = u32;

pub struct Constrained {
    random: Rng,
    /// Premises, and what follows from them.
    rules: Vec<(World, usize)>,
    hidden: Vec<(Ratio, World)>,
}

impl Constrained {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let rule = |random: &mut Rng| {
            (
                1 << random.usize(..AXIOMS) | 1 << random.usize(..AXIOMS),
                random.usize(..AXIOMS),
            )
        };
        let rules: Vec<_> = (0..random.usize(..6)).map(|_| rule(&mut random)).collect();
        let mut hidden = Vec::new();
        // Few worlds put the probabilities on a face; large weights keep them off any coarse grid.
        let worlds = random.choice([5, 20, 100]).unwrap();
        let heaviest = random.choice([1, 1, 50]).unwrap();
        for _ in 0..worlds {
            let mut world = random.u32(..1 << AXIOMS);
            for &(premises, head) in rules.iter().cycle().take(rules.len() * AXIOMS) {
                world |= u32::from(world & premises == premises) << head;
            }
            hidden.push((Ratio::from(random.u32(1..=heaviest)), world));
        }

        let total = sum(hidden.iter().map(|(weight, _)| weight.clone()));
        Self {
            random,
            rules,
            hidden: hidden
                .into_iter()
                .map(|(weight, world)| (weight / &total, world))
                .collect(),
        }
    }

    /// An event, and its hidden probability.
    fn event(&mut self) -> (String, Ratio) {
        let [a, b] = [(); 2].map(|()| self.random.usize(..AXIOMS));
        let (text, holds): (_, fn(bool, bool) -> bool) = match self.random.u8(..8) {
            0 => (format!("u{a} and u{b}"), |a, b| a && b),
            1 => (format!("u{a} or not u{b}"), |a, b| a || !b),
            _ => (format!("u{a}"), |a, _| a),
        };
        let holding = self
            .hidden
            .iter()
            .filter(|(_, world)| holds(world >> a & 1 == 1, world >> b & 1 == 1));
        (text, sum(holding.map(|(weight, _)| weight.clone())))
    }

    pub fn query(&mut self) -> String {
        self.event().0
    }

    /// The first few are tight. One that `may_be_wrong` can exclude the hidden distribution.
    fn constraint(&mut self, number: usize, may_be_wrong: bool) -> String {
        let mut left = String::new();
        let mut total = Ratio::ZERO;
        for _ in 0..self.random.u8(1..=3) {
            let factor = self.random.choice([-7, -2, -1, 1, 1, 3]).unwrap();
            let (event, probability) = self.event();
            left += &format!("{factor:+} * P({event}) ");
            total += probability * Ratio::from(factor);
        }

        let slack = if number < 6 {
            0
        } else {
            self.random.i64(1..20)
        };

        let slack = ratio(
            if may_be_wrong && self.random.u8(..20) == 0 {
                -8
            } else {
                slack
            },
            10,
        );
        let right = match self.random.u8(..3) {
            0 if slack.is_zero() => format!("= {total}"),
            1 => format!("<= {}", total + slack),
            _ => format!(">= {}", total - slack),
        };
        format!("Annotation(ep:constraint \"{left}{right}\")\n")
    }

    pub fn ontology(&mut self, constraints: usize, may_be_wrong: bool) -> String {
        let mut text = String::from(
            "Prefix(:=<http://example.org/>)\nPrefix(ep:=<https://w3id.org/elprob#>)\nOntology(\n",
        );
        text.extend((0..constraints).map(|number| self.constraint(number, may_be_wrong)));
        for &(premises, head) in &self.rules {
            let [first, last] = [premises.trailing_zeros(), premises.ilog2()];
            text += &format!(
                "SubClassOf(ObjectIntersectionOf(:C{first} :C{last} owl:Thing) :C{head})\n"
            );
        }
        text.extend(
            (0..AXIOMS)
                .map(|id| format!("ClassAssertion(Annotation(ep:id \"u{id}\") :C{id} :a)\n")),
        );
        text + ")\n"
    }
}

/// The ontology, with so many more rows in the part of `u0` that it counts as large. They change no
/// bound: their axioms are about classes of their own, and the constraints on them follow from
/// their probabilities.
pub fn padded(ontology: &str, denominators: RangeInclusive<u64>, random: &mut Rng) -> String {
    let mut ties = String::new();
    let mut axioms = String::new();
    for pad in 0..40 {
        let probability = ratio(random.i64(1..20), random.u64(denominators.clone()));
        ties += &format!("Annotation(ep:constraint \"P(u0) + P(pad{pad}) >= {probability}\")\n");
        let annotations =
            format!("Annotation(ep:id \"pad{pad}\") Annotation(ep:probability \"{probability}\")");
        axioms += &format!("SubClassOf({annotations} :Sub{pad} :Super{pad})\n");
    }

    // One event over many axioms makes a block that is too large to be listed.
    let any: Vec<_> = (0..10).map(|pad| format!("pad{pad}")).collect();
    ties += &format!(
        "Annotation(ep:constraint \"P({}) >= 1/1000\")\n",
        any.join(" or ")
    );
    let open = ontology.strip_suffix(")\n").unwrap();
    format!(
        "{}{axioms})\n",
        open.replacen("Ontology(\n", &format!("Ontology(\n{ties}"), 1)
    )
}
