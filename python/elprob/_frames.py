"""Tables from memory: data frames, lists of dicts and dicts of columns, each turned into rows of text."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Protocol, TypeAlias

from ._arguments import Path, listed
from ._errors import InputError


class Frame(Protocol):
    """A data frame of pandas or of polars."""

    @property
    def columns(self) -> Any: ...


TableInput: TypeAlias = "Path | Frame | Sequence[Mapping[str, object]] | Mapping[str, Sequence[object]]"
Column: TypeAlias = tuple[str, list[str]]
# A name for messages, and the columns.
Columns: TypeAlias = tuple[str, list[Column]]


def is_instance(value: object, module: str, kind: str) -> bool:
    """A module that nobody has imported has made no value, so it need not be imported here."""
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def is_missing(value: object) -> bool:
    if isinstance(value, float) or is_instance(value, "numpy", "floating"):
        return math.isnan(value)  # type: ignore[arg-type]
    return value is None or value is getattr(sys.modules.get("pandas"), "NA", None)


def text(value: object) -> str:
    """A float is the decimal that it prints as, and a list is joined as in SSSOM."""
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return "|".join(map(text, value))
    return "" if is_missing(value) else str(value)


def of_pandas(frame: Any) -> list[Column]:
    index = frame.index
    levels = [(name, index.get_level_values(place)) for place, name in enumerate(index.names)]
    named = [(name, level) for name, level in levels if name is not None and name not in frame.columns]
    # Unlike the series, its array keeps a float32 from growing digits.
    return [(str(name), list(map(text, series.array))) for name, series in [*named, *frame.items()]]


def of_polars(frame: Any) -> list[Column]:
    # As text, a float32 keeps its digits, and NaN, which is no missing value here, is refused.
    def values(series: Any) -> Any:
        return series.cast(str) if series.dtype.is_float() else series

    return [(series.name, list(map(text, values(series).to_list()))) for series in frame.get_columns()]


def of_dicts(name: str, rows: Sequence[Any]) -> list[Column]:
    for number, row in enumerate(rows, start=1):
        if not isinstance(row, Mapping):
            raise InputError(f"{name}:{number}: row {number} is no dict, but {row!r}", name, number)
    titles = dict.fromkeys(title for row in rows for title in row)
    return [(str(title), [text(row.get(title)) for row in rows]) for title in titles]


def of_columns(name: str, columns: Mapping[object, object]) -> list[Column]:
    texts = []
    for title, values in columns.items():
        if not isinstance(values, Iterable) or isinstance(values, str | Mapping):
            raise InputError(f"{name}: the column {title!r} is no list; for rows, give a list of dicts", name)
        texts.append((str(title), list(map(text, values))))

    if len({len(cells) for _, cells in texts}) > 1:
        raise InputError(f"{name}: the columns differ in length", name)
    return texts


def columns_of(name: str, table: Any) -> list[Column]:
    if is_instance(table, "pandas", "DataFrame"):
        return of_pandas(table)
    if is_instance(table, "polars", "DataFrame"):
        return of_polars(table)
    if is_instance(table, "polars", "LazyFrame"):
        return of_polars(table.collect())
    if isinstance(table, Mapping):
        return of_columns(name, table)
    if isinstance(table, list | tuple):
        return of_dicts(name, table)
    raise TypeError(f"a table is a path, a pandas or polars frame, or a list of dicts, not {type(table).__name__}")


def is_row(value: object) -> bool:
    """A dict that holds nothing but lists is a table of columns."""

    def is_column(cell: object) -> bool:
        return isinstance(cell, Iterable) and not isinstance(cell, str)

    return isinstance(value, Mapping) and not (value and all(map(is_column, value.values())))


def tables(given: object) -> list[Path | Columns]:
    """One table stands for a list of one. Those from memory are named by their place, if there are several."""
    if isinstance(given, Mapping) or hasattr(type(given), "columns"):
        several = [given]
    else:
        several = listed(given)
        if several and is_row(several[0]):
            several = [several]

    found: list[Path | Columns] = []
    for number, table in enumerate(several, start=1):
        name = "<table>" if len(several) == 1 else f"<table {number}>"
        found.append(table if isinstance(table, str | PathLike) else (name, columns_of(name, table)))
    return found
