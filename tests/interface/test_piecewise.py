"""The function object: calls, equality, storing, writing and pictures."""

import pickle
from fractions import Fraction

import pytest
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_pilp import PILPSentence, PresburgerSet, SizeLimitExceeded

build = PILPSentence.from_relations
COINS = "3x + 5y = t and x, y >= 0"


def test_ways_to_call():
    f = build("2x >= s + t", "x", "s t").lexmin()
    assert f(1, 2) == f([1, 2]) == f(t=2, s=1) == f({"s": 1, "t": 2}) and list(f(1, 2)) == [2]
    assert f(1, 2).base_ring() is ZZ and f("1/2", 1) is None
    assert build("2x >= s", "x", "s", real="x").lexmin()(2).base_ring() is QQ
    with pytest.raises(ValueError, match=r"length 1, but the parameters are \('s', 't'\)"):
        f(1)
    with pytest.raises(ValueError, match="no value for t"):
        f(s=1)
    with pytest.raises(TypeError, match="both by position and by name"):
        f(1, t=2)


def test_equality_is_that_of_functions():
    f = build("2x >= n", "x", "n").lexmin()
    same = build("2y = n or 2y = n + 1", "y", "n").lexmin()
    assert f == same and hash(f) == hash(same)
    assert f != build("2x >= n and (n != 1000 or x > 500)", "x", "n").lexmin()
    assert f != build("2x >= n", "x", "n", "n != 1000").lexmin()
    assert f != build("2x <= n + 1", "x", "n").maximum("x")
    assert build("x >= n", "x", "n").maximum("x") != build("x >= n", "x", "n", "n >= 0").maximum("x")


def test_pickles():
    for f in build(COINS, "x y", "t").lexmin(), build("2x <= t or t < 0", "x", "t", real="x t").maximum("x"):
        again = pickle.loads(pickle.dumps(f))
        assert again._state() == f._state() and repr(again) == repr(f) and again(9) == f(9)
        assert pickle.loads(pickle.dumps(f.pieces())) == f.pieces()


def test_formulas_read_back_and_turn_symbolic():
    ring = pytest.importorskip("sage.symbolic.ring").SR
    f = build(COINS, "x y", "t").lexmin()
    [(X, (x, y))] = f.pieces()
    assert PresburgerSet("t", [X, f"3*({x}) + 5*({y}) != t"]).is_empty()
    for t in 8, 14, 101:
        assert [x(t), y(t)] == [ring(g).subs({ring.var("t"): t}) for g in (x, y)] == list(f(t))


def test_isl_gets_only_integers():
    for f, message in [
        (build("x >= t", "x", "t", real="t").lexmin(), "the parameter t is real"),
        (build("2x >= t", "x", "t", real="x").lexmin(), "are no integers"),
        (build("x >= t", "x", "t").maximum("x"), "are [+]Infinity"),
    ]:
        with pytest.raises(ValueError, match=message):
            f.to_isl()
    assert build("x >= 2t", "x", "t", real="x").lexmin().to_isl().startswith("{ [t] -> [2")


def drawn(picture, kind):
    """Return the points of each primitive of a kind, without the entries of the key."""
    parts = [part for part in picture if type(part).__name__ == kind and not part.options().get("legend_label")]
    return [(part.options(), list(zip(part.xdata, part.ydata))) for part in parts]


def test_the_graph_of_a_step_function_has_its_open_and_closed_ends():
    pytest.importorskip("sage.plot.graphics")
    picture = build("x >= t", "x", "t", real="t").lexmin().plot(("-1/2", "3/2"))
    assert sorted(sorted(ends) for _, ends in drawn(picture, "Line")) == [
        [(-0.5, 0), (0, 0)], [(0, 1), (1, 1)], [(1, 2), (1.5, 2)],
    ]  # fmt: skip
    points = {options["rgbcolor"] == "white": sorted(points) for options, points in drawn(picture, "Point")}
    assert points == {True: [(0, 1), (1, 2)], False: [(0, 0), (1, 1)]}


def test_pictures_show_the_domain(tmp_path, capsys):
    pytest.importorskip("sage.plot.graphics")
    f = build("x, y >= 0 and 2x + y = a and x + y <= b", "x y", "a b").lexmin()
    shown = {point for _, points in drawn(f.plot((-2, 6, -2, 6)), "Point") for point in points}
    assert shown == {(a, b) for a in range(7) for b in range(7) if a <= 2 * b}
    # The squares of side 1/2 around the lattice points fill a quarter of the plane.
    tiles = build("0 <= x - s <= 1/2 and 0 <= y - t <= 1/2", "x y", "s t", real="s t").lexmin().plot((0, 2, 0, 2))
    polygons = [points for _, points in drawn(tiles, "Polygon")]
    area = sum(abs(sum(p[0] * q[1] - p[1] * q[0] for p, q in zip(P, P[1:] + P[:1]))) / 2 for P in polygons)
    assert area == Fraction(1)
    infinite = build("x <= t or t < 0", "x", "t").maximum("x")
    assert infinite(-1) is Infinity
    infinite.plot().save(str(tmp_path / "graph.png"))
    assert capsys.readouterr().out == ""


def test_pictures_that_cannot_be_drawn_are_refused():
    pytest.importorskip("sage.plot.graphics")
    with pytest.raises(ValueError, match="has 3 parameters"):
        build("x >= a + b + c", "x", "a b c").lexmin().plot()
    for text, real, window in ("x >= t", "", (0, 10**9)), ("x >= 10^9*t", "t", None), ("x >= 10^400*t", "", None):
        with pytest.raises(SizeLimitExceeded, match="smaller window"):
            build(text, "x", "t", real=real.split()).lexmin().plot(window)
