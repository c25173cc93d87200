//! An uncertain axiom of three members stays one axiom, though RDF states it by pairs.

use crate::{Desk, WRITTEN_SYNTAXES, functional};

#[test]
fn through_any_syntax_and_back() {
    let axioms = r#"EquivalentClasses(Annotation(ep:probability "0.7") :A :B ObjectSomeValuesFrom(:r :C))
        EquivalentClasses(:B :A)
        SameIndividual(Annotation(ep:id "same") Annotation(ep:probability "0.6") :a :b :c :d)
        EquivalentObjectProperties(:r :s :t) EquivalentObjectProperties(Annotation(ep:minProbability "0.1") :s :t)"#;
    let desk = Desk::new();
    let wanted = desk.write("o.ofn", functional(axioms)).report("-i o.ofn");
    assert_eq!(desk.bounds("-i o.ofn", "a SameAs d"), "3/5 1");
    for syntax in WRITTEN_SYNTAXES {
        desk.run(&format!("annotate -i o.ofn -o there.{syntax}"));
        desk.run(&format!("annotate -i there.{syntax} -o back.ofn"));
        assert_eq!(
            desk.report(&format!("-i there.{syntax}")),
            wanted,
            "{syntax}"
        );
        assert_eq!(desk.report("-i back.ofn"), wanted, "{syntax}");
    }
}

/// As ROBOT leaves them.
#[test]
fn pairs_that_share_an_id_are_one_axiom_only_if_they_make_one() {
    let pairs = |kind: &str, pairs: &[&str]| {
        let pair = |members| {
            format!(
                "{kind}(Annotation(ep:id \"e\") Annotation(ep:probability \"0.7\") {members})\n"
            )
        };
        functional(&pairs.iter().map(pair).collect::<String>())
    };
    let desk = Desk::new();
    desk.write("o.ofn", pairs("EquivalentClasses", &[":A :B", ":C :B"]));
    assert_eq!(desk.bounds("-i o.ofn", "A SubClassOf C"), "7/10 1");
    desk.write(
        "o.ofn",
        pairs("DisjointClasses", &[":A :B", ":C :B", ":A :C"]),
    );
    assert_eq!(
        desk.bounds("-i o.ofn", "DisjointClasses: A, B, C"),
        "7/10 7/10"
    );
    for text in [
        pairs("EquivalentClasses", &[":A :B", ":C :D"]),
        pairs("DisjointClasses", &[":A :B", ":C :B"]),
    ] {
        desk.write("o.ofn", text)
            .exits(2, "check -i o.ofn")
            .says(&["is on two axioms"]);
    }
}
