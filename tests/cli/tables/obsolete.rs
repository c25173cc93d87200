//! Tables that name terms which their ontology has given up.

use crate::{Desk, functional};

const OBO: &str = "ontology: t\n\n[Term]\nid: T:1\n\n[Term]\nid: T:2\nalt_id: T:3\nalt_id: T:1\n
[Term]\nid: T:4\nis_obsolete: true\nreplaced_by: T:5\n\n[Term]\nid: T:5\nis_obsolete: true\nreplaced_by: T:2\n
[Term]\nid: T:6\nis_obsolete: true\nreplaced_by: T:1\nreplaced_by: T:2\n
[Term]\nid: T:7\nis_obsolete: true\nreplaced_by: T:8\n\n[Term]\nid: T:8\nis_obsolete: true\nreplaced_by: T:7\n";

const OWL: &str = r#"Declaration(Class(obo:T_1)) Declaration(Class(obo:T_2)) Declaration(Class(obo:T_4))
AnnotationAssertion(<http://www.geneontology.org/formats/oboInOwl#hasAlternativeId> obo:T_2 "T:3")
AnnotationAssertion(owl:deprecated obo:T_4 "true"^^xsd:boolean) AnnotationAssertion(obo:IAO_0100001 obo:T_4 "T:2")"#;

#[test]
fn every_kind_of_table_follows_a_successor_in_obo_and_in_owl() {
    let desk = Desk::new();
    desk.write("o.obo", OBO).write(
        "o.ofn",
        format!(
            "Prefix(obo:=<http://purl.obolibrary.org/obo/>)\n{}",
            functional(OWL)
        ),
    );
    let subclass = "T:2 SubClassOf T:1";
    let tables = [
        ("axiom\tprobability\nOLD SubClassOf T:1\t0.5\n", subclass),
        (
            "subject,predicate,object,probability\nOLD,is_a,T:1,0.5\n",
            subclass,
        ),
        (
            "subject_id,predicate_id,object_id,confidence\nOLD,skos:broadMatch,T:1,0.5\n",
            subclass,
        ),
        ("\nOLD\tT:1\t1\t0\t0\t1\n", subclass),
        (
            "database_id,hpo_id,frequency\nD:1,OLD,1/2\n",
            "D:1 Type 'has phenotype' some T:2",
        ),
    ];
    for (ontology, old) in [
        ("o.obo", "T:3"),
        ("o.obo", "T:4"),
        ("o.ofn", "T:3"),
        ("o.ofn", "T:4"),
    ] {
        for (table, query) in tables {
            let inputs = format!("-i {ontology} -p t");
            assert!(
                desk.write("t", table.replace("OLD", old))
                    .bounds(&inputs, query)
                    .starts_with("1/2 "),
                "{table}"
            );
            let ran = desk.run(&format!("check {inputs}"));
            assert!(
                !ran.says(&["t:2: ", "is read as its successor `T_2`"])
                    .stderr
                    .contains("unknown names")
            );
        }
    }
}

#[test]
fn no_successor_is_guessed() {
    let desk = Desk::new();
    desk.write("o.obo", OBO).write(
        "t",
        "axiom\tmin\nT:6 SubClassOf T:1\t0.5\nT:7 SubClassOf T:1\t0.25\n",
    );
    desk.run("check -i o.obo -p t").says(&[
        "t:2: `T:6` is obsolete, has several",
        "t:3: `T:7` is obsolete, has no successor",
    ]);
    let queries = [
        "T:6 SubClassOf T:1",
        "T:7 SubClassOf T:1",
        "T:6 SubClassOf T:2",
    ];
    assert_eq!(
        queries.map(|query| desk.bounds("-i o.obo -p t", query)),
        ["1/2 1", "1/4 1", "0 1"]
    );
}
