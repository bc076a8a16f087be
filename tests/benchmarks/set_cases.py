"""Seeded sets to compare and to count, and sentences to solve for their least solution."""

import random
from typing import NamedTuple

from sage_pilp import PresburgerSet, frobenius_number

from .cases import generators, round_matrix
from .formula_cases import Statement, condition, linear


class Written(NamedTuple):
    """The arguments of ``PresburgerSet``."""

    variables: str
    condition: str

    def set(self):
        return PresburgerSet(self.variables, self.condition)


class Inclusion(NamedTuple):
    part: Written
    whole: Written
    holds: bool | None = None


def unknowns(n):
    return [f"x{j}" for j in range(n)]


def product(row):
    return " + ".join(f"{a}*{x}" for a, x in zip(row, unknowns(len(row))))


def pays(coins, amount):
    return f"{product(coins)} == {amount} and {', '.join(unknowns(len(coins)))} >= 0"


def payable(coins, amount):
    return f"(exists {', '.join(unknowns(len(coins)))}: {pays(coins, amount)})"


def strided_boxes(rng, number, side):
    """Return conditions for boxes in the plane, each with one congruence."""

    def box():
        i, j, k = rng.randrange(side), rng.randrange(side), rng.randint(2, 4)
        return f"({i} <= i <= {i + side} and {j} <= j <= {j + side} and (i + {rng.randrange(k)}*j) % {k} == 0)"

    return [box() for _ in range(number)]


def unions(number):
    """A union of boxes lies in that of their halves, and perhaps not if the half of one is missing."""
    boxes = strided_boxes(random.Random(f"unions {number}"), number, 1000)
    halves = [f"({box} and i {sign} j + {k})" for k, box in enumerate(boxes) for sign in ("<=", ">")]
    part = Written("i j", " or ".join(boxes))
    return [
        Inclusion(part, Written("i j", " or ".join(halves)), True),
        Inclusion(part, Written("i j", " or ".join(halves[1:]))),
    ]


def alternating(rng):
    """Return a random condition on t under three alternating quantifiers."""
    body = condition(rng, list("xyzt"), 2)
    whole = f"exists x: 0 <= x <= t and (forall y: y >= x implies (exists z: 0 <= z <= y and {body}))"
    return Inclusion(Written("t", "t >= 10"), Written("t", whole))


def last_hole(n, digits):
    """The unpayable amounts above which all are payable are the Frobenius number, and not one more than it."""
    coins = generators(n, digits)
    F = frobenius_number(coins)
    part = Written("t", f"not {payable(coins, 't')} and (forall u: u > t implies {payable(coins, 'u')})")
    return [Inclusion(part, Written("t", f"t == {F + extra}"), not extra) for extra in (0, 1)]


def inclusions():
    rng = random.Random("alternating")
    return {
        "unions": [case for number in (2, 4, 8, 16) for case in unions(number)],
        "alternating": [alternating(rng) for _ in range(12)],
        "last hole": [case for n, digits in ((2, 1), (2, 20), (3, 2), (3, 10)) for case in last_hole(n, digits)],
    }


def polytope(n, m, radius):
    A = round_matrix(random.Random(f"polytope {n} {m}"), m, n, 9)
    return Written(" ".join(unknowns(n)), " and ".join(f"{product(a)} <= {9 * radius}" for a in A))


def payments(n, digits):
    return Written(" ".join(unknowns(n)), pays(generators(n, digits), 10 ** (2 * digits + 1)))


def holes(n, digits):
    """The upper bound is for the peers: the product of the least and the greatest coin."""
    coins = generators(n, digits)
    return Written("t", f"0 <= t <= {coins[0] * coins[-1]} and not {payable(coins, 't')}")


def counts():
    return {
        "few points": [polytope(n, m, 4) for n, m in ((2, 5), (3, 6), (4, 7), (5, 8))],
        "polytopes": [polytope(n, m, 10**6) for n, m in ((2, 5), (2, 20), (3, 6), (3, 12), (4, 6), (5, 7))],
        "payments": [payments(n, digits) for n, digits in ((3, 2), (3, 20), (4, 2), (4, 6), (5, 3), (6, 2))],
        "unions": [
            Written("i j", " or ".join(strided_boxes(random.Random(number), number, 10**6))) for number in (2, 4, 6, 8)
        ],
        "holes": [holes(n, digits) for n, digits in ((2, 2), (2, 30), (3, 2), (3, 4), (3, 30), (4, 3))],
    }


def last_write(rng):
    """Which iteration of two loops last wrote the cell c? The unknowns are the negated counters."""
    a, b = rng.randint(1, 6), rng.randint(1, 6)
    return Statement(f"0 <= -j <= -i <= n and c == -{a}*i - {b}*j", "i j", "n c")


def system(rng, n):
    rows = [f"{linear(rng, [*unknowns(n), 's', 't'], 4)} >= 0" for _ in range(n + 1)]
    return Statement(" and ".join([f"{', '.join(unknowns(n))} >= 0", *rows]), " ".join(unknowns(n)), "s t")


def least_payment(n, digits):
    return Statement(pays(generators(n, digits), "t"), " ".join(unknowns(n)), "t")


def programs():
    rng = random.Random("programs")
    return {
        "last write": [last_write(rng) for _ in range(8)],
        "two unknowns": [system(rng, 2) for _ in range(8)],
        "three unknowns": [system(rng, 3) for _ in range(8)],
        "coins": [least_payment(n, digits) for n, digits in ((2, 1), (2, 3), (2, 30), (3, 1), (3, 2), (3, 4))],
    }
