//! The nogoods that need no saturation: under `--distinct`, a class is equivalent to at most one
//! class of each namespace. With many candidates, they are nearly all there are.

use indexmap::IndexMap;

use super::Search;
use crate::el::{Assumption, Nogood, Setting};
use crate::independent::wording::Link;
use crate::kb::{AxiomId, Kb, Name};
use crate::monitor::{Monitor, Stopped};

/// The pairs among more candidates for one class are left to be found when they matter.
const MOST_CANDIDATES: usize = 200;

impl Search<'_> {
    pub fn add_rival_equivalences(
        &mut self,
        kb: &Kb,
        setting: &Setting,
        monitor: &Monitor,
    ) -> Result<(), Stopped> {
        for candidates in self.equivalences_by_class(kb, monitor)?.values() {
            if candidates.len() > MOST_CANDIDATES {
                continue;
            }
            monitor.spend(200 * candidates.len().pow(2))?;
            for (at, &(first, first_class)) in candidates.iter().enumerate() {
                for &(second, second_class) in &candidates[at + 1..] {
                    if let Some(forbidden) = setting.separation([first_class, second_class]) {
                        let both = [first, second].map(Assumption::holding).into();
                        self.nogoods
                            .add(self.coins, Nogood::against_a_flag(both, forbidden));
                    }
                }
            }
        }
        Ok(())
    }

    /// The equivalences of each class, with their other class. One that cannot hold even
    /// alone is left out, so that each pair is minimal.
    fn equivalences_by_class(
        &mut self,
        kb: &Kb,
        monitor: &Monitor,
    ) -> Result<IndexMap<Name, Vec<(AxiomId, Name)>>, Stopped> {
        let mut by_class = IndexMap::<_, Vec<_>>::new();
        for coin in self
            .coins
            .all
            .iter()
            .filter(|coin| coin.prior(coin.axioms[0]) > 0.0)
        {
            let axiom = coin.axioms[0];
            let Some(link) = Link::of(kb.axiom(axiom)).filter(|link| link.is_equivalence) else {
                continue;
            };
            monitor.spend(0)?;
            match self
                .checker
                .suppose(&[Assumption::holding(axiom)], monitor)?
            {
                Some(nogood) => self.nogoods.add(self.coins, nogood),
                None => {
                    by_class
                        .entry(link.sub)
                        .or_default()
                        .push((axiom, link.sup));
                    by_class
                        .entry(link.sup)
                        .or_default()
                        .push((axiom, link.sub));
                }
            }
        }
        Ok(by_class)
    }
}
