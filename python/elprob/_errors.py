"""The exceptions. The extension module makes them through the classes and functions here."""

from __future__ import annotations

import errno
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import _findings

if TYPE_CHECKING:
    from ._native import _Conflict

# More at once would bury the rest of the output.
SHOWN_WARNINGS = 10


class Error(Exception):
    """The base of all that elprob raises."""


class InputError(Error, ValueError):
    """An ontology, a table, a query or an option is wrong.

    Attributes:
        file: The file at fault, if the input came from one.
        line: The line at fault, or the row of a table from memory. Both count from 1.
        cause: What is wrong.
        help: What to do about it, if that is known.
    """

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        cause: str | None = None,
        help: str | None = None,
    ) -> None:
        super().__init__(message)
        self.file, self.line, self.cause, self.help = file, line, cause or message, help


class FileError(Error, OSError):
    """A file could not be read or written. If it is missing, this is also a `FileNotFoundError`.

    Attributes:
        line: None, as the fault is in no line.
    """

    line: None = None

    @property
    def file(self) -> str:
        """The file."""
        return str(self.filename)


class MissingFileError(FileError, FileNotFoundError):
    """A file is not there."""


class UnsatisfiableError(Error):
    """The probabilities cannot all hold, so there are no bounds.

    Attributes:
        conflicts: A minimal conflict for each unsatisfiable part, the worst first.
    """

    def __init__(self, message: str, conflicts: Sequence[_findings.Conflict] = ()) -> None:
        super().__init__(message)
        self.conflicts = list(conflicts)


class UnfinishedError(Error):
    """The solver met the timeout, the limit of memory, or a part too large for it, before it had an answer."""


class InternalError(Error, RuntimeError):
    """A fault of elprob's own."""


class ElprobWarning(UserWarning):
    """What the command line would print as a warning."""


def in_python(message: str) -> str:
    return message.replace("--scores may be meant", "`load(…, scores=True)` may be meant")


def file_error(number: int | None, cause: str, file: str) -> FileError:
    kind = MissingFileError if number == errno.ENOENT else FileError
    return kind(number or errno.EIO, cause.split(" (os error")[0], file)


def unsatisfiable(native: list[_Conflict], advice: str | None) -> UnsatisfiableError:
    conflicts = [_findings.conflict(conflict) for conflict in native]
    lines = ["the knowledge base is unsatisfiable", *map(repr, conflicts[:1])]
    if len(conflicts) > 1:
        lines.append(f"… and {len(conflicts) - 1:,} more; `check()` lists them all")
    if all(conflict.constraints for conflict in conflicts):
        lines.append('help: mend a constraint of each conflict, or load with on_conflict="skip" or "relax"')
    if advice:
        lines.append(f"help: {in_python(advice)}")
    return UnsatisfiableError("\n".join(lines), conflicts)


def internal_error(message: str) -> InternalError:
    return InternalError(f"elprob failed by a fault of its own; please report it, with the input: {message}")


def warn(messages: Sequence[str], depth: int = 1) -> None:
    """Issue one warning with a line for each, as from the user's line, which is `depth` calls above the caller."""
    lines = [in_python(message) for message in messages[:SHOWN_WARNINGS]]
    if len(messages) > SHOWN_WARNINGS:
        lines.append(f"… and {len(messages) - SHOWN_WARNINGS:,} more")
    if lines:
        warnings.warn("\n".join(lines), ElprobWarning, stacklevel=depth + 2)
