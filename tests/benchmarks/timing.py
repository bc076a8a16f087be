"""Time one call in a process of its own."""

import multiprocessing
import os
import signal
import time
import traceback
from contextlib import suppress
from typing import Any, NamedTuple

# A call that is quicker than this is made again, and the second time counts. In a fresh
# fork the first one is mostly page faults and lazy imports.
QUICK_SECONDS = 0.05
# Time to turn a result into an answer that can be compared. It is not counted.
SUMMARY_SECONDS = 60


class Run(NamedTuple):
    """An answer and its time, or the reason that there is none."""

    seconds: float | None = None
    answer: Any = None
    failure: str | None = None


MISSING = Run(failure="not installed")


def measured(call):
    """Time a call in this process."""
    for _ in range(2):
        start = time.perf_counter()
        result = call()
        seconds = time.perf_counter() - start
        if seconds > QUICK_SECONDS:
            break
    return Run(seconds, result)


def timed(call, limit, summary=None):
    """Run ``call`` in a fork. Its result, or the ``summary`` of that, is the answer; None is "unknown".

    An exception stops the benchmark, so that a fault in how we ask a peer never counts against it.
    """
    receiver, sender = multiprocessing.Pipe(duplex=False)

    def child():
        os.setsid()
        try:
            run = measured(call)
            sender.send(run.seconds)
            sender.send(summary(run.answer) if summary else run.answer)
        except Exception:
            sender.send(SystemExit(traceback.format_exc()))

    def received(seconds):
        if not receiver.poll(seconds):
            raise TimeoutError
        if isinstance(message := receiver.recv(), SystemExit):
            raise message
        return message

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    sender.close()
    try:
        seconds, answer = received(limit), received(SUMMARY_SECONDS)
    except TimeoutError:
        return Run(failure=f"> {limit}")
    except EOFError:
        return Run(failure="crashed")
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.join()
    return Run(failure="unknown") if answer is None else Run(seconds, answer)


def check_agreement(case, runs, expected=None):
    """Stop the benchmark if two answers differ."""
    answers = [answer for answer in (expected, *(run.answer for run in runs)) if answer is not None]
    if any(answer != answers[0] for answer in answers):
        raise SystemExit(f"the solvers disagree on {case}: expected {expected}, got {list(runs)}")
