"""Time one call in a process of its own, and write tables for the manual."""

import multiprocessing
import os
import signal
import time
from contextlib import suppress
from pathlib import Path

RESULTS = Path(__file__).resolve().parents[2] / "doc" / "measured"


def timed(call, limit):
    """Return the seconds and the result, or (None, None) without a result in time."""
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child():
        os.setsid()
        start = time.perf_counter()
        result = call()
        sender.send((time.perf_counter() - start, result))

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    seconds, result = receiver.recv() if receiver.poll(limit) else (None, None)
    with suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)
    process.join()
    return (None, None) if result is None else (seconds, result)


def shown(x):
    """Return a figure with two significant digits."""
    return "none" if x is None else f"{float(f'{x:.2g}'):g}"


def table(name, rows):
    """Print a table, and write it where the manual includes it."""
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    print(text, flush=True)
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.csv").write_text(text)
