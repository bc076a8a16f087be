"""Seeded sentences of the formula language."""

import random
from typing import NamedTuple

from sage_pilp import PILPSentence, covering_radius, examples

from .cases import generators


class Statement(NamedTuple):
    """The arguments of ``from_relations``, and the answer if the construction gives one."""

    relations: str
    exists: str
    forall: str
    given: str = "true"
    real: str = ""
    holds: bool | None = None

    def sentence(self):
        return PILPSentence.from_relations(self.relations, self.exists, self.forall, self.given, self.real)


def linear(rng, names, size):
    return " + ".join([*(f"{rng.randint(-size, size)}*{x}" for x in names), str(rng.randint(-size, size))])


def condition(rng, names, depth):
    """Return a random tree of "and" and "or" over comparisons, remainders and floors."""
    if depth:
        word = rng.choice((" and ", " or "))
        return f"({word.join(condition(rng, names, depth - 1) for _ in range(2))})"
    term, k = linear(rng, rng.sample(names, 2), 5), rng.randint(2, 7)
    return rng.choice(
        (f"{term} <= 0", f"{term} != 0", f"({term}) % {k} == {rng.randrange(k)}", f"({term}) // {k} >= {names[0]}")
    )


def mixed(rng):
    return Statement(f"0 <= x, y <= 20 and {condition(rng, list('xyst'), 3)}", "x y", "s t", "s, t >= 0")


def layout(side, tile):
    """Does a square matrix, stored tile by tile with each row of a tile rotated, fill its array?"""
    address = f"{tile * side}*(i // {tile}) + {tile**2}*(j // {tile}) + {tile}*(i % {tile}) + (i + j) % {tile}"
    relations = f"0 <= i, j < {side} and s == {address}"
    return [Statement(relations, "i j", "s", f"0 <= s < {side**2 + extra}", holds=not extra) for extra in (0, 1)]


def remainders(digits):
    """The Chinese remainder theorem for two moduli, in a range that is just long enough or one short."""
    m, n = generators(2, digits)
    given = f"0 <= a < {m} and 0 <= b < {n}"
    return [
        Statement(f"0 <= x < {m * n - short} and x % {m} == a and x % {n} == b", "x", "a b", given, holds=not short)
        for short in (0, 1)
    ]


def schedule(n):
    """Do n jobs fit on one machine around a break of one unit, wherever that falls?"""
    rng = random.Random(f"schedule {n}")
    lengths = [rng.randint(2, 9) for _ in range(n)]
    sums = {0}
    for length in lengths:
        sums |= {s + length for s in sums}
    # The time before the break is filled with the largest sum of lengths that fits.
    idle = max(b - max(s for s in sums if s <= b) for b in range(sum(lengths)))
    apart = [
        f"(x{i} + {a} <= x{j} or x{j} + {b} <= x{i})" for i, a in enumerate(lengths) for j, b in enumerate(lengths[:i])
    ]
    apart += [f"(x{i} + {a} <= b or x{i} > b)" for i, a in enumerate(lengths)]

    def statement(end, holds):
        inside = [f"0 <= x{i} <= {end - a}" for i, a in enumerate(lengths)]
        unknowns = " ".join(f"x{i}" for i in range(n))
        return Statement(" and ".join(inside + apart), unknowns, "b", "b >= 0", holds=holds)

    return [statement(sum(lengths) + 1 + idle, True), statement(sum(lengths) + idle, False)]


def runners(n):
    """Wherever runners of speeds 1 to n start, at some time all are at least ``gap`` from the origin."""
    speeds = range(1, n + 1)
    best = (1 - covering_radius(examples.lonely_runner_zonotope(speeds))) / 2
    shifts, laps = (" ".join(f"{stem}{v}" for v in speeds) for stem in "sk")
    given = " and ".join(f"0 <= s{v} <= 1" for v in speeds)

    def statement(gap, holds):
        relations = " and ".join(["0 <= t <= 1", *(f"{gap} <= {v}*t + s{v} - k{v} <= {1 - gap}" for v in speeds)])
        return Statement(relations, f"t {laps}", shifts, given, f"t {shifts}", holds)

    return [statement(best, True), statement(best * 1001 / 1000, False)]


def statements():
    """Return the families."""
    rng = random.Random("mixed")
    return {
        "mixed": [mixed(rng) for _ in range(20)],
        "layouts": [S for side, tile in ((16, 4), (1024, 32), (3 * 10**9, 3000)) for S in layout(side, tile)],
        "remainders": [S for digits in (1, 3, 30) for S in remainders(digits)],
        "schedules": [S for n in (3, 4, 5) for S in schedule(n)],
        "runners": [S for n in (2, 3, 4) for S in runners(n)],
    }
