//! The upper bound of an axiom over names: it is 1 unless the axiom helps to derive what must be false.

use super::{End, Solver};
use crate::el::{Consequence, Interest, View};
use crate::kb::{Event, Ratio};
use crate::monitor::Stopped;
use crate::worlds::Slicer;

impl Solver<'_> {
    pub(super) fn upper_of_triple(&self, slicer: &mut Slicer, consequence: &Consequence) -> End {
        let theory = self.theory;
        match theory.assume(consequence.triple, Interest::Everywhere, self.monitor) {
            Ok(probe) => self.end(slicer, View { theory, probe: &probe }, &Event::Axiom(theory.probe_axiom()), true),
            Err(Stopped) => self.unfinished(Ratio::ONE),
        }
    }
}
