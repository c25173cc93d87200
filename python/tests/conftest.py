"""Tests of the installed package. `scripts/check-wheel` builds it and runs them. All probabilities here are made up."""

import random
import shutil
from pathlib import Path

import pytest

import elprob

ROOT = Path(__file__).resolve().parents[2]
HEADER = "Prefix(:=<http://example.org/>)\nPrefix(ep:=<https://w3id.org/elprob#>)\nOntology(<http://example.org/o>\n"


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    """Each test runs in a directory with a copy of `ontologies/`."""
    shutil.copytree(ROOT / "ontologies", tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def dengue():
    return elprob.load("ontologies/dengue.ttl")


@pytest.fixture
def ontology(desk):
    """Writes an ontology whose first axiom is on line 4."""

    def write(axioms, name="o.ofn"):
        (desk / name).write_text(f"{HEADER}{axioms}\n)\n")
        return name

    return write


@pytest.fixture
def hard(ontology):
    """The pigeonhole principle for 14 holes, which no SAT solver refutes while a test waits."""
    holes, pigeons = range(14), range(15)
    axioms = [f'ClassAssertion(Annotation(ep:id "p{p}h{h}") :P{p} :h{h})' for p in pigeons for h in holes]
    random.Random(1).shuffle(axioms)
    somewhere = [f'Annotation(ep:constraint "P({" or ".join(f"p{p}h{h}" for h in holes)}) = 1")' for p in pigeons]
    return ontology("\n".join([*somewhere, f"DisjointClasses({' '.join(f':P{p}' for p in pigeons)})", *axioms]))
