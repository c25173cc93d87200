//! The ontology that `resolve` writes.

use crate::{Desk, WRITTEN_SYNTAXES, functional};

/// Of the two that would make `A` empty, the second is rejected.
const TABLE: &str =
    "axiom\tprobability\nA SubClassOf B\t0.9\nA SubClassOf C\t0.6\nA SubClassOf r some New\t0.8\n";

#[test]
fn accepted_axioms_are_spliced_in_and_decided_anew() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional("DisjointClasses(:B :C) Declaration(Class(:A)) Declaration(ObjectProperty(:r))"),
    );
    desk.write("p.tsv", TABLE)
        .write("turned.tsv", TABLE.replace("0.9", "0.2"));
    desk.write(
        "more.tsv",
        "axiom\tprobability\nB SubClassOf r some C\t0.9\n",
    );
    for syntax in WRITTEN_SYNTAXES {
        let resolve = |from: &str, table: &str, to: &str| {
            desk.run(&format!(
                "resolve --coherent -i {from}.{syntax} -p {table}.tsv -o {to}.{syntax}"
            ));
            desk.read(&format!("{to}.{syntax}"))
        };
        let facts = |name: &str| {
            let queries = [
                "A SubClassOf B",
                "A SubClassOf C",
                "A SubClassOf r some New",
                "B SubClassOf r some C",
            ];
            queries.map(|query| desk.bounds(&format!("-i {name}.{syntax}"), query) == "1 1")
        };
        desk.run(&format!("annotate -i o.ofn -o plain.{syntax}"));
        let once = resolve("plain", "p", "once");
        super::assert_lines_kept(&desk.read(&format!("plain.{syntax}")), &once);
        assert!(
            once.contains("posterior") && once.contains("independent"),
            "{once}"
        );
        assert_eq!(facts("once"), [true, false, true, false], "{syntax}");
        assert_eq!(resolve("once", "p", "twice"), once, "{syntax}");
        resolve("once", "turned", "turned");
        assert_eq!(facts("turned"), [false, true, true, false], "{syntax}");
        resolve("once", "more", "more");
        assert_eq!(facts("more"), [true, false, true, true], "{syntax}");
    }
}

#[test]
fn an_accepted_axiom_of_three_is_decided_anew_in_rdf() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional("EquivalentClasses(Annotation(ep:probability \"0.7\") :A :B :C)"),
    );
    desk.run("resolve -i o.ofn -o once.ttl");
    desk.run("resolve -i once.ttl -o twice.ttl");
    assert_eq!(desk.read("twice.ttl"), desk.read("once.ttl"));
    assert_eq!(desk.bounds("-i twice.ttl", "A SubClassOf B"), "7/10 1");
}

#[test]
fn a_rejected_axiom_of_the_input_becomes_an_annotation() {
    let axioms = r#"DisjointClasses(:B :C) SubClassOf(Annotation(ep:probability "0.9") :A :B)
        SubClassOf(Annotation(ep:probability "0.6") Annotation(rdfs:comment "my source") :A :C)"#;
    let desk = Desk::new();
    desk.write("o.ofn", functional(axioms));
    for syntax in WRITTEN_SYNTAXES {
        desk.run(&format!("annotate -i o.ofn -o in.{syntax}"));
        desk.run(&format!(
            "resolve --coherent -i in.{syntax} -o out.{syntax}"
        ))
        .says(&["written anew"]);
        let output = desk.read(&format!("out.{syntax}"));
        assert!(
            output.contains("rejected") && output.contains("my source"),
            "{output}"
        );
        assert_eq!(
            desk.bounds(&format!("-i out.{syntax}"), "A SubClassOf C"),
            "0 1",
            "{syntax}"
        );
    }
    desk.write("empty.ofn", functional(""))
        .run("resolve --coherent -i empty.ofn -i o.ofn -o out.ofn")
        .says(&["still there: 1"]);
}
