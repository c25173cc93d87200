//! Nothing false follows from EL parts: axioms that hold in a random model yield only what holds in
//! it.

use fastrand::Rng;

use crate::{Desk, functional};

const SIZE: u8 = 3;
const ALL: u8 = (1 << SIZE) - 1;

/// A text, and the set that it stands for, as bits.
type Class = (String, u8);
/// A text, and the successors of each element.
type Property = (String, [u8; SIZE as usize]);

struct Model {
    random: Rng,
    /// The named ones first; later expressions are built of earlier ones, and so recur.
    classes: Vec<Class>,
    /// Each named one, then its inverse.
    properties: Vec<Property>,
}

fn those(holds: impl Fn(usize) -> bool) -> u8 {
    (0..SIZE)
        .filter(|&element| holds(element.into()))
        .map(|element| 1 << element)
        .sum()
}

fn some((r, successors): &Property, (filler, members): &Class) -> Class {
    (
        format!("ObjectSomeValuesFrom({r} {filler})"),
        those(|element| successors[element] & members != 0),
    )
}

impl Model {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut classes: Vec<_> = ["A", "B", "C", "D"]
            .map(|name| (format!(":{name}"), random.u8(..=ALL)))
            .into();
        classes.push(("owl:Thing".into(), ALL));
        let inverse =
            |of: [u8; 3]| [0, 1, 2].map(|element| those(|other| of[other] >> element & 1 == 1));
        let [r, other] = [(); 2].map(|()| [(); 3].map(|()| random.u8(..=ALL) & random.u8(..=ALL)));
        let s = if random.bool() { inverse(r) } else { other };
        let both = |name: &str, of| {
            [
                (name.to_owned(), of),
                (format!("ObjectInverseOf({name})"), inverse(of)),
            ]
        };
        Self {
            random,
            classes,
            properties: [both(":r", r), both(":s", s)].concat(),
        }
    }

    fn class(&mut self) -> Class {
        let among = if self.random.bool() {
            5
        } else {
            self.classes.len()
        };
        self.classes[self.random.usize(..among)].clone()
    }

    fn property(&mut self) -> Property {
        self.properties[self.random.usize(..4)].clone()
    }

    fn add_expression(&mut self) {
        let ((c, x), (d, y), (r, successors), n) = (
            self.class(),
            self.class(),
            self.property(),
            self.random.u32(..3),
        );
        let count = |element: usize| (successors[element] & x).count_ones();
        self.classes.push(match self.random.u8(..9) {
            0 => (format!("ObjectIntersectionOf({c} {d})"), x & y),
            1 | 2 => (format!("ObjectUnionOf({c} {d})"), x | y),
            3 => (format!("ObjectComplementOf({c})"), ALL & !x),
            4 => some(&(r, successors), &(c, x)),
            5 => (
                format!("ObjectAllValuesFrom({r} {c})"),
                those(|element| successors[element] & !x == 0),
            ),
            6 => (
                format!("ObjectMinCardinality({n} {r} {c})"),
                those(|element| count(element) >= n),
            ),
            7 => (
                format!("ObjectMaxCardinality({n} {r} {c})"),
                those(|element| count(element) <= n),
            ),
            _ => (
                format!("ObjectExactCardinality({n} {r} {c})"),
                those(|element| count(element) == n),
            ),
        });
    }

    /// A random axiom, if it is true.
    fn axiom(&mut self) -> Option<String> {
        let ((c, x), (d, y), (e, z)) = (
            self.class(),
            self.class(),
            self.classes[self.random.usize(..4)].clone(),
        );
        let (at, (s, of_s)) = (self.random.usize(..4), self.property());
        let ((r, of_r), (_, of_inverse)) = (&self.properties[at], &self.properties[at ^ 1]);
        let (text, is_true) = match self.random.u8(..10) {
            0 => (format!("EquivalentClasses({c} {d})"), x == y),
            1 => (format!("DisjointClasses({c} {d})"), x & y == 0),
            2 => (
                format!("DisjointUnion({e} {c} {d})"),
                x & y == 0 && x | y == z,
            ),
            3 => (
                format!("ObjectPropertyRange({r} {c})"),
                of_r.iter().all(|successors| successors & !x == 0),
            ),
            4 => (
                format!("ObjectPropertyDomain({r} {c})"),
                of_inverse.iter().all(|sources| sources & !x == 0),
            ),
            5 => (
                format!("InverseObjectProperties({r} {s})"),
                *of_inverse == of_s,
            ),
            6 => (
                format!("SubObjectPropertyOf({r} {s})"),
                of_r.iter().zip(of_s).all(|(sub, sup)| sub & !sup == 0),
            ),
            _ => (format!("SubClassOf({c} {d})"), x & !y == 0),
        };
        is_true.then_some(text)
    }
}

#[test]
fn what_follows_is_true_in_a_model() {
    let desk = Desk::new();
    let mut followed = 0;
    for seed in 0..30 {
        let mut model = Model::new(seed);
        let mut sides = model.classes.clone();
        sides.extend(
            [0, 2]
                .iter()
                .flat_map(|&r| model.classes.iter().map(move |c| (r, c)))
                .map(|(r, c)| some(&model.properties[r], c)),
        );
        sides.push(("owl:Nothing".into(), 0));
        for _ in 0..12 {
            model.add_expression();
        }
        let axioms: Vec<_> = (0..80).filter_map(|_| model.axiom()).collect();
        let names = "SubClassOf(ObjectIntersectionOf(:A :B :C :D ObjectSomeValuesFrom(:r ObjectHasSelf(:s))) owl:Thing)";
        desk.write(
            "o.ofn",
            functional(&format!("{names}\n{}", axioms.join("\n"))),
        );
        let kb = elprob::KnowledgeBase::load(desk.path("o.ofn")).unwrap();
        let pairs = || {
            sides
                .iter()
                .flat_map(|sub| sides.iter().map(move |sup| (sub, sup)))
        };
        let queries: Vec<_> = pairs()
            .map(|(sub, sup)| format!("SubClassOf({} {})", sub.0, sup.0))
            .collect();
        let answers = elprob::Reasoner::new(&kb)
            .bounds(&queries.iter().map(String::as_str).collect::<Vec<_>>())
            .unwrap();
        for ((sub, sup), _) in pairs()
            .zip(answers)
            .filter(|(_, bounds)| bounds.to_string() == "[1, 1]")
        {
            assert_eq!(sub.1 & !sup.1, 0, "{} ⊑ {} from {axioms:#?}", sub.0, sup.0);
            followed += usize::from(sub != sup && sub.1 != 0 && sup.1 != ALL);
        }
    }
    assert!(followed > 200, "{followed}");
}
