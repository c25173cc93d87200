//! SSSOM as its specification has it.

use crate::{Desk, functional, gzipped};

const ONTOLOGY: &str =
    "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(ObjectProperty(:r))
Declaration(DataProperty(:d)) Declaration(NamedIndividual(:a)) Declaration(NamedIndividual(:b))";
const CURIE_MAP: &str = "#curie_map:\n#  e: http://example.org/\n";
const INPUTS: &str = "-i o.ofn -p m.sssom.tsv";

/// `rows` starts with the titles of the columns after the first three, and has `|` for a tab.
fn desk(metadata: &str, rows: &str) -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional(ONTOLOGY));
    desk.write(
        "m.sssom.tsv",
        format!("{metadata}subject_id|predicate_id|object_id|{rows}\n").replace('|', "\t"),
    );
    desk
}

fn bounds(desk: &Desk, flags: &str) -> String {
    desk.bounds(&format!("{INPUTS} {flags}"), "A SubClassOf B")
}

#[test]
fn a_confidence_is_a_minimum_of_the_mapping_or_of_its_denial() {
    let cases = [
        ("skos:broadMatch|e:B|0.7|", "7/10 1", "7/10 7/10"),
        ("skos:broadMatch|e:B|0|", "0 1", "0 0"),
        ("rdfs:subClassOf|e:B|0.2|Not", "0 4/5", "4/5 4/5"),
        ("skos:broadMatch|e:B||Not", "0 0", "0 0"),
        ("skos:exactMatch|e:B||", "1 1", "1 1"),
    ];
    for (row, as_minimum, as_exact) in cases {
        let desk = desk(
            CURIE_MAP,
            &format!("confidence|predicate_modifier\ne:A|{row}"),
        );
        assert_eq!(
            [bounds(&desk, ""), bounds(&desk, "--sssom-confidence exact")],
            [as_minimum, as_exact],
            "{row}"
        );
    }
    assert_eq!(
        bounds(
            &desk(CURIE_MAP, "comment\ne:B|skos:narrowMatch|e:A|"),
            "--default-confidence 0.6"
        ),
        "3/5 1"
    );
}

#[test]
fn the_set_and_the_reviewer_weigh_a_confidence() {
    let metadata = format!("{CURIE_MAP}#mapping_set_confidence: 0.5\n");
    // With a firmness of 1/2, half is the creator's 2/5 and half is the reviewer's 3/4 or 1/4.
    let cases = [
        ("0.8|", "2/5 1"),
        ("|", "1/2 1"),
        ("0.8|0", "2/5 1"),
        ("0.8|1", "1 1"),
        ("0.8|-1", "0 1"),
        ("0.8|0.5", "23/40 1"),
        ("0.8|-0.5", "13/40 1"),
    ];
    let with = |cells| {
        desk(
            &metadata,
            &format!("confidence|reviewer_agreement\ne:A|skos:broadMatch|e:B|{cells}"),
        )
    };
    for (cells, wanted) in cases {
        assert_eq!(bounds(&with(cells), ""), wanted, "{cells}");
    }
    with("0.8|2")
        .exits(2, &format!("check {INPUTS}"))
        .says(&["m.sssom.tsv:5: the reviewer_agreement 2 is not between"]);
    desk("#license: none\n#mapping_set_confidence: 7\n", "comment")
        .exits(2, &format!("check {INPUTS}"))
        .says(&["m.sssom.tsv:2: mapping_set_confidence"]);
}

#[test]
fn the_metadata_is_yaml_however_it_is_laid_out() {
    let layouts = [
        "# curie_map: {e: \"http://example.org/\",\n#   f: 'http://f.org/'}\n",
        "#comment: >\n#  e: http://wrong.org/\n#\"curie_map\":\n#  \"e\": >-\n#    http://example.org/\n",
        "#curie_map:\n#  # ours\n#  e: http://example.org/ # not theirs\n#creator_id:\n#- orcid:1\n",
        "# Made by us: see: the wiki\n#\n# curie_map:\n#   e: http://example.org/\n",
        "# a remark\n#  curie_map:\n#    e: http://example.org/\n#license: none\n",
        "#curie_map:\n#  e: http://example.org/\n# Exported: today\n#mapping_set_confidence: 1\n# By: us\n",
        "#mapping_set_confidence: 1\n# as we think\n#curie_map:\n#  e: http://example.org/\n#  unused:\n",
        "#curie_map:\n#  e:http://example.org/\n",
        "#curie_map:|||\n\"#  e: \"\"http://example.org/\"\"\"|||\n",
    ];
    for metadata in layouts {
        assert_eq!(
            bounds(
                &desk(metadata, "confidence\ne:A|skos:broadMatch|e:B|0.7"),
                ""
            ),
            "7/10 1",
            "{metadata}"
        );
    }
}

#[test]
fn the_metadata_may_stand_beside_the_table() {
    let desk = desk("", "confidence\ne:A|skos:broadMatch|e:B|0.8");
    desk.run(&format!("check {INPUTS}"))
        .says(&["m.sssom.tsv:2: the prefix `e` is not declared", "obo/e_>"]);
    assert!(
        !desk
            .run(&format!("check {INPUTS} --prefix 'e: http://example.org/'"))
            .stderr
            .contains("warning")
    );
    desk.write(
        "m.sssom.yml",
        "curie_map:\n  e: http://example.org/\nmapping_set_confidence: 0.5\n",
    );
    assert_eq!(bounds(&desk, ""), "2/5 1");
    desk.write("m.sssom.tsv.gz", gzipped(&desk.bytes("m.sssom.tsv")));
    assert_eq!(
        desk.bounds("-i o.ofn -p m.sssom.tsv.gz", "e:A SubClassOf e:B"),
        "2/5 1"
    );
    desk.write("m.sssom.yml", "license: none\ncurie_map: [\n")
        .exits(2, &format!("check {INPUTS}"))
        .says(&["m.sssom.yml:3: broken YAML"]);
}

#[test]
fn the_entity_types_choose_the_axiom() {
    let cases = [
        (
            "",
            "e:x|skos:exactMatch|e:y|owl named individual|owl named individual",
            "SameIndividual(",
        ),
        (
            "",
            "e:x|skos:broadMatch|e:y|owl object property|",
            "SubObjectPropertyOf(",
        ),
        (
            "#subject_type: owl object property\n",
            "e:x|skos:exactMatch|e:y||",
            "EquivalentObjectProperties(",
        ),
        (
            "",
            "e:x|skos:exactMatch|e:y|skos concept|rdfs resource",
            "EquivalentClasses(",
        ),
        (
            "",
            "e:r|skos:exactMatch|e:y||",
            "EquivalentObjectProperties(",
        ),
    ];
    for (metadata, row, axiom) in cases {
        let report = desk(
            &format!("{CURIE_MAP}{metadata}"),
            &format!("subject_type|object_type\n{row}"),
        )
        .report(INPUTS);
        assert!(report.contains(axiom), "{row}\n{report}");
    }
}

#[test]
fn what_maps_no_two_entities_of_a_kind_is_not_used() {
    let cases = [
        ("|skos:exactMatch|e:B|rdfs literal|", "that map a literal"),
        (
            "e:A|skos:exactMatch|e:B||rdfs literal",
            "that map a literal",
        ),
        (
            "e:A|skos:exactMatch|sssom:NoTermFound||",
            "that map to no term",
        ),
        ("e:d|skos:exactMatch|e:y||", "that map a data property"),
        (
            "e:x|skos:exactMatch|e:y|owl annotation property|",
            "that map an annotation property",
        ),
        (
            "e:x|skos:exactMatch|e:B|composed entity expression|",
            "that map a composed entity",
        ),
        (
            "e:a|skos:exactMatch|e:B||",
            "that map entities of different kinds",
        ),
        (
            "e:a|skos:broadMatch|e:b||",
            "with `skos:broadMatch` between individuals",
        ),
        (
            "e:x|owl:equivalentClass|e:y|owl object property|",
            "whose entity types do not suit",
        ),
    ];
    for (row, reason) in cases {
        let desk = desk(CURIE_MAP, &format!("subject_type|object_type\n{row}"));
        desk.run(&format!("check {INPUTS}"))
            .says(&[&format!("rows not used: 1 {reason}"), " 0 uncertain axioms"]);
    }
    desk(CURIE_MAP, "comment\n|skos:exactMatch|e:B|")
        .exits(2, &format!("check {INPUTS}"))
        .says(&[":4: the row has no subject_id"]);
}

#[test]
fn a_misspelt_confidence_does_not_make_mappings_certain_in_silence() {
    for title in ["confidance", "probability"] {
        let desk = desk(CURIE_MAP, &format!("{title}\ne:A|skos:broadMatch|e:B|0.7"));
        desk.run(&format!("check {INPUTS}"))
            .says(&[&format!("the column `{title}` is ignored")]);
    }
}
