"""The Snakemake workflow, run locally."""

import csv
import json
import subprocess
import sys


def test_one_job_for_each_ontology_and_a_merged_summary(root, elprob, desk):
    (desk / "ontologies/sub dir").mkdir()
    (desk / "ontologies/sub dir/it's $broken.owl").write_text("Ontology(")

    def snakemake():
        settings = ["input=ontologies", "output=results", f"elprob={elprob}", "options=--redundant"]
        command = [sys.executable, "-m", "snakemake", "-s", root / "scripts/Snakefile", "--cores", "2", "--config"]
        done = subprocess.run([*command, *settings], cwd=desk, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stderr.count("localrule annotate:")

    assert snakemake() == 5
    with (desk / "results/summary.tsv").open() as file:
        statuses = [row["status"] for row in csv.DictReader(file, delimiter="\t")]
    assert statuses == ["ok", "ok", "ok", "ok", "error"]
    lungs = json.loads((desk / "results/summary.json").read_text())["files"][3]
    assert "needs follow-up" in (desk / lungs["report"]).read_text()

    assert snakemake() == 0
    with (desk / "ontologies/lungs.probabilities.tsv").open("a") as table:
        table.write("\tada Type Cough\t0.1\t\n")
    assert snakemake() == 1
