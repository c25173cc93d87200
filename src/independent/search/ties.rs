//! The decisions that an equally likely draw makes the other way.

use rustc_hash::FxHashSet;

use super::costs::Cost;
use super::{Draw, Search};
use crate::independent::resolution::Decision;
use crate::kb::AxiomId;
use crate::monitor::{Monitor, Stopped};

/// What it costs to decide an axiom as before: enough to outweigh the rounding of logarithms, and
/// too little for any real difference.
const NUDGE: Cost = 4;

impl Search<'_> {
    /// Adds the axioms that the likeliest draw keeps and another as likely rejects, or the reverse.
    ///
    /// Each round finds the likeliest draw that differs most from it, where none has differed yet.
    pub fn find_ties(
        &mut self,
        likeliest: &Draw,
        ties: &mut FxHashSet<AxiomId>,
        monitor: &Monitor,
    ) -> Result<(), Stopped> {
        let coins = self.coins;
        let mut varied = FxHashSet::default();
        loop {
            let mut costs = self.costs.clone();
            for ((coin, own), &fallen) in coins
                .all
                .iter()
                .zip(&mut costs.by_coin)
                .zip(&likeliest.sides)
            {
                for &axiom in coin.axioms.iter().filter(|axiom| !varied.contains(*axiom)) {
                    let agrees =
                        |&side: &usize| coin.comes_up(axiom, side) == coin.comes_up(axiom, fallen);
                    for side in coin.sides().filter(agrees) {
                        own[side] = own[side].map(|cost| cost + NUDGE);
                    }
                }
            }
            let mut other = likeliest.clone();
            self.minimise(&mut other, &mut 0, &costs, monitor)?;

            let known = varied.len();
            for &axiom in coins.all.iter().flat_map(|coin| &coin.axioms) {
                let decisions = [likeliest, &other].map(|draw| draw.decision(coins, axiom));
                if decisions[0] != decisions[1] && decisions.contains(&Decision::Accepted) {
                    varied.insert(axiom);
                }
                if decisions[0] != decisions[1] && decisions.contains(&Decision::Rejected) {
                    ties.insert(axiom);
                }
            }
            if varied.len() == known {
                return Ok(());
            }
        }
    }
}
