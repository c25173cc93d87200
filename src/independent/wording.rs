//! Axioms and reasons in words. The two sides of a mapping often share a label, so classes are
//! shown with their ids.

use super::resolution::Class;
use crate::findings::Citation;
use crate::kb::{Axiom, AxiomId, Concept, Kb, Name, Style};

/// An inclusion or an equivalence between two named classes.
#[derive(Clone, Copy, PartialEq)]
pub struct Link {
    pub sub: Name,
    pub sup: Name,
    pub is_equivalence: bool,
}

impl Link {
    pub fn of(axiom: &Axiom) -> Option<Self> {
        let (sub, sup, is_equivalence) = match axiom {
            Axiom::SubClassOf(sub, sup) => (sub, sup, false),
            Axiom::EquivalentClasses(all) if all.len() == 2 => (&all[0], &all[1], true),
            _ => return None,
        };
        let (&Concept::Class(sub), &Concept::Class(sup)) = (sub, sup) else {
            return None;
        };
        Some(Self {
            sub,
            sup,
            is_equivalence,
        })
    }

    pub fn converse(self) -> Self {
        Self {
            sub: self.sup,
            sup: self.sub,
            ..self
        }
    }
}

pub struct Wording<'a> {
    pub kb: &'a Kb,
    /// Prefixes with their namespaces.
    pub prefixes: &'a [(&'a str, &'a str)],
}

impl Wording<'_> {
    fn curie(&self, name: Name) -> String {
        if name.is_built_in() {
            return self.kb.names.spelling(name).into();
        }
        self.kb.names.id(name, self.prefixes)
    }

    pub fn class(&self, name: Name) -> Class {
        let names = &self.kb.names;
        Class {
            iri: names.iri(name).to_string(),
            curie: self.curie(name),
            label: names.label(name).map(String::from),
        }
    }

    pub fn name(&self, name: Name) -> String {
        match self.kb.names.label(name) {
            Some(_) if !name.is_built_in() => {
                format!("{} ({})", self.kb.names.spelling(name), self.curie(name))
            }
            _ => self.curie(name),
        }
    }

    fn link(
        &self,
        Link {
            sub,
            sup,
            is_equivalence,
        }: Link,
    ) -> String {
        format!(
            "{} {} {}",
            self.name(sub),
            if is_equivalence {
                "EquivalentTo"
            } else {
                "SubClassOf"
            },
            self.name(sup)
        )
    }

    pub fn axiom(&self, axiom: AxiomId) -> String {
        let axiom = self.kb.axiom(axiom);
        Link::of(axiom).map_or_else(
            || self.kb.axiom_text(axiom, Style::Readable),
            |link| self.link(link),
        )
    }

    pub fn cite(&self, axiom: AxiomId) -> Citation {
        let text = self.kb.axiom_text(self.kb.axiom(axiom), Style::Functional);
        Citation {
            text,
            label: self.axiom(axiom),
            origins: vec![self.kb.place(self.kb.origin(axiom))],
        }
    }

    /// An inclusion and its converse are listed as one equivalence.
    pub fn list(&self, axioms: &[AxiomId]) -> String {
        let links: Vec<_> = axioms
            .iter()
            .map(|&axiom| Link::of(self.kb.axiom(axiom)))
            .collect();
        let mut texts = Vec::new();
        for (at, (&axiom, link)) in axioms.iter().zip(&links).enumerate() {
            let converse = link.and_then(|link| {
                links
                    .iter()
                    .position(|&other| other == Some(link.converse()))
            });
            match (link, converse) {
                (Some(link), Some(other)) if other > at => texts.push(self.link(Link {
                    is_equivalence: true,
                    ..*link
                })),
                (_, Some(other)) if other < at => {}
                _ => texts.push(self.axiom(axiom)),
            }
        }
        texts.join("; ")
    }
}

/// A chance as it is written: at most six places.
pub fn rounded(chance: f64) -> f64 {
    (chance.clamp(0.0, 1.0) * 1e6).round() / 1e6
}

/// A number for a sentence: three significant digits, or as many as tell it from 1.
pub fn readable(number: f64) -> String {
    let distance = if number < 1.0 {
        number.min(1.0 - number)
    } else {
        number
    };
    if distance == 0.0 {
        return format!("{number}");
    }
    if number < 1e-6 {
        return "less than 0.000001".into();
    }
    let places = (2.0 - distance.log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{number:.places$}");
    if places == 0 {
        text
    } else {
        text.trim_end_matches('0').trim_end_matches('.').into()
    }
}

#[cfg(test)]
mod tests {
    use super::readable;

    #[test]
    fn a_number_in_a_sentence_is_short_and_never_rounded_to_0_or_1() {
        let numbers = [
            0.0,
            1e-9,
            0.000_123_456,
            1.0 / 3.0,
            0.5,
            0.999_987_654,
            1.0,
            1200.4,
        ];
        let texts = [
            "0",
            "less than 0.000001",
            "0.000123",
            "0.333",
            "0.5",
            "0.9999877",
            "1",
            "1200",
        ];
        assert_eq!(numbers.map(readable), texts);
    }
}
