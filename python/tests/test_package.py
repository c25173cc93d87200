"""What the wheel holds besides the library, and the example."""

import inspect
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

import elprob

COMMAND = Path(sys.executable).with_name("elprob")


def run(*arguments):
    return subprocess.run(arguments, capture_output=True, text=True)


def test_the_command_has_the_exit_codes_and_the_version_of_the_binary():
    assert run(COMMAND, "--version").stdout == f"elprob {elprob.__version__}\n"
    assert run(COMMAND, "query", "-i", "ontologies/dengue.ttl", "Ax1").returncode == 0
    assert run(COMMAND, "check", "-i", "ontologies/lungs.ofn", "-p", "ontologies/lungs.draft.tsv").returncode == 1
    refused = run(COMMAND, "query")
    assert refused.returncode == 2 and "Usage: elprob query" in refused.stderr


def test_batch_starts_the_command_and_not_python():
    assert run(COMMAND, "batch", "ontologies/dengue.ttl", "-o", "results").returncode == 0
    assert "lowerBound" in Path("results/dengue.ttl").read_text()


def test_the_wheel_has_types_and_licences_and_needs_nothing():
    files = {file.name: file for file in metadata.files("elprob")}
    assert {"py.typed", "_native.pyi", "LICENSE", "LGPL-3.0.txt"} <= files.keys()
    assert "| horned-owl | LGPL-3.0 |" in files["THIRD-PARTY.md"].read_text()
    assert all("extra ==" in requirement for requirement in metadata.requires("elprob"))
    imported = run(sys.executable, "-c", "import elprob, sys; print({'pandas', 'polars'} & set(sys.modules))")
    assert imported.stdout == "set()\n"


def test_all_that_is_public_has_a_docstring():
    public = [getattr(elprob, name) for name in elprob.__all__]
    methods = [method for kind in public for name, method in vars(kind).items() if not name.startswith("_")]
    assert [each for each in [*public, *filter(inspect.isfunction, methods)] if not each.__doc__] == []


def rank(root, folder, *phenotypes):
    ran = run(sys.executable, root / "python/examples/rank_diseases.py", folder, "ranking.png", *phenotypes)
    assert ran.returncode == 0, ran.stderr
    assert "no diagnostic tool" in ran.stdout
    assert Path("ranking.png").read_bytes().startswith(b"\x89PNG")
    return [line.split(maxsplit=3) for line in ran.stdout.splitlines()[3:]]


def test_the_ranking_of_made_up_diseases(root, desk):
    terms = "".join(
        f"[Term]\nid: HP:{number}\nname: {rest}\n\n"
        for number, rest in enumerate(["Cough", "Dry cough\nis_a: HP:1", "Rash"], start=1)
    )
    (desk / "hp.obo").write_text(f"format-version: 1.2\nontology: hp\n\n{terms}")
    frequencies = [(1, 2, "1/2"), (1, 3, "1/2"), (2, 1, "9/10"), (2, 3, "8/10"), (3, 3, "1/1")]
    rows = "".join(f"OMIM:{disease}\tD{disease}\tHP:{term}\t{count}\n" for disease, term, count in frequencies)
    (desk / "phenotype.hpoa").write_text("database_id\tdisease_name\thpo_id\tfrequency\n" + rows)
    expected = [["0.700", "0.800", "0.720", "D2 (OMIM:2)"], ["0.000", "0.500", "0.250", "D1 (OMIM:1)"]]
    assert rank(root, desk, "Cough", "HP:3") == expected


def test_the_ranking_of_hpo(root):
    if not (root / "data/hpo").is_dir():
        pytest.skip("scripts/hpo downloads HPO")
    ranking = rank(root, root / "data/hpo", "Arachnodactyly", "Ectopia lentis", "Scoliosis")
    assert any("Marfan syndrome" in disease for *_, disease in ranking)
    assert all(float(lower) <= float(estimate) <= float(upper) for lower, upper, estimate, _ in ranking)
