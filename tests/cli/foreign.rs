//! Other people's probabilities.

use crate::{Desk, functional};

const HIERARCHY: &str = "format-version: 1.2\n[Term]\nid: HP:1\nname: any\n[Term]\nid: HP:2\nis_a: HP:1\n[Term]\nid: HP:3\nis_a: HP:1\n";

#[test]
fn disponte_gives_a_minimum() {
    for namespace in [
        "https://sites.google.com/a/unife.it/ml/disponte#",
        "https://sites.google.com/a/unife.it/ml/bundle#",
        "http://sites.google.com/a/unife.it/ml/disponte#",
        "http://ml.unife.it/disponte#",
        "https://ai.unife.it/disponte#",
    ] {
        let axiom = format!("SubClassOf(Annotation(<{namespace}probability> \"0.7\") :A :B)");
        assert_eq!(
            Desk::new()
                .write("o.ofn", functional(&axiom))
                .bounds("-i o.ofn", "A SubClassOf B"),
            "7/10 1"
        );
    }
}

#[test]
fn pgel_comments_give_ids_and_restrictions() {
    let axioms = "AnnotationAssertion(rdfs:comment owl:Thing \"#!pbox-restriction\n0 -1\n1 2\n==\n0.5\")
        SubClassOf(Annotation(rdfs:comment \"#!pbox-id 0\") :A :B) SubClassOf(Annotation(rdfs:comment \"#!pbox-id 1\") :C :D)";
    assert_eq!(
        Desk::new()
            .write("o.ofn", functional(axioms))
            .bounds("-i o.ofn", "C SubClassOf D"),
        "1/4 3/4"
    );
}

#[test]
fn any_property_or_obo_qualifier_can_be_named() {
    let desk = Desk::new();
    assert_eq!(
        desk.bounds(
            "-i data/terms.obo --probability-property confidence",
            "finger SubClassOf 'limb part'"
        ),
        "7/10 1"
    );
    desk.write(
        "o.ofn",
        functional("SubClassOf(Annotation(:belief \"1/3\") :A :B)"),
    );
    assert_eq!(
        desk.bounds(
            "-i o.ofn --probability-property http://example.org/belief",
            "A SubClassOf B"
        ),
        "1/3 1/3"
    );
    desk.run("check -i o.ofn --probability-property :beleif")
        .says(&["no axiom is annotated with"]);
}

#[test]
fn a_number_that_looks_like_a_probability_is_reported_until_it_is_read() {
    let desk = Desk::new();
    let check = |annotation: &str, flags: &str| {
        let axioms = format!(
            "SubClassOf(Annotation({annotation}) :A :B) AnnotationAssertion(rdfs:label :X_1 \"degree of belief\")"
        );
        desk.write("o.ofn", functional(&axioms))
            .run(&format!("check -i o.ofn {flags}"))
    };
    for annotation in [
        ":probability \"0.3\"",
        ":hasConfidence \"30%\"",
        ":prob \"0,3\"",
        ":X_1 \"1\"^^xsd:integer",
    ] {
        let property = annotation.split(' ').next().unwrap();
        check(annotation, "").says(&[
            "o.ofn:4:",
            &format!(
                "--probability-property http://example.org/{}",
                &property[1..]
            ),
        ]);
    }
    for (annotation, flags) in [
        (":year \"1\"", ""),
        (":confidence \"high\"", ""),
        (":confidence \"0.3\"", "--probability-property :confidence"),
    ] {
        assert!(
            !check(annotation, flags).stderr.contains("warning"),
            "{annotation}"
        );
    }
    desk.run("check -i data/terms.obo").says(&[
        "terms.obo:16:",
        "(2 in all)",
        "--probability-property confidence",
    ]);
}

/// As the OWL API writes an ontology of ours in OBO, and as people shorten it.
#[test]
fn our_terms_that_lost_their_namespace_are_reported() {
    let text = r#"ontology: t
property_value: constraint "P(x) >= 0.6" xsd:string
[Term]
id: T:1
is_a: T:2 {minProbability="0.3"}
is_a: T:3 {id="x"}
property_value: subClassOf "T:4" {https://w3id.org/elprob#lowerBound="0.7"}
property_value: type "plain" xsd:string
relationship: subClassOf T:5 {https://w3id.org/elprob#lowerBound="0.7"}
property_value: related "T:4" {lowerBound="0.7"}
"#;
    let desk = Desk::new();
    let ran = desk.write("o.obo", text).run("check -i o.obo");
    ran.says(&[
        "o.obo:2: `constraint`",
        "o.obo:5: `minProbability`",
        "o.obo:6: `id`",
        "o.obo:7: `subClassOf`",
        "stale",
    ]);
    ran.says(&["o.obo:9: ep:lowerBound is a result", "o.obo:10: `related`"]);
    assert_eq!(ran.stderr.matches("warning").count(), 6, "{}", ran.stderr);
    desk.run("annotate -i o.obo -o o.ttl");
    assert_eq!(
        desk.run("check -i o.ttl")
            .stderr
            .matches("lost its namespace")
            .count(),
        5
    );
}

#[test]
fn hpoa_rows_are_pooled_and_filtered() {
    let rows = [
        "D:1|one||HP:2|1/4||P",
        "D:1|one||HP:2|HP:0040280||P",
        "D:1|one||HP:2|2/2||P",
        "D:1|one|NOT|HP:3|||P",
        "D:2|two||HP:2|HP:0040283||P",
        "D:2|two||HP:2|40%||P",
        "D:2|two||HP:3|1/2|MALE|P",
        "D:2|two||HP:3|||P",
        "D:2|two||HP:3|1/2||I",
    ];
    let table = format!(
        "#version: made up\ndatabase_id|disease_name|qualifier|hpo_id|frequency|sex|aspect\n{}\n",
        rows.join("\n")
    );
    let desk = Desk::new();
    let inputs = "-i hp.obo -p p.hpoa";
    desk.write("hp.obo", HIERARCHY)
        .write("p.hpoa", table.replace('|', "\t"));
    desk.run(&format!("check {inputs}"))
        .says(&["1 for one sex, 1 without a frequency, 1 of an aspect other than P"]);
    let frequency = |flags: &str, disease: &str, term: &str| {
        desk.bounds(
            &format!("{inputs} {flags}"),
            &format!("{disease} Type RO:0002200 some {term}"),
        )
    };
    assert_eq!(
        [
            frequency("", "one", "HP:2"),
            frequency("", "one", "any"),
            frequency("", "one", "HP:3")
        ],
        ["1/2 1/2", "1/2 1", "0 0"]
    );
    assert_eq!(frequency("", "two", "HP:2"), "1/20 2/5");
    assert_eq!(
        frequency("--confidence 0.95", "one", "HP:2"),
        "5863/31250 25387/31250"
    );
    let output = desk
        .run(&format!("annotate {inputs} -o - --format ttl"))
        .stdout;
    assert!(output.contains("<https://w3id.org/elprob/patient/D_1> rdfs:label \"one\""));
}
