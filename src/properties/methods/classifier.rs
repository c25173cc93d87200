//! Made-up scores for the classes of a small ontology with definitions, as a classifier gives them.

use fastrand::Rng;

/// A set of concepts, as bits.
type Concepts = u64;

pub struct Classifier {
    /// The named classes come first.
    concepts: Vec<String>,
    classes: usize,
    /// Premises, and what follows from them.
    rules: Vec<(Concepts, Concepts)>,
    /// The certain axioms, with their declarations.
    pub axioms: String,
}

impl Classifier {
    pub fn new(classes: Vec<String>, random: &mut Rng) -> Self {
        let count = classes.len();
        let declared = classes
            .iter()
            .map(|name| format!("Declaration(Class({name}))\n"));
        let mut classifier = Self {
            axioms: declared.collect(),
            concepts: classes,
            classes: count,
            rules: Vec::new(),
        };

        for _ in 0..1 + count / 4 {
            let whole = &classifier.concepts[random.usize(..count)];
            let part = format!("ObjectSomeValuesFrom(:r {whole})");
            classifier.concepts.push(part);
        }

        for class in 1..count {
            for _ in 0..random.u8(1..=2) {
                classifier.describe(class, random);
            }
        }
        classifier
    }

    /// Adds an axiom about the class, in terms of earlier classes and of existentials.
    fn describe(&mut self, class: usize, random: &mut Rng) {
        let [first, second] = [(); 2].map(|()| match random.u8(..3) {
            0 => random.usize(self.classes..self.concepts.len()),
            _ => random.usize(..class),
        });
        let [own, a, b] = [class, first, second].map(|concept| &self.concepts[concept]);
        let both = 1 << first | 1 << second;
        self.axioms += &match random.u8(..16) {
            0..=6 => {
                self.rules.push((1 << class, 1 << first));
                format!("SubClassOf({own} {a})\n")
            }
            7..=11 => {
                self.rules.extend([(1 << class, both), (both, 1 << class)]);
                format!("EquivalentClasses({own} ObjectIntersectionOf({a} {b} owl:Thing))\n")
            }
            15 if self.classes < 10 => format!("DisjointClasses({own} {a})\n"),
            _ => {
                self.rules.push((both, 1 << class));
                format!("SubClassOf(ObjectIntersectionOf({a} {b} owl:Thing) {own})\n")
            }
        };
    }

    fn closure(&self, mut world: Concepts) -> Concepts {
        for &(premises, conclusions) in self.rules.iter().cycle().take(self.rules.len().pow(2)) {
            if world & premises == premises {
                world |= conclusions;
            }
        }
        world
    }

    /// Assertions about the individual with so many scores, whose ids begin at `u{first_id}`. They
    /// come from a hidden distribution, but about half of the time some are changed.
    pub fn scores(
        &self,
        individual: &str,
        count: usize,
        first_id: usize,
        random: &mut Rng,
    ) -> String {
        let mut hidden = Vec::new();
        let mut world = 0;
        let mut left = 20;
        let is_nested = random.bool();
        while left > 0 {
            let weight = random.u8(1..=left.min(7));
            let kept = if is_nested { world } else { 0 };
            let more = (0..=self.classes / 8).map(|_| 1 << random.usize(..self.concepts.len()));
            world = self.closure(more.fold(kept, |all, concept: Concepts| all | concept));
            hidden.push((weight, world));
            left -= weight;
        }

        let is_noisy = random.bool();
        let mut classes: Vec<_> = (0..self.classes).collect();
        random.shuffle(&mut classes);
        let mut text = String::new();
        for (id, &class) in (first_id..).zip(&classes[..count]) {
            let holding = hidden.iter().filter(|(_, world)| world >> class & 1 == 1);
            let mut score: u8 = holding.map(|(weight, _)| weight).sum();
            if is_noisy && random.usize(..count) < 2 {
                score = random.u8(..=20);
            }
            let kind = match random.u8(..12) {
                0 => "minProbability",
                1 => "maxProbability",
                _ => "probability",
            };

            let annotations =
                format!("Annotation(ep:id \"u{id}\") Annotation(ep:{kind} \"{score}/20\")");
            let class = &self.concepts[class];
            text += &format!("ClassAssertion({annotations} {class} {individual})\n");
        }
        text
    }
}
