//! Finds the inferences that can only go round to their own head.
//!
//! A definition `A ≡ B ⊓ C` gives `A` from `B` and `C` in every context that has `A`, even where those follow from `A`
//! alone. If every derivation of a premise passes through the head, the inference is never the first to derive it, for
//! any inputs. So leaving all such out changes nothing, until a probe gives the premise another derivation.

use fixedbitset::FixedBitSet;
use rayon::prelude::*;

use super::rules::Context;
use super::{Atom, Theory, Trace};

/// The heads that one context may try: the work is their number times its inferences.
const MOST_HEADS: usize = 4096;

impl Theory {
    /// Worth calling before many questions. Contexts are looked at one by one, with all outside them taken as true.
    pub fn find_detours(&self) {
        // Atoms are numbered as they were first derived, so a detour has a premise that comes after its head.
        let looks_back = |&head: &Atom| {
            self.trace
                .derivations(head)
                .iter()
                .any(|body| body.atoms().any(|premise| premise > head))
        };
        let heads: FixedBitSet = (0..self.trace.atom_count() as u32)
            .map(Atom)
            .filter(looks_back)
            .map(Atom::index)
            .collect();
        let contexts = self.saturation.contexts.par_iter();
        let suspects = contexts.filter(|context| {
            context
                .facts
                .atoms()
                .any(|atom| heads.contains(atom.index()))
        });
        let found: Vec<_> = suspects
            .flat_map_iter(|context| detours(&self.trace, context))
            .collect();
        self.tables
            .detours
            .get_or_init(|| found.into_iter().collect::<FixedBitSet>());
    }
}

/// An inference over the places of a context's atoms. The place after the last stands for all other atoms.
struct Local {
    number: usize,
    head: usize,
    premises: [usize; 3],
}

fn detours(trace: &Trace, context: &Context) -> Vec<usize> {
    let mut atoms: Vec<_> = context
        .facts
        .atoms()
        .filter(|&atom| atom != Atom::CERTAIN)
        .collect();
    atoms.sort_unstable();
    let (outside, mut inferences, mut heads) = (atoms.len(), Vec::new(), Vec::new());
    for (head, &atom) in atoms.iter().enumerate() {
        for (number, body) in trace.numbered_derivations(atom) {
            let mut premises = [outside; 3];
            for (place, premise) in premises.iter_mut().zip(body.atoms()) {
                *place = atoms.binary_search(&premise).unwrap_or(outside);
            }
            if heads.last() != Some(&head)
                && premises
                    .iter()
                    .any(|&premise| head < premise && premise < outside)
            {
                heads.push(head);
            }
            inferences.push(Local {
                number,
                head,
                premises,
            });
        }
    }
    heads.truncate(MOST_HEADS);
    heads
        .chunks(64)
        .flat_map(|heads| detours_to(heads, &inferences, outside))
        .collect()
}

/// Each head is left out in one bit of a word, so one closure tries them all.
fn detours_to(heads: &[usize], inferences: &[Local], outside: usize) -> Vec<usize> {
    let (mut holds, mut own_bit) = (vec![0u64; outside + 1], vec![0u64; outside]);
    holds[outside] = u64::MAX;
    for (bit, &head) in heads.iter().enumerate() {
        own_bit[head] = 1 << bit;
    }
    let fires = |holds: &[u64], inference: &Local| {
        inference
            .premises
            .iter()
            .fold(u64::MAX, |all, &at| all & holds[at])
    };
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for inference in inferences {
            let new = fires(&holds, inference) & !own_bit[inference.head] & !holds[inference.head];
            holds[inference.head] |= new;
            has_grown |= new != 0;
        }
    }
    let needs_its_head =
        |inference: &&Local| own_bit[inference.head] & !fires(&holds, inference) != 0;
    inferences
        .iter()
        .filter(needs_its_head)
        .map(|inference| inference.number)
        .collect()
}
