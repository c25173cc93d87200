//! Bad input exits with 2, names its place and cause, and writes nothing.

use crate::{Desk, TURTLE_HEADER, XML_NAMESPACES, functional};

#[track_caller]
fn assert_refused(text: &str, line: u32, cause: &str) {
    let desk = Desk::new();
    desk.write("in.owl", text).write("out.ttl", "earlier");
    desk.exits(2, "annotate -i in.owl -o out.ttl --report r.tsv")
        .says(&[&format!("error: in.owl:{line}: "), cause]);
    assert!(desk.read("out.ttl") == "earlier" && !desk.path("r.tsv").exists());
}

#[test]
fn broken_syntax() {
    assert_refused(
        &functional("SubClassOf(:A :B)\nSubClassOf(:A)"),
        5,
        "SubClassOf needs a class expression",
    );
    assert_refused(
        &functional("SubClassOf(:A nope:B)"),
        4,
        "prefix of `nope:B` is not declared",
    );
    assert_refused(
        &format!("{TURTLE_HEADER}:A rdfs:subClassOf :B .\n:B rdfs:subClassOf ."),
        4,
        "broken Turtle",
    );
    assert_refused(
        &format!("<rdf:RDF {XML_NAMESPACES}>\n<rdf:Description>\n</rdf:RDF>"),
        3,
        "broken XML",
    );
    assert_refused(
        &format!("<rdf:RDF {XML_NAMESPACES}>\n<rdf:Description/>"),
        2,
        "ends before its last tag",
    );
    assert_refused(
        "<Ontology>\n<SubClassOf><Class IRI='x:A'/></SubClassOf>\n</Ontology>",
        2,
        "needs a class expression",
    );
    assert_refused(
        "Prefix: : <x:>\nClass: A\n  SubClassOf: r some\nClass: B",
        4,
        "expected a class expression",
    );
    assert_refused(
        "format-version: 1.2\n[Term]\nid: A:1\nis_a A:2",
        4,
        "expected `tag: value`",
    );
    assert_refused("axiom\tprobability", 1, "not an ontology");
}

#[test]
fn bad_probabilities() {
    let with = |value: &str| {
        functional(&format!(
            "SubClassOf(\nAnnotation(ep:probability {value}) :A :B)"
        ))
    };
    assert_refused(&with("\"likely\""), 5, "`likely` is not a number");
    assert_refused(&with("\"35\""), 5, "write 0.35 or 35%");
    assert_refused(&with("\"-0.1\""), 5, "below 0");
    assert_refused(&with(":high"), 5, "not a literal");
    assert_refused(
        &functional("AnnotationAssertion(ep:probability :A \"0.5\")"),
        4,
        "not on a logical axiom",
    );
}

#[test]
fn bad_constraints() {
    let with = |text: &str| {
        functional(&format!(
            "Annotation(ep:constraint \"{text}\")\nSubClassOf(Annotation(ep:id \"Ax1\") :A :B)"
        ))
    };
    assert_refused(&with("P(Ax1) >="), 4, "expected a number or P(id)");
    assert_refused(&with("P(Ax1) > 0.5"), 4, "write <= or >=");
    assert_refused(&with("P(Ax2) = 0.5"), 4, "did you mean `Ax1`");
    assert_refused(&with("P(Ax1) * P(Ax1) = 0.5"), 4, "linear");
    assert_refused(&with("P(Ax1 | Ax1) + P(Ax1) = 1"), 4, "not linear");
}

#[test]
fn one_id_on_two_axioms() {
    assert_refused(
        &functional(
            "SubClassOf(Annotation(ep:id \"x\") :A :B)\nSubClassOf(Annotation(ep:id \"x\") :A :C)",
        ),
        5,
        "in.owl:4",
    );
}

#[test]
fn misspelt_properties() {
    assert_refused(
        &functional("SubClassOf(Annotation(ep:probabilty \"1\") :A :B)"),
        4,
        "did you mean `probability`",
    );
    assert_refused(
        &functional("SubClassOf(Annotation(<http://w3id.org/elprob#probability> \"1\") :A :B)"),
        4,
        "namespace",
    );
}

#[test]
fn a_probability_on_unread_triples() {
    let text = format!(
        "{TURTLE_HEADER}[ a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedTarget :B ;\nep:probability 0.5 ] ."
    );
    assert_refused(&text, 4, "no OWL axiom");
}

#[test]
fn bad_outputs() {
    let desk = Desk::new();
    desk.exits(2, "annotate -i missing.ttl")
        .says(&["missing.ttl"]);
    desk.exits(2, "annotate -i ontologies/dengue.ttl -o out.obo")
        .says(&["does not write OBO", ".owl"]);
    desk.exits(
        2,
        "annotate -i ontologies/dengue.ttl -o out.ttl --report nowhere/r.tsv",
    )
    .says(&["directory does not exist"]);
    desk.exits(2, "annotate -i ontologies/lungs.ofn -p ontologies/lungs.draft.tsv --report ontologies/lungs.draft.tsv")
        .says(&["overwrite"]);
    assert!(!desk.path("out.ttl").exists());
}
