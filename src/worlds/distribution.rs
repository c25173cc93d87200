//! Distributions over worlds, and how those of different parts become one.

use super::problem::{Problem, World};
use crate::kb::{AxiomId, Ratio};

/// A world with its probability. An axiom in neither list may have either value.
#[derive(Clone, Debug, Default)]
pub struct Share {
    pub weight: Ratio,
    pub holding: Vec<AxiomId>,
    pub failing: Vec<AxiomId>,
}

impl Share {
    /// Whether the world vouches for the axiom having this value.
    pub fn has(&self, axiom: AxiomId, value: bool) -> bool {
        if value { &self.holding } else { &self.failing }.contains(&axiom)
    }
}

pub type Distribution = Vec<Share>;

impl Problem {
    /// A world vouches for the truth of an axiom only if that was needed, and likewise for its
    /// falsity.
    pub fn share(&self, weight: Ratio, world: &World) -> Share {
        let with = |value: bool| {
            let axioms = self
                .axioms
                .iter()
                .enumerate()
                .filter(|&(at, _)| world.contains(at) == value);
            axioms
                .filter(|(_, (_, needs))| needs.has(value))
                .map(|(_, &(axiom, _))| axiom)
                .collect()
        };
        Share {
            weight,
            holding: with(true),
            failing: with(false),
        }
    }
}

/// Lays each distribution along [0, 1], and joins the worlds that lie over the same stretch. Each
/// must sum to 1.
pub fn couple(distributions: &[Distribution]) -> impl Iterator<Item = Share> {
    let mut ends = Vec::new();
    for (part, distribution) in distributions.iter().enumerate() {
        let mut end = Ratio::ZERO;
        ends.extend(distribution.iter().map(|share| {
            end += &share.weight;
            (end.clone(), part)
        }));
    }
    ends.sort();
    if ends.is_empty() {
        ends.push((Ratio::ONE, 0));
    }

    let mut positions = vec![0; distributions.len().max(1)];
    let mut start = Ratio::ZERO;
    ends.into_iter().filter_map(move |(end, part)| {
        let joined = (end > start).then(|| {
            let mut joined = Share {
                weight: &end - &start,
                ..Share::default()
            };
            for share in distributions
                .iter()
                .zip(&positions)
                .map(|(distribution, &at)| &distribution[at])
            {
                joined.holding.extend(&share.holding);
                joined.failing.extend(&share.failing);
            }
            joined
        });
        (start, positions[part]) = (end, positions[part] + 1);
        joined
    })
}
