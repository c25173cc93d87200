"""Generates parts that are large but sparse. Their probabilities are made up, and their bounds are known."""

from dataclasses import dataclass
from fractions import Fraction

HEADER = ["Prefix(:=<http://example.org/sparse#>)", "Prefix(ep:=<https://w3id.org/elprob#>)", "Ontology("]


@dataclass
class Instance:
    ontology: str
    query: str
    bounds: tuple[Fraction, Fraction]


def axiom(number: int, probability: Fraction | None = None) -> str:
    stated = "" if probability is None else f'Annotation(ep:probability "{probability}") '
    return f'SubClassOf(Annotation(ep:id "u{number}") {stated}:A{number} :B{number})'


def ontology(constraints: list[str], axioms: list[str]) -> str:
    return "\n".join([*HEADER, *(f'Annotation(ep:constraint "{text}")' for text in constraints), *axioms, ")\n"])


def slope(size: int) -> Instance:
    """Each axiom is nearly as likely as the one before it. All rows bind at the last one's lower bound."""
    drop = Fraction(1, 2 * size)
    constraints = [f"P(u{number}) - P(u{number + 1}) <= {drop}" for number in range(size)]
    axioms = [axiom(0, Fraction(9, 10)), *(axiom(number + 1) for number in range(size))]
    return Instance(ontology(constraints, axioms), f"u{size}", (Fraction(2, 5), Fraction(1)))


def exclusions(size: int) -> Instance:
    """Neighbours are seldom true together, which ties all worlds into one. Few rows bind."""
    constraints = [f"P(u{number} and u{number + 1}) <= 0.05" for number in range(size)]
    axioms = [axiom(number, Fraction(200 + number * 37 % 300, 1000)) for number in range(size + 1)]
    either = Fraction(200 + 237, 1000)
    return Instance(ontology(constraints, axioms), "u0 or u1", (either - Fraction(1, 20), either))
