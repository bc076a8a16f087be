"""The parts that fix the columns, and see how the time grows with the digits and the rows."""

import math
import random
from functools import partial

from sage_pilp import ParametricPolyhedron

from . import cases, set_cases
from .tables import cell, table
from .timing import timed

LIMIT = 20


def exponent(sizes, values):
    """Return the power of the size by which the last two known values grow."""
    known = [(size, value) for size, value in zip(sizes, values) if value]
    if len(known) < 2:
        return "none"
    (a, x), (b, y) = known[-2:]
    return f"{math.log(y / x) / math.log(b / a):.1f}"


def gap(n, m, size):
    A = cases.round_matrix(random.Random(m), m, n, size)
    return lambda: ParametricPolyhedron(A).max_gap(list(range(1, n + 1)))


def scaling():
    def true(pair):
        return lambda: pair[0].sentence().decide()

    def count(X):
        return lambda: X.set().cardinality()

    series = {
        "3 coins; digits": ((30, 300, 3000), lambda k: true(cases.coins(3, k))),
        "4 coins; digits": ((10, 100, 1000), lambda k: true(cases.coins(4, k))),
        "count of the holes of 3 coins; digits": ((10, 100), lambda k: count(set_cases.holes(3, k))),
        "covering by 6 rows in the plane; digits": ((3, 30, 300), lambda k: true(cases.covering(2, 6, 10**k))),
        "gap of 5 rows in the plane; digits": ((3, 30, 300), lambda k: gap(2, 5, 10**k)),
        "covering in the plane; rows": ((4, 40, 400), lambda m: true(cases.covering(2, m, 1000))),
        "covering in space; rows": ((6, 60), lambda m: true(cases.covering(3, m))),
        "wide in the plane; rows": ((10, 100), lambda m: true(cases.wide(2, m))),
        "gap in the plane; rows": ((6, 60), lambda m: gap(2, m, 1000)),
    }

    def rows():
        yield ["question; what grows", "sizes", "seconds", "exponent"]
        for name, (sizes, make) in series.items():
            runs = [timed(make(size), LIMIT) for size in sizes]
            growth = exponent(sizes, [run.seconds for run in runs])
            yield [name, " / ".join(map(str, sizes)), " / ".join(map(cell, runs)), growth]

    table("scaling", rows())


def triples():
    def listed(A, method):
        return sum(1 for _ in method(ParametricPolyhedron(A)))

    def rows():
        yield ["rows", "digits", "triples", "seconds", "regions", "seconds"]
        for m, digits in ((4, 3), (4, 30), (4, 100), (6, 3), (8, 3), (12, 3)):
            A = cases.round_matrix(random.Random(m), m, 2, 10**digits)
            methods = ParametricPolyhedron.width_triples, ParametricPolyhedron.partition
            runs = [timed(partial(listed, A, method), LIMIT) for method in methods]
            yield [m, digits, *(entry for run in runs for entry in (run.answer or "", cell(run)))]

    table("triples", rows())
