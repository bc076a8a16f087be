"""Prove the shifted lonely runner bound for all coprime speeds v1 < v2 < v3 < v4 up to a given sum.

Stop it at any time, in any way. The same command goes on from the files that are in the folder.
"""

import argparse
import json
import lzma
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, as_completed
from datetime import timedelta
from fractions import Fraction
from itertools import permutations
from math import gcd
from pathlib import Path
from typing import NamedTuple

from sage_pilp import PILPSentence

Speeds = tuple[int, ...]

BOUND = Fraction(3, 5)
# A cover at any factor below the bound shows that a case is not tight, and is cheaper to prove than its radius.
BELOW = Fraction(599, 1000)
BAR_WIDTH = 30


def covering(speeds: Speeds, factor: Fraction | None = None) -> PILPSentence:
    """Return "every translate of [0, factor]^4 + R * speeds holds an integer point".

    Without a factor, it is the parameter mu. The point x lies in the translate by u if some real t has
    u_i <= x_i - t * v_i <= u_i + mu for all i. That puts t into four intervals, which meet if each starts
    before each other one ends.
    """
    mu = "mu" if factor is None else factor
    rows = [
        f"{vj} * (x{i} - u{i} - {mu}) <= {vi} * (x{j} - u{j})"
        for (i, vi), (j, vj) in permutations(enumerate(speeds, 1), 2)
    ]
    parameters = "u1 u2 u3 u4 mu" if factor is None else "u1 u2 u3 u4"
    return PILPSentence.from_relations(rows, exists="x1 x2 x3 x4", forall=parameters, real=parameters)


def settle(speeds: Speeds) -> dict:
    """Return the record of one case, with a certificate that the checker has accepted."""
    holds, certificate = covering(speeds, BELOW).decide(certificate=True, progress=False)
    if holds:
        expected, result = True, {"at most": str(BELOW)}
    else:
        expected, witness = covering(speeds).supremum("mu", certificate=True, progress=False)
        certificate, result = witness.certificate(progress=False), {"radius": str(expected)}
    if certificate.verify() != expected:
        raise RuntimeError(f"the certificate for {speeds} does not prove {result}")
    return {"speeds": speeds, **result, "certificate": certificate.to_dict()}


class Batch(NamedTuple):
    """The cases with one sum and one least speed: one task, and one file."""

    total: int
    least: int

    def cases(self) -> Iterator[Speeds]:
        """Yield their speeds."""
        v1, rest = self.least, self.total - self.least
        for v2 in range(v1 + 1, rest // 3):
            for v3 in range(v2 + 1, (rest - v2 + 1) // 2):
                if gcd(v1, v2, v3, rest) == 1:
                    yield v1, v2, v3, rest - v2 - v3

    def path(self, folder: Path) -> Path:
        """Return the file of their records."""
        return folder / f"sum-{self.total:03}-least-{self.least:02}.jsonl.xz"


def batch_sizes(largest_sum: int) -> dict[Batch, int]:
    """Return the number of cases of each batch that has any."""
    batches = (Batch(total, least) for total in range(largest_sum + 1) for least in range(1, total // 4))
    return {batch: size for batch in batches if (size := sum(1 for _ in batch.cases()))}


def prove(batch: Batch) -> bytes:
    """Return the contents of a batch's file. Only the caller writes, so workers need no shared disk."""
    lines = [json.dumps(settle(speeds), separators=(",", ":")) + "\n" for speeds in batch.cases()]
    return lzma.compress("".join(lines).encode())


def store(path: Path, contents: bytes) -> None:
    """Write a file that gets its name only when all of it is on the disk."""
    partial = path.with_suffix(".part")
    with partial.open("wb") as file:
        file.write(contents)
        file.flush()
        os.fsync(file.fileno())
    partial.replace(path)


def show_progress(done: int, total: int, seconds_left: float | None) -> None:
    """Redraw the bar."""
    bar = "#" * (BAR_WIDTH * done // total)
    left = "" if seconds_left is None else f", {timedelta(seconds=round(seconds_left))} left"
    print(f"\r[{bar:{BAR_WIDTH}}] {done:,} of {total:,}{left:24}", end="", file=sys.stderr, flush=True)


def run(sizes: dict[Batch, int], folder: Path, executor: Executor) -> None:
    """Prove and store the batches that have no file yet."""
    tasks = {executor.submit(prove, batch): batch for batch in sizes if not batch.path(folder).exists()}
    total, start = sum(sizes.values()), time.monotonic()
    done = before = total - sum(sizes[batch] for batch in tasks.values())
    show_progress(done, total, None)
    try:
        for task in as_completed(tasks):
            batch = tasks.pop(task)
            store(batch.path(folder), task.result())
            done += sizes[batch]
            show_progress(done, total, (time.monotonic() - start) * (total - done) / (done - before))
    finally:
        print(file=sys.stderr)
        for task in tasks:
            task.cancel()


def read(batch: Batch, folder: Path) -> list[dict]:
    """Return the stored records of a batch, which must be exactly its cases."""
    path = batch.path(folder)
    try:
        records = [json.loads(line) for line in lzma.decompress(path.read_bytes()).splitlines()]
    except (lzma.LZMAError, ValueError):
        records = []
    if [tuple(record["speeds"]) for record in records] != list(batch.cases()):
        sys.exit(f"{path} is damaged; delete it and run again")
    return records


def report(sizes: dict[Batch, int], folder: Path) -> None:
    """Print the result from the files alone."""
    below = 0
    for batch in sizes:
        for record in read(batch, folder):
            if Fraction(record.get("radius") or record["at most"]) < BOUND:
                below += 1
            else:
                print(f"{tuple(record['speeds'])} has the covering radius {record['radius']}")
    print(f"{below:,} of {sum(sizes.values()):,} cases are strictly below {BOUND}")


def end_with_parent() -> None:
    """Make a worker end when the census does, even if that is killed."""

    def watch() -> None:
        multiprocessing.parent_process().join()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sum", type=int, help="the largest sum of the speeds")
    parser.add_argument("folder", type=Path, help="where the certificates go")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--processes", type=int, metavar="N", help="by default, one for each core")
    where.add_argument("--dask", metavar="ADDRESS", help="a Dask scheduler; it and its workers must preload sage_pilp")
    arguments = parser.parse_args()
    sizes = batch_sizes(arguments.sum)
    if not sizes:
        parser.error(f"no speeds have a sum of at most {arguments.sum}; give 10 or more")
    if arguments.processes is not None and arguments.processes < 1:
        parser.error(f"--processes is {arguments.processes}; give 1 or more")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    # There is nothing to tidy up, so Ctrl-C may end the program at once.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if arguments.dask:
        from distributed import Client

        with Client(arguments.dask) as client:
            run(sizes, arguments.folder, client.get_executor())
    else:
        with ProcessPoolExecutor(arguments.processes, initializer=end_with_parent) as executor:
            run(sizes, arguments.folder, executor)
    report(sizes, arguments.folder)


if __name__ == "__main__":
    main()
