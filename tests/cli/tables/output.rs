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
    let [header, first, denial, unchecked] = &table(&desk, "kept.sssom.tsv")[..] else {
        panic!("{}", desk.read("kept.sssom.tsv"))
    };
    assert_eq!(
        header,
        "subject_id|predicate_id|object_id|confidence|predicate_modifier|note|mapping_justification|prior|posterior|not_checked"
    );
    // Of the weight 5/8 of the draws that do not merge X:1 and X:2, 3/8 has the first row and 1/8
    // the second.
    assert_eq!(
        first,
        "X:1|skos:exactMatch|Y:1|0.75||first|semapv:UnspecifiedMatching|0.75|0.6|"
    );
    // No draw forces the mapping that is denied.
    assert_eq!(
        denial,
        "X:3|skos:exactMatch|Y:3|0.8|Not||semapv:UnspecifiedMatching|0.8|1|"
    );
    assert!(unchecked.starts_with("X:4|skos:closeMatch|Y:4|1|||"));
    assert!(unchecked.ends_with("which states no axiom"));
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
            .run("check -i o.ofn -p kept.sssom.tsv")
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

/// Resolves two sets, each given as its metadata and its table, with `;` for a tab.
fn merged(first: &str, second: &str) -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional(""));
    for (name, text) in [("t", first), ("u", second)] {
        let prefixes = "#curie_map:\n#  e: http://example.org/\n";
        desk.write(name, format!("{prefixes}{text}\n").replace(';', "\t"));
    }
    desk.run(&format!("{RESOLVE} -p u"));
    desk
}

/// The cells of one column of the kept mappings.
fn column(desk: &Desk, slot: &str) -> Option<Vec<String>> {
    let text = desk.read("kept.sssom.tsv");
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    let place = lines.next()?.split('\t').position(|title| title == slot)?;
    lines
        .map(|line| line.split('\t').nth(place).map(String::from))
        .collect()
}

#[test]
fn the_confidence_of_a_set_survives_a_merge() {
    let desk = merged(
        "#mapping_set_confidence: 0.9\nsubject_id;predicate_id;object_id;confidence
e:A;skos:exactMatch;e:B;0.8",
        "subject_id;predicate_id;object_id;mapping_set_confidence\ne:C;skos:exactMatch;e:D;0.6",
    );
    for inputs in ["-i o.ofn -p t -p u", "-i o.ofn -p kept.sssom.tsv"] {
        assert_eq!(desk.bounds(inputs, "A SubClassOf B"), "18/25 1");
        assert_eq!(desk.bounds(inputs, "C SubClassOf D"), "3/5 1");
    }
    assert!(!desk.read("kept.sssom.tsv").contains("set_confidence"));
}

#[test]
fn only_what_speaks_of_the_mappings_moves_into_their_rows() {
    let desk = merged(
        "#creator_id: [e:ann]\n#mapping_tool: a|b\n#curation_rule_text: ['x|y', 'z\\']
#mapping_date: 2024-01-01\nsubject_id;predicate_id;object_id;mapping_date
e:A;skos:exactMatch;e:B;\ne:A;skos:exactMatch;e:E;2025-01-01",
        "subject_id;predicate_id;object_id;author_id\ne:C;skos:exactMatch;e:D;e:1\\|2|e:3",
    );
    let cells = |slot| column(&desk, slot).unwrap();
    assert_eq!(column(&desk, "creator_id"), None);
    assert!(
        desk.read("kept.sssom.tsv")
            .contains("#creator_id:\n#  - \"e:ann\"")
    );
    assert_eq!(cells("mapping_tool"), ["a|b", "a|b", ""]);
    assert_eq!(cells("curation_rule_text")[0], r"x\|y|z\\");
    assert_eq!(cells("author_id")[2], r"e:1\|2|e:3");
    assert_eq!(cells("mapping_date"), ["", "2025-01-01", ""]);
}

#[test]
fn each_row_has_a_record_id_of_its_own_or_none_has() {
    let header = "record_id;subject_id;predicate_id;object_id\n";
    let desk = merged(
        &format!("{header}e:1;e:A;skos:exactMatch;e:B"),
        &format!("{header}e:1;e:C;skos:exactMatch;e:D\n;e:E;skos:exactMatch;e:F"),
    );
    let ids = column(&desk, "record_id").unwrap();
    assert_eq!(ids[0], "e:1");
    assert!(ids[1..].iter().all(|id| id.starts_with("record:")) && ids[1] != ids[2]);

    let without = format!("{header};e:A;skos:exactMatch;e:B");
    assert_eq!(column(&merged(&without, &without), "record_id"), None);
}
