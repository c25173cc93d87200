//! Input that could be misread in silence, and messages that could mislead.

use crate::{Desk, functional};

const CONFIDENCE: &str = "https://w3id.org/sssom/confidence";
const NOT: &str = r#"Annotation(<https://w3id.org/sssom/predicate_modifier> "Not")"#;

fn desk(axioms: &str) -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional(axioms));
    desk
}

#[test]
fn a_prefix_with_two_namespaces_keeps_both_apart() {
    let desk = desk("");
    for (name, namespace) in [("t", "first"), ("u", "second")] {
        let table = format!(
            "#curie_map:\n#  M: http://{namespace}.org/\n\
             subject_id,predicate_id,object_id,confidence\n\
             M:1,skos:exactMatch,{namespace}:1,0.9\nM:2,skos:exactMatch,{namespace}:1,0.8\n"
        );
        desk.write(name, table);
    }
    let ran = desk.run("resolve -i o.ofn -p t -p u --distinct M --json");
    ran.says(&["both <http://first.org/> and <http://second.org/>"]);
    assert_eq!(ran.json()["summary"]["rejected"], 2);

    desk.exits(2, "query -i o.ofn -p t -p u 'M:1 SubClassOf M:2'")
        .says(&["`M:1` is ambiguous"]);
}

#[test]
fn a_matchers_measure_in_owl_gets_a_warning_and_may_be_a_score() {
    let desk = desk(r#"EquivalentClasses(Annotation(:measure "0.4") :A :B)"#);
    desk.run("check -i o.ofn")
        .says(&["--probability-property http://example.org/measure"]);

    let ran = desk.run("resolve -i o.ofn --probability-property :measure --scores --json");
    assert_eq!(ran.json()["rows"][0]["prior"], 0.696);
}

#[test]
fn a_not_in_owl_denies_its_axiom_or_gets_a_warning() {
    let desk = desk(&format!(
        "SubClassOf({NOT} Annotation(<{CONFIDENCE}> \"0.9\") :A :B)\nSubClassOf({NOT} :C :D)"
    ));
    desk.run("check -i o.ofn").says(&[
        "o.ofn:4: the predicate_modifier `Not` is not read",
        "(2 in all)",
    ]);

    let inputs = format!("-i o.ofn --probability-property {CONFIDENCE}");
    assert_eq!(desk.bounds(&inputs, "A SubClassOf B"), "1/10 1/10");
    assert_eq!(desk.bounds(&inputs, "C SubClassOf D"), "0 0");
}

#[test]
fn two_stray_quotes_do_not_swallow_the_rows_between_them() {
    let swallowing = [
        "axiom|min|note\nA SubClassOf B|0.5|\"a ditto\nB SubClassOf C|0.5|3 inches\"\n",
        "note|axiom|min\n\"|A SubClassOf B|0.5\n\"|B SubClassOf C|0.5\n",
        "axiom|min|note|by\nA SubClassOf B|0.5|\"\nB SubClassOf C|0.5\nC SubClassOf D|1|\"\n",
    ];
    let desk = desk("");
    for delimiter in ["\t", ",", ";"] {
        for table in swallowing {
            desk.write("t", table.replace('|', delimiter));
            desk.exits(2, "check -i o.ofn -p t")
                .says(&["t:2: a quoted cell swallows"]);
        }

        let prose = "axiom|min|note\nA SubClassOf B|0.5|\"one, two; three,\n\t\tfour, five\"\n";
        desk.write("t", prose.replace('|', delimiter));
        assert_eq!(desk.bounds("-i o.ofn -p t", "A SubClassOf B"), "1/2 1");
    }
}

#[test]
fn classes_that_look_alike_are_told_apart_in_every_command() {
    let desk = desk(
        r#"AnnotationAssertion(rdfs:label :A "heart") AnnotationAssertion(rdfs:label :B "heart")
AnnotationAssertion(rdfs:label :r "liver") AnnotationAssertion(rdfs:label :C "liver")
Declaration(ObjectProperty(:r)) SubClassOf(:B :C) SubClassOf(<urn:x/D> <urn:y/D>)
SubClassOf(Annotation(ep:id "it") Annotation(ep:probability "0.5") :A :B)"#,
    );
    for command in ["annotate", "explain it", "resolve"] {
        let shown = desk.run(&format!("{command} -i o.ofn")).stdout;
        assert!(shown.contains("heart (A) SubClassOf heart (B)"), "{shown}");
    }

    let classified = desk.run("classify -i o.ofn").stdout;
    assert!(
        classified.contains("heart (B) SubClassOf liver\n"),
        "{classified}"
    );
    assert!(classified.contains("<urn:x/D> SubClassOf <urn:y/D>"));

    desk.run("annotate -i o.ofn --report r.html");
    assert!(desk.read("r.html").contains("heart (A)"));
}

#[test]
fn a_conflict_between_floats_has_no_long_fractions() {
    let desk = desk("");
    desk.write(
        "t",
        "A,B,0.2,0.1,0.6000000000000001,0.1\nA,B,0.3333333333333333,0.1,0.4,0.1\n",
    );
    let conflict = desk.exits(1, "check -i o.ofn -p t").stdout;
    assert!(
        conflict.contains("≈0.") && !conflict.contains('/'),
        "{conflict}"
    );
}

#[test]
fn a_number_just_over_one_is_not_taken_for_a_percentage() {
    desk("")
        .write("t", "axiom,min\nA SubClassOf B,1.02\n")
        .exits(2, "check -i o.ofn -p t")
        .says(&["help: write 1 for"]);
}

#[test]
fn confidences_that_behave_like_scores_get_advice() {
    let desk = desk("DisjointClasses(:B :C)");
    let advises = |exit, confidences: [&str; 2], flags: &str| {
        let [first, second] = confidences;
        let table = format!(
            "subject_id,predicate_id,object_id,confidence,mapping_justification\n\
             :A,skos:exactMatch,:B,{first}\n:A,skos:exactMatch,:C,{second}\n"
        );
        desk.write("t", table);
        let ran = desk.exits(exit, &format!("resolve -i o.ofn -p t --coherent {flags}"));
        ran.stderr.contains("--scores may be meant")
    };

    assert!(advises(0, ["0.3", "0.4"], ""));
    assert!(advises(1, ["1", "1"], ""));
    assert!(advises(0, ["1", "1"], "--on-conflict relax"));

    assert!(!advises(0, ["0.9", "0.4"], ""));
    assert!(!advises(0, ["1", "1"], "--scores"));
    assert!(!advises(1, ["1,semapv:ManualMappingCuration"; 2], ""));
}

#[test]
fn a_label_needs_a_whole_iri_only_where_the_local_names_are_alike_too() {
    let desk = desk(
        r#"AnnotationAssertion(rdfs:label <urn:x/1> "heart") AnnotationAssertion(rdfs:label <urn:y/2> "heart")
AnnotationAssertion(rdfs:label <urn:x/3> "liver") AnnotationAssertion(rdfs:label <urn:y/3> "liver")
SubClassOf(Annotation(ep:probability "0.9") <urn:x/1> <urn:y/2>)
SubClassOf(Annotation(ep:probability "0.9") <urn:x/3> <urn:y/3>)"#,
    );
    for command in ["annotate", "resolve"] {
        let shown = desk.run(&format!("{command} -i o.ofn")).stdout;
        assert!(shown.contains("heart (1) SubClassOf heart (2)"), "{shown}");
        assert!(shown.contains("liver (<urn:x/3>) SubClassOf liver (<urn:y/3>)"));
    }
}
