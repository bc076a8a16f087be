"""Time limits, interrupts and progress."""

import io
import itertools
import random
import sys
from functools import partial

import pytest
from cysignals.alarm import AlarmInterrupt, alarm, cancel_alarm
from oracles import ENGINES, bounded_matrix, frobenius
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_pilp import (
    ParametricPolyhedron,
    PartiallyOpenPolyhedron,
    PILPSentence,
    TimeLimitExceeded,
    covering_radius,
    examples,
    frobenius_number,
    lattice_width,
    standard_form_gap,
)
from sage_pilp.kernel import budget
from sage_pilp.showing.progress import QUIET_SECONDS

ENDLESS = [10**20 + 7**k * k for k in range(12, 23)]


@pytest.fixture
def clock(monkeypatch):
    """A clock on which each look takes a millisecond, so that a limit strikes at a fixed step."""
    ticks = itertools.count()
    monkeypatch.setattr(budget, "monotonic", lambda: next(ticks) / 1000)


@pytest.mark.parametrize("algorithm", ENGINES)
def test_an_object_answers_after_being_stopped_anywhere(clock, algorithm):
    S, stopped = examples.coins([6, 9, 20], 44), 0
    for limit in (0, 0.002, 0.005, 0.01, 0.02, 0.04, 0.08):
        try:
            assert S.decide(algorithm, certificate=True, time_limit=limit)[0]
        except TimeLimitExceeded as error:
            stopped += 1
            assert error.lower is error.upper is None
        assert S.decide(algorithm)
    assert stopped > 4


def test_a_partition_survives_being_stopped(clock):
    A, b = bounded_matrix(random.Random(1), 4, 3, 4), [5, 6, 7, 8]
    parts, expected = ParametricPolyhedron(A).partition(), ParametricPolyhedron(A).partition().region_of(b)
    for limit in (0, 0.01, 0.03, 0.1):
        with pytest.raises(TimeLimitExceeded):
            parts.region_of(b, time_limit=limit)
    assert parts.region_of(b) == expected


def test_the_bounds_so_far_are_right(clock):
    coins, seen = [1009, 1373, 2011, 2741, 3301], []
    A = [[-(i == j) for j in range(5)] for i in range(5)] + [coins, [-a for a in coins]]
    S = PILPSentence.affine(A, [[0]] * 5 + [[1], [-1]], [0] * 7, PartiallyOpenPolyhedron([[10**6, -1]]), [0])
    for limit in range(0, 100, 3):
        try:
            S.supremum([1], "test_set", time_limit=limit / 100)
        except TimeLimitExceeded as error:
            assert error.lower <= frobenius(coins) <= error.upper
            seen.append((error.lower, error.upper))
    assert seen[0] == (-Infinity, Infinity) and any(0 < lower <= upper <= 10**6 for lower, upper in seen)


def test_every_long_call_takes_a_limit():
    P, b = ParametricPolyhedron(bounded_matrix(random.Random(2), 7, 4, 10**9)), [-1] * 3 + [10**9] * 4
    calls = [P.width_directions, P.width_triples, P.width_partition, P.feasible_rhs]
    calls += [lambda f=f, **options: f(b, **options) for f in (P.integer_point, P.lattice_width, P.width_direction)]
    calls += [lambda **options: list(P.partition(**options)), lambda **options: P.max_gap([1, 0, 0, 0], **options)]
    calls += [lambda **options: covering_radius(P([1] * 7), **options), lambda **options: P.decide(None, **options)]
    for f in calls:
        with pytest.raises(TimeLimitExceeded, match="time_limit=0 seconds"):
            f(time_limit=0)


def test_the_limit_reaches_into_pari():
    rng = random.Random(3)
    P = ParametricPolyhedron(
        [[rng.getrandbits(60_000) for _ in range(13)]] + [[int(i == j) for j in range(13)] for i in range(13)]
    )
    with pytest.raises(TimeLimitExceeded):
        P.width_directions(time_limit=0.3)
    assert frobenius_number([10**30, 10**30 + 1, 10**30 + 2]) == 10**60 // 2 - 1


def test_an_interrupt_passes_through():
    S = examples.coins(ENDLESS, 0)
    try:
        with pytest.raises(AlarmInterrupt):
            alarm(0.3)
            S.supremum([1], "test_set", time_limit=1000)
    finally:
        cancel_alarm()
    assert examples.coins(ENDLESS, 0) == S and examples.coins([10**20, 10**20 + 1, 7**30], 0).decide() is False


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("stream", "progress", "limit", "shown"),
    [
        (Terminal, None, 6, True),
        (Terminal, None, QUIET_SECONDS / 2, False),
        (Terminal, False, 6, False),
        (io.StringIO, None, 6, False),
        (io.StringIO, True, 6, True),
    ],
)
def test_progress(monkeypatch, stream, progress, limit, shown):
    looks = itertools.count()
    monkeypatch.setattr(budget, "monotonic", lambda: next(looks) / 20)
    monkeypatch.setattr(sys, "stderr", stream())
    with pytest.raises(TimeLimitExceeded):
        frobenius_number(ENDLESS[:9], "test_set", time_limit=limit, progress=progress)
    text = sys.stderr.getvalue()
    assert (" nodes, " in text and " test vectors" in text and text.endswith(" \r")) if shown else not text


def bounds_at(limits, ask):
    found = []
    for limit in limits:
        try:
            ask(time_limit=limit)
        except TimeLimitExceeded as error:
            found.append((error.lower, error.upper))
    return found


@pytest.mark.parametrize(
    "ask",
    [
        partial(covering_radius, examples.lonely_runner_zonotope([1, 2, 3, 4])),
        partial(covering_radius, [[3, 0, 0], [0, 3, 0], [0, 0, 3]], lattice=[[1, -1, 0], [0, 1, -1]]),
        partial(frobenius_number, [1009, 1373, 2011, 2741]),
        partial(standard_form_gap, *examples.hosten_sturmfels_coins()),
        partial(ParametricPolyhedron([[11, 4], [-4, -11], [-8, 9], [-9, -8]]).max_gap, [-7, -7]),
        partial(ParametricPolyhedron([["1/3"]]).max_gap, [5], integral=True),
        partial(examples.coins([6, 9, 20], 0).max_gap, [-1, -1, -1]),
    ],
)
def test_classical_bounds_are_finite_and_right(clock, ask):
    value, found = ask(), bounds_at([0, 0.002, 0.01, 0.05], ask)
    assert found and all(0 <= lower <= value <= upper < Infinity for lower, upper in found)


def test_the_bounds_of_a_box_are_its_covering_radius(clock):
    box = list(itertools.product((0, 4), (1, 6), (0, 9)))
    assert bounds_at([0], partial(covering_radius, box)) == [(QQ("1/4"), QQ("1/4"))]


def test_the_bounds_move_with_the_constant_of_the_objective(clock):
    S = PILPSentence.from_relations(["1009a + 1373b + 2011c = t", "a, b, c >= 0"], "a b c", "t", "t <= 10^6")
    found = bounds_at([k / 500 for k in range(40)], partial(S.supremum, "t + 10^9", "test_set"))
    assert found and all(lower <= frobenius([1009, 1373, 2011]) + 10**9 <= upper for lower, upper in found)


def test_the_limit_strikes_while_input_is_read(clock):
    read = []

    def rows():
        for i in range(1000):
            read.append(i)
            yield [i] * 1000

    for call in (partial(standard_form_gap, rows(), [1] * 1000), partial(lattice_width, rows())):
        with pytest.raises(TimeLimitExceeded):
            call(time_limit=0.02)
    assert 0 < len(read) < 100
