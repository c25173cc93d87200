"""What the reasoner finds: bounds, explanations and conflicts."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._native import _Bounds, _Citation, _Conflict, _Explanation, _Proof, _Reason

MILLION = 10**6


@lru_cache(maxsize=1 << 14)
def fraction(text: str) -> Fraction:
    # By way of Decimal, since `int` refuses text of more than a few thousand digits.
    return Fraction(*(int(Decimal(part)) for part in text.split("/")))


def decimal(millionths: int) -> str:
    return f"{millionths / MILLION:.6f}".rstrip("0").rstrip(".")


@dataclass(frozen=True, slots=True, repr=False)
class Bounds:
    """The least and the greatest probability of something.

    It prints as `[0.2, 1]`, rounded outward to six places.

    Attributes:
        lower: The least probability.
        upper: The greatest probability.
        status: `exact`; `relaxed` if it rests on constraints that were widened; `outer` if it is sound but
            perhaps not tight, as after a timeout.
        estimate: One number within the bounds. Unlike them it assumes independence. None unless it was asked for,
            and was within its budget.
    """

    lower: Fraction
    upper: Fraction
    status: str = "exact"
    estimate: float | None = None

    def __str__(self) -> str:
        return f"[{decimal(floor(self.lower * MILLION))}, {decimal(ceil(self.upper * MILLION))}]"

    def __repr__(self) -> str:
        estimate = "" if self.estimate is None else f", estimate {self.estimate:.6g} assuming independence"
        return f"<Bounds {self} {self.status}{estimate}>"


@dataclass(frozen=True, slots=True, repr=False)
class Citation:
    """An axiom or a constraint.

    Attributes:
        text: With axioms in functional syntax and full IRIs.
        label: With axioms in Manchester syntax and labels.
        origins: Each place that states it, as `file:line`.
    """

    text: str
    label: str
    origins: tuple[str, ...]

    def __str__(self) -> str:
        return f"{self.label}  ({', '.join(self.origins)})" if self.origins else self.label

    def __repr__(self) -> str:
        return f"<Citation {self}>"


@dataclass(frozen=True, slots=True)
class Step:
    """One axiom of a proof.

    Attributes:
        axiom: The axiom that is used.
        certain: Whether it holds in every world. If not, it is a premise.
        conclusion: What follows from the steps so far, where that is news.
    """

    axiom: Citation
    certain: bool
    conclusion: Citation | None


@dataclass(frozen=True, slots=True)
class Proof:
    """A chain of axioms from premises to a conclusion.

    Attributes:
        steps: Each after those that it builds on.
        conclusion: What the steps entail; None if they contradict each other.
    """

    steps: tuple[Step, ...]
    conclusion: Citation | None


@dataclass(frozen=True, slots=True)
class Reason:
    """Why one end of a pair of bounds is what it is.

    Attributes:
        sum: How the constraints add up to it, such as `0.7 = 0.9 + 0.8 − 1`.
        constraints: The constraints, in the order of the sum.
        axioms: A minimal set of certain axioms that link them to the query.
        proofs: How those axioms do so.
    """

    sum: str
    constraints: tuple[Citation, ...]
    axioms: tuple[Citation, ...]
    proofs: tuple[Proof, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Explanation:
    """Why a query has its bounds. It shows as `elprob explain` prints it.

    Attributes:
        query: The query, in Manchester syntax with labels.
        bounds: Its bounds.
        lower: Why its probability cannot be less.
        upper: Why its probability cannot be more.
    """

    query: str
    bounds: Bounds
    lower: Reason
    upper: Reason
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text.rstrip()


@dataclass(frozen=True, slots=True, repr=False)
class Conflict:
    """Constraints that cannot hold together. It shows as `elprob check` prints it.

    Attributes:
        constraints: Empty if the certain axioms are inconsistent by themselves.
        axioms: A minimal set of certain axioms that make them clash.
        proofs: How those axioms do so.
        gap: The least total amount by which the constraints would have to be widened, if that was found.
        minimal: Whether it is known that dropping any one of the constraints ends the conflict.
    """

    constraints: tuple[Citation, ...]
    axioms: tuple[Citation, ...]
    proofs: tuple[Proof, ...]
    gap: Fraction | None
    minimal: bool
    _text: str = field(compare=False)

    def __repr__(self) -> str:
        return self._text.rstrip()


def bounds(native: _Bounds, estimate: float | None = None) -> Bounds:
    lower, upper, status = native
    return Bounds(fraction(lower), fraction(upper), status, estimate)


def citation(native: _Citation) -> Citation:
    text, label, origins = native
    return Citation(text, label, tuple(origins))


def citations(native: list[_Citation]) -> tuple[Citation, ...]:
    return tuple(map(citation, native))


def proof(native: _Proof) -> Proof:
    steps, conclusion = native
    return Proof(
        tuple(Step(citation(axiom), certain, citation(so) if so else None) for axiom, certain, so in steps),
        citation(conclusion) if conclusion else None,
    )


def reason(native: _Reason) -> Reason:
    total, constraints, axioms, proofs = native
    return Reason(total, citations(constraints), citations(axioms), tuple(map(proof, proofs)))


def explanation(native: _Explanation) -> Explanation:
    query, ends, lower, upper, text = native
    return Explanation(query, bounds(ends), reason(lower), reason(upper), text)


def conflict(native: _Conflict) -> Conflict:
    constraints, axioms, proofs, gap, minimal, text = native
    width = fraction(gap) if gap else None
    return Conflict(citations(constraints), citations(axioms), tuple(map(proof, proofs)), width, minimal, text)
