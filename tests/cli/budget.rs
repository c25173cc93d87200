//! The limits of time and memory hold wherever the work goes, and what they cost is said.

use crate::{Desk, functional};

fn chain(length: usize, annotation: &str) -> String {
    let link = |level| format!("SubClassOf({annotation} :C{level} :C{})\n", level + 1);
    (0..length).map(link).collect()
}

#[test]
fn the_search_for_empty_classes_is_given_up_before_it_outgrows_the_answer() {
    let desk = Desk::new();
    let rest =
        "DisjointClasses(:C3000 :Other) SubClassOf(Annotation(ep:probability \"0.5\") :A :B)";
    desk.write("o.ofn", functional(&(chain(3000, "") + rest)));
    desk.run("query -i o.ofn 'A SubClassOf B'")
        .says(&["unsatisfiable classes was given up"]);
}

#[test]
fn at_the_memory_limit_what_is_sound_is_written() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional(&chain(4000, "Annotation(ep:minProbability \"0.9999\")")),
    );
    desk.exits(3, "annotate -i o.ofn --max-memory 100M --report r.tsv")
        .says(&["the memory limit of 100 MB", "rows are missing"]);

    let report = desk.read("r.tsv");
    assert_eq!(report.matches("\t0.9999\t1\tstated\touter\t").count(), 4000);
}

#[test]
fn a_size_needs_a_unit_that_is_known() {
    let desk = Desk::new();
    for size in ["4X", "500", "-1G", "NaN"] {
        desk.exits(
            2,
            &format!("check -i ontologies/dengue.ttl --max-memory={size}"),
        )
        .says(&["such as 500M"]);
    }
    desk.run("check -i ontologies/dengue.ttl --max-memory 1.5GiB");
}

#[test]
fn rows_that_a_timeout_leaves_out_are_said_to_be_missing() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional(
            "Annotation(ep:constraint \"P(x) + P(y) >= 1.5\") DisjointClasses(:B :C) Declaration(Class(:D))
            SubClassOf(Annotation(ep:id \"x\") :A :B) SubClassOf(Annotation(ep:id \"y\") :A :C)",
        ),
    );
    let whole = desk.report("-i o.ofn --redundant");
    let hurried = desk.exits(3, "annotate -i o.ofn --redundant --timeout 0 --report -");
    assert!(hurried.stdout.lines().count() < whole.lines().count());
    hurried.says(&["the time limit", "missing"]);
}
