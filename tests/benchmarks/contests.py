"""The parts that give many short cases to several solvers, and count what each solves."""

import random
from functools import partial
from statistics import geometric_mean, median

from . import barvinok, cases, formula_cases, peers, set_cases
from .set_cases import Written
from .tables import plot_solved, shown, table
from .timing import MISSING, Run, check_agreement, timed

DECISION_SECONDS = 1
ANSWER_SECONDS = 2
OURS = "sage_pilp"
INEXPRESSIBLE = Run(failure="cannot ask")
# Two functions are compared at this many points of each size.
POINTS_PER_SIZE = 10
POINT_SIZES = (10, 100, 10**4, 10**9, 10**70)


def contest(name, families, runs_of):
    """Write the table of a contest, and return each solver's runs. ``runs_of(case)`` maps solvers to runs."""
    runs, rows = {}, []
    for family, members in families.items():
        for case in members:
            found = runs_of(case)
            for solver, run in found.items():
                runs.setdefault(solver, []).append(run)
        rows.append([family, len(members), *(solved(found[-len(members) :]) for found in runs.values())])
    ratios = [
        [ours.seconds / theirs.seconds for ours, theirs in zip(runs[OURS], found) if ours.seconds and theirs.seconds]
        for solver, found in runs.items()
        if solver != OURS
    ]
    wins = [
        sum(bool(theirs.seconds) and theirs.seconds < (ours.seconds or ANSWER_SECONDS) for ours, theirs in pairs)
        for pairs in (zip(runs[OURS], found) for solver, found in runs.items() if solver != OURS)
    ]
    totals = [
        ["all", len(runs[OURS]), *(sum(not run.failure for run in found) for found in runs.values())],
        ["our time over theirs", "", "", *(shown(geometric_mean(r)) if r else "" for r in ratios)],
        ["cases that they win", "", "", *wins],
    ]
    table(name, [["family", "cases", *runs], *rows, *totals])
    return runs


def solved(runs):
    """Return how many runs have an answer, and their median time."""
    if seconds := [run.seconds for run in runs if not run.failure]:
        return f"{len(seconds)} ({shown(1000 * median(seconds))} ms)"
    failures = {run.failure for run in runs}
    return failures.pop() if failures in ({INEXPRESSIBLE.failure}, {MISSING.failure}) else 0


def decisions(case, ours, isl, script, holds):
    """Return the runs on one yes-or-no question. ``script`` has no model if the answer is yes."""
    runs = {OURS: timed(ours, DECISION_SECONDS), "isl": timed(isl, DECISION_SECONDS) if isl else INEXPRESSIBLE}
    runs |= {name: timed(partial(refutes, script), DECISION_SECONDS) for name, refutes in peers.REFUTERS.items()}
    check_agreement(case, runs.values(), holds)
    return runs


def warm_up():
    """Let the peers load what they need before any fork."""
    peers.isl_includes("{ [0] }", "{ [x] }")
    for refutes in peers.REFUTERS.values():
        refutes("(set-logic LIA) (assert (forall ((x Int)) (< x 0))) (check-sat)")


def matrix_runs(item):
    case, holds = item
    d, n, isl = len(case.B[0]), len(case.A[0]), None
    if len(case.integer) == d:
        names, signs = set_cases.unknowns(d + n), {"ieqs": ">=", "strict_ieqs": ">", "eqns": "="}
        domain = [text for key, rows in case.domain.items() for text in peers.isl_conditions(names, rows, signs[key])]
        rows = [[c, *b, *(-x for x in a)] for a, b, c in zip(case.A, case.B, case.b0)]
        solutions = peers.isl_set(names, domain + peers.isl_conditions(names, rows, ">="))
        isl = partial(peers.isl_projection_covers, peers.isl_set(names[:d], domain), solutions)
    return decisions(case, lambda: case.sentence().decide(), isl, case.sentence().to_smtlib(), holds)


def isl_solutions(S):
    return Written(f"{S.forall} {S.exists}", f"({S.given}) and ({S.relations})").set().to_isl()


def formula_runs(S):
    isl = None
    if not S.real:
        isl = partial(peers.isl_projection_covers, Written(S.forall, S.given).set().to_isl(), isl_solutions(S))
    return decisions(S, lambda: S.sentence().decide(), isl, S.sentence().to_smtlib(), S.holds)


def inclusion_runs(case):
    part, whole = case.part.set(), case.whole.set()
    isl = partial(peers.isl_includes, part.to_isl(), whole.to_isl())
    script = (part - whole).to_smtlib()
    return decisions(case, lambda: case.part.set().is_subset(case.whole.set()), isl, script, case.holds)


def count_runs(X):
    text = X.set().to_isl()
    runs = {
        OURS: timed(lambda: int(X.set().cardinality()), ANSWER_SECONDS),
        "barvinok": barvinok.ask("count", text, ANSWER_SECONDS),
        "isl": timed(partial(peers.isl_count, text), ANSWER_SECONDS),
    }
    check_agreement(X, runs.values())
    return runs


def lexmin_runs(S):
    rng, d = random.Random(0), len(S.forall.split())
    points = [[rng.randint(-size // 4, size) for _ in range(d)] for size in POINT_SIZES * POINTS_PER_SIZE]

    def our_values(f):
        return [None if (value := f(*point)) is None else tuple(map(int, value)) for point in points]

    def isl_values(f):
        return [peers.isl_value(f, point) for point in points]

    runs = {
        OURS: timed(lambda: S.sentence().lexmin(), ANSWER_SECONDS, our_values),
        "isl": timed(partial(peers.isl_lexmin, isl_solutions(S), d), ANSWER_SECONDS, isl_values),
    }
    check_agreement(S, runs.values())
    return runs


def sentences():
    warm_up()
    plot_solved("solved", contest("sentences", cases.sentences(), matrix_runs), DECISION_SECONDS)


def formulas():
    warm_up()
    contest("formulas", formula_cases.statements(), formula_runs)


def inclusions():
    warm_up()
    contest("inclusions", set_cases.inclusions(), inclusion_runs)


def counts():
    warm_up()
    contest("counts", set_cases.counts(), count_runs)


def lexmin():
    warm_up()
    contest("lexmin", set_cases.programs(), lexmin_runs)
