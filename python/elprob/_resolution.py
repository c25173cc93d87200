"""What `resolve` finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._arguments import Path
from ._errors import warn
from ._findings import Citation, citations
from ._table import Table

if TYPE_CHECKING:
    from . import _native

COLUMNS: dict[str, type] = {
    "decision": str,
    "prior": float,
    "posterior": float,
    "id": str,
    "label": str,
    "reason": str,
    "axiom": str,
    "approximate_posterior": float,
    "tie": bool,
}


@dataclass(frozen=True, slots=True)
class Ruling:
    """What becomes of one uncertain axiom in the likeliest draw.

    Attributes:
        decision: `accepted` if it came up, `implied` if it follows from what did, and else `rejected`.
        prior: The chance that its coin brings it up.
        posterior: The share of the remaining draws that force it, which assumes independence. None if counting took
            too much work.
        id: Its `ep:id`.
        axiom: In functional syntax, with full IRIs.
        label: The axiom in Manchester syntax, with labels.
        origins: Where it is stated, as `file:line`.
        reason: Why it is rejected, in a sentence, if it is.
        contradicted: What would follow from it and must not.
        accepted: A minimal set of accepted axioms with which that would follow.
        certain: A minimal set of certain axioms that link them.
        approximate_posterior: Where `posterior` is None, an approximation of it from a seeded sample of the draws.
        tie: Whether the other decision is just as likely.
    """

    decision: str
    prior: float
    posterior: float | None
    id: str | None
    axiom: str
    label: str
    origins: tuple[str, ...]
    reason: str | None
    contradicted: tuple[Citation, ...]
    accepted: tuple[Citation, ...]
    certain: tuple[Citation, ...]
    approximate_posterior: float | None = None
    tie: bool = False


def ruling(native: _native._Ruling) -> Ruling:
    decision, prior, posterior, name, (text, label, origins), reason, lists, approximate, tie = native
    contradicted, accepted, certain = map(citations, lists)
    cited = (text, label, tuple(origins))
    return Ruling(decision, prior, posterior, name, *cited, reason, contradicted, accepted, certain, approximate, tie)


def shown_columns(rows: list[Ruling]) -> list[str]:
    shown = ["decision", "prior", "posterior"]
    if any(row.approximate_posterior is not None for row in rows):
        shown.append("approximate_posterior")
    if any(row.tie for row in rows):
        shown.append("tie")
    return [*shown, "label"]


class Resolution(Table[Ruling]):
    """The likeliest set of uncertain axioms that can hold together, with a row for each uncertain axiom.

    Unlike bounds, all of it assumes that the axioms are independent, apart from what logic rules out.

    Attributes:
        log_probability: The sum of the natural logarithms of the chances of its coins.
        status: `exact` if it is proved to be the likeliest, or `best found` if the time ran out.
        gap: For the best found, how much greater the `log_probability` of the likeliest can be.
        given_up: The values of 0 and 1 that had to be given up.
    """

    def __init__(self, native: _native.Decisions) -> None:
        self.log_probability, self.gap, rows, given_up = native.found()
        self.status = "exact" if self.gap is None else "best found"
        self.given_up = citations(given_up)
        note = (
            f"log probability {self.log_probability:.6g}, {self.status}; decisions and posteriors assume independence"
        )
        rulings = [ruling(row) for row in rows]
        super().__init__(rulings, COLUMNS, shown_columns(rulings), note)
        self._native = native

    def write_kept(self, path: Path) -> None:
        """Write the ontology with the accepted axioms asserted.

        A `.sssom.tsv` gets the mappings that are kept, and so does a `.rdf` if an alignment was loaded.
        """
        warn(self._native.write_kept(path))

    def write_rejected(self, path: Path) -> None:
        """Write the rejected mappings as SSSOM, or for a `.rdf` as an alignment."""
        warn(self._native.write_rejected(path))

    def write_report(self, path: Path) -> None:
        """Write a `.tsv`, `.json` or `.html` report."""
        self._native.write_report(path)
