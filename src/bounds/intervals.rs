//! The tightest interval that is stated for each axiom alone.

use crate::kb::{AxiomId, Constraint, Ratio};

/// By axiom: the constraints that give its greatest floor above 0 and its least cap below 1.
#[derive(Clone)]
pub struct Intervals(Vec<[Option<u32>; 2]>);

impl Intervals {
    pub fn new(axioms: usize, constraints: &[Constraint]) -> Self {
        let mut intervals = Self(vec![[None; 2]; axioms]);
        for (number, constraint) in (0..).zip(constraints) {
            let Some(axiom) = constraint.sole_axiom() else {
                continue;
            };
            if constraint
                .lower
                .as_ref()
                .is_some_and(|lower| lower > intervals.lower(axiom, constraints))
            {
                intervals.0[axiom.index()][0] = Some(number);
            }

            if constraint
                .upper
                .as_ref()
                .is_some_and(|upper| upper < intervals.upper(axiom, constraints))
            {
                intervals.0[axiom.index()][1] = Some(number);
            }
        }
        intervals
    }

    pub fn forget(&mut self, axiom: AxiomId) {
        self.0[axiom.index()] = [None; 2];
    }

    pub fn floor(&self, axiom: AxiomId) -> Option<u32> {
        self.0.get(axiom.index())?[0]
    }

    pub fn cap(&self, axiom: AxiomId) -> Option<u32> {
        self.0.get(axiom.index())?[1]
    }

    pub fn lower<'a>(&self, axiom: AxiomId, constraints: &'a [Constraint]) -> &'a Ratio {
        static ZERO: Ratio = Ratio::ZERO;
        self.floor(axiom)
            .and_then(|number| constraints[number as usize].lower.as_ref())
            .unwrap_or(&ZERO)
    }

    pub fn upper<'a>(&self, axiom: AxiomId, constraints: &'a [Constraint]) -> &'a Ratio {
        static ONE: Ratio = Ratio::ONE;
        self.cap(axiom)
            .and_then(|number| constraints[number as usize].upper.as_ref())
            .unwrap_or(&ONE)
    }
}
