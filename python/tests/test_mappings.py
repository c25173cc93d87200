"""A matcher's output, from the file to the decisions."""

from pathlib import Path

import pandas as pd
import pytest

import elprob

ONTOLOGIES = ["ontologies/merge-clinic.ofn", "ontologies/merge-registry.ofn"]
FLAGS = {"distinct": ["CLIN", "REG"], "coherent": True}


def rivals(confidence, **options):
    """Two classes of the clinic claim one of the registry."""
    rows = {"subject_id": ["CLIN:2", "CLIN:3"], "predicate_id": "skos:exactMatch", "object_id": "REG:20"}
    prefix = {"CLIN": "http://example.org/clinic/", "REG": "http://example.org/registry/"}
    return elprob.load(ONTOLOGIES, pd.DataFrame(rows).assign(confidence=confidence), prefix=prefix, **FLAGS, **options)


def test_an_alignment_is_read_with_scores_and_written():
    resolution = elprob.load(ONTOLOGIES, "ontologies/merge.rdf", scores=True, **FLAGS).resolve()
    assert max(row.prior for row in resolution) == 0.99

    resolution.write_kept("kept.rdf")
    resolution.write_rejected("dropped.rdf")
    kept, dropped, given = (
        Path(name).read_text().count("<Cell>") for name in ("kept.rdf", "dropped.rdf", "ontologies/merge.rdf")
    )
    assert dropped == sum(row.decision == "rejected" for row in resolution) > 0
    assert kept + dropped == given


def test_scores_are_advised_where_confidences_are_low_or_clash():
    with pytest.warns(elprob.ElprobWarning, match="scores=True"):
        rivals(0.3).resolve()
    with pytest.raises(elprob.UnsatisfiableError, match="scores=True"):
        rivals(1, prepare=False).resolve()


def test_a_tie_is_marked_and_a_frame_can_be_written_as_sssom():
    resolution = rivals(1, scores=True).resolve()
    assert resolution.to_pandas()["tie"].tolist() == resolution.to_polars()["tie"].to_list() == [True, True]
    assert "tie" in repr(resolution)

    resolution.write_kept("kept.sssom.tsv")
    assert pd.read_csv("kept.sssom.tsv", sep="\t", comment="#")["object_id"].tolist() == ["REG:20"]


def test_a_reasoner_that_is_not_prepared_tells_at_its_first_bounds():
    reasoner = rivals(0.9, scores=True, on_conflict="skip")
    assert "not checked yet" in repr(reasoner)
    with pytest.warns(elprob.ElprobWarning, match="(?s)made from scores.*skipped 1") as caught:
        reasoner.query("CLIN:2 EquivalentTo REG:20")
    assert caught[0].filename == __file__
