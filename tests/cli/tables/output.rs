//! The SSSOM that `resolve` writes. `tests/tools/test_sssom.py` has sssom-py validate it.

use crate::{Desk, functional};

const RESOLVE: &str = "resolve -i o.ofn -p t -o kept.sssom.tsv --rejected rejected.sssom.tsv";

/// The lines of the table, with `|` for a tab.
fn table(desk: &Desk, name: &str) -> Vec<String> {
    desk.read(name)
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.replace('\t', "|"))
        .collect()
}

#[test]
fn rows_keep_their_cells_and_get_their_posteriors() {
    let rows = "subject_id|predicate_id|object_id|confidence|predicate_modifier|note
X:1|skos:exactMatch|Y:1|0.75||first\nX:2|skos:exactMatch|Y:1|0.5||second\nX:3|skos:exactMatch|Y:3|0.8|Not|\nX:4|skos:closeMatch|Y:4|1||\n";
    let desk = Desk::new();
    desk.write("o.ofn", functional(""))
        .write("t", rows.replace('|', "\t"))
        .run(&format!("{RESOLVE} --distinct X"));
    let [header, first, denial] = &table(&desk, "kept.sssom.tsv")[..] else {
        panic!("{}", desk.read("kept.sssom.tsv"))
    };
    assert_eq!(
        header,
        "subject_id|predicate_id|object_id|confidence|predicate_modifier|note|mapping_justification|prior|posterior"
    );
    // Of the weight 5/8 of the draws that do not merge X:1 and X:2, 3/8 has the first row and 1/8 the second.
    assert_eq!(
        first,
        "X:1|skos:exactMatch|Y:1|0.75||first|semapv:UnspecifiedMatching|0.75|0.6"
    );
    assert_eq!(
        denial,
        "X:3|skos:exactMatch|Y:3|0.8|Not||semapv:UnspecifiedMatching|0.9|0.9"
    );
    let [_, second] = &table(&desk, "rejected.sssom.tsv")[..] else {
        panic!("{}", desk.read("rejected.sssom.tsv"))
    };
    assert!(
        second
            .starts_with("X:2|skos:exactMatch|Y:1|0.5||second|semapv:UnspecifiedMatching|0.5|0.2|")
            && !second.ends_with('|')
    );
    assert!(
        !desk
            .run("check -i o.ofn -p kept.sssom.tsv --strict")
            .stderr
            .contains("not declared")
    );
}

#[test]
fn other_sources_get_new_rows() {
    let axioms = r#"AnnotationAssertion(rdfs:label :A "=1+1") SubClassOf(Annotation(ep:probability "0.9") :A ObjectSomeValuesFrom(:r :B))"#;
    let desk = Desk::new();
    desk.write("o.ofn", functional(axioms))
        .write("t", "A\tX:1\t1\t1\t7\t1\n");
    desk.run(RESOLVE).says(&["are not in the SSSOM table: 1"]);
    assert_eq!(
        table(&desk, "kept.sssom.tsv")[1..],
        ["ns:A|'=1+1|owl:equivalentClass|X:1|semapv:UnspecifiedMatching|0.7|0.7|0.7"]
    );
    assert_eq!(table(&desk, "rejected.sssom.tsv").len(), 1);
    assert_eq!(
        desk.bounds("-i o.ofn -p kept.sssom.tsv", "X:1 SubClassOf A"),
        "7/10 1"
    );
}
