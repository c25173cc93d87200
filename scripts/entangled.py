"""Generates knowledge bases that no closed form covers. Their probabilities are made up.

The numbers are the marginals of a hidden distribution, so the knowledge base is satisfiable, and the
hidden probability of the query must lie within the bounds that elprob gives.
"""

import random
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

BOTTOM = "owl:Nothing"
HIDDEN_WORLDS = 200

# The class names of a conjunction, or a property with its filler.
Concept = tuple[str, ...]


def is_existential(concept: Concept) -> bool:
    return concept[0].startswith(":r")


def spell(concept: Concept) -> str:
    if len(concept) == 1:
        return concept[0]
    constructor = "ObjectSomeValuesFrom" if is_existential(concept) else "ObjectIntersectionOf"
    return f"{constructor}({' '.join(concept)})"


@dataclass(frozen=True, order=True)
class Axiom:
    sub: Concept
    sup: Concept

    def functional(self, annotations: str = "") -> str:
        if self.sup == (BOTTOM,):
            return f"DisjointClasses({annotations}{' '.join(self.sub)})"
        return f"SubClassOf({annotations}{spell(self.sub)} {spell(self.sup)})"


def entailed(assumed: list[Axiom], asked: list[Axiom], classes: list[str]) -> set[Axiom]:
    """Those of `asked` that follow, by a naive EL saturation that shares nothing with elprob."""
    by_premise: dict[str, list[Axiom]] = defaultdict(list)
    for axiom in assumed:
        by_premise[axiom.sub[-1]].append(axiom)
    roots = {(name,) for name in classes} | {axiom.sub for axiom in asked}
    above = {root: set() if is_existential(root) else set(root) for root in roots}
    links = {root: {root} if is_existential(root) else set() for root in roots}
    size = -1
    while size != (size := sum(map(len, above.values())) + sum(map(len, links.values()))):
        for root in roots:
            fired = [a for name in above[root] for a in by_premise[name] if above[root].issuperset(a.sub)]
            for role, filler in links[root]:
                fired += [a for name in above[filler,] for a in by_premise[name] if a.sub[0] == role]
                above[root] |= above[filler,] & {BOTTOM}
            links[root] |= {a.sup for a in fired if is_existential(a.sup)}
            above[root] |= {a.sup[0] for a in fired if not is_existential(a.sup)}

    def holds(axiom: Axiom) -> bool:
        if is_existential(axiom.sup) and BOTTOM not in above[axiom.sub]:
            return any(role == axiom.sup[0] and axiom.sup[1] in above[filler,] for role, filler in links[axiom.sub])
        return bool({BOTTOM, axiom.sup[0]} & above[axiom.sub])

    return set(filter(holds, asked))


def random_axiom(chance: random.Random, classes: list[str]) -> Axiom:
    """Relates classes that are near each other, so that axioms keep meeting."""
    start = chance.randrange(len(classes) - 5)
    a, b, c = sorted(chance.sample(classes[start : start + 6], 3))
    role = chance.choice([":r1", ":r2"])
    shapes = [((a,), (b,)), ((a, b), (c,)), ((a,), (role, c)), ((role, b), (c,)), ((b, c), (BOTTOM,))]
    return Axiom(*chance.choices(shapes, weights=[45, 20, 15, 15, 5])[0])


@dataclass
class Instance:
    ontology: str
    query: str
    hidden_probability: Fraction


def generate(size: int, seed: int) -> Instance:
    """`size` uncertain axioms in one part: four in five have an exact probability, and linear constraints join all."""
    chance = random.Random(seed * 1000 + size)
    classes = [f":C{number:03}" for number in range(max(8, size // 3))]
    distinct: dict[Axiom, None] = {}
    while len(distinct) < size + size // 10:
        distinct[random_axiom(chance, classes)] = None
    uncertain, certain = list(distinct)[:size], list(distinct)[size:]
    edges = [axiom for axiom in uncertain if len(axiom.sub) == 1 and len(axiom.sup) == 1]
    shortcuts = sorted({Axiom(a.sub, b.sup) for a in edges for b in edges if a.sup == b.sub} - set(distinct))

    rates = [chance.uniform(0.05, 0.3) if axiom.sup == (BOTTOM,) else chance.uniform(0.2, 0.95) for axiom in uncertain]
    hidden: dict[Axiom, Fraction] = defaultdict(Fraction)
    for _ in range(HIDDEN_WORLDS):
        assumed = [axiom for axiom, rate in zip(uncertain, rates, strict=True) if chance.random() < rate]
        for axiom in entailed(certain + assumed, uncertain + shortcuts, classes):
            hidden[axiom] += Fraction(1, HIDDEN_WORLDS)

    lines = ["Prefix(:=<http://example.org/entangled#>)", "Prefix(ep:=<https://w3id.org/elprob#>)", "Ontology("]
    for start in range(0, size - 1, 3):
        terms = [(chance.choice([-2, -1, 1, 2]), number) for number in range(start, min(start + 4, size))]
        total = sum(factor * hidden[uncertain[number]] for factor, number in terms)
        left = " ".join(f"{factor:+} * P(u{number})" for factor, number in terms)
        lines.append(f'Annotation(ep:constraint "{left} {chance.choice(["<=", ">=", "="])} {total}")')
    lines += [axiom.functional() for axiom in certain]
    for number, axiom in enumerate(uncertain):
        stated = f'Annotation(ep:probability "{hidden[axiom]}") ' if chance.random() < 0.8 else ""
        lines.append(axiom.functional(f'Annotation(ep:id "u{number}") {stated}'))
    query = min(shortcuts or uncertain, key=lambda axiom: abs(hidden[axiom] - Fraction(3, 4)))
    return Instance("\n".join(lines) + "\n)\n", query.functional(), hidden[query])
