//! The values of 0 and 1 that leave no draw.

use indexmap::IndexMap;

use super::Search;
use super::costs::possible;
use super::encoding::Encoding;
use super::nogoods::{Sides, Term};
use crate::el::Forbidden;
use crate::monitor::{Monitor, Stopped};
use crate::sat::Lit;

/// Constraints with values of 0 and 1 that leave no draw, though any fewer of them would.
pub struct ZeroConflict {
    /// By number, sorted.
    pub constraints: Vec<u32>,
    /// What the flags add to that.
    pub forbidden: Vec<Forbidden>,
}

/// The sides that one constraint gives a chance of 0.
struct Zero {
    constraint: u32,
    term: Term,
}

/// The coins and the nogoods known so far, with a literal that makes each constraint binding.
struct Formula<'a> {
    encoding: Encoding<'a>,
    zeros: IndexMap<Lit, Zero>,
    /// How many nogoods it has.
    nogoods: usize,
}

impl Search<'_> {
    /// Conflicts that share no constraint, until the others can all be kept.
    pub fn zero_conflicts(&mut self, monitor: &Monitor) -> Result<Vec<ZeroConflict>, Stopped> {
        let mut formula = self.formula(monitor);
        let mut binding: Vec<_> = formula.zeros.keys().copied().collect();
        let mut conflicts = Vec::new();
        while !self.can_keep(&mut formula, &binding, monitor)? {
            let mut core = formula.encoding.solver.core(&binding)?;
            let mut needed = 0;
            while needed < core.len() {
                let others = [&core[..needed], &core[needed + 1..]].concat();
                if self.can_keep(&mut formula, &others, monitor)? {
                    needed += 1;
                } else {
                    core = others;
                }
            }
            binding.retain(|literal| !core.contains(literal));

            let zeros: Vec<_> = core.iter().map(|literal| &formula.zeros[literal]).collect();
            let mut constraints: Vec<_> = zeros.iter().map(|zero| zero.constraint).collect();
            constraints.sort_unstable();
            conflicts.push(ZeroConflict {
                constraints,
                forbidden: self.flags_behind(&zeros, monitor)?,
            });
        }
        Ok(conflicts)
    }

    fn formula<'m>(&self, monitor: &'m Monitor) -> Formula<'m> {
        let mut encoding = Encoding::new(self.costs.by_coin.iter().map(possible), monitor);
        let mut zeros = IndexMap::new();
        for id in self.coins.ids() {
            let mut own = self.coins.get(id).zeros.clone();
            own.sort_unstable_by_key(|&(_, constraint)| constraint);
            for same in own.chunk_by(|a, b| a.1 == b.1) {
                let sides: Sides = same.iter().map(|&(side, _)| side).collect();
                let term = Term { coin: id, sides };
                let binds = encoding.solver.fresh();
                encoding.forbid(&[term], Some(binds));
                zeros.insert(
                    binds,
                    Zero {
                        constraint: same[0].1,
                        term,
                    },
                );
            }
        }
        Formula {
            encoding,
            zeros,
            nogoods: 0,
        }
    }

    /// Only their own coins are tossed, since the others can follow any model.
    fn can_keep(
        &mut self,
        formula: &mut Formula,
        binding: &[Lit],
        monitor: &Monitor,
    ) -> Result<bool, Stopped> {
        let mut tossed: Vec<_> = binding
            .iter()
            .map(|binds| formula.zeros[binds].term.coin)
            .collect();
        tossed.dedup();
        let costs = self.costs.clone();
        loop {
            for terms in &self.nogoods.terms[formula.nogoods..] {
                formula.encoding.forbid(terms, None);
            }
            formula.nogoods = self.nogood_count();
            if !formula.encoding.solver.solve(binding)? {
                return Ok(false);
            }

            let wanted = formula.encoding.sides();
            let draw = self.repair(&wanted, &tossed, &costs, monitor)?;
            if tossed
                .iter()
                .all(|coin| draw.sides[coin.index()] == wanted[coin.index()])
            {
                return Ok(true);
            }
        }
    }

    /// What the flags forbid, in a minimal set of the nogoods that make the zeros conflict.
    fn flags_behind(&self, zeros: &[&Zero], monitor: &Monitor) -> Result<Vec<Forbidden>, Stopped> {
        let mut encoding = Encoding::new(self.costs.by_coin.iter().map(possible), monitor);
        for zero in zeros {
            encoding.forbid(&[zero.term], None);
        }
        let mut selectors = IndexMap::<_, Vec<_>>::new();
        for (nogood, terms) in self.nogoods.all.iter().zip(&self.nogoods.terms) {
            if nogood.forbidden.is_empty() {
                encoding.forbid(terms, None);
            } else {
                let selector = encoding.solver.fresh();
                encoding.forbid(terms, Some(selector));
                selectors
                    .entry(selector)
                    .or_default()
                    .extend(&nogood.forbidden);
            }
        }
        let assumptions: Vec<_> = selectors.keys().copied().collect();
        let core = encoding
            .solver
            .minimal_core(&assumptions)?
            .unwrap_or_default();

        let mut forbidden = Vec::<Forbidden>::new();
        for &each in core.iter().flat_map(|selector| &selectors[selector]) {
            if forbidden
                .iter()
                .all(|known| known.entailment != each.entailment)
            {
                forbidden.push(each.clone());
            }
        }
        Ok(forbidden)
    }
}
