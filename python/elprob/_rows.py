"""The rows of `query_all`, `annotate` and `classify`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import TYPE_CHECKING, overload

from ._errors import warn
from ._findings import fraction
from ._table import Table

if TYPE_CHECKING:
    from . import _native

ESTIMATES_ASSUME = "estimates assume independence, bounds do not"
# Rows cross from the extension this many at a time.
BATCH = 4096


@dataclass(frozen=True, slots=True)
class Answer:
    """The bounds of one of several queries.

    Attributes:
        query: As it was asked.
        lower: The least probability; None if the status is `undefined`.
        upper: The greatest probability, likewise.
        status: As in `Bounds`, or `undefined` if the condition cannot have positive probability.
        estimate: As in `Bounds`. It assumes independence.
    """

    query: str
    lower: Fraction | None
    upper: Fraction | None
    status: str
    estimate: float | None


@dataclass(frozen=True, slots=True)
class Row:
    """An axiom with its bounds. Its fields are the columns of a report, and `label`.

    Attributes:
        subject: An IRI. Like `predicate` and `object`, it is None for a stated axiom that is not over names alone.
        source: `stated` or `inferred`.
        id: The `ep:id` of a stated axiom.
        axiom: In functional syntax, with full IRIs.
        label: The axiom in Manchester syntax, with labels.
        estimate: As in `Bounds`. It assumes independence.
    """

    subject: str | None
    predicate: str | None
    object: str | None
    lower: Fraction
    upper: Fraction
    source: str
    status: str
    id: str | None
    subject_label: str | None
    object_label: str | None
    axiom: str
    label: str
    estimate: float | None


def columns(kind: type[Answer | Row], has_estimates: bool) -> dict[str, type]:
    names = [name for name in kind.__dataclass_fields__ if has_estimates or name != "estimate"]
    return {name: float if name in ("lower", "upper", "estimate") else str for name in names}


def answer_table(answers: list[Answer], has_estimates: bool) -> Table[Answer]:
    shown = ["lower", "upper", "estimate", "status", "query"]
    return Table(answers, columns(Answer, has_estimates), shown, ESTIMATES_ASSUME if has_estimates else "")


def row(native: _native._Row) -> Row:
    (subject, predicate, target), (lower, upper, status), source, (name, left, right), axiom, label, estimate = native
    least, most = fraction(lower), fraction(upper)
    return Row(subject, predicate, target, least, most, source, status, name, left, right, axiom, label, estimate)


class LazyRows(Sequence[Row]):
    """Makes each row only when it is wanted, since there may be millions."""

    def __init__(self, native: _native.Rows) -> None:
        self._native = native

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[Row]:
        return self._between(0, len(self))

    def _between(self, start: int, end: int) -> Iterator[Row]:
        for first in range(start, end, BATCH):
            yield from map(row, self._native.between(first, min(first + BATCH, end)))

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> list[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | list[Row]:
        places = range(len(self))[index]
        if isinstance(places, int):
            return next(self._between(places, places + 1))
        return list(self._between(places.start, places.stop)) if places.step == 1 else [self[at] for at in places]


class Annotated(Table[Row]):
    """The rows of `annotate` or `classify`. A file that is written appears whole or not at all."""

    def __init__(self, native: _native.Rows, has_estimates: bool) -> None:
        shown = ["lower", "upper", "estimate", "status", "source", "label"]
        note = ESTIMATES_ASSUME if has_estimates else ""
        super().__init__(LazyRows(native), columns(Row, has_estimates), shown, note)
        self._native = native

    def write_ontology(self, path: str | PathLike[str], *, only_bounds: bool = False) -> None:
        """Write the ontology with its bounds, in the syntax that the extension names.

        With `only_bounds`, write the bounds as an ontology of their own.
        """
        warn(self._native.write_ontology(path, only_bounds))

    def write_report(self, path: str | PathLike[str]) -> None:
        """Write a `.tsv`, `.json` or `.html` report."""
        self._native.write_report(path)
