//! What axioms outside EL say inside it, and data values.

use crate::{Desk, functional};

const NAMES: &str =
    "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(Class(:D))
Declaration(ObjectProperty(:r)) Declaration(ObjectProperty(:s)) Declaration(NamedIndividual(:a))";

/// An axiom outside EL, the certain axioms beside it, what follows, and what does not.
const CASES: [[&str; 4]; 22] = [
    [
        "SubClassOf(ObjectUnionOf(:A :B) :C)",
        "",
        "B SubClassOf C",
        "C SubClassOf A",
    ],
    [
        "SubClassOf(ObjectSomeValuesFrom(:r ObjectUnionOf(:A :B)) :C)",
        "",
        "r some A SubClassOf C",
        "A SubClassOf C",
    ],
    [
        "SubClassOf(ObjectOneOf(:a :b) :C)",
        "",
        "a Type C",
        "C SubClassOf {a}",
    ],
    [
        "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectAllValuesFrom(:r :C)))",
        "",
        "A SubClassOf B",
        "B SubClassOf A",
    ],
    [
        "EquivalentClasses(:A ObjectUnionOf(:B :C))",
        "SubClassOf(:D ObjectUnionOf(:C :B))",
        "D SubClassOf A",
        "D SubClassOf B",
    ],
    [
        "DisjointUnion(:A :B :C)",
        "",
        "B SubClassOf A",
        "A SubClassOf B",
    ],
    [
        "DisjointUnion(:A :B :C)",
        "",
        "B DisjointWith C",
        "A DisjointWith C",
    ],
    [
        "DisjointClasses(:A ObjectUnionOf(:B :C))",
        "",
        "A DisjointWith C",
        "B DisjointWith C",
    ],
    [
        "SubClassOf(:A ObjectComplementOf(ObjectSomeValuesFrom(:r :B)))",
        "",
        "A DisjointWith r some B",
        "A DisjointWith B",
    ],
    [
        "EquivalentClasses(:A ObjectComplementOf(:B))",
        "",
        "A DisjointWith B",
        "C SubClassOf A",
    ],
    [
        "ClassAssertion(ObjectComplementOf(:B) :a)",
        "",
        "B DisjointWith {a}",
        "B SubClassOf owl:Nothing",
    ],
    [
        "SubClassOf(:A ObjectExactCardinality(2 :r :B))",
        "",
        "A SubClassOf r some B",
        "r some B SubClassOf A",
    ],
    [
        "EquivalentClasses(:A ObjectMinCardinality(2 :r :B))",
        "",
        "A SubClassOf r some B",
        "r some B SubClassOf A",
    ],
    [
        "EquivalentClasses(:A ObjectMinCardinality(1 :r :B))",
        "",
        "r some B SubClassOf A",
        "r some C SubClassOf A",
    ],
    [
        "SubClassOf(:A ObjectMaxCardinality(0 :r :B))",
        "",
        "A DisjointWith r some B",
        "A SubClassOf r some B",
    ],
    [
        "SubClassOf(:A ObjectAllValuesFrom(ObjectInverseOf(:r) :B))",
        "",
        "r some A SubClassOf B",
        "A SubClassOf B",
    ],
    [
        "ObjectPropertyDomain(ObjectInverseOf(:r) :C)",
        "",
        "r Range C",
        "r Domain C",
    ],
    [
        "ObjectPropertyRange(ObjectInverseOf(:r) :C)",
        "",
        "r Domain C",
        "r Range C",
    ],
    [
        "InverseObjectProperties(:r :s)",
        "ObjectPropertyDomain(:s :C)",
        "r Range C",
        "r Domain C",
    ],
    [
        "InverseObjectProperties(:r :s)",
        "SubObjectPropertyOf(:r :t) ObjectPropertyRange(:t :C)",
        "s Domain C",
        "s Range C",
    ],
    [
        "SymmetricObjectProperty(:r)",
        "ObjectPropertyDomain(:r :C)",
        "r Range C",
        "s Range C",
    ],
    [
        "DataPropertyAssertion(:d :a \"1\"^^xsd:int)",
        "SubClassOf(DataHasValue(:d \"01\"^^xsd:integer) :B)",
        "a Type B",
        "a Type C",
    ],
];

fn loaded(desk: &Desk, axioms: &str) -> elprob::KnowledgeBase {
    elprob::KnowledgeBase::load(desk.write("o.ofn", functional(axioms)).path("o.ofn")).unwrap()
}

fn bounds(kb: &elprob::KnowledgeBase, queries: &[&str]) -> Vec<String> {
    elprob::Reasoner::new(kb)
        .bounds(queries)
        .unwrap()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn an_axiom_implies_its_el_part_and_its_being_false_says_nothing() {
    let desk = Desk::new();
    for [outside, beside, follows, does_not] in CASES {
        let certain = loaded(&desk, &format!("{NAMES} {outside} {beside}"));
        assert_eq!(
            bounds(&certain, &[follows, does_not]),
            ["[1, 1]", "[0, 1]"],
            "{outside}"
        );
        let annotated = outside.replacen('(', "(Annotation(ep:probability \"0.7\") ", 1);
        let uncertain = loaded(&desk, &format!("{NAMES} {annotated} {beside}"));
        assert_eq!(
            bounds(&uncertain, &[follows, does_not]),
            ["[0.7, 1]", "[0, 1]"],
            "{outside}"
        );
    }
}

#[test]
fn a_domain_through_an_inverse_needs_both_axioms() {
    let axioms = r#"InverseObjectProperties(Annotation(ep:probability "0.9") :r :s)
        ObjectPropertyDomain(Annotation(ep:probability "0.8") :s :C) SubClassOf(:A ObjectSomeValuesFrom(:r :B))"#;
    assert_eq!(
        Desk::new()
            .write("o.ofn", functional(axioms))
            .bounds("-i o.ofn", "A SubClassOf r some C"),
        "7/10 1"
    );
}

#[test]
fn the_warning_tells_what_is_used_in_part_and_a_conflict_cites_it() {
    let axioms = r#"SubClassOf(ObjectUnionOf(:A :B) :C)
SubClassOf(:A ObjectAllValuesFrom(:r :B)) InverseObjectProperties(:r :s)"#;
    let desk = Desk::new();
    desk.write("o.ofn", functional(axioms)).run("check -i o.ofn --list-unused").says(&[
        "not used (--list-unused shows them): 1 InverseObjectProperties, 1 SubClassOf",
        "used in part, for the EL axioms that they imply (--list-unused shows them): 1 SubClassOf",
        "o.ofn:4: used in part: SubClassOf(ObjectUnionOf(",
    ]);
    let ran = desk
        .write("p.tsv", "axiom\tmax\nA SubClassOf C\t0.5\n")
        .exits(1, "check -i o.ofn -p p.tsv");
    assert!([ran.stdout, ran.stderr].concat().contains("o.ofn:4"));
}

#[test]
fn data_values_are_equal_as_in_owl() {
    let pairs = [
        (r#""250"^^xsd:integer"#, r#""+0250.00"^^xsd:decimal"#, true),
        (r#""0.5"^^xsd:decimal"#, r#""2/4"^^owl:rational"#, true),
        (r#""-0"^^xsd:int"#, r#""0"^^xsd:unsignedByte"#, true),
        (r#""1e2"^^xsd:double"#, r#""100.0"^^xsd:double"#, true),
        (r#""1"^^xsd:boolean"#, r#""true"^^xsd:boolean"#, true),
        (r#""red"@EN-gb"#, r#""red@en-GB"^^rdf:PlainLiteral"#, true),
        (r#""red"^^xsd:token"#, r#""red""#, true),
        (r#""0f"^^xsd:hexBinary"#, r#""0F"^^xsd:hexBinary"#, true),
        (
            r#""2020-01-01T24:00:00Z"^^xsd:dateTime"#,
            r#""2020-01-02T00:00:00.0+00:00"^^xsd:dateTimeStamp"#,
            true,
        ),
        (
            r#""2020-01-01T12:00:00Z"^^xsd:dateTime"#,
            r#""2020-01-01T13:00:00+01:00"^^xsd:dateTime"#,
            false,
        ),
        (r#""1"^^xsd:float"#, r#""1"^^xsd:double"#, false),
        (r#""1"^^xsd:double"#, r#""1"^^xsd:integer"#, false),
        (r#""0"^^xsd:float"#, r#""-0"^^xsd:float"#, false),
        (r#""1""#, r#""1"^^xsd:integer"#, false),
        (r#""red"@en"#, r#""Red"@en"#, false),
        (
            r#""1.00000000000000000000001"^^xsd:decimal"#,
            r#""1"^^xsd:decimal"#,
            false,
        ),
    ];
    let desk = Desk::new();
    for (one, other, is_equal) in pairs {
        let kb = loaded(
            &desk,
            &format!(
                "SubClassOf(:A DataHasValue(:d {one})) SubClassOf(DataHasValue(:d {other}) :B)"
            ),
        );
        assert_eq!(
            bounds(&kb, &["A SubClassOf B"]),
            [if is_equal { "[1, 1]" } else { "[0, 1]" }],
            "{one} {other}"
        );
    }
}
