//! The likeliest set of uncertain axioms that can hold together, with posteriors and reasons.

use std::borrow::Cow;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::coherence::forbid;
use super::{Job, Outcome};
use crate::bounds::OnConflict;
use crate::el::Forbidden;
use crate::el::{Extent, Theory};
use crate::error::{Error, Result};
use crate::explain;
use crate::findings::Citation;
use crate::independent::resolution::{Decision, Resolution, Ruling};
use crate::independent::{
    Chances, Coin, Coins, Deadlock, Draw, Forcing, Ground, Model, Objections, Side, Weights,
    Wording, Zeros, attempt_all, groups, likeliest, obstacles,
};
use crate::kb::Coherence;
use crate::kb::{AxiomId, Event, Origin, Standing};
use crate::load::Vocabulary;
use crate::monitor::{Monitor, Stopped};

impl Job<'_> {
    /// The flags must not have been stated in the knowledge base. They are never given up. Any policy for conflicts
    /// but [`OnConflict::Fail`] gives up the fewest values of 0 and 1. The vocabulary only spells the reasons.
    pub fn resolve(
        &self,
        coherence: &Coherence,
        vocabulary: &Vocabulary,
    ) -> Result<(Resolution, Outcome)> {
        let (theory, mut notes) = self.theory(&self.guarded(&[]), Extent::All)?;
        if !theory.is_consistent() {
            return Err(Error::Unsatisfiable(vec![explain::inconsistency(
                self.kb,
                &self.monitor,
            )]));
        }
        if theory.is_partial {
            // With inferences missing, no draw is known to have a model.
            return Err(Error::Unfinished);
        }
        self.monitor.phase("split", 0);
        coherence.refuse_empty_classes(self.kb, &theory, &self.monitor)?;
        let taboos = theory.forbidden(self.kb, coherence)?;
        let (model, draw) = self.likeliest(&theory, &taboos)?;
        let sizes = model.parts.iter().map(|part| part.coins.len());
        let largest = sizes.max().unwrap_or(0);
        self.monitor.note(format!(
            "parts of tied coins: {}, the largest of size {largest}",
            model.parts.len()
        ));

        let of_tables = vocabulary
            .table_prefixes
            .iter()
            .map(|(prefix, namespace)| (&**prefix, &**namespace));
        let prefixes: Vec<_> = vocabulary.prefixes.iter().chain(of_tables).collect();
        let mut resolution = self.resolution(
            &model,
            &draw,
            &Wording {
                kb: self.kb,
                prefixes: &prefixes,
            },
        )?;
        // Reasons cost less than posteriors do, so they come first, in case the time runs out.
        self.add_reasons(&mut resolution, &model, &draw, &taboos, &prefixes);
        self.add_posteriors(&mut resolution, &model);
        let is_late = resolution.missing_posteriors() > 0 && self.monitor.spend(0).is_err();

        notes
            .warnings
            .extend(warnings(&resolution, if is_late { "time" } else { "work" }));
        notes.summary.relaxed_constraints = resolution.given_up.len();
        notes.is_unfinished = draw.gap.is_some() || is_late;
        Ok((resolution, notes))
    }

    fn likeliest<'t>(&self, theory: &'t Theory, taboos: &[Forbidden]) -> Result<(Model<'t>, Draw)> {
        let attempt = |zeros| {
            let coins = Coins::new(self.kb, &self.kb.constraints, |_| false, zeros);
            let model = Model::new(theory, coins, taboos, std::iter::empty());
            likeliest(&model, &self.monitor).map(|outcome| outcome.map(|draw| (model, draw)))
        };
        // What is sure ties nothing, so the parts are smaller as long as the zeros can be kept.
        let mut outcome = attempt(Zeros::Kept)?;
        if outcome.is_err() && self.options.on_conflict != OnConflict::Fail {
            outcome = attempt(Zeros::Relaxed)?;
        }
        outcome.map_err(|deadlocks| self.refusal(deadlocks, taboos))
    }

    fn refusal(&self, deadlocks: Vec<Deadlock>, taboos: &[Forbidden]) -> Error {
        let (mut kb, mut sets) = (self.kb.clone(), Vec::new());
        for Deadlock {
            mut constraints,
            taboos: own,
        } in deadlocks
        {
            constraints.extend(
                own.into_iter()
                    .map(|number| forbid(&mut kb, &taboos[number])),
            );
            sets.push(constraints);
        }
        Error::Unsatisfiable(explain::impossible(&kb, sets, &self.monitor))
    }

    /// The decisions, without reasons, posteriors or groups.
    fn resolution(
        &self,
        model: &Model,
        draw: &Draw,
        wording: &Wording,
    ) -> Result<Resolution, Stopped> {
        let unlimited = Monitor::default();
        let one = Chances::new(model, Weights::Only(&draw.sides), &unlimited);
        let fallen = || model.coins.all.iter().zip(&draw.sides);
        let tossed: Vec<_> = fallen()
            .flat_map(|(coin, &side)| coin.axioms.iter().map(move |&axiom| (axiom, coin, side)))
            .collect();
        let rule = |one: &mut Forcing, (axiom, coin, side): (AxiomId, &Coin, Side)| {
            let decision = match coin.comes_up(axiom, side) {
                true => Decision::Accepted,
                false if coin.is_open && one.query(&Event::Axiom(axiom), None)? > 0.5 => {
                    Decision::Implied
                }
                false => Decision::Rejected,
            };
            Ok(Ruling {
                axiom: wording.cite(axiom),
                id: self.kb.id(axiom).map(String::from),
                decision,
                // Coins hold logarithms, whose last digits would turn a stated 0.9 into 0.8999999999999999.
                prior: format!("{:.12e}", coin.share(axiom, coin.chances()))
                    .parse()
                    .unwrap_or_default(),
                posterior: None,
                approximate_posterior: None,
                is_tie: false,
                mutual_posterior: None,
                reason: None,
                number: axiom,
            })
        };
        let rows = tossed.into_par_iter().map_init(|| Forcing::new(&one), rule);
        let mut rows = rows.collect::<Result<Vec<_>, Stopped>>()?;
        rows.par_sort_by(|a, b| a.axiom.text.cmp(&b.axiom.text));
        let broken =
            fallen().flat_map(|(coin, side)| coin.zeros.iter().filter(move |(own, _)| own == side));
        let cite = |&(_, number): &(_, u32)| {
            Citation::of_constraint(self.kb, &self.kb.constraints[number as usize])
        };
        Ok(Resolution {
            log_probability: fallen().fold(0.0, |sum, (coin, &side)| sum + coin.logs[side]),
            gap: draw.gap,
            rows,
            given_up: broken.map(cite).collect(),
            groups: Vec::new(),
        })
    }

    fn add_posteriors(&self, resolution: &mut Resolution, model: &Model) {
        self.monitor.phase("posteriors", 0);
        let chances = Chances::new(model, Weights::Prior, &self.monitor);
        attempt_all(&chances, resolution.rows.par_iter_mut(), |forcing, row| {
            (row.posterior, row.mutual_posterior) =
                (forcing.axiom(row.number).ok(), forcing.mutual(row.number));
            row.posterior.is_some()
        });
        resolution.rank_groups();
    }

    fn add_reasons(
        &self,
        resolution: &mut Resolution,
        model: &Model,
        draw: &Draw,
        taboos: &[Forbidden],
        prefixes: &[(&str, &str)],
    ) {
        self.monitor.phase("reasons", model.parts.len());
        let obstacles = obstacles(model, &draw.sides, &self.monitor);
        // Only the taboos that a reason cites become axioms.
        let (mut kb, mut cited) = (Cow::Borrowed(self.kb), FxHashMap::default());
        for ground in obstacles
            .iter()
            .flat_map(|(_, found)| found)
            .flat_map(|obstacle| &obstacle.grounds)
        {
            if let &Ground::Forbidden(number) = ground {
                let (axiom, flag) = (taboos[number].axiom(), &taboos[number].flag);
                cited.insert(
                    number,
                    (
                        kb.to_mut().add(axiom, Standing::Query, Origin::default()),
                        &**flag,
                    ),
                );
            }
        }
        let wording = Wording { kb: &kb, prefixes };
        let objections = Objections::new(&wording, &cited, obstacles, &self.monitor);
        resolution
            .rows
            .par_iter_mut()
            .filter(|row| row.decision == Decision::Rejected)
            .for_each(|row| {
                row.reason = Some(objections.against(row.number, &model.coins, &draw.sides));
            });
        resolution.groups = groups(model, &draw.sides, &resolution.rows, &objections, &wording);
    }
}

fn warnings(resolution: &Resolution, limit: &str) -> Vec<String> {
    let given_up =
        |stated: &Citation| format!("{}: gave up {}", stated.origins.join(", "), stated.label);
    let mut warnings: Vec<_> = resolution.given_up.iter().map(given_up).collect();
    if let Some(gap) = resolution.gap {
        let gap = (gap * 1e6).ceil() / 1e6;
        warnings.push(format!(
            "the time ran out: the likeliest draw's log probability may be greater by up to {gap}"
        ));
    }
    let (missing, all) = (resolution.missing_posteriors(), resolution.rows.len());
    if missing > 0 {
        warnings.push(format!(
            "{missing} of {all} posteriors are left out, as counting reached its limit of {limit}"
        ));
    }
    warnings
}
