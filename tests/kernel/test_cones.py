from itertools import product

import pytest

from sage_pilp.kernel.budget import Budget, OutOfWork
from sage_pilp.kernel.cones import Hull, extreme_rays


def cross(n):
    """Return the walls of the cone over a cube, which are the rays of the cone over a cross-polytope."""
    return [(1, *(sign * (i == j) for j in range(n - 1))) for i in range(n - 1) for sign in (1, -1)]


@pytest.mark.parametrize("limits", [[], ["MANY_ROWS"], ["MANY_RESULTS"], ["MANY_RESULTS", "MANY_FACETS"]])
@pytest.mark.parametrize("n", [3, 5, 8])
def test_the_cube_and_the_cross_polytope_are_dual(n, limits, monkeypatch):
    for limit in limits:
        monkeypatch.setattr(f"sage_pilp.kernel.cones.{limit}", 0)
    corners = [(1, *signs) for signs in product((-1, 1), repeat=n - 1)]
    assert extreme_rays(cross(n), (), n, Budget()) == corners
    hull = Hull(cross(n))
    hull.add((3,) + (0,) * (n - 1))
    assert [f for f, h in hull.facets(Budget()) if not h] == corners
    assert hull.vertices(Budget()) == sorted(cross(n))


@pytest.mark.parametrize(
    "convert",
    [lambda budget: extreme_rays(cross(30), (), 30, budget), lambda budget: Hull(cross(30)).facets(budget)],
)
def test_a_conversion_with_half_a_billion_results_yields_its_turn(convert):
    budget = Budget(60)
    with pytest.raises(OutOfWork), budget.allowance(100_000):
        convert(budget)
