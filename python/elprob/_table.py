"""Rows that turn into frames, without pandas or polars being required."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from html import escape
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar, overload

R = TypeVar("R")

SHOWN_ROWS = 10


def optional_module(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"this needs {name}, which `pip install {name}` installs", name=name) from error


def plain(value: object) -> object:
    return float(value) if isinstance(value, Fraction) else value


def cell(value: object) -> str:
    value = plain(value)
    text = "" if value is None else f"{value:.6g}" if isinstance(value, float) else str(value)
    return "".join(character if character.isprintable() else " " for character in text)


class Table(Sequence[R]):
    """A sequence of rows, with columns.

    In a row, bounds are exact fractions. In a column, they are the nearest floats.

    Attributes:
        columns: The names of the columns, which are attributes of each row.
    """

    def __init__(self, rows: Sequence[R], types: dict[str, type], shown: Sequence[str], note: str = "") -> None:
        self._rows, self._types, self._note = rows, types, note
        self.columns = tuple(types)
        self._shown = [name for name in shown if name in types]

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[R]:
        return iter(self._rows)

    @overload
    def __getitem__(self, index: int) -> R: ...
    @overload
    def __getitem__(self, index: slice) -> Table[R]: ...
    def __getitem__(self, index: int | slice) -> R | Table[R]:
        if isinstance(index, slice):
            return Table(self._rows[index], self._types, self._shown, self._note)
        return self._rows[index]

    def to_dict(self) -> dict[str, list[Any]]:
        """Each column as a list, by its name."""
        rows = self._rows[:]
        return {name: [plain(getattr(row, name)) for row in rows] for name in self.columns}

    def to_pandas(self) -> Any:
        """A `pandas.DataFrame`. A number that is missing is NaN."""
        frame = optional_module("pandas").DataFrame(self.to_dict())
        return frame.astype({name: float for name, kind in self._types.items() if kind is float})

    def to_polars(self) -> Any:
        """A `polars.DataFrame`."""
        return optional_module("polars").DataFrame(self.to_dict(), schema=self._types)

    def _preview(self) -> tuple[list[list[str]], str]:
        lines = [self._shown, *([cell(getattr(row, name)) for name in self._shown] for row in self._rows[:SHOWN_ROWS])]
        count = f"{len(self):,} row{'' if len(self) == 1 else 's'}"
        shown = f"the first {SHOWN_ROWS} of {count}" if len(self) > SHOWN_ROWS else count
        return lines, "; ".join(filter(None, [shown, self._note]))

    def __repr__(self) -> str:
        lines, footer = self._preview()
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join([*padded, f"({footer})"])

    def _repr_html_(self) -> str:
        (titles, *lines), footer = self._preview()
        head = "".join(f"<th>{escape(title)}</th>" for title in titles)
        body = "".join(f"<tr>{''.join(f'<td>{escape(text)}</td>' for text in line)}</tr>" for line in lines)
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table><p>{escape(footer)}</p>"
