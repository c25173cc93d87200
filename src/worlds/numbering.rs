//! Numbers the atoms that one walk meets, at a cost that does not depend on the size of the trace.

use crate::el::{Atom, View};

#[derive(Default)]
pub struct Numbering {
    /// By atom: 1 + its number, or 0.
    numbers: Vec<u32>,
    /// By number.
    pub atoms: Vec<Atom>,
}

impl Numbering {
    pub fn reset(&mut self, view: View) {
        for atom in self.atoms.drain(..) {
            self.numbers[atom.index()] = 0;
        }
        if self.numbers.len() < view.atom_count() {
            // Zeroed pages cost nothing until they are touched; the slack is for probes.
            self.numbers = vec![0; view.atom_count() + 1024];
        }
    }

    pub fn has(&self, atom: Atom) -> bool {
        self.numbers[atom.index()] != 0
    }

    /// A number that stands for no atom.
    pub fn number_without_atom(&mut self) -> u32 {
        self.atoms.push(Atom::CERTAIN);
        self.atoms.len() as u32 - 1
    }

    /// The atom gets a new number when it is next met.
    pub fn forget(&mut self, atom: Atom) {
        self.numbers[atom.index()] = 0;
    }

    pub fn number(&mut self, atom: Atom) -> u32 {
        if self.numbers[atom.index()] == 0 {
            self.atoms.push(atom);
            self.numbers[atom.index()] = self.atoms.len() as u32;
        }
        self.numbers[atom.index()] - 1
    }
}
