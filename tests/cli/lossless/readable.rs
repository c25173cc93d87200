//! Other parsers read what elprob writes.

use rio_api::parser::TriplesParser;
use rio_turtle::{NTriplesParser, TurtleError, TurtleParser};

use crate::{Desk, XML_NAMESPACES, functional};

fn count_triples(mut parser: impl TriplesParser<Error = TurtleError>) -> usize {
    let mut count = 0;
    let mut add = |_: rio_api::model::Triple| {
        count += 1;
        Ok::<_, TurtleError>(())
    };
    parser.parse_all(&mut add).unwrap();
    count
}

#[test]
fn rio_reads_turtle_and_n_triples() {
    let careless = format!(
        r#"<rdf:RDF {XML_NAMESPACES} xmlns:odd="http://e.org/a|b#"><rdf:Description rdf:about="http://e.org/{{a}}^[1]%z#b#c">
        <rdfs:label xml:lang="en_GB">"one"&#13;
        \two</rdfs:label><rdfs:subClassOf rdf:resource="http://e.org/a|b#B."/></rdf:Description></rdf:RDF>"#
    );
    let desk = Desk::new();
    desk.write("careless.owl", careless);
    desk.run("annotate -i careless.owl -o o.ttl")
        .says(&["illegal in this syntax are respelt"]);
    for input in [
        "careless.owl",
        "data/everything.ofn",
        "data/terms.obo",
        "data/terms.json",
        "ontologies/dengue.ttl",
    ] {
        let [turtle, lines] = ["ttl", "nt"].map(|syntax| {
            desk.run(&format!("annotate -i {input} -o - --format {syntax}"))
                .stdout
        });
        let count = lines.lines().filter(|line| !line.starts_with('#')).count();
        assert_eq!(
            count_triples(NTriplesParser::new(lines.as_bytes())),
            count,
            "{input}"
        );
        assert_eq!(
            count_triples(TurtleParser::new(turtle.as_bytes(), None)),
            count,
            "{input}"
        );
    }
}

/// The OWL API refuses the left of each pair in that syntax.
#[test]
fn axioms_are_respelt_for_the_owl_api() {
    let desk = Desk::new();
    for (syntax, axiom, written) in [
        ("ofn", "DifferentIndividuals(:a)", "SameIndividual(:a :a)"),
        ("ofn", "DisjointClasses(:A)", "SubClassOf(:A owl:Thing)"),
        (
            "ofn",
            "SubClassOf(:A ObjectUnionOf(:B))",
            "SubClassOf(:A :B)",
        ),
        ("ofn", "DisjointUnion(:A :B)", "EquivalentClasses(:A :B)"),
        (
            "omn",
            "SubObjectPropertyOf(ObjectInverseOf(:r) :s)",
            "SubObjectPropertyOf(:r ObjectInverseOf(:s))",
        ),
        (
            "omn",
            "ObjectPropertyDomain(ObjectInverseOf(:r) :A)",
            "ObjectPropertyRange(:r :A)",
        ),
        (
            "omn",
            "FunctionalObjectProperty(ObjectInverseOf(:r))",
            "InverseFunctionalObjectProperty(:r)",
        ),
        (
            "omn",
            "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:r) :s) ObjectInverseOf(:t))",
            "SubObjectPropertyOf(ObjectPropertyChain(ObjectInverseOf(:s) :r) :t)",
        ),
        (
            "ttl",
            "InverseObjectProperties(ObjectInverseOf(:r) :s)",
            "InverseObjectProperties(:s ObjectInverseOf(:r))",
        ),
    ] {
        // OWL/XML holds all but one of them as they are, and keeps functional syntax from being
        // spliced.
        let warned = desk
            .write("o.ofn", functional(axiom))
            .run("annotate -i o.ofn -o o.owx")
            .stderr;
        let ran = desk.run(&format!("annotate -i o.owx -o o.{syntax}"));
        assert!(
            [warned, ran.stderr]
                .concat()
                .contains("that mean the same: 1"),
            "{axiom}"
        );
        let back = desk
            .run(&format!("annotate -i o.{syntax} -o - --format ofn"))
            .stdout;
        assert!(back.contains(written), "{axiom} became {back}");
    }
}

/// The OWL API would drop the inclusion if it came last.
#[test]
fn rdf_with_an_annotated_inverse_ends_with_a_declaration() {
    let last_line = |annotation: &str| {
        let axioms = format!("InverseObjectProperties({annotation} :r :s) SubClassOf(:A :B)");
        let written = Desk::new()
            .write("o.ofn", functional(&axioms))
            .run("annotate -i o.ofn -o - --format nt")
            .stdout;
        written
            .lines()
            .rfind(|line| line.starts_with('<'))
            .unwrap()
            .to_owned()
    };
    assert!(last_line(r#"Annotation(rdfs:comment "why")"#).ends_with("#ObjectProperty> ."));
    assert!(last_line("").contains("#subClassOf>"));
}

#[test]
fn an_anonymous_nominal_in_owl_xml_gets_a_warning() {
    let warns = |individual: &str| {
        let axiom = format!("SubClassOf(:A ObjectSomeValuesFrom(:r ObjectOneOf({individual})))");
        let ran = Desk::new()
            .write("o.ofn", functional(&axiom))
            .run("annotate -i o.ofn -o o.owx");
        ran.stderr.contains("anonymous individual in ObjectOneOf")
    };
    assert!(warns("_:x") && !warns(":x"));
}

#[test]
fn manchester_has_a_frame_for_all_that_the_owl_api_wants_declared() {
    let axioms = r#"AnnotationAssertion(:note :A _:someone) DataPropertyAssertion(:d :a "1"^^:Unit)
        HasKey(ObjectUnionOf(:A :B) (:r) ())
        DLSafeRule(Body(DataRangeAtom(:Unit "1")) Head(ClassAtom(:A :a)))"#;
    let ran = Desk::new()
        .write("o.ofn", functional(axioms))
        .run("annotate -i o.ofn -o - --format omn");
    let comments = ["# HasKey(ObjectUnionOf(:A :B) (:r) ())\n", "# DLSafeRule("];
    for line in ["Individual: _:someone\n", "Datatype: :Unit\n"]
        .into_iter()
        .chain(comments)
    {
        assert!(ran.stdout.contains(line), "no {line} in {}", ran.stdout);
    }
    ran.says(&["they are written as comments"]);
}
