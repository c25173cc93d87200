//! How often a goal can fail, as a packing of cuts.
//!
//! Call `1 − floor` an axiom's uncertainty. The goal fails only where a cut does: a set of axioms that meets every proof. Its
//! own uncertainty is at most the weight that cuts can have without any axiom failing more often than its uncertainty allows, and
//! it is just that if the parts of those axioms let them fail so.

mod ascent;
mod completion;
mod minimiser;
mod program;
mod tableau;

use smallvec::SmallVec;

use self::ascent::{Ascent, Packer};
pub use self::completion::Completions;
use self::minimiser::Minimiser;
use self::program::Program;
use self::tableau::Overflow;
use super::{End, Solver};
use crate::el::{Atom, View};
use crate::kb::{AxiomId, Ratio};
use crate::monitor::{Counter, Stopped};
use crate::shortcuts::Shortcut;
use crate::worlds::{Setting, Slicer, Switch};

/// A probability that fits machine words.
#[derive(Clone, Copy)]
pub struct Fraction {
    numerator: u64,
    denominator: u64,
}

impl Fraction {
    /// None unless `value` is in [0, 1].
    pub fn one_minus(value: &Ratio) -> Option<Self> {
        let denominator = u64::try_from(value.denominator()).ok()?;
        Some(Self {
            numerator: denominator.checked_sub(value.numerator().try_into().ok()?)?,
            denominator,
        })
    }
}

/// Why there is no answer.
pub enum Declined {
    /// The question is one for the general method.
    Unfit,
    Stopped,
}

impl From<Stopped> for Declined {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<Overflow> for Declined {
    fn from(_: Overflow) -> Self {
        Self::Unfit
    }
}

struct Packing {
    /// Some of [`Packer::cuts`], each with its weight.
    weights: Vec<(usize, i128)>,
    /// The weight that stands for 1.
    unit: u128,
}

pub struct CutQuery<'a> {
    pub view: View<'a>,
    /// It is enough that one fails.
    pub goals: &'a [Atom],
    /// An input that is on throughout, and one that is off.
    pub given: Option<Atom>,
    pub denied: Option<Atom>,
    /// The uncertainty is wanted only up to 1 minus this.
    pub reserve: &'a Ratio,
}

pub struct Uncertainty {
    pub end: End,
    /// The inputs of a proof whose uncertainties add up to just that, if one was found.
    pub proof: Option<Vec<Atom>>,
}

impl Solver<'_> {
    fn uncertainty_of(&self, input: Atom) -> Option<Fraction> {
        let axiom = self.theory.axiom_of(input)?;
        let uncertainties = self.cache.uncertainties.get_or_init(|| {
            let axioms = (0..self.theory.axiom_count() as u32).map(AxiomId);
            axioms
                .map(|axiom| Fraction::one_minus(self.intervals.lower(axiom, &self.constraints)))
                .collect()
        });
        *uncertainties.get(axiom.index())?
    }

    /// The greatest probability with which some goal fails. Witnesses that no constraint wants count only if `is_woken`.
    pub(super) fn uncertainty(
        &self,
        slicer: &mut Slicer,
        question: &CutQuery,
        is_woken: impl Fn(Atom) -> bool,
    ) -> Result<Uncertainty, Declined> {
        self.monitor.spend(1000)?;
        let setting = |input| match () {
            () if question.given == Some(input) => Setting::Given,
            () if question.denied == Some(input) => Setting::Absent,
            () if self.parts.is_active(self.theory, input) || is_woken(input) => Setting::Off,
            () => Setting::Absent,
        };
        let (search, uncertainty_of) = (
            slicer.search(question.view, question.goals, &setting),
            |input| self.uncertainty_of(input),
        );
        let enough = Fraction::one_minus(question.reserve).ok_or(Declined::Unfit)?;
        let mut packer = Packer::new(search, &uncertainty_of, enough, self.monitor);
        let (packing, proof) = heaviest(&mut packer)?;
        self.complete(&packer, &packing)?;
        let inputs = packer
            .search
            .inputs_from(0)
            .filter(|_| !self.relaxed.is_empty());
        let axioms: SmallVec<[_; 8]> = inputs
            .flat_map(|input| self.parts.behind(self.theory, input))
            .collect();
        let parts = axioms
            .into_iter()
            .filter_map(|axiom| self.parts.part_of(axiom));
        self.monitor.took(Shortcut::Cuts);
        let proof = proof.map(|proof| {
            proof
                .into_iter()
                .map(|switch| packer.search.input(switch))
                .collect()
        });
        Ok(Uncertainty {
            end: self.finished(packing.uncertainty(), parts),
            proof,
        })
    }
}

/// Any packing bounds the uncertainty from below, and any proof from above. Each step here costs more than the last, and
/// is taken only if those two have not met.
fn heaviest(packer: &mut Packer) -> Result<(Packing, Option<Vec<Switch>>), Declined> {
    let is_tight = |packer: &Packer, ascent: &Ascent, proof: &[Switch]| {
        Ok::<_, Declined>(packer.cost(proof)? == packer.total(ascent).into())
    };
    let rough = packer.ascend(None)?;
    if packer.total(&rough) == packer.enough {
        return Ok((packer.packing(&rough), None));
    }
    let (proof, _) = packer.search.proof().unwrap_or_default();
    if is_tight(packer, &rough, &proof)? {
        return Ok((packer.packing(&rough), Some(proof)));
    }
    let (horn, switches) = packer.clauses()?;
    let mut minimiser = Minimiser::new(&horn, switches);
    packer.monitor.count(Counter::SlicesRead, 1);
    let first_proof = minimiser.shrink_proof(rough.spent.clone());
    if is_tight(packer, &rough, &first_proof)? {
        return Ok((packer.packing(&rough), Some(first_proof)));
    }
    packer.monitor.count(Counter::FineAscents, 1);
    packer.search.restart([]);
    packer.cuts.clear();
    let fine = packer.ascend(Some(&mut minimiser))?;
    if packer.total(&fine) == packer.enough {
        return Ok((packer.packing(&fine), None));
    }
    let second = minimiser.shrink_proof(fine.spent.clone());
    for proof in [first_proof, second] {
        if is_tight(packer, &fine, &proof)? {
            return Ok((packer.packing(&fine), Some(proof)));
        }
    }
    Ok((Program::new(packer, minimiser).solve()?, None))
}
