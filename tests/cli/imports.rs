//! Imports through catalogs, and several inputs.

use crate::{Desk, TURTLE_HEADER, functional};

const CATALOG: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<group xml:base="my%20imports/"><uri name="http://example.org/lib" uri="lib.ofn"/></group></catalog>"#;

/// The edit file uses a property that only its import declares, and the import imports it back.
fn with_cycle() -> Desk {
    let library = "Import(<http://example.org/edit>) Declaration(ObjectProperty(:r))
        SubClassOf(Annotation(ep:probability \"0.5\") ObjectSomeValuesFrom(:r owl:Thing) :Imported)";
    let desk = Desk::new();
    desk.write(
        "src/edit.ttl",
        format!("{TURTLE_HEADER}:edit a owl:Ontology ; owl:imports :lib .\n:a :r :b .\n"),
    );
    desk.write("src/my imports/lib.ofn", functional(library));
    desk
}

#[test]
fn a_catalog_beside_the_file_or_named_is_followed_through_a_cycle() {
    let desk = with_cycle();
    desk.write("src/other.xml", CATALOG);
    assert_eq!(
        desk.bounds("-i src/edit.ttl --catalog src/other.xml", "a Type Imported"),
        "1/2 1"
    );
    let output = desk
        .write("src/catalog-v001.xml", CATALOG)
        .run("annotate -i src/edit.ttl -o - --format ofn")
        .stdout;
    assert!(
        output.contains("ep:type :a :Imported")
            && output.contains("Import(<http://example.org/lib>)")
    );
    assert!(
        !output.contains("\nSubClassOf"),
        "an imported axiom was copied"
    );
}

#[test]
fn a_missing_import_is_named() {
    let desk = with_cycle();
    desk.exits(2, "check -i src/edit.ttl").says(&[
        "src/edit.ttl:3:",
        "<http://example.org/lib>",
        "--ignore-missing-imports",
    ]);
    desk.run("check -i src/edit.ttl --ignore-missing-imports")
        .says(&["warning", "<http://example.org/lib>"]);
}

#[test]
fn several_inputs_are_merged_and_the_first_is_written() {
    let desk = Desk::new();
    desk.write(
        "a.ofn",
        functional(
            "Import(<http://example.org/b>) SubClassOf(Annotation(ep:probability \"0.5\") :A :B)",
        ),
    );
    desk.write(
        "b.ttl",
        format!("{TURTLE_HEADER}:b a owl:Ontology . :B rdfs:subClassOf :C ."),
    );
    let output = desk
        .run("annotate -i a.ofn -i b.ttl --redundant -o -")
        .stdout;
    assert!(output.contains("ep:subClassOf :A :C") && !output.contains("SubClassOf(:B :C)"));
}

const LIBRARY: &str = "http://example.org/lib/one";

/// Each of the files `a.ofn` to `c.ofn` puts `A` below a class of its own, and `a.xml` to `c.xml`
/// name them.
fn with_rival_libraries() -> Desk {
    let desk = Desk::new();
    desk.write("o.ofn", functional(&format!("Import(<{LIBRARY}>)")));
    for name in ["a", "b", "c"] {
        let axiom = format!("SubClassOf(Annotation(ep:probability \"0.5\") :A :from_{name})");
        let catalog = format!("<catalog><uri name='{LIBRARY}' uri='{name}.ofn'/></catalog>");
        desk.write(&format!("{name}.ofn"), functional(&axiom))
            .write(&format!("{name}.xml"), catalog);
    }
    desk
}

#[test]
fn catalogs_are_searched_in_the_order_of_the_standard() {
    let next = |name: &str| format!("<nextCatalog catalog='{name}.xml'/>");
    let delegate = |start: &str, name: &str| {
        format!("<delegateURI uriStartString='http://example.org/{start}' catalog='{name}.xml'/>")
    };
    let own = format!("<uri name='{LIBRARY}' uri='c.ofn'/>");
    let rewrite = format!("<rewriteURI uriStartString='{LIBRARY}' rewritePrefix='c.ofn'/>");
    let suffix = "<uriSuffix uriSuffix='/one' uri='b.ofn'/>";

    let desk = with_rival_libraries();
    desk.write("empty.xml", "<catalog/>");
    for (entries, found) in [
        (next("a") + &own, Some("c")),
        (next("a") + suffix + &rewrite, Some("c")),
        (delegate("", "a") + suffix, Some("b")),
        (
            next("catalog-v001") + &next("gone") + &next("b") + &next("a"),
            Some("b"),
        ),
        (delegate("other/", "a") + &next("b"), Some("b")),
        (
            next("c") + &delegate("", "a") + &delegate("lib/", "b"),
            Some("b"),
        ),
        (delegate("lib/", "empty") + &delegate("", "a"), Some("a")),
        (delegate("lib/", "empty") + &next("a"), None),
    ] {
        desk.write("catalog-v001.xml", format!("<catalog>{entries}</catalog>"));
        let report = desk.report("-i o.ofn --ignore-missing-imports");
        let read = report.split_once("from_").map(|(_, rest)| &rest[..1]);
        assert_eq!(read, found, "{entries}");
    }
}

#[test]
fn two_entries_for_one_import_are_reported() {
    let desk = with_rival_libraries();
    let entry = |name: &str| format!("<uri name='{LIBRARY}' uri='{name}.ofn'/>\n");
    let catalog = format!("<catalog>\n{}{}</catalog>", entry("a"), entry("b"));

    let ran = desk
        .write("catalog-v001.xml", catalog)
        .run("annotate -i o.ofn");
    ran.says(&[
        "catalog-v001.xml:2: two entries",
        "ROBOT the last, on line 3",
    ]);
    assert!(ran.stdout.contains("from_a"));
}
