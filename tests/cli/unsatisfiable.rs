//! The warning about classes and properties that the certain axioms leave empty.

use crate::{Desk, functional};

const APART: &str = "DisjointClasses(:B :C)";

/// The names in the warning, which is the same for every command.
fn warning(axioms: &str) -> Option<String> {
    let desk = Desk::new();
    desk.write("o.ofn", functional(axioms));
    let [first, others @ ..] = [
        "check",
        "classify",
        "annotate --report -",
        "query 'B SubClassOf B'",
    ]
    .map(|command| {
        let said = desk.run(&format!("{command} -i o.ofn")).stderr;
        said.lines()
            .find_map(|line| Some(line.split_once("anything is true of them: ")?.1.to_owned()))
    });
    assert!(
        others.iter().all(|other| *other == first),
        "{first:?} {others:?}"
    );
    first
}

#[test]
fn roots_come_first_with_their_places() {
    let axioms = "SubClassOf(:Whole ObjectSomeValuesFrom(:s :Sub)) SubClassOf(:Sub :Root)\nSubClassOf(:Root :B) SubClassOf(:Root :C)";
    assert_eq!(
        warning(&format!("{axioms} {APART}")).unwrap(),
        "Root (o.ofn:5); and because of these: Whole, Sub"
    );
}

#[test]
fn a_circle_has_one_root_unless_it_rests_on_another_class() {
    let circle = "EquivalentClasses(:X :Y) SubClassOf(:Z :X)";
    let alone = warning(&format!(
        "{circle} SubClassOf(:Y :B) SubClassOf(:X :C) {APART}"
    ));
    assert_eq!(alone.unwrap(), "X (o.ofn:4); and because of these: Y, Z");
    let resting = warning(&format!(
        "{circle} SubClassOf(:Y :Root) SubClassOf(:Root owl:Nothing) Declaration(Class(:B))"
    ));
    assert_eq!(
        resting.unwrap(),
        "Root (o.ofn:4); and because of these: X, Y, Z"
    );
}

#[test]
fn properties_are_tried_too() {
    for ends in ["ObjectPropertyDomain", "ObjectPropertyRange"] {
        let axioms = format!("SubObjectPropertyOf(:q :r)\n{ends}(:r :B) {ends}(:r :C) {APART}");
        assert_eq!(
            warning(&axioms).unwrap(),
            "the property r (o.ofn:5); and because of these: the property q"
        );
    }
    let bottom = "SubObjectPropertyOf(:r owl:bottomObjectProperty) SubClassOf(:B ObjectSomeValuesFrom(:r :C))";
    assert_eq!(
        warning(bottom).unwrap(),
        "the property r (o.ofn:4); and because of these: B"
    );
}

#[test]
fn what_only_uncertain_axioms_empty_gets_no_warning() {
    assert_eq!(
        warning(&format!(
            "SubClassOf(:A :B) SubClassOf(Annotation(ep:probability \"0.5\") :A :C) {APART}"
        )),
        None
    );
}
