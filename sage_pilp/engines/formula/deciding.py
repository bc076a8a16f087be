"""Split a clause on one of its leaves."""

from __future__ import annotations

from ...model.affine import ONE
from ...model.clauses import Atom, Block, Clause, junction, truth
from .sample import Sample


def first_leaf(clause: Clause, sample: Sample, value: bool) -> tuple[Atom | Block, Clause, Clause]:
    """Return a leaf that gives a clause the truth value that it has at a sample.

    A leaf is a block, or an atom without choices. With it comes what is left of the clause where it holds,
    and where it fails. Both are smaller, so that splitting on leaves ends.
    """
    if isinstance(clause, Atom) and clause.choice is not None:
        return first_leaf(clause.cases(), sample, value)
    if isinstance(clause, (Atom, Block)):
        return clause, truth(True), truth(False)
    if not clause.parts:
        # The cases of a choice have all turned out the same. An atom that always holds passes that up.
        return Atom(ONE, False), clause, clause
    part = sample.first(clause, value)
    assert part is not None
    leaf, *outcomes = first_leaf(part, sample, value)
    holds, fails = (junction(clause.conjunctive, [left if p is part else p for p in clause.parts]) for left in outcomes)
    return leaf, holds, fails
