"""pronto reads the OBO that elprob writes. The probabilities are made up."""

import shlex
import subprocess
from collections.abc import Callable
from pathlib import Path

import pronto
import pytest

EP = "https://w3id.org/elprob#"

AXIOMS = [
    "TOY:2 SubClassOf TOY:5",
    "TOY:2 SubClassOf NEW:1",
    "NEW:2 SubClassOf part_of some TOY:1",
    "NEW:3 EquivalentTo TOY:5 and part_of some TOY:2",
    "NEW:r SubPropertyOf part_of",
    "NEW:mine Type TOY:2",
    'SubClassOf(TOY:6 DataHasValue(NEW:d "a \\"b\\" {c}! d"))',
]

Read = Callable[[str], pronto.Ontology]


@pytest.fixture
def read(root: Path, elprob: str, tmp_path: Path) -> Read:
    (tmp_path / "p.tsv").write_text("axiom\tprobability\n" + "".join(f"{axiom}\t0.75\n" for axiom in AXIOMS))

    def run(arguments: str) -> pronto.Ontology:
        files = ["-i", str(root / "tests/data/terms.obo"), "-p", "p.tsv", "-o", "out.obo"]
        subprocess.run([elprob, *shlex.split(arguments), *files], cwd=tmp_path, check=True)
        return pronto.Ontology(str(tmp_path / "out.obo"), encoding="utf-8")

    return run


def rows(entity: pronto.Entity) -> set[tuple[str, str]]:
    return {
        (value.property.removeprefix(EP), getattr(value, "resource", None) or value.literal)
        for value in entity.annotations
    }


@pytest.mark.parametrize("flags", ["--estimate", "--only-bounds"])
def test_rows_are_annotations_of_their_subjects(read: Read, flags: str) -> None:
    ontology = read(f"annotate {flags}")

    assert {("subClassOf", "TOY:5"), ("subClassOf", "NEW:1")} <= rows(ontology.get_term("TOY:2"))
    assert ("related", "TOY:1") in rows(ontology.get_term("NEW:2"))
    assert any('"a \\"b\\" {c}! d"' in text for _, text in rows(ontology.get_term("TOY:6")))
    assert [kind for kind, _ in rows(ontology.get_relationship("NEW:r"))] == ["axiom"]
    assert any("NEW_mine" in axioms for axioms in ontology.metadata.owl_axioms)
    assert not list(ontology.get_term("TOY:2").superclasses(with_self=False))


def test_accepted_axioms_are_facts(read: Read) -> None:
    ontology = read("resolve")

    parents = ontology.get_term("TOY:2").superclasses(distance=1, with_self=False)
    assert {parent.id for parent in parents} == {"TOY:5", "NEW:1"}
    wholes = ontology.get_term("NEW:2").relationships[ontology.get_relationship("part_of")]
    assert wholes.ids == {"TOY:1"}
    assert ontology.get_term("TOY:2").name == "hand"
