"""Tables from memory."""

from decimal import Decimal
from fractions import Fraction

import pandas as pd
import polars as pl
import pytest

import elprob

LUNGS = "ontologies/lungs.ofn"
TABLE = "ontologies/lungs.probabilities.tsv"
ROWS = [{"axiom": "ada Type Cough", "min": 0.1}, {"axiom": "ada Type Fever", "min": 0.7, "max": 0.9}]
KINDS = [list, iter, pd.DataFrame, pl.DataFrame, pl.LazyFrame, lambda rows: pd.DataFrame(rows).to_dict("list")]


def stated(probabilities):
    return [(row.lower, row.upper) for row in elprob.load(LUNGS, probabilities).annotate(infer="none")]


@pytest.mark.parametrize("kind", KINDS)
def test_a_float_is_its_decimal_and_a_missing_value_is_an_empty_cell(kind):
    assert stated(kind(ROWS)) == [(Fraction(1, 10), 1), (Fraction(7, 10), Fraction(9, 10))]


def test_other_types_and_an_index_change_nothing():
    frame = pd.DataFrame(ROWS)
    alike = [
        frame.astype({"min": "float32", "max": "float32"}),
        frame.astype({"axiom": "category", "min": "Float32", "max": "Float64"}),
        frame.set_index("axiom"),
        frame.set_index("axiom", drop=False).assign(notes=[["a", "b"], {"c": 1}]),
        pl.DataFrame(ROWS).cast({"min": pl.Float32}).with_columns(notes=pl.Series([[1], []])),
        [{**ROWS[0], "min": Fraction(1, 10), "max": pd.NA}, {**ROWS[1], "min": Decimal("0.7"), "max": "90%"}],
    ]
    for table in alike:
        assert stated(table) == stated(ROWS)


def test_a_frame_gives_what_its_file_gives_and_both_can_be_mixed():
    frame = pd.read_csv(TABLE, sep="\t", comment="#")
    assert stated(frame) == stated(TABLE)
    more = [{"axiom": "<http://example.org/new> Type Cough", "probability": 0.5}]
    with pytest.warns(elprob.ElprobWarning, match="<table 2>: unknown names"):
        assert sorted(stated([TABLE, more])) == sorted([*stated(frame), (0.5, 0.5)])


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_names_and_shows_its_row(kind):
    with pytest.raises(elprob.InputError, match=r"in row 2, `ada Type Fever \| 35.0`: probability") as raised:
        elprob.load(LUNGS, kind([ROWS[0], {"axiom": "ada Type Fever", "min": 35.0}]))
    assert (raised.value.file, raised.value.line) == ("<table>", 2)


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (pd.DataFrame({"axiom": ["ada Type Cough"], "p": [0.5]}), "no `probability`"),
        (pl.DataFrame({"axiom": ["ada Type Cough"], "min": [float("nan")], "max": [0.5]}), "in row 1.*NaN"),
        ({"axiom": ["ada Type Cough"], "min": []}, "differ in length"),
        (ROWS[0], "give a list of dicts"),
        ([ROWS[0], "ada Type Fever"], "row 2 is no dict"),
    ],
)
def test_what_is_no_table_is_refused(table, cause):
    with pytest.raises(elprob.InputError, match=cause):
        elprob.load(LUNGS, table)


def test_a_conflict_cites_rows():
    with pytest.warns(elprob.ElprobWarning, match="unsatisfiable"):
        (conflict,) = elprob.load(LUNGS, [*ROWS, {"axiom": "ada Type Fever", "max": 0.5}]).check()
    assert [cited.origins for cited in conflict.constraints] == [("<table>:2",), ("<table>:3",)]
