"""Each method, and each argument of `load`."""

import doctest
import inspect
import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import elprob

JOHN = "john Type suspectOf some Dengue"
DRAFT = ("ontologies/lungs.ofn", "ontologies/lungs.draft.tsv")
CHAIN = 'SubClassOf(Annotation(ep:minProbability "0.9") :A :B)\nSubClassOf(Annotation(ep:minProbability "0.8") :B :C)'


def test_bounds_are_fractions(dengue):
    bounds = dengue.query(JOHN)
    assert (bounds.lower, bounds.upper, bounds.status, bounds.estimate) == (Fraction(1, 5), 1, "exact", None)
    assert type(bounds.upper) is Fraction
    assert (str(bounds), repr(bounds)) == ("[0.2, 1]", "<Bounds [0.2, 1] exact>")
    assert str(elprob.Bounds(Fraction(1, 3), Fraction(1, 3))) == "[0.333333, 0.333334]"
    assert repr(dengue) == "<Reasoner for ontologies/dengue.ttl: 13 certain and 3 uncertain axioms>"


def test_conditions_events_and_estimates(dengue, ontology):
    assert dengue.query(JOHN, given="Ax1").lower == 1
    assert dengue.query(JOHN, given="Ax1 and not Ax2") is None
    chain = elprob.load(ontology(CHAIN))
    bounds = chain.query("(A SubClassOf B) and (B SubClassOf C)", estimate=True)
    assert (bounds.lower, bounds.estimate) == (Fraction(7, 10), pytest.approx(0.72, abs=1e-4))
    assert "independence" in repr(bounds)
    answers = chain.query_all(iter(["A SubClassOf C", "C SubClassOf A"]), estimate=True)
    assert answers.to_dict()["lower"] == [0.7, 0]
    assert "independence" in repr(answers)
    assert dengue.query_all([JOHN], given="Ax1 and not Ax2")[0].status == "undefined"
    with pytest.warns(elprob.ElprobWarning, match="fresh name") as caught:
        assert chain.query("A SubClassOf <urn:new>").lower == 0
    assert caught[0].filename == __file__


def test_an_explanation_is_a_proof_and_reads_as_the_command_prints_it(dengue):
    explanation = dengue.explain(JOHN)
    (proof,) = explanation.lower.proofs
    assert [step.axiom.origins for step in proof.steps if not step.certain] == [("ontologies/dengue.ttl:61",)]
    assert proof.conclusion.label == JOHN
    command = [sys.executable, "-m", "elprob", "explain", "-i", "ontologies/dengue.ttl", JOHN]
    assert f"{explanation}\n" == subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_a_repaired_table_can_hold(tmp_path):
    draft = elprob.load(*DRAFT, on_conflict="skip")
    draft.write_repaired(tmp_path / "repaired.tsv")
    assert elprob.load(DRAFT[0], tmp_path / "repaired.tsv").check() == []
    with pytest.raises(elprob.InputError, match="overwrite an input"):
        draft.write_repaired(DRAFT[1])


def test_conflicts_fail_skip_or_relax(dengue):
    assert dengue.check() == []
    with pytest.warns(elprob.ElprobWarning, match="unsatisfiable"):
        draft = elprob.load(*DRAFT)
    assert [conflict.gap for conflict in draft.check()] == [Fraction(1, 5)] * 2
    with pytest.raises(elprob.UnsatisfiableError, match="lungs.draft.tsv:3") as raised:
        draft.query("cough")
    assert raised.value.conflicts == draft.check()
    with pytest.warns(elprob.ElprobWarning, match="skipped 2"):
        assert str(elprob.load(*DRAFT, on_conflict="skip").query("cough")) == "[0, 1]"
    with pytest.warns(elprob.ElprobWarning, match="relaxed by 0.2"):
        relaxed = elprob.load(*DRAFT, on_conflict="relax")
    assert relaxed.query("follow-up and fever").status == "relaxed"
    assert relaxed.check() == draft.check()


def test_rows_are_a_sequence_and_can_be_written(dengue, desk):
    rows = dengue.annotate()
    assert (len(rows), rows[-1].label, rows[-1].lower, rows[-1].source) == (4, JOHN, Fraction(1, 5), "inferred")
    assert [row.id for row in rows[::-2]] == [None, "Ax1"]
    assert list(rows) == [rows[at] for at in range(4)]
    with pytest.raises(IndexError):
        rows[4]
    assert len(dengue.annotate(infer="none")) == 3
    assert list(dengue.annotate(about="john")) == [row for row in rows if row.label.startswith("john")] != []
    assert JOHN in repr(rows)
    rows.write_ontology(desk / "out.ttl")
    rows.write_ontology("bounds.ttl", only_bounds=True)
    whole, alone = Path("out.ttl").read_text(), Path("bounds.ttl").read_text()
    assert "lowerBound" in whole and "lowerBound" in alone and len(alone) < len(whole)
    rows.write_report("r.json")
    assert [row["axiom"] for row in json.loads(Path("r.json").read_text())["rows"]] == [row.axiom for row in rows]
    rows.write_report("r.html")
    assert '"has_support":true' in Path("r.html").read_text()


def test_an_output_never_replaces_a_table():
    table = Path("ontologies/lungs.probabilities.tsv")
    before, rows = table.read_text(), elprob.load("ontologies/lungs.ofn", table).annotate()
    with pytest.raises(elprob.InputError, match="overwrite an input"):
        rows.write_report(table)
    assert table.read_text() == before


def test_frames(dengue, monkeypatch):
    rows = dengue.annotate(estimate=True)
    assert "estimate" not in dengue.annotate().columns
    assert rows.to_pandas()["lower"].tolist() == rows.to_polars()["lower"].to_list() == [0.05, 0, 0.2, 0.2]
    assert tuple(rows[:0].to_pandas().columns) == tuple(rows[:0].to_polars().columns) == rows.columns
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        rows.to_pandas()


def test_markup_stays_text_in_a_notebook(ontology):
    rows = elprob.load(ontology(f'AnnotationAssertion(rdfs:label :A "<img src=x>")\n{CHAIN}')).annotate()
    assert "&lt;img" in rows._repr_html_() and "<img" not in rows._repr_html_()


def test_classify(ontology):
    reasoner = elprob.load(ontology("SubClassOf(:A :B) SubClassOf(:B :C)"))
    assert [row.label for row in reasoner.classify()] == ["A SubClassOf B", "B SubClassOf C"]
    assert len(reasoner.classify(redundant=True)) == 3


def test_resolve_keeps_the_likelier_of_two_mappings(ontology, desk):
    rows = "".join(f"X:a\tskos:exactMatch\tY:{name}\t{chance}\n" for name, chance in [("b", 0.9), ("c", 0.7)])
    (desk / "m.sssom.tsv").write_text("subject_id\tpredicate_id\tobject_id\tconfidence\n" + rows)
    prefix = {"X": "http://example.org/x/", "Y": "http://example.org/y/"}
    classes = " ".join(f"Declaration(Class(<http://example.org/{name}>))" for name in ["x/a", "y/b", "y/c"])
    with pytest.warns(elprob.ElprobWarning, match="unsatisfiable"):
        resolution = elprob.load(ontology(classes), "m.sssom.tsv", prefix=prefix, distinct="Y").resolve()
    kept, dropped = resolution
    assert (kept.decision, dropped.decision, resolution.status) == ("accepted", "rejected", "exact")
    assert kept.posterior == pytest.approx(0.27 / 0.37, abs=1e-4)
    assert dropped.accepted[0].text == kept.axiom
    assert "independence" in repr(resolution)
    assert resolution.to_polars()["prior"].to_list() == pytest.approx([0.9, 0.7])
    resolution.write_kept("kept.sssom.tsv")
    resolution.write_rejected("dropped.sssom.tsv")
    resolution.write_report("r.tsv")
    assert "Y:b" in Path("kept.sssom.tsv").read_text() and "Y:c" in Path("dropped.sssom.tsv").read_text()
    assert "rejected" in Path("r.tsv").read_text()


def test_the_options_reach_the_loader(ontology, desk):
    emptying = ontology('DisjointClasses(:A :B) SubClassOf(Annotation(ep:id "u") :A :B)')
    assert [elprob.load(emptying, coherent=coherent).query("u").upper for coherent in (False, True)] == [1, 0]
    first, second = ontology('SubClassOf(Annotation(:weight "0.5") :A :B)'), ontology("SubClassOf(:B :C)", "more.ofn")
    merged = elprob.load([first, Path(second)], probability_property=":weight", prefix="ex: http://example.org/")
    assert merged.query("ex:A SubClassOf ex:C").lower == Fraction(1, 2)
    assert elprob.load(ontology(CHAIN), method="bisection").query("A SubClassOf C").status == "outer"
    outside = ontology("SymmetricObjectProperty(:r)")
    with pytest.raises(elprob.InputError, match="outside the language"):
        elprob.load(outside, strict=True)
    with pytest.warns(elprob.ElprobWarning):
        assert any("o.ofn:4" in line for line in elprob.load(outside, list_unused=True).warnings)


def test_every_flag_of_query_is_an_argument():
    usage = subprocess.run([sys.executable, "-m", "elprob", "query", "--help"], capture_output=True, text=True).stdout
    flags = {flag.replace("-", "_") for flag in re.findall(r"^ +(?:-\w, )?--([\w-]+)", usage, re.MULTILINE)}
    arguments = {name for call in (elprob.load, elprob.Reasoner.query) for name in inspect.signature(call).parameters}
    assert flags - arguments == {"help", "json", "queries", "stats"}


def test_the_examples_of_the_manual(root):
    text = (root / "docs/python.md").read_text().replace("```", "")
    outcome = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "python.md", None, 0))
    assert outcome.attempted > 0 and outcome.failed == 0


@pytest.mark.filterwarnings("ignore::elprob.ElprobWarning")
def test_relax_gives_one_answer_however_it_is_asked(ontology):
    rows = [{"axiom": "C SubClassOf B", "max": 0.5}, {"axiom": "C SubClassOf A", "min": 0.7}]
    reasoner = elprob.load(ontology("SubClassOf(:A :B) SubClassOf(:C ObjectOneOf(:a))"), rows, on_conflict="relax")
    stated = {row.label: (row.lower, row.upper) for row in reasoner.annotate(infer="none")}
    assert len(stated) == 2

    for query, ends in stated.items():
        for bounds in (reasoner.query(query), reasoner.explain(query).bounds):
            assert (bounds.lower, bounds.upper) == ends


def test_coherence_reaches_an_individual_through_a_class(ontology):
    axioms = "SubClassOf(:A ObjectHasValue(:r :a))"
    axioms += " SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :B)) owl:Nothing)"
    bounds = [str(elprob.load(ontology(axioms), coherent=coherent).query("a Type B")) for coherent in (False, True)]
    assert bounds == ["[0, 1]", "[0, 0]"]


def test_bounds_go_into_an_obo_file_in_place(desk):
    (desk / "t.obo").write_text("format-version: 1.4\nontology: t\n\n[Term]\nid: T:1\n\n[Term]\nid: T:2\n")
    elprob.load("t.obo", [{"axiom": "T:1 SubClassOf T:2", "min": 0.7}]).annotate().write_ontology("t.obo")
    assert "id: T:1\nproperty_value: https://w3id.org/elprob#subClassOf T:2 {" in (desk / "t.obo").read_text()
