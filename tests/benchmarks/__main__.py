"""Measure the package beside its peers, and rewrite the figures of the manual.

Name some of the parts on the command line to run only those.
"""

import argparse
import time

from . import contests, costs, growth, invariants

PARTS = {
    part.__name__: part
    for part in (
        contests.sentences,
        contests.formulas,
        contests.inclusions,
        contests.counts,
        contests.lexmin,
        invariants.covering,
        invariants.frobenius,
        invariants.gaps,
        invariants.widths,
        costs.certificates,
        costs.compiled,
        growth.scaling,
        growth.triples,
        costs.parallel,
    )
}

parser = argparse.ArgumentParser(prog="benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
names = parser.parse_args().parts or list(PARTS)
if unknown := [name for name in names if name not in PARTS]:
    parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")
for name in names:
    start = time.perf_counter()
    PARTS[name]()
    print(f"{name} took {time.perf_counter() - start:.0f} s\n", flush=True)
