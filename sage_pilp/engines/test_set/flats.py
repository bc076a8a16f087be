"""Lines and planes of test vectors, which are excluded as a whole where their members keep coming up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import Matrix, Vector, image, mix, negated, oriented, primitive
from ...kernel.lattice import independent, split_kernel
from ...search.tree import Splitter
from ...tuning import search as tuning
from .pool import INF, Pool, Slacks


class Line(NamedTuple):
    """The vectors ``start + k * step`` for all integers ``k``."""

    start: Vector
    step: Vector

    def holds(self, g: Vector) -> bool:
        """Return whether a vector is on it."""
        return g == self.start or oriented(primitive(mix(1, g, -1, self.start))) == self.step


class Plane(NamedTuple):
    """The vectors ``start + y . steps`` for all ``y`` in Z^2. The ``normals`` span what is orthogonal to the steps."""

    start: Vector
    steps: list[Vector]
    normals: list[Vector]

    def holds(self, g: Vector) -> bool:
        """Return whether a vector is on it."""
        return not any(image(self.normals, mix(1, g, -1, self.start)))

    def holds_line(self, line: Line) -> bool:
        """Return whether a line is on it."""
        return self.holds(line.start) and not any(image(self.normals, line.step))


class OpenPlane(NamedTuple):
    """A plane that an ``engine`` is excluding, as a system of two columns, and that engine's ``state``."""

    plane: Plane
    engine: Splitter
    state: Any


def common_plane(line: Line, earlier: Sequence[Line], least: int, budget: Budget) -> Plane | None:
    """Return a plane that holds a line and at least ``least`` of some earlier ones, if there is one."""
    n = len(line.start)
    for other in reversed(earlier):
        spanning = [line.step, other.step, mix(1, line.start, -1, other.start)]
        if len(independent(spanning, budget)) == 2:
            normals = split_kernel(spanning, n, budget)[1]
            plane = Plane(line.start, split_kernel(normals, n, budget)[1], normals)
            if sum(map(plane.holds_line, earlier)) >= least:
                return plane
    return None


def images(pool: Pool, vectors: Matrix) -> list[list[int]]:
    """Return the images of the start and the steps of a line or a plane, under the rows of a frame.

    The anchor's row stands for the first entry of the anchor's order that is not zero all over it. A
    member improves on the anchor if that entry is at most -1.
    """
    found = [list(image(pool.A, v)) for v in vectors]
    if pool.anchored:
        keys = [tuple([values[-1] for values in found]), *zip(*map(negated, found))]
        for values, x in zip(found, next(key for key in keys if any(key))):
            values[-1] = x
    return found


def is_long_chain(values: Vector, slope: Vector, low: Slacks) -> bool:
    """Return whether a line takes many steps during which one row rises above ``low`` while another falls to it.

    Those are its members that no other member makes superfluous.
    """
    reach = [0, 0]
    for v, a, bound in zip(values, slope, low):
        if a and v > bound:
            reach[a > 0] = max(reach[a > 0], tuning.SHORTEST_CHAIN if bound == -INF else (v - bound) // abs(a))
    return min(slope) < 0 < max(slope) and sum(reach) >= tuning.SHORTEST_CHAIN
