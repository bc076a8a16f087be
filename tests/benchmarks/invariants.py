"""The parts that take one invariant up to the sizes where it costs seconds."""

from fractions import Fraction
from functools import partial

from sage_pilp import (
    PartiallyOpenPolyhedron,
    covering_radius,
    examples,
    frobenius_number,
    lattice_width,
    standard_form_gap,
)

from . import barvinok, cases, large_cases, peers
from .set_cases import unknowns
from .tables import cell, table
from .timing import MISSING, check_agreement, timed

OUR_SECONDS = 60
FROBBY_SECONDS = 20
BARVINOK_SECONDS = 5

# The sizes. Pairs are the dimension and the rows, the coins and their digits, or the rows and the columns.
RUNNERS = (5, 7, 8, 9, 10)
TERMINAL = (10, 13)
SIMPLICES = (6, 8, 10)
BODIES = ((4, 12), (6, 20), (7, 10))
COINS = ((3, 100), (6, 30), (8, 8), (8, 100), (10, 6), (10, 8), (11, 11), (12, 12), (1000, 5), (1000, 7))
TABLES = ((2, 2, 2, 2), (2, 2, 2, 3), (3, 3, 4))
DENSE = ((3, 10), (4, 14), (4, 18))
WIDTH_DIMENSIONS = (2, 3, 4, 10, 12, 14, 16, 20)


def ours(function, *arguments):
    return timed(partial(function, *arguments), OUR_SECONDS, lambda value: Fraction(str(value)))


def covering():
    def rows():
        yield ["body", "dimension", "facets", "covering radius", "seconds"]
        bodies = [
            *((f"zonotope of speeds 1 to {n}", large_cases.zonotope(n), None) for n in RUNNERS),
            *(("terminal simplex", examples.terminal_simplex(n), Fraction(n, 2)) for n in TERMINAL),
            *(("random simplex", large_cases.hull(n, n + 1, 3), None) for n in SIMPLICES),
            *(("random body", large_cases.body(n, m).closure(), None) for n, m in BODIES),
        ]
        for name, polytope, radius in bodies:
            run = ours(covering_radius, polytope)
            check_agreement(name, [run], radius)
            yield [name, polytope.dim(), polytope.n_facets(), run.answer or "", cell(run)]

    table("covering", rows())


def frobenius():
    def rows():
        yield ["coins", "digits", "sage_pilp (s)", "4ti2 with Frobby (s)"]
        for n, digits in COINS:
            coins = cases.generators(n, digits)
            theirs = timed(partial(peers.with_frobby, coins), FROBBY_SECONDS) if peers.has_frobby() else MISSING
            run = ours(frobenius_number, coins)
            check_agreement(coins, [run, theirs])
            yield [n, digits, cell(run), cell(theirs)]

    table("frobenius", rows())


def gaps():
    def rows():
        yield ["matrix", "columns", "gap", "seconds"]
        programs = [
            *((f"margins of a {' by '.join(map(str, shape))} table", large_cases.margins(*shape)) for shape in TABLES),
            *((f"{m} random rows", large_cases.dense_program(m, n)) for m, n in DENSE),
        ]
        for name, (A, c) in programs:
            run = ours(standard_form_gap, A, c)
            yield [name, len(c), "" if run.failure else run.answer, cell(run)]

    table("gaps", rows())


def widths():
    families = {
        "random simplex": lambda n: large_cases.hull(n, n + 1, 50),
        "cyclic simplex": large_cases.cyclic_simplex,
    }

    def rows():
        yield ["polytope", "dimension", "width", "sage_pilp (s)", "barvinok (s)"]
        for name, make in families.items():
            for n in WIDTH_DIMENSIONS:
                # isl rounds each inequality as if only integer points mattered. That changes no lattice polytope.
                facets, names = large_cases.facets(make(n)), unknowns(n)
                text = peers.isl_set(names, peers.isl_conditions(names, facets, ">="))
                theirs = barvinok.ask("width", text, BARVINOK_SECONDS)
                run = ours(lambda rows: lattice_width(PartiallyOpenPolyhedron(rows)), facets)
                check_agreement(facets, [run, theirs])
                yield [name, n, run.answer or "", cell(run), cell(theirs)]

    table("widths", rows())
