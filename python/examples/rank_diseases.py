"""Ranks HPO's diseases by how often their patients show all of some phenotypes, and plots the first of them.

    python rank_diseases.py data/hpo ranking.png Arachnodactyly "Ectopia lentis" Scoliosis

This is no diagnostic tool. It gives P(phenotypes | disease) from published frequencies, many from a handful of cases.
It knows neither how common a disease is nor any phenotype without a frequency.
"""

import argparse
import textwrap
import warnings
from pathlib import Path

from matplotlib.figure import Figure

import elprob

SHOWN = 15
CAVEAT = (
    "This is no diagnostic tool: it ignores how common each disease is, and many frequencies rest on a few cases. "
    "Frequencies that conflict are skipped. Bounds assume nothing; the estimate assumes independence."
)

Ranking = list[tuple[str, elprob.Answer]]


def shows(patient: str, phenotype: str) -> str:
    """The query that a disease's typical patient has a phenotype, given by its label or its id."""
    quoted = phenotype.replace("\\", "\\\\").replace("'", "\\'")
    name = phenotype if phenotype.startswith("HP:") else f"'{quoted}'"
    return f"<{patient}> Type 'has phenotype' some {name}"


def rank(reasoner: elprob.Reasoner, phenotypes: list[str]) -> Ranking:
    """The diseases in which each phenotype surely occurs, by the lower bound and then the estimate of showing all."""
    stated = reasoner.annotate(infer="none")
    diseases = {row.subject: row.subject_label for row in stated if row.subject}
    patients = list(diseases)
    for phenotype in phenotypes:
        answers = reasoner.query_all(shows(patient, phenotype) for patient in patients)
        patients = [patient for patient, answer in zip(patients, answers, strict=True) if answer.lower]
    events = (" and ".join(f"({shows(patient, phenotype)})" for phenotype in phenotypes) for patient in patients)
    names = (f"{diseases[patient]} ({patient.rsplit('/')[-1].replace('_', ':')})" for patient in patients)
    ranking = zip(names, reasoner.query_all(events, estimate=True), strict=True)
    return sorted(ranking, key=lambda entry: (entry[1].lower, entry[1].estimate or 0), reverse=True)


def plot(ranking: Ranking, phenotypes: list[str]) -> Figure:
    figure = Figure(figsize=(10, 2 + 0.3 * len(ranking)), layout="constrained")
    axes, places = figure.subplots(), range(len(ranking))
    lowers = [float(answer.lower or 0) for _, answer in ranking]
    widths = [float(answer.upper or 0) - lower for (_, answer), lower in zip(ranking, lowers, strict=True)]
    estimates = [float("nan") if answer.estimate is None else answer.estimate for _, answer in ranking]
    axes.barh(places, widths, left=lowers, height=0.5, color="#78aeed", label="bounds")
    axes.plot(estimates, places, "D", color="black", markersize=5, label="estimate, assuming independence")
    labels = [name if len(name) <= 62 else f"{name[:42]}… {name.rsplit(' ', 1)[-1]}" for name, _ in ranking]
    axes.set_yticks(places, labels, parse_math=False)
    axes.set(xlim=(-0.02, 1.02), ylim=(len(ranking) - 0.4, -0.6), xlabel="share of patients who show all of them")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
    figure.suptitle(" + ".join(phenotypes), fontweight="bold", parse_math=False, wrap=True)
    figure.supxlabel(textwrap.fill(f"{CAVEAT} Data: the Human Phenotype Ontology.", 125), fontsize="small")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="has hp.obo and phenotype.hpoa; scripts/hpo downloads them")
    parser.add_argument("plot", type=Path, help="the picture to write")
    parser.add_argument("phenotypes", nargs="+", help="labels, or ids such as HP:0001166")
    arguments = parser.parse_args()
    # These are for HPO's curators: `elprob check` shows them, with the conflicts.
    warnings.simplefilter("ignore", elprob.ElprobWarning)
    try:
        reasoner = elprob.load(arguments.folder / "hp.obo", arguments.folder / "phenotype.hpoa", on_conflict="skip")
        ranking = rank(reasoner, arguments.phenotypes)
    except elprob.Error as error:
        parser.exit(2, f"error: {error}\n")
    print(f"{CAVEAT}\nDiseases with a frequency for each phenotype: {len(ranking):,}\nlower  upper  estimate  disease")
    for name, answer in ranking[:SHOWN]:
        estimate = "" if answer.estimate is None else f"{answer.estimate:.3f}"
        print(f"{float(answer.lower or 0):.3f}  {float(answer.upper or 0):.3f}  {estimate:8}  {name}")
    plot(ranking[:SHOWN], arguments.phenotypes).savefig(arguments.plot, dpi=110)


if __name__ == "__main__":
    main()
