//! boomer's tables and its maps of prefixes.

use crate::{Desk, functional};

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional("Declaration(Class(:A))"));
    desk
}

#[test]
fn the_four_chances_are_scaled_and_exact() {
    let desk = desk();
    let queries = ["A SubClassOf X:1", "X:1 SubClassOf A", "A EquivalentTo X:1"];
    for table in [
        "A\tX:1\t1\t2\t3\t4\n",
        "# made up\nA;X:1;0,1;0,2;0,3;0,4;\r\n",
        "Title\nX:1,A,2e-1,.1,30%,0.4",
    ] {
        desk.write("t", table);
        assert_eq!(
            queries.map(|query| desk.bounds("-i o.ofn -p t", query)),
            ["2/5 2/5", "1/2 1/2", "3/10 3/10"],
            "{table}"
        );
    }
    assert_eq!(
        desk.report("-i o.ofn -p t").matches("\tstated\t").count(),
        2
    );
}

#[test]
fn a_pair_that_is_listed_twice_must_agree() {
    let desk = desk();
    desk.write(
        "t",
        "A\tB\t1\t2\t3\t4\nB\tA\t2\t1\t3\t4\nA\tA\t1\t1\t1\t1\n",
    );
    desk.run("check -i o.ofn -p t").says(&[
        "t:2: this pair is also at t:1",
        "1 with the same class twice",
    ]);
    desk.write("t", "A\tB\t1\t2\t3\t4\nB\tA\t1\t2\t3\t4\n")
        .exits(1, "check -i o.ofn -p t");
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    let rows = "A\tB\t1\t1\tmany\t1\nA\tC\t1\t1\t1\t1\nA\tD\t0\t0\t0\t0\nA\tE\t1\t-1\t1\t1\nA\tF\t1\t1\t1\nA\tG\t1\t1\t1\t1\t1\n";
    desk()
        .write("t", rows)
        .exits(2, "check -i o.ofn -p t")
        .says(&[
            "t:1: `many` is not a number",
            "t:3: all four chances are 0",
            "t:4: the chance `-1` is below 0",
            "t:5: a row of a ptable needs",
            "t:6: the cell `1` is under no column",
        ]);
    desk()
        .write("x.ptable.tsv", "A\tB\t1\n")
        .exits(2, "check -i o.ofn -p x.ptable.tsv")
        .says(&["x.ptable.tsv:1: a row of a ptable"]);
}

#[test]
fn prefixes_come_from_yaml_json_or_a_context() {
    let desk = desk();
    desk.write("t", "A\tx:1\t1\t0\t0\t1\n");
    let maps = [
        "# mine\nx: http://x.org/\n",
        "{\n\t\"x\": \"http:\\/\\/x.org\\/\"\n}",
        r#"{"@context": {"@vocab": "http://v.org/", "label": {"@id": "rdfs:label"}, "x": {"@id": "http://x.org/", "@prefix": true}}}"#,
        "curie_map:\n  x: 'http://x.org/'\nlicense: none\n",
    ];
    for map in maps {
        assert_eq!(
            desk.write("p", map).bounds(
                "-i o.ofn -p t --prefixes p",
                "A SubClassOf <http://x.org/1>"
            ),
            "1/2 1/2"
        );
    }
    assert!(
        desk.report("-i o.ofn -p t --prefixes p --prefix 'x: http://y.org/'")
            .contains("<http://y.org/1>")
    );
}

#[test]
fn a_bad_map_of_prefixes_is_an_error_with_its_line() {
    let cases = [
        (
            "x: http://x.org/\ny: 3\n".into(),
            "p:2: the namespace of the prefix `y` is not an IRI",
        ),
        ("x: http://x.org/\ny: [\n".into(), "broken YAML"),
        ("some words".into(), "p:1: this is not a map"),
        ("a: &a [x, x]\nb: [*a, *a]\n".into(), "p:2: a YAML alias"),
        ("- ".repeat(100_000), "past the limit"),
    ];
    for (map, message) in cases {
        desk()
            .write("p", map as String)
            .exits(2, "check -i o.ofn --prefixes p")
            .says(&[message]);
    }
}
