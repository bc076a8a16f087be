"""The vertices of a polyhedron whose constraints are loosened a little, so that it is simple."""

from __future__ import annotations

from random import Random

from ...kernel.budget import Budget
from ...kernel.cones import extreme_rays
from ...kernel.forms import Matrix, Vector, dot, unit
from ...tuning.counting import GENERIC_BITS


def simple_vertices(forms: Matrix, dimension: int, budget: Budget) -> list[Vector]:
    """Return the indices of the ``dimension`` tight forms at each vertex of ``forms + epsilon >= 0``.

    Each form has its own ``epsilon`` strictly between 0 and 1. So the integer points stay the same, and a
    polyhedron with a point gets full dimension. The ``epsilon`` are drawn until no vertex has a further tight form.
    """
    bits = GENERIC_BITS
    while True:
        random, scale = Random(bits), 1 << 2 * bits
        # The variables are scaled too, which keeps the coefficients short.
        loose = [(form[0] * scale + 1 + random.getrandbits(bits), *form[1:]) for form in forms]
        vertices = []
        for point in extreme_rays([unit(dimension + 1, 0), *loose], [], dimension + 1, budget):
            budget.tick(len(forms))
            if point[0]:
                vertices.append(tuple([i for i, form in enumerate(loose) if not dot(form, point)]))
        if all(len(tight) == dimension for tight in vertices):
            return vertices
        bits *= 2
