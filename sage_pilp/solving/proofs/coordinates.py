"""Coordinates for the proof of a covering radius: a point inside the polytope, and a basis of the lattice."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import cleared, coordinates, dot, identity, negated
from ...kernel.lattice import split_kernel
from ...kernel.lp import Tableau
from ...model.constraints import Constraint
from ...model.normal_form import reduced_columns
from ...model.problem import Number, Row, Rows
from ...model.questions import CoveringQuestion


class Coordinates(NamedTuple):
    """The hints that the checker asks for. ``to_basis`` and ``to_lattice`` write each set of rows by the other."""

    inside: Row
    basis: Rows
    to_basis: Rows
    to_lattice: Rows


def spelled_out(question: CoveringQuestion, budget: Budget) -> CoveringQuestion:
    """Return the same question with its lattice listed, and with equations that define the affine hull."""
    lattice = tuple(identity(question.dimension)) if question.lattice is None else question.lattice
    sides = _sides(question)
    if _polytope(question, sides).feasible(budget):
        return question._replace(lattice=lattice)
    tight = [f for f in sides if not _polytope(question, [f]).feasible(budget)]
    ieqs = tuple([f for f in question.ieqs if f not in tight])
    return CoveringQuestion(question.dimension, ieqs, (*question.eqns, *tight), lattice)


def coordinates_of(question: CoveringQuestion, budget: Budget) -> Coordinates:
    """Return a point of the relative interior and a reduced basis, for a question that is spelled out."""
    assert question.lattice is not None
    lattice, interior = question.lattice, _polytope(question, _sides(question))
    interior.feasible(budget)
    spanning, _ = split_kernel([cleared(column)[1] for column in zip(*lattice)], len(lattice), budget)
    normals = [cleared([dot(f[1:], _sum(k, lattice)) for k in spanning])[1] for f in question.ieqs]
    to_basis = tuple([_sum(k, spanning) for k in reduced_columns(normals, len(spanning), budget)[0]])
    basis = tuple([_sum(k, lattice) for k in to_basis])
    to_lattice = tuple([in_basis(v, basis, budget) or () for v in lattice])
    return Coordinates(coordinates(interior.point()), basis, to_basis, to_lattice)


def in_basis(v: Row, basis: Rows, budget: Budget) -> Row | None:
    """Return the coefficients that give ``v``, or ``None`` if it is outside the span."""
    lp = Tableau([False] * len(basis), _equations([(-x, *[row[j] for row in basis]) for j, x in enumerate(v)]))
    return coordinates(lp.point()) if lp.feasible(budget) else None


def _sum(factors: Row, rows: Sequence[Row]) -> tuple[int | Fraction, ...]:
    return tuple([dot(factors, column) for column in zip(*rows)])


def _sides(question: CoveringQuestion) -> list[Row]:
    return [f for f in question.ieqs if any(f[1:])]


def _equations(forms: Sequence[Sequence[Number]]) -> list[Constraint]:
    return [(side, False) for f in forms for side in (cleared(f)[1], negated(cleared(f)[1]))]


def _polytope(question: CoveringQuestion, strict: Sequence[Row]) -> Tableau:
    """Return the points of the polytope at which some of its forms are positive."""
    constraints = [(cleared(f)[1], False) for f in question.ieqs] + [(cleared(f)[1], True) for f in strict]
    return Tableau([False] * question.dimension, constraints + _equations(question.eqns), fineness=2)
