//! Which IRI a name is, and what kind of thing.

use crate::{Desk, TURTLE_HEADER, functional};

#[test]
fn owl_xml_appends_to_its_base_as_the_owl_api_does() {
    let desk = Desk::new();
    for (base, name, iri) in [
        ("http://e.org/o", "/A", "http://e.org/o/A"),
        ("http://e.org/o", "#A", "http://e.org/o#A"),
        ("http://e.org/o", "_1", "http://e.org/o_1"),
        ("http://e.org/o#", "A", "http://e.org/o#A"),
        ("http://e.org/o/", "A", "http://e.org/o/A"),
    ] {
        let text = format!(
            r#"<Ontology xmlns="http://www.w3.org/2002/07/owl#" xml:base="{base}">
            <SubClassOf xml:base="urn:inner:"><Class IRI="C"/><Class IRI="D"/></SubClassOf>
            <SubClassOf><Class IRI="{name}"/><Class IRI="urn:inner:C"/></SubClassOf>
            <AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>{name}</IRI><Literal>it</Literal></AnnotationAssertion>
            </Ontology>"#
        );
        desk.write("o.owx", text);
        assert_eq!(
            desk.bounds("-i o.owx", &format!("<{iri}> SubClassOf <urn:inner:D>")),
            "1 1",
            "{iri}"
        );
        assert_eq!(
            desk.bounds("-i o.owx", "it SubClassOf <urn:inner:D>"),
            "1 1",
            "{iri}"
        );
    }
}

#[test]
fn a_range_tells_the_kind_of_an_undeclared_property() {
    let desk = Desk::new();
    for class in [":B a rdfs:Class .", ":B rdfs:subClassOf :C .", ""] {
        desk.write(
            "o.ttl",
            format!("{TURTLE_HEADER}{class} :p rdfs:domain :A ; rdfs:range :B . :a :p :b ."),
        );
        assert_eq!(
            ["a Type A", "b Type B"].map(|query| desk.bounds("-i o.ttl", query)),
            ["1 1", "1 1"],
            "{class}"
        );
    }
}

#[test]
fn an_import_is_read_though_its_importer_calls_it_an_ontology() {
    let desk = Desk::new();
    desk.write(
        "catalog-v001.xml",
        r#"<catalog><uri name="http://example.org/base" uri="base.ofn"/></catalog>"#,
    );
    desk.write("base.ofn", functional("SubClassOf(:B :C)"));
    for header in [
        ":base a owl:Ontology . :main a owl:Ontology ; owl:imports :base .",
        ":main owl:imports :base . :base a owl:Ontology .",
        ":main a owl:Ontology ; owl:imports :base ; rdfs:seeAlso :old . :old a owl:Ontology ; owl:versionIRI :base .",
    ] {
        desk.write(
            "o.ttl",
            format!("{TURTLE_HEADER}{header} :A rdfs:subClassOf :B ."),
        );
        assert_eq!(desk.bounds("-i o.ttl", "A SubClassOf C"), "1 1", "{header}");
    }
}

#[test]
fn manchester_names_may_look_like_keywords() {
    let desk = Desk::new();
    for name in [
        "Inverse", "inverse", "Not", "not", "And", "or", "Self", "value", "some", "Min", "that",
        "o", "Range",
    ] {
        let as_class = format!(
            "Class: {name} SubClassOf: B\nClass: A SubClassOf: {name} and r some {name}, not C\nClass: B\nClass: C\nObjectProperty: r"
        );
        let as_property = format!(
            "ObjectProperty: {name} Domain: B\nClass: A SubClassOf: {name} some C\nIndividual: a Facts: {name} b\nIndividual: b"
        );
        let cases = [
            (
                as_class,
                [
                    format!("A SubClassOf r some B and {name}"),
                    format!("{name} SubClassOf B"),
                ],
            ),
            (
                as_property,
                [
                    format!("A SubClassOf B and {name} some C"),
                    "a Type B".into(),
                ],
            ),
        ];
        for (frames, queries) in cases {
            desk.write(
                "o.omn",
                format!("Prefix: : <http://example.org/>\nOntology:\n{frames}"),
            );
            let kb = elprob::KnowledgeBase::load(desk.path("o.omn")).unwrap();
            for bounds in elprob::Reasoner::new(&kb)
                .bounds(&queries.each_ref().map(String::as_str))
                .unwrap()
            {
                assert_eq!(bounds.to_string(), "[1, 1]", "{frames}");
            }
        }
    }
}

#[test]
fn a_preferred_label_is_a_label_that_yields_to_rdfs_label() {
    let preferred = "http://www.w3.org/2004/02/skos/core#prefLabel";
    let axioms = format!(
        r#"AnnotationAssertion(<{preferred}> :A "dry cough"@en) AnnotationAssertion(<{preferred}> :B "a sign"@en)
        AnnotationAssertion(rdfs:label :B "symptom") SubClassOf(Annotation(ep:probability "0.5") :A :B)"#
    );
    let desk = Desk::new();
    assert_eq!(
        desk.write("o.ofn", functional(&axioms))
            .bounds("-i o.ofn", "'dry cough' SubClassOf 'a sign'"),
        "1/2 1/2"
    );
    let report = desk.report("-i o.ofn");
    assert!(
        report.contains("dry cough") && report.contains("symptom") && !report.contains("a sign"),
        "{report}"
    );
    desk.write("o.obo", "ontology: t\n[Term]\nid: T:1\nis_a: T:2\nproperty_value: skos:prefLabel \"one\" xsd:string\n");
    assert_eq!(desk.bounds("-i o.obo", "one SubClassOf T:2"), "1 1");
}
