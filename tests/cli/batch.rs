//! Batches over trees and manifests.

use serde_json::Value;

use crate::{Desk, functional};

/// For each file of the summary, `name status`, and `again` unless it was resumed.
fn outcomes(desk: &Desk) -> Vec<String> {
    let summary: Value = serde_json::from_str(&desk.read("out/summary.json")).unwrap();
    let line = |file: &Value| {
        format!("{} {}{}", file["ontology"], file["status"], if file["resumed"] == true { "" } else { " again" })
    };
    summary["files"].as_array().unwrap().iter().map(|file| line(file).replace('"', "").replace('\\', "/")).collect()
}

#[test]
fn one_bad_file_stops_no_other_and_the_exit_code_is_the_worst() {
    let desk = Desk::new();
    desk.write("in/a/lungs.ofn", desk.read("ontologies/lungs.ofn"))
        .write("in/a/lungs.probabilities.tsv", desk.read("ontologies/lungs.draft.tsv"));
    desk.write("in/terms.obo", desk.read("data/terms.obo")).write("in/z.ttl", desk.read("ontologies/dengue.ttl"));
    desk.exits(1, "batch in -o out --jobs 2");
    desk.write("in/broken.owl", "Ontology(").exits(2, "batch in -o out");
    assert_eq!(
        outcomes(&desk),
        ["in/a/lungs.ofn unsatisfiable again", "in/broken.owl error again", "in/terms.obo ok", "in/z.ttl ok"]
    );
    assert!(
        desk.read("out/summary.tsv").contains("in/broken.owl:1: expected")
            && desk.read("out/terms.obo.owl").contains("<rdf:RDF")
    );
    assert_eq!(desk.read("out/z.ttl.bounds.tsv"), desk.report("-i in/z.ttl"));
    desk.exits(2, "batch in -o in").says(&["overwrite"]);
}

#[test]
fn work_is_done_again_just_when_something_has_changed() {
    let desk = Desk::new();
    desk.write("m.csv", "ontology,tables,catalog\nedit.ofn,p.tsv,catalog.xml\n")
        .write("p.tsv", "axiom\tmin\nA SubClassOf B\t0.5\n");
    desk.write("catalog.xml", "<catalog><uri name='http://example.org/lib' uri='lib.ofn'/></catalog>");
    desk.write("edit.ofn", functional("Import(<http://example.org/lib>)"))
        .write("lib.ofn", functional("SubClassOf(:B :C)"));
    let is_done_again = |flags: &str| {
        desk.run(&format!("batch m.csv -o out {flags}"));
        outcomes(&desk) == ["edit.ofn ok again"]
    };
    assert_eq!(["", "", "--redundant", "--redundant"].map(is_done_again), [true, false, true, false]);
    for changed in ["lib.ofn", "p.tsv", "out/edit.ofn"] {
        desk.write(changed, desk.read(changed) + "\n");
        assert!(is_done_again("--redundant"), "{changed}");
    }
}

#[cfg(unix)]
#[test]
fn an_endless_file_is_stopped() {
    let desk = Desk::new();
    desk.write("in/z.ofn", functional("SubClassOf(:A :B)"));
    assert!(std::process::Command::new("mkfifo").arg(desk.path("in/endless.owl")).status().unwrap().success());
    desk.exits(3, "batch in -o out --timeout 1 --jobs 1");
    assert_eq!(outcomes(&desk), ["in/endless.owl timeout again", "in/z.ofn ok again"]);
}
