//! What the reasoner is told of the axioms outside the language, and of data values.

use rustc_hash::FxHashMap;

use super::axiom::DataValue;
use super::{Axiom, AxiomId, Kb};

#[derive(Clone, Default)]
pub struct Outside {
    /// For an axiom outside the language, the EL axioms that it implies, if there are any.
    el_parts: FxHashMap<AxiomId, Box<[Axiom]>>,
    /// Whether a data value is known by its spelling.
    tells_spellings_apart: bool,
}

impl Kb {
    /// The EL axioms that hold where this axiom does: itself,
    /// or its EL part if it is outside the language.
    pub fn el_axioms(&self, id: AxiomId) -> &[Axiom] {
        match self.axiom(id) {
            Axiom::Outside(_) => self.outside.el_parts.get(&id).map_or(&[], |part| part),
            axiom => std::slice::from_ref(axiom),
        }
    }

    pub fn set_el_part(&mut self, id: AxiomId, part: Vec<Axiom>) {
        self.outside.el_parts.insert(id, part.into());
    }

    /// Two data values are the same class just if this text is the same.
    pub fn identity<'a>(&self, value: &'a DataValue) -> &'a str {
        if self.outside.tells_spellings_apart {
            value.text()
        } else {
            value.meaning()
        }
    }

    /// The knowledge base that a certificate of version 1 speaks of: with no EL parts, and each
    /// spelling of a data value a class of its own. The axioms,
    /// their numbers and their texts are the same.
    pub fn as_in_version_1(&self) -> Self {
        Self {
            outside: Outside {
                el_parts: FxHashMap::default(),
                tells_spellings_apart: true,
            },
            ..self.clone()
        }
    }
}
