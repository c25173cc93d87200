//! Completes a packing of cuts by placing a part's axioms around the stretches of those cuts.

use rustc_hash::FxHashMap;

use super::compiled::cached;
use super::network::Closure;
use super::search::{GreedySearch, StartingLayout};
use super::stretches::{Point, Stretches};
use super::{Allowance, Marginals, in_common_units, unless_unfit};
use crate::bounds::Solver;
use crate::kb::{AxiomId, Ratio};
use crate::monitor::Stopped;
use crate::worlds::{PartId, Scope, Slicer};

impl Solver<'_> {
    /// Whether it finds a distribution of the part in which each set of its axioms is not assumed
    /// on a stretch of its own, of this length. False proves nothing.
    pub(in crate::bounds) fn can_place(
        &self,
        id: PartId,
        demands: &[(Vec<AxiomId>, Ratio)],
    ) -> Result<bool, Stopped> {
        let compile = || {
            let Some((intervals, unit)) = self.intervals_of_part(id) else {
                return Ok(None);
            };
            let scope = Scope::of_part(&self.parts, id);
            let problem = self.compile(&mut Slicer::default(), self.theory.view(), &scope);
            self.with_fitting_order(Marginals::new(&problem.simplified().horn, intervals, unit))
        };
        let Some(part) = cached(&self.cache.compiled_parts.simplified, id, compile)? else {
            return Ok(false);
        };

        let step = super::fraction(1, part.unit);
        let lengths = demands.iter().map(|(_, length)| length);
        let Some((lengths, whole)) = in_common_units(lengths.chain([&step])) else {
            return Ok(false);
        };

        let axioms = &self.parts.all[id as usize].axioms;
        let mut barred = FxHashMap::<u32, Stretches>::default();
        let mut start: Point = 0;
        for ((cut, _), length) in demands.iter().zip(lengths) {
            for axiom in cut
                .iter()
                .filter_map(|axiom| axioms.binary_search(axiom).ok())
            {
                barred
                    .entry(axiom as u32)
                    .or_default()
                    .push(start, start + length);
            }
            start += length;
        }

        let mut least = Closure::new(&part.network);
        least.of([]);
        let allowance = Allowance::new(&part.network, self.monitor);
        let mut order = part.order.clone();
        order.sort_by_key(|axiom| !barred.contains_key(axiom));
        let mut search = GreedySearch::new(&part.network, &part.intervals, order, &allowance);
        let misfits = search.misfits(&StartingLayout {
            models: vec![(whole, &least.holds)],
            scale: whole / part.unit,
            exempt: &[],
            frozen: None,
            barred: &barred,
        });
        Ok(unless_unfit(misfits)?.is_some_and(|misfits| misfits.is_empty()))
    }
}
