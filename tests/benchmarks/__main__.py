"""Measure the package beside its peers, and rewrite the figures of the manual.

Name some of the parts on the command line to run only those.
"""

import math
import random
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import geometric_mean, median

from matplotlib.figure import Figure

from sage_pilp import ParametricPolyhedron, examples, frobenius_number

from . import cases, peers
from .timing import RESULTS, shown, table, timed

LIMIT = 2
LONG_LIMIT = 60


def decide(case, text=None):
    return case.sentence().decide()


def sentences():
    solvers = {"sage_pilp": decide, **peers.DECIDERS}
    first = cases.loops(random.Random(0))
    for solver in solvers.values():
        solver(first, first.sentence().to_smtlib())
    rows, times = [["family", "cases", *solvers]], {name: [] for name in solvers}
    for family, members in cases.sentences().items():
        for case, expected in members:
            text, answers = case.sentence().to_smtlib(), {expected}
            for name, solver in solvers.items():
                seconds, answer = timed(partial(solver, case, text), LIMIT)
                times[name].append(seconds)
                answers.add(answer)
            if len(answers - {None}) > 1:
                raise SystemExit(f"the solvers disagree on {case}")
        solved = [list(filter(None, found[-len(members) :])) for found in times.values()]
        rows.append([family, len(members), *(f"{len(s)} ({shown(1000 * median(s))} ms)" if s else 0 for s in solved)])
    ours = times["sage_pilp"]
    rows.append(["all", len(ours), *(len(list(filter(None, found))) for found in times.values())])
    ratios = [[mine / theirs for mine, theirs in zip(ours, found) if mine and theirs] for found in times.values()]
    rows.append(["our time over theirs", "", "", *(shown(geometric_mean(r)) for r in ratios[1:])])
    rows.append(["cases where they are faster", "", "", *(sum(x > 1 for x in r) for r in ratios[1:])])
    table("sentences", rows)
    figure = Figure(figsize=(6.4, 3.8), layout="tight")
    axes = figure.subplots()
    for name, found in times.items():
        solved = sorted(filter(None, found))
        counts = [*range(1, len(solved) + 1), len(solved)]
        axes.step([*solved, LIMIT], counts, where="post", label=name, linewidth=2.5 if found is ours else 1.2)
    axes.set(xscale="log", xlabel="seconds for one case", ylabel=f"cases solved, of {len(ours)}")
    axes.legend()
    figure.savefig(RESULTS / "solved.png")


def frobenius():
    if not (shutil.which("frobby") and shutil.which("4ti2-groebner")):
        print("Frobenius numbers are skipped: install the Debian packages 4ti2 and frobby")
        return
    rows = [["coins", "digits", "sage_pilp (s)", "4ti2 with Frobby (s)"]]
    for n, digits in ((3, 100), (4, 30), (5, 10), (6, 5), (6, 12), (8, 6), (8, 8), (10, 5), (10, 6), (10, 8)):
        coins = cases.generators(n, digits)
        runs = [timed(partial(solver, coins), LONG_LIMIT) for solver in (frobenius_number, peers.with_frobby)]
        if len({answer for _, answer in runs} - {None}) > 1:
            raise SystemExit(f"the solvers disagree on {coins}")
        rows.append([n, digits, *(shown(seconds) for seconds, _ in runs)])
    table("frobenius", rows)


def exponent(sizes, values):
    """Return the power of the size by which the last two known values grow."""
    known = [(size, value) for size, value in zip(sizes, values) if value]
    if len(known) < 2:
        return "none"
    (a, x), (b, y) = known[-2:]
    return f"{math.log(y / x) / math.log(b / a):.1f}"


def gap(n, m, size):
    A = cases.round_matrix(random.Random(m), m, n, size)
    return partial(ParametricPolyhedron(A).max_gap, list(range(1, n + 1)))


def scaling():
    def true(pair):
        return partial(decide, pair[0])

    series = {
        "3 coins; digits": ((30, 300, 3000), lambda k: true(cases.coins(3, k))),
        "4 coins; digits": ((10, 100, 1000), lambda k: true(cases.coins(4, k))),
        "covering by 6 rows in the plane; digits": ((3, 30, 300), lambda k: true(cases.covering(2, 6, 10**k))),
        "gap of 5 rows in the plane; digits": ((3, 30, 300), lambda k: gap(2, 5, 10**k)),
        "covering in the plane; rows": ((4, 40, 400), lambda m: true(cases.covering(2, m, 1000))),
        "covering in space; rows": ((6, 60), lambda m: true(cases.covering(3, m))),
        "wide in the plane; rows": ((10, 100), lambda m: true(cases.wide(2, m))),
        "gap in the plane; rows": ((6, 60), lambda m: gap(2, m, 1000)),
    }
    rows = [["question; what grows", "sizes", "seconds", "exponent"]]
    for name, (sizes, make) in series.items():
        seconds = [timed(make(size), LONG_LIMIT)[0] for size in sizes]
        rows.append([name, " / ".join(map(str, sizes)), " / ".join(map(shown, seconds)), exponent(sizes, seconds)])
    table("scaling", rows)


def widths():
    rows = [["rows", "digits", "triples", "seconds", "regions", "seconds"]]
    for shapes, varying in (([(4, 3), (4, 30), (4, 300)], 1), ([(4, 3), (6, 3), (8, 3), (12, 3), (40, 3)], 0)):
        found = []
        for m, digits in shapes:
            P = ParametricPolyhedron(cases.round_matrix(random.Random(m), m, 2, 10**digits))
            triples = timed(lambda P=P: len(P.width_triples()), LONG_LIMIT)
            hopeless = found and found[-1][2] is None
            regions = (None, None) if hopeless else timed(lambda P=P: len(list(P.partition())), LONG_LIMIT)
            found.append([triples[1], triples[0], regions[1], regions[0]])
            rows.append([m, digits, triples[1] or "none", shown(triples[0]), regions[1] or "none", shown(regions[0])])
        sizes = [shape[varying] for shape in shapes]
        rows.append(
            ["exponent", ("in rows", "in digits")[varying], *(exponent(sizes, column) for column in zip(*found))]
        )
    table("widths", rows)


def parallel():
    coins = cases.generators(10, 9)
    S = examples.coins(coins, frobenius_number(coins) + 1)

    def on_two():
        with ProcessPoolExecutor(2) as executor:
            return S.decide(executor=executor)

    one, two = (timed(call, 600)[0] for call in (S.decide, on_two))
    table(
        "parallel", [["no executor (s)", "two processes (s)", "speed-up"], [shown(one), shown(two), shown(one / two)]]
    )


PARTS = {part.__name__: part for part in (sentences, frobenius, scaling, widths, parallel)}

for name in sys.argv[1:] or PARTS:
    PARTS[name]()
