"""What the pictures of sets contain."""

import pytest

from sage_pilp import PresburgerSet, SizeLimitExceeded, semigroup_holes
from sage_pilp.showing.drawing import EDGE
from sage_pilp.showing.set_plots import FAINT

pytest.importorskip("sage.plot.graphics")


def parts(picture, kind, colour, **options):
    chosen = [part for part in picture if type(part).__name__ == kind and part.options()["rgbcolor"] == colour]
    chosen = [part for part in chosen if options.items() <= part.options().items()]
    return [list(zip(part.xdata, part.ydata)) for part in chosen]


def marks(picture, colour=EDGE):
    return sorted(sum(parts(picture, "Point", colour), []))


def strokes(picture, style):
    return sorted(parts(picture, "Line", EDGE, linestyle=style))


def test_integer_points_lie_over_the_lattice(tmp_path):
    picture = semigroup_holes([4, 5, 6]).plot()
    assert marks(picture) == [(1, 0), (2, 0), (3, 0), (7, 0)] and (0, 0) in marks(picture, FAINT)
    picture = semigroup_holes([(1, 0), (1, 2), (1, 3), (1, 4)]).plot((0, 3, 0, 5), figsize=3, title="holes")
    assert marks(picture) == [(1, 1), (2, 1), (3, 1)] and len(marks(picture, FAINT)) == 24
    picture.save(str(tmp_path / "holes.png"))
    assert (tmp_path / "holes.png").read_bytes().startswith(b"\x89PNG")


def test_the_default_window_shows_a_pattern_that_goes_on():
    assert {(1003, 0), (1020, 0), (1037, 0)} <= {*marks(PresburgerSet(["t"], "t >= 1000 and t % 17 == 0").plot())}
    assert marks(PresburgerSet(["x", "y"], "x < x").plot()) == []


def test_open_and_closed_ends():
    picture = PresburgerSet(["t"], "0 <= t < 3 and t != 1 or t == 5 or 2 <= t < 4", real=["t"]).plot()
    assert marks(picture) == [(0, 0), (5, 0)] and marks(picture, "white") == [(1, 0), (4, 0)]
    assert strokes(picture, "-") == [[(0, 0), (4, 0)]]


def test_walls_between_pieces_are_drawn_only_where_they_are_missing():
    shape = "0 <= x < 2 and 0 <= y <= 2 and (x <= 1 or y <= 1) and not (x == 1/2 and y == 1/2)"
    picture = PresburgerSet(["x", "y"], shape, real=["x", "y"]).plot()
    assert strokes(picture, "--") == [[(2, 0), (2, 1)]] and len(strokes(picture, "-")) == 5
    assert marks(picture, "white") == [(0.5, 0.5), (2, 0), (2, 1)] and marks(picture) == []
    slit = PresburgerSet(["x", "y"], "x != y", real=["x", "y"]).plot((-1, 1, -1, 1))
    assert len(strokes(slit, "--")) == 1 and marks(slit, "white") == []


def test_a_mixed_set_is_segments():
    picture = PresburgerSet(["n", "y"], "0 <= y < n <= 2", real=["y"]).plot()
    assert strokes(picture, "-") == [[(1, 0), (1, 1)], [(2, 0), (2, 2)]]
    assert marks(picture) == [(1, 0), (2, 0)] and marks(picture, "white") == [(1, 1), (2, 2)]


def test_limits():
    for condition in "0 <= t <= 10^6", "t == 10^30":
        with pytest.raises(SizeLimitExceeded, match=r"window=\(xmin, xmax\)"):
            PresburgerSet(["t"], condition).plot()
    assert len(marks(semigroup_holes([10**30, 10**30 + 1]).plot((0, 20)))) == 20
    with pytest.raises(ValueError, match="3 variables"):
        PresburgerSet(["x", "y", "z"], "x < y").plot()
