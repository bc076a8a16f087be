"""Write tables and the plot where the manual includes them."""

import csv
from decimal import Decimal
from pathlib import Path

from matplotlib.figure import Figure

RESULTS = Path(__file__).resolve().parents[2] / "doc" / "measured"


def shown(x):
    """Return a figure with two significant digits."""
    return f"{Decimal(f'{x:.2g}'):f}"


def cell(run):
    """Return the seconds of a run, or why it has none."""
    return run.failure or shown(run.seconds)


def table(name, rows):
    """Print the rows as they come, and write them once all are there."""
    done = []
    for row in rows:
        print(*row, sep=" | ", flush=True)
        done.append(row)
    RESULTS.mkdir(exist_ok=True)
    with (RESULTS / f"{name}.csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(done)


def plot_solved(name, runs, limit):
    """Draw how many cases each solver answers within a given time. The first solver's line is bold."""
    figure = Figure(figsize=(6.4, 3.8), layout="tight")
    axes = figure.subplots()
    for place, (solver, found) in enumerate(runs.items()):
        solved = sorted(run.seconds for run in found if not run.failure)
        counts = [*range(1, len(solved) + 1), len(solved)]
        axes.step([*solved, limit], counts, where="post", label=solver, linewidth=1.2 if place else 2.5)
    axes.set(xscale="log", xlabel="seconds for one case", ylabel=f"cases solved, of {len(found)}")
    axes.legend()
    figure.savefig(RESULTS / f"{name}.png")
