//! `--repaired`: the nearest probabilities that can all hold, as a table.

use crate::{Desk, functional};

const DRAFT: &str = "-i ontologies/lungs.ofn -p ontologies/lungs.draft.tsv";
const SCORES: &str = "subject\tpredicate\tobject\tprobability
:a\trdf:type\t:A\t0.7
:a\trdf:type\t:B\t0.6
:a\trdf:type\t:C\t1/3
";

fn scored() -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional("SubClassOf(:A :C) SubClassOf(:B :C)"))
        .write("t.tsv", SCORES);
    desk
}

/// The two ends of each row of a report, by its axiom.
fn ends(desk: &Desk, inputs: &str) -> Vec<[String; 3]> {
    desk.run(&format!("annotate {inputs} --redundant --report rows.json"));
    let report: serde_json::Value = serde_json::from_str(&desk.read("rows.json")).unwrap();
    let rows = report["rows"].as_array().unwrap().iter();
    rows.map(|row| ["axiom", "lower_exact", "upper_exact"].map(|field| row[field].to_string()))
        .collect()
}

#[test]
fn scores_come_back_as_scores() {
    let desk = scored();
    desk.write(
        "t.tsv",
        format!("{SCORES}:b\ta\t:A\t1/3\n").replace("0.6", "0.7"),
    );
    desk.exits(1, "check -i o.ofn -p t.tsv --repaired r.tsv")
        .says(&["changes 1 row"]);
    assert_eq!(
        desk.read("r.tsv").replace("http://example.org/", ""),
        "subject\tpredicate\tobject\tprobability\tstated
<a>\trdf:type\t<A>\t0.7\t
<a>\trdf:type\t<B>\t0.7\t
<a>\trdf:type\t<C>\t0.7\t1/3
<b>\trdf:type\t<A>\t1/3\t
"
    );

    let again = desk.run("check -i o.ofn -p r.tsv --repaired again.tsv");
    assert!(!again.stderr.contains("changes"), "{}", again.stderr);
    assert_eq!(
        desk.read("again.tsv"),
        desk.read("r.tsv").replace("\t1/3\n", "\t\n")
    );
}

#[test]
fn the_table_gives_the_bounds_of_relax_whichever_command_writes_it() {
    let desk = Desk::new();
    desk.exits(1, &format!("check {DRAFT} --repaired r.tsv"));
    for policy in ["relax", "skip"] {
        desk.run(&format!(
            "annotate {DRAFT} --on-conflict {policy} --repaired other.tsv"
        ));
        assert_eq!(desk.read("other.tsv"), desk.read("r.tsv"));
    }

    let repaired = "-i ontologies/lungs.ofn -p r.tsv";
    let relaxed = ends(&desk, &format!("{DRAFT} --on-conflict relax"));
    assert!(relaxed.len() > 5);
    assert_eq!(ends(&desk, repaired), relaxed);
    assert_eq!(desk.bounds(repaired, "cough"), "3/5 3/5");
}

#[test]
fn it_stands_for_several_tables_and_keeps_their_ids() {
    let desk = scored();
    let ontology = r#"Annotation(ep:constraint "P(free) = 0.25")
        SubClassOf(:A :C) SubClassOf(:B :C) Declaration(ObjectProperty(:r))
        ClassAssertion(Annotation(ep:id "own") Annotation(ep:probability "0.5") :A _:x)"#;
    let more = "id,axiom,max\nfree,ObjectPropertyAssertion(:r :a :b),\n,:a Type :r some :A,0.1\n";
    desk.write("o.ofn", functional(ontology))
        .write("u.csv", more);

    desk.exits(1, "check -i o.ofn -p t.tsv -p u.csv --repaired r.tsv.gz");
    let repaired = "-i o.ofn -p r.tsv.gz";
    assert_eq!(desk.bounds(repaired, "free"), "1/4 1/4");
    assert_eq!(desk.bounds(repaired, "own"), "1/2 1/2");
    assert_eq!(desk.bounds(repaired, "a Type r some A"), "0 1/10");
}

#[test]
fn a_repair_that_no_table_can_hold_is_refused() {
    let desk = scored();
    desk.write("r.tsv", "earlier");
    let stated = r#"SubClassOf(:A :C) SubClassOf(:B :C)
        ClassAssertion(Annotation(ep:probability "0.5") :A :z)
        ClassAssertion(Annotation(ep:probability "0.4") :C :z)"#;
    desk.write("stated.ofn", functional(stated));
    desk.exits(2, "check -i stated.ofn -p t.tsv --repaired r.tsv")
        .says(&["stated.ofn:", "in no table"]);

    desk.write("p.tsv", ":A\t:B\t0.25\t0.25\t0.25\t0.25\n");
    desk.exits(2, "check -i o.ofn -p p.tsv --repaired r.tsv")
        .says(&["p.tsv:1", "two axioms"]);

    let absurd = "ClassAssertion(owl:Nothing :a) SubClassOf(:A :C) SubClassOf(:B :C)";
    desk.write("absurd.ofn", functional(absurd));
    desk.exits(1, "check -i absurd.ofn -p t.tsv --repaired r.tsv")
        .says(&["not written", "certain axioms"]);
    assert_eq!(desk.read("r.tsv"), "earlier");
}

#[test]
fn it_replaces_no_input_and_no_other_output() {
    let desk = scored();
    for command in ["check", "annotate --on-conflict relax"] {
        let command = format!("{command} -i o.ofn -p t.tsv");
        for input in ["t.tsv", "o.ofn"] {
            desk.exits(2, &format!("{command} --repaired {input}"))
                .says(&["overwrite an input"]);
        }
        desk.exits(2, &format!("{command} --repaired r.tsv --report r.tsv"))
            .says(&["two outputs"]);
    }
    assert_eq!(desk.read("t.tsv"), SCORES);
}

#[test]
fn nothing_is_written_of_a_repair_that_ran_out_of_time() {
    let desk = Desk::new();
    desk.feed(&format!("check {DRAFT} --timeout 0 --repaired r.tsv"), b"")
        .says(&["the repaired table was not written"]);
    assert!(!desk.path("r.tsv").exists());
}
