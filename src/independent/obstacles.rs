//! What stands in the way of an axiom that the likeliest draw rejects.

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::circuit::Circuit;
use super::coins::{CoinId, Side};
use super::encoding::{Encoding, Signature};
use super::laws::{Ground, Law};
use super::likeliest::{Puzzle, chosen, favourite};
use super::model::{Model, Part};
use crate::el::{Extent, Theory};
use crate::kb::{AxiomId, Kb, Standing};
use crate::monitor::{Monitor, Stopped};
use crate::sat::Lit;
use crate::worlds::Slicer;

/// Axioms that break some laws together, though they would not if any one of either were dropped.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Obstacle {
    /// The rejected axiom, its converse in a ptable, or both.
    pub supposed: SmallVec<[AxiomId; 2]>,
    pub accepted: Vec<AxiomId>,
    pub grounds: Vec<Ground>,
}

/// For each axiom of a part that does not come up, its obstacle if it has one.
pub fn obstacles(
    model: &Model,
    sides: &[Side],
    monitor: &Monitor,
) -> Vec<(AxiomId, Result<Obstacle, Stopped>)> {
    let of_part = |slicer: &mut Slicer, part: &Part| {
        monitor.step();
        let is_down = |&(id, axiom): &(CoinId, AxiomId)| {
            !model.coins.get(id).comes_up(axiom, sides[id.index()])
                && model.coins.fixed(axiom).is_none()
        };
        let axioms = part.coins.iter().flat_map(|&id| {
            model
                .coins
                .get(id)
                .axioms
                .iter()
                .map(move |&axiom| (id, axiom))
        });
        let down: Vec<_> = axioms.filter(is_down).collect();
        if down.is_empty() {
            return Vec::new();
        }
        let (puzzle, limited) = (Puzzle::new(slicer, model, part), monitor.for_last_work());
        let mut trial = Trial::new(&puzzle, sides, &limited);
        down.into_iter()
            .filter_map(|(id, axiom)| Some((axiom, trial.obstacle(id, axiom).transpose()?)))
            .collect()
    };
    model
        .parts
        .par_iter()
        .with_max_len(64)
        .map_init(Slicer::default, of_part)
        .flatten_iter()
        .collect()
}

/// Tries other sides of one coin at a time, against the rest of the draw.
struct Trial<'a> {
    puzzle: &'a Puzzle<'a>,
    sides: &'a [Side],
    encoding: Encoding<'a>,
    accepted: Vec<(AxiomId, Lit)>,
    /// The laws that bind in the draw.
    laws: Vec<(Ground, Lit)>,
}

impl<'a> Trial<'a> {
    fn new(puzzle: &'a Puzzle, sides: &'a [Side], monitor: &'a Monitor) -> Self {
        let (model, mut encoding) = (puzzle.model, puzzle.encode(monitor));
        let is_up = |axiom| {
            model
                .coins
                .of(axiom)
                .is_some_and(|id| model.coins.get(id).comes_up(axiom, sides[id.index()]))
        };
        let accepted = puzzle
            .signature
            .axioms
            .iter()
            .filter(|&&axiom| is_up(axiom));
        let accepted = accepted
            .map(|&axiom| (axiom, encoding.comes_up(axiom)))
            .collect();
        let mut laws = Vec::new();
        for (&law, binds) in puzzle.part.laws.iter().zip(encoding.laws.clone()) {
            let law = &model.laws[law];
            if let Some(axiom) = law.axiom() {
                encoding.sat.add(&[!binds, !encoding.comes_up(axiom)]);
            }
            laws.extend((!law.axiom().is_some_and(is_up)).then_some((law.ground, binds)));
        }
        Self {
            puzzle,
            sides,
            encoding,
            accepted,
            laws,
        }
    }

    /// A flag or an inconsistency says more than another rejection does, so those are tried first. A mapping may only
    /// be likely as an equivalence, so it is tried as one too.
    fn obstacle(&mut self, id: CoinId, axiom: AxiomId) -> Result<Option<Obstacle>, Stopped> {
        let (coin, fallen) = (self.puzzle.model.coins.get(id), self.sides[id.index()]);
        let raised = || {
            coin.sides()
                .filter(move |&side| side & fallen == fallen && coin.comes_up(axiom, side))
        };
        let mut sides: Vec<_> = raised()
            .next()
            .into_iter()
            .chain(favourite(coin, raised()))
            .collect();
        sides.dedup();
        for counts_rejections in [false, true] {
            for &side in &sides {
                let supposed: Vec<_> = coin
                    .axioms
                    .iter()
                    .copied()
                    .filter(|&own| coin.comes_up(own, side & !fallen))
                    .collect();
                let counts = |ground: &Ground| match ground {
                    Ground::Axiom(rejected) => counts_rejections && !supposed.contains(rejected),
                    _ => true,
                };
                let laws: Vec<_> = self
                    .laws
                    .iter()
                    .copied()
                    .filter(|(ground, _)| counts(ground))
                    .collect();
                let supposed: Vec<_> = supposed
                    .iter()
                    .map(|&own| (own, self.encoding.comes_up(own)))
                    .collect();
                let axioms = self
                    .accepted
                    .iter()
                    .chain(&supposed)
                    .map(|&(_, literal)| literal);
                let assumptions: Vec<_> = laws
                    .iter()
                    .map(|&(_, literal)| literal)
                    .chain(axioms)
                    .collect();
                if let Some(core) = self.encoding.clash(&assumptions)? {
                    let accepted = chosen(self.accepted.iter().copied(), &core);
                    let supposed = chosen(supposed, &core).into();
                    return Ok(Some(Obstacle {
                        supposed,
                        accepted,
                        grounds: chosen(laws, &core),
                    }));
                }
            }
        }
        Ok(None)
    }
}

/// Axioms that cannot all hold while some others all fail.
pub struct Clash {
    pub holding: Vec<AxiomId>,
    pub failing: Vec<AxiomId>,
    /// Whether it takes the consistency of the ontology.
    pub is_inconsistency: bool,
}

/// For each clash, a minimal set of certain axioms behind it, each after those it builds on.
///
/// The usual trace forgets certain premises, so this makes one in which `cbox` is guarded too.
pub fn paths(
    kb: &Kb,
    cbox: &[AxiomId],
    clashes: &[Clash],
    monitor: &Monitor,
) -> Vec<Result<Vec<AxiomId>, Stopped>> {
    if clashes.is_empty() || cbox.is_empty() {
        return vec![Ok(Vec::new()); clashes.len()];
    }
    let involved = clashes
        .iter()
        .flat_map(|clash| clash.holding.iter().chain(&clash.failing));
    let mut guarded: Vec<_> = involved.chain(cbox).copied().collect();
    guarded.sort_unstable();
    guarded.dedup();
    let theory = Theory::new(kb, &[], &guarded, Extent::Needed, monitor);
    if theory.is_partial {
        return vec![Err(Stopped); clashes.len()];
    }
    monitor.phase("paths", 0);
    let path =
        |slicer: &mut Slicer, clash| path(slicer, kb, &theory, clash, &monitor.for_last_work());
    clashes.par_iter().map_init(Slicer::default, path).collect()
}

fn path(
    slicer: &mut Slicer,
    kb: &Kb,
    theory: &Theory,
    clash: &Clash,
    monitor: &Monitor,
) -> Result<Vec<AxiomId>, Stopped> {
    let mut laws: Vec<_> = clash
        .failing
        .iter()
        .map(|&axiom| Law::of_axiom(theory, axiom))
        .collect();
    if clash.is_inconsistency {
        laws.extend(Law::of_consistency(theory));
    }
    let witnesses: FxHashSet<_> = laws.iter().flat_map(Law::witnesses).collect();
    let is_certain = |axiom| kb.standing(axiom) == Standing::Certain;
    let is_active = |input| match theory.axiom_of(input) {
        Some(axiom) => is_certain(axiom) || clash.holding.contains(&axiom),
        None => witnesses.contains(&input),
    };
    let circuit = Circuit::new(
        slicer,
        theory,
        laws.iter().map(|law| (None, &law.ways[..])),
        is_active,
    );
    let signature = Signature::new(
        circuit
            .ordered_inputs()
            .into_iter()
            .rev()
            .filter_map(|(_, input)| theory.axiom_of(input)),
    );
    let mut encoding = Encoding::new(theory, &circuit, &signature, monitor);
    let mut certain = Vec::new();
    for &axiom in &signature.axioms {
        let literal = encoding.comes_up(axiom);
        if is_certain(axiom) {
            certain.push((axiom, literal))
        } else {
            encoding.sat.add(&[literal])
        }
    }
    for law in encoding.laws.clone() {
        encoding.sat.add(&[law]);
    }
    let core = encoding.clash(
        &certain
            .iter()
            .map(|&(_, literal)| literal)
            .collect::<Vec<_>>(),
    )?;
    Ok(chosen(certain, &core.ok_or(Stopped)?))
}
