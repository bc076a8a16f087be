"""The normal forms of floors and conditions, and their spelling, keep every value."""

import math
import random
from fractions import Fraction

from sage_pilp.engines.lexmin.affine import Affine, Atom, Sample, alone, condition, floor_of
from sage_pilp.engines.lexmin.cells import Cell
from sage_pilp.engines.lexmin.spelling import Speller
from sage_pilp.kernel.budget import Budget
from sage_pilp.model.piecewise import holds, value_of

ATOMS = [Atom(0, True), Atom(1, True), Atom(2, False)]


def random_expression(rng, atoms, depth):
    """Return an expression, and a function that computes it as it was written."""
    k = rng.randint(1, 6)
    constant = Fraction(rng.randint(-9, 9), rng.choice([1, k, 7]))
    parts = [(alone(atom), lambda u, atom=atom: u[atom]) for atom in atoms if rng.random() < 0.7]
    for _ in range(rng.randint(0, 2) if depth else 0):
        inner, compute = random_expression(rng, atoms, depth - 1)
        parts.append((floor_of(inner), lambda u, compute=compute: math.floor(compute(u))))
    factors = [Fraction(rng.choice([-1, 1, rng.randint(-7, 7)]), k) for _ in parts]
    expression = sum([part * factor for (part, _), factor in zip(parts, factors)], Affine({}, constant))
    return expression, lambda u: constant + sum(factor * compute(u) for (_, compute), factor in zip(parts, factors))


def test_rewriting_and_spelling_keep_values():
    rng, speller = random.Random(0), Speller("mnt")
    for _ in range(250):
        expression, compute = random_expression(rng, ATOMS[: rng.randint(1, 3)], rng.randint(1, 2))
        strict, room = rng.random() < 0.5, rng.choice([0, 1, 2, 100])
        cell = Cell([condition(expression, strict), condition(-expression + room)][: 1 + (room < 100)])
        spelled = all(claim.expression.terms for claim in cell.conditions) and not cell.is_empty(Budget())
        term, formula = speller.term(expression), speller.union([cell]) if spelled else None
        for _ in range(8):
            point = rng.randint(-6, 6), rng.randint(-6, 6), Fraction(rng.randint(-12, 12), 4)
            sample, named = Sample(zip(ATOMS, point)), dict(zip("mnt", point))
            value = compute(sample)
            inside = (value > 0 if strict else value >= 0) and (value <= room or room == 100)
            assert expression.at(sample) == value == value_of(term, named)
            assert all(claim.holds(sample) for claim in cell.conditions) == inside
            assert cell.conditions[0].negation().holds(sample) != cell.conditions[0].holds(sample)
            assert formula is None or holds(formula, named) == inside


def test_equal_floors_are_one_atom():
    n = alone(ATOMS[0])
    assert floor_of(n * Fraction(8, 7)) == n + floor_of(n / 7)
    assert floor_of(floor_of(n / 2) / 3) == floor_of(n / 6)
    assert floor_of(-n / 5) == -floor_of((n + 4) / 5)
    assert floor_of((n + 1) / 2) == n - floor_of(n / 2)
