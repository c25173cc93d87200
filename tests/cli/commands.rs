//! What each command answers.

use serde_json::{Value, json};

use crate::{Desk, functional};

const JOHN: &str = "john Type suspectOf some Dengue";
const DRAFT: &str = "-i ontologies/lungs.ofn -p ontologies/lungs.draft.tsv";

fn chain(desk: &Desk) -> &'static str {
    let axioms = r#"SubClassOf(Annotation(ep:probability "0.9") :A :B)
SubClassOf(Annotation(ep:probability "0.8") :B :C)
SubClassOf(:C :D)
ClassAssertion(:A :a)"#;
    desk.write("chain.ofn", functional(axioms));
    "-i chain.ofn"
}

#[track_caller]
fn assert_every_row_is(status: &str, report: &str) {
    let statuses: Vec<_> = report
        .lines()
        .skip(1)
        .map(|row| row.split('\t').nth(6).unwrap())
        .collect();
    assert!(statuses.len() >= 3, "too few rows:\n{report}");
    assert!(statuses.iter().all(|each| *each == status), "{report}");
}

#[test]
fn dengue_has_its_bounds_in_both_syntaxes_and_by_every_exact_method() {
    let desk = Desk::new();
    for inputs in [
        "-i ontologies/dengue.ttl",
        "-i ontologies/dengue.owx",
        "-i ontologies/dengue.ttl --method columns",
    ] {
        let bounds =
            [JOHN, "Ax1", "Ax2", "Ax2 and not Ax1"].map(|query| desk.bounds(inputs, query));
        assert_eq!(bounds, ["1/5 1", "0 19/20", "1/20 1", "1/20 1/20"]);
    }
    assert_eq!(
        desk.report("-i ontologies/dengue.ttl"),
        desk.report("-i ontologies/dengue.owx")
    );
    let paper = desk
        .run("query -i ontologies/dengue.ttl --method bisection --precision 0.01 --json Ax1")
        .json();
    assert_eq!(
        [
            &paper["results"][0]["upper_exact"],
            &paper["results"][0]["status"]
        ],
        ["61/64", "outer"]
    );
}

#[test]
fn annotate_writes_johns_bound() {
    let output = Desk::new()
        .run("annotate -i ontologies/dengue.ttl -o - --format ofn")
        .stdout;
    let bounds = r#"Annotation(ep:lowerBound "0.2"^^xsd:decimal) Annotation(ep:upperBound "1"^^xsd:decimal)"#;
    assert!(output.contains(&format!(
        "AnnotationAssertion({bounds} Annotation(ep:onProperty :suspectOf) ep:related :john :Dengue)"
    )));
}

#[test]
fn flags_choose_the_rows() {
    let desk = Desk::new();
    let inputs = chain(&desk);
    let inferred = |flags: &str| {
        let report = desk
            .report(&format!("{inputs} {flags}"))
            .replace("http://example.org/", "");
        let rows = report
            .lines()
            .map(|line| line.split('\t').collect::<Vec<_>>())
            .filter(|cells| cells[5] == "inferred");
        rows.map(|cells| [cells[0], cells[2], cells[3]].join(" "))
            .collect::<Vec<_>>()
    };
    assert_eq!(inferred(""), ["A C 0.7"]);
    assert_eq!(
        inferred("--redundant --infer subclass"),
        ["A C 0.7", "A D 0.7", "B D 0.8"]
    );
    assert_eq!(
        inferred("--infer type --redundant"),
        ["a B 0.9", "a C 0.7", "a D 0.7"]
    );
    assert_eq!(
        desk.report(&format!("{inputs} --threads 1")),
        desk.report(&format!("{inputs} --threads 5"))
    );
    let alone = desk
        .run(&format!("annotate {inputs} --only-bounds -o -"))
        .stdout;
    assert!(alone.contains("ep:subClassOf :A :C") && !alone.contains("\nSubClassOf"));
    desk.exits(2, &format!("annotate {inputs} --only-bounds -o chain.ofn"))
        .says(&["overwrite an input"]);
}

#[test]
fn a_json_report_has_exact_numbers() {
    let desk = Desk::new();
    desk.run(&format!(
        "annotate {} --report r.json --stats",
        chain(&desk)
    ))
    .says(&["trace:", "SAT calls: 0", "parts of"]);
    let report: Value = serde_json::from_str(&desk.read("r.json")).unwrap();
    assert_eq!(
        [
            &report["rows"][1]["lower"],
            &report["rows"][1]["lower_exact"]
        ],
        [&json!(0.7), &json!("7/10")]
    );
    assert_eq!(report["summary"]["inferred_rows"], 1);
}

#[test]
fn classify_ignores_uncertain_axioms_and_gives_direct_superclasses() {
    let desk = Desk::new();
    let axioms = r#"SubClassOf(:A :B) EquivalentClasses(:B :C) SubClassOf(:C :D) SubClassOf(:E owl:Nothing) SubClassOf(Annotation(ep:id "x") :D :A)"#;
    let direct = desk
        .write("o.ofn", functional(axioms))
        .run("classify -i o.ofn")
        .stdout
        .replace(" SubClassOf ", "<");
    assert_eq!(
        direct.lines().collect::<Vec<_>>(),
        ["A<B", "A<C", "B<C", "B<D", "C<B", "C<D", "E<owl:Nothing"]
    );
    assert!(
        desk.run("classify -i o.ofn --redundant")
            .stdout
            .contains("A SubClassOf D")
    );
}

#[test]
fn a_witness_can_change_what_is_true_of_an_individual() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional(r#"SubClassOf(:C ObjectOneOf(:b)) SubClassOf(Annotation(ep:probability "0.3") :C owl:Nothing)"#),
    );
    assert_eq!(desk.bounds("-i o.ofn", "b Type C"), "7/10 7/10");
}

#[test]
fn queries_take_labels_files_and_fresh_iris() {
    let desk = Desk::new();
    desk.write(
        "q.txt",
        "# two\n'high fever' and Rash SubClassOf hasCause some Dengue\n\nAx3\n",
    );
    let answer = desk.run("query -i ontologies/dengue.ttl --queries q.txt --json 'john Type <http://example.org/New>'");
    answer.says(&["<http://example.org/New>", "fresh"]);
    assert_eq!(
        [0, 1, 2].map(|at| answer.json()["results"][at]["lower"].clone()),
        [0.0, 0.05, 0.2]
    );
    desk.exits(2, "query -i ontologies/dengue.ttl 'john Type Denge'")
        .says(&["unknown class `Denge`", "did you mean `Dengue`"]);
    desk.write("q.txt", "Ax1\nAx9\n")
        .exits(2, "query -i ontologies/dengue.ttl --queries q.txt")
        .says(&["q.txt:2:", "unknown id"]);
}

#[test]
fn conditions_are_taken_in_queries_and_in_constraints() {
    let desk = Desk::new();
    assert_eq!(
        desk.bounds("-i ontologies/dengue.ttl --given Ax1", JOHN),
        "1 1"
    );
    let impossible =
        desk.run("query -i ontologies/dengue.ttl --json --given 'Ax1 and not Ax2' Ax3");
    assert_eq!(
        impossible
            .says(&["cannot have positive probability"])
            .json()["results"][0]["status"],
        "undefined"
    );
    let axioms = r#"Annotation(ep:constraint "P(A | B) >= 0.9") ClassAssertion(Annotation(ep:id "A") :A :a)
        ClassAssertion(Annotation(ep:id "B") Annotation(ep:probability "0.5") :B :a)"#;
    assert_eq!(
        desk.write("o.ofn", functional(axioms))
            .bounds("-i o.ofn", "A"),
        "9/20 1"
    );
}

#[test]
fn explain_shows_the_sum_the_places_and_the_worlds() {
    let desk = Desk::new();
    let inputs = chain(&desk);
    let text = desk
        .run(&format!("explain {inputs} 'A SubClassOf D'"))
        .stdout;
    for piece in [
        "0.7 = 0.9 + 0.8 − 1",
        "P(A SubClassOf B) = 0.9  (chain.ofn:4)",
        "C SubClassOf D  (chain.ofn:6)",
        "0.7: the query is true",
    ] {
        assert!(text.contains(piece), "no {piece} in {text}");
    }
    let reason = &desk
        .run(&format!("explain {inputs} --json 'A SubClassOf D'"))
        .json()["lower_reason"];
    assert_eq!(
        [&reason["constraints"][1]["origin"], &reason["constant"]],
        ["chain.ofn:5", "-1"]
    );
}

#[test]
fn conflicts_fail_skip_or_relax() {
    let desk = Desk::new();
    desk.exits(1, &format!("annotate {DRAFT} -o out.ofn"))
        .says(&["lungs.draft.tsv:3", "0.2 apart"]);
    assert!(!desk.path("out.ofn").exists());
    let verdict = desk
        .exits(1, &format!("check {DRAFT} --json --report c.tsv"))
        .json();
    assert_eq!(
        verdict["conflicts"][1]["constraints"][0]["origin"],
        "ontologies/lungs.draft.tsv:6"
    );
    assert_eq!(
        desk.read("c.tsv")
            .lines()
            .filter(|line| line.starts_with("1\tconstraint"))
            .count(),
        3
    );
    desk.run(&format!("annotate {DRAFT} --on-conflict skip"))
        .says(&["skipped 2 unsatisfiable parts"]);
    let relaxed = desk.run(&format!("annotate {DRAFT} --on-conflict relax --report -"));
    assert_every_row_is("relaxed", &relaxed.says(&["relaxed by 0.2"]).stdout);
}

#[test]
fn an_inconsistent_cbox_gives_a_minimal_set_of_axioms() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional(
            "ClassAssertion(:A :a)\nSubClassOf(:A :C)\nSubClassOf(:A :B)\nDisjointClasses(:A :B)",
        ),
    );
    let details = &desk.exits(1, "check -i o.ofn --json").json()["conflicts"][0]["axiom_details"];
    assert_eq!(
        details
            .as_array()
            .unwrap()
            .iter()
            .map(|axiom| &axiom["origin"])
            .collect::<Vec<_>>(),
        ["o.ofn:4", "o.ofn:6", "o.ofn:7"]
    );
}

#[test]
fn certificates_verify_in_any_syntax_until_something_changes() {
    let desk = Desk::new();
    desk.run(&format!(
        "explain -i ontologies/dengue.ttl --certificate c.json '{JOHN}'"
    ));
    assert!(
        desk.run("verify -i ontologies/dengue.owx c.json")
            .stdout
            .starts_with("verified")
    );
    desk.write(
        "other.ttl",
        desk.read("ontologies/dengue.ttl")
            .replace("\"0.2\"", "\"0.3\""),
    )
    .exits(1, "verify -i other.ttl c.json");
    desk.write(
        "c.json",
        desk.read("c.json").replacen("\"1/5\"", "\"1/4\"", 1),
    )
    .exits(1, "verify -i ontologies/dengue.ttl c.json");
    desk.write("c.json", "{")
        .exits(2, "verify -i ontologies/dengue.ttl c.json");
    desk.exits(1, &format!("check {DRAFT} --certificate c.json"));
    assert!(
        desk.run(&format!("verify {DRAFT} c.json"))
            .stdout
            .contains("unsatisfiable")
    );
}

#[test]
fn a_certificate_says_what_was_skipped_or_widened() {
    let desk = Desk::new();
    for (policy, other, said) in [
        ("skip", "relax", "5 constraints skipped"),
        ("relax", "skip", "2 constraints widened"),
    ] {
        desk.run(&format!(
            "explain {DRAFT} --on-conflict {policy} --certificate c.json cough"
        ));
        let verdict = desk
            .run(&format!("verify {DRAFT} --on-conflict {policy} c.json"))
            .stdout;
        assert!(
            verdict.contains(said) && verdict.contains("lungs.draft.tsv:5"),
            "{verdict}"
        );
        desk.exits(1, &format!("verify {DRAFT} --on-conflict fail c.json"));
        desk.exits(1, &format!("verify {DRAFT} --on-conflict {other} c.json"));
    }
    desk.write(
        "c.json",
        desk.read("c.json")
            .replacen("\"upper\": \"7/10\"", "\"upper\": \"2/5\"", 1),
    );
    assert!(
        desk.exits(1, &format!("verify {DRAFT} c.json"))
            .stdout
            .contains("narrowed")
    );
}

#[test]
fn a_proof_runs_from_premise_to_conclusion_whatever_the_order_of_the_file() {
    let desk = Desk::new();
    let axioms = "SubClassOf(:C :D)\nSubClassOf(:B :C)\nSubClassOf(Annotation(ep:probability \"45/58\") :A :B)";
    let text = desk
        .write("o.ofn", functional(axioms))
        .run("explain -i o.ofn 'A SubClassOf D'")
        .stdout;
    let proof = "suppose A SubClassOf B  (o.ofn:6)
    given   B SubClassOf C  (o.ofn:5)
    so      A SubClassOf C
    given   C SubClassOf D  (o.ofn:4)
    then    A SubClassOf D\n";
    assert!(
        text.contains(proof) && text.contains("lower bound: 45/58\n"),
        "{text}"
    );
    assert!(
        desk.run("explain -i o.ofn 'A SubClassOf B'")
            .stdout
            .starts_with("P(A SubClassOf B) = 45/58\n")
    );
    let steps = &desk.run("explain -i o.ofn --json 'A SubClassOf D'").json()["lower_reason"]["proofs"]
        [0]["steps"];
    assert_eq!(
        [&steps[1]["origin"], &steps[1]["conclusion"]["label"]],
        ["o.ofn:5", "A SubClassOf C"]
    );
}

#[test]
fn an_estimate_is_added_to_every_output_and_says_what_it_assumes() {
    let desk = Desk::new();
    let axioms = r#"SubClassOf(Annotation(ep:minProbability "0.9") :A :B) SubClassOf(Annotation(ep:minProbability "0.8") :B :C)"#;
    let plain = desk.write("o.ofn", functional(axioms)).report("-i o.ofn");
    let estimated = desk.report("-i o.ofn --estimate");
    let added = plain
        .lines()
        .zip(["estimate", "0.9", "0.72", "0.8"])
        .map(|(line, cell)| format!("{line}\t{cell}\n"));
    assert_eq!(estimated, added.collect::<String>());
    desk.run("annotate -q -i o.ofn --estimate --report r.json -o out.ofn")
        .says(&["assume independence"]);
    let report: Value = serde_json::from_str(&desk.read("r.json")).unwrap();
    assert!(report["rows"][1]["estimate"] == 0.72 && report["note"].is_string());
    assert!(desk.read("out.ofn").contains("estimate \"0.72\""));
    assert!(
        desk.run("annotate -i o.ofn --estimate")
            .stdout
            .contains("0.7    1      0.72")
    );
    assert!(
        desk.run("query -i o.ofn --estimate 'A SubClassOf C'")
            .stdout
            .contains("0.7    1      0.72")
    );
    assert_eq!(
        desk.run("query -i o.ofn --estimate --json 'A SubClassOf C'")
            .json()["results"][0]["estimate"],
        0.72
    );
    for command in [
        "query --json 'A SubClassOf C'",
        "annotate",
        "annotate --report r.json -o out.ofn",
    ] {
        let ran = desk.run(&format!("{command} -i o.ofn"));
        assert!(!ran.stdout.contains("estimate") && !ran.stderr.contains("estimate"));
    }
    assert!(
        !desk.read("r.json").contains("estimate") && !desk.read("out.ofn").contains("estimate")
    );
}

#[test]
fn a_certificate_holds_only_under_the_assumptions_that_it_was_issued_with() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        functional("DisjointClasses(:A :B) Declaration(Class(:C))"),
    );
    let explained = desk
        .run("explain -i o.ofn --coherent --certificate c.json 'A SubClassOf B'")
        .stdout;
    assert!(
        explained.starts_with("P(A SubClassOf B) = 0\n") && explained.contains("(--coherent)"),
        "{explained}"
    );
    desk.run("verify -i o.ofn --coherent c.json");
    desk.exits(1, "verify -i o.ofn c.json");
}

#[test]
fn a_certificate_of_version_1_holds_on_the_terms_of_its_release() {
    let desk = Desk::new();
    let axioms =
        r#"SubClassOf(ObjectUnionOf(:A :B) :C) SubClassOf(Annotation(ep:probability "0.7") :D :A)"#;
    desk.write("o.ofn", functional(axioms)).write(
        "old.json",
        include_str!("certificates/el-part.version-1.json"),
    );
    assert!(
        desk.run("verify -i o.ofn old.json")
            .says(&["version 1", "issue it again"])
            .stdout
            .contains("[0, 1]")
    );
    desk.write(
        "old.json",
        desk.read("old.json")
            .replace("\"version\": 1", "\"version\": 2"),
    );
    desk.exits(1, "verify -i o.ofn old.json");
}

#[test]
fn a_certificate_of_version_2_still_verifies() {
    let desk = Desk::new();
    let table = "axiom,min,max\na Type A,0.5,\na Type B,,0.4\n";
    desk.write("o.ofn", functional("SubClassOf(:A :B)"))
        .write("p.csv", table);
    desk.write(
        "c.json",
        include_str!("certificates/relaxed.version-2.json"),
    );
    assert!(
        desk.run("verify -i o.ofn -p p.csv c.json")
            .stdout
            .contains("1 constraint widened")
    );
}

#[test]
fn a_flag_without_effect_says_so() {
    let desk = Desk::new();
    desk.write("c.xml", "<catalog/>");
    for (flag, rest) in [
        ("--precision", "0.1"),
        ("--catalog", "c.xml"),
        ("--redundant", "--infer none"),
    ] {
        desk.run(&format!("annotate -i ontologies/dengue.ttl {flag} {rest}"))
            .says(&[&format!("{flag} has no effect")]);
    }
}

#[test]
fn conflicts_come_worst_first() {
    let desk = Desk::new();
    let table = "axiom,min,max\na Type A,0.5,\na Type B,,0.4\nb Type A,0.9,\nb Type B,,0.1\n";
    desk.write("o.ofn", functional("SubClassOf(:A :B)"))
        .write("p.csv", table);
    let conflicts = &desk.exits(1, "check -i o.ofn -p p.csv --json").json()["conflicts"];
    assert_eq!(
        [&conflicts[0]["gap_exact"], &conflicts[1]["gap_exact"]],
        ["4/5", "1/10"]
    );
}

/// Files that a release wrote must open in every later one.
#[test]
fn what_format_version_1_stored_still_opens() {
    let desk = Desk::new();
    desk.run("verify -i data/version-1.ofn data/version-1.certificate.json");
    assert_eq!(
        desk.run("annotate -i data/version-1.ofn -o -")
            .stdout
            .matches("lowerBound \"0.7\"")
            .count(),
        1
    );
}

#[test]
fn a_timeout_exits_3_with_outer_bounds() {
    let desk = Desk::new();
    let ran = desk.exits(
        3,
        "annotate -i ontologies/dengue.ttl --timeout 0 --report -",
    );
    assert_every_row_is("outer", &ran.says(&["undecided"]).stdout);
    assert_eq!(
        desk.exits(3, "check -i ontologies/dengue.ttl --timeout 0 --json")
            .json()["satisfiable"],
        Value::Null
    );
}

#[test]
fn the_page_holds_markup_as_text_and_names_no_server() {
    let desk = Desk::new();
    let axioms = r#"AnnotationAssertion(rdfs:label :A "</script><b>{{data}}") SubClassOf(Annotation(ep:probability "0.5") :A :B)"#;
    desk.write("o.ofn", functional(axioms))
        .run("annotate -i o.ofn --report r.html");
    let page = desk.read("r.html");
    assert!(
        page.contains(r"\u003c/script>\u003cb>{{data}}")
            && !page.contains("src=")
            && !page.contains("href=")
    );
}

#[test]
fn completions_and_the_man_page_know_the_commands() {
    let desk = Desk::new();
    assert!(
        desk.run("completions bash")
            .stdout
            .contains("--on-conflict")
    );
    assert!(desk.run("man").stdout.contains("elprob\\-annotate"));
    desk.run("man -o pages");
    assert!(desk.read("pages/elprob-query.1").contains("given"));
}
