"""The parts that set the package beside itself: with a certificate, without the compiled core, on two processes."""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from sage_pilp import covering_radius, examples, frobenius_number, lattice_width, standard_form_gap
from sage_pilp.kernel import compiled as core

from . import cases, formula_cases, large_cases, set_cases
from .tables import cell, shown, table
from .timing import check_agreement, measured, timed

LIMIT = 30


def ratio(first, second):
    return "" if first.failure or second.failure else shown(first.seconds / second.seconds)


def true_covering(polytope):
    return examples.covering(polytope, covering_radius(polytope))


def true_coins(n, digits):
    coins = cases.generators(n, digits)
    return examples.coins(coins, frobenius_number(coins) + 1)


def certificates():
    makers = {
        "4 coins of 30 digits": partial(true_coins, 4, 30),
        "8 coins of 8 digits": partial(true_coins, 8, 8),
        "zonotope of speeds 1 to 5": lambda: true_covering(large_cases.zonotope(5)),
        "zonotope of speeds 1 to 7": lambda: true_covering(large_cases.zonotope(7)),
        "random body in dimension 4": lambda: true_covering(large_cases.body(4, 12)),
        "layout of side 1024": formula_cases.layout(1024, 32)[0].sentence,
        "4 runners as a formula": formula_cases.runners(4)[0].sentence,
    }

    def rows():
        yield ["true sentence", "decide (s)", "decide and certify (s)", "check (s)"]
        for name, make in makers.items():
            S = make()
            decided = timed(S.decide, LIMIT)
            certified = timed(partial(S.decide, certificate=True), LIMIT, lambda pair: measured(pair[1].verify))
            checked = certified.answer or certified
            check_agreement(name, [decided, checked], True)
            yield [name, cell(decided), cell(certified), "" if certified.failure else cell(checked)]

    table("certificates", rows())


def core_runs():
    """Return the runs of a few calls, with the compiled core or without, as this process has it."""
    small = cases.covering(3, 6)[0]
    calls = {
        "covering sentence with 3 columns": lambda: small.sentence().decide(),
        "covering radius for speeds 1 to 6": partial(covering_radius, large_cases.zonotope(6)),
        "Frobenius number of 7 coins of 10 digits": partial(frobenius_number, cases.generators(7, 10)),
        "gap of 3 rows and 9 columns": partial(standard_form_gap, *large_cases.dense_program(3, 9)),
        "width of a cyclic simplex in dimension 14": partial(lattice_width, large_cases.cyclic_simplex(14)),
        "formula for a schedule of 4 jobs": lambda: formula_cases.schedule(4)[0].sentence().decide(),
        "count of the holes of 3 coins of 20 digits": lambda: set_cases.holes(3, 20).set().cardinality(),
    }
    return {name: timed(call, LIMIT, str) for name, call in calls.items()}


def plain_runs(sender):
    sender.send(core_runs())


def compiled():
    if not core.in_use():
        raise SystemExit("the compiled core is not in use; run make build")
    # The switch is read at import, so plain Python needs a new interpreter.
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("spawn").Process(target=plain_runs, args=(sender,))
    os.environ[core.SWITCH] = "0"
    process.start()
    del os.environ[core.SWITCH]
    sender.close()
    plain = receiver.recv()
    process.join()
    rows = [["call", "compiled (s)", "plain Python (s)", "ratio"]]
    for name, run in core_runs().items():
        check_agreement(name, [run, plain[name]])
        rows.append([name, cell(run), cell(plain[name]), ratio(plain[name], run)])
    table("compiled", rows)


def parallel():
    calls = {
        "covering radius of a simplex in dimension 10": partial(covering_radius, large_cases.hull(10, 11, 3)),
        "Frobenius number of 12 coins of 12 digits": partial(frobenius_number, cases.generators(12, 12)),
    }

    def on_two(call):
        with ProcessPoolExecutor(2) as executor:
            return call(executor=executor)

    def rows():
        yield ["call", "no executor (s)", "two processes (s)", "speed-up"]
        for name, call in calls.items():
            one, two = timed(call, LIMIT), timed(partial(on_two, call), LIMIT)
            check_agreement(name, [one, two])
            yield [name, cell(one), cell(two), ratio(one, two)]

    table("parallel", rows())
