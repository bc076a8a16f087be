"""Run a long call into PARI or PPL in a child process, so that the budget can stop it.

Neither library ticks, and neither may be ended by an alarm: a signal that strikes inside
``malloc`` can hang or corrupt the session. A child is simply killed.
"""

from __future__ import annotations

import os
import signal
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import TypeVar

from ..errors import WorkerLost
from .budget import Budget

T = TypeVar("T")

FORK_WORK = 10_000
POLL_SECONDS = 0.1


def apart(call: Callable[[], T], budget: Budget) -> T:
    """Return ``call()``, which must be plain data. Its side effects are lost, and the wait counts as work."""
    budget.tick(FORK_WORK)
    if not hasattr(os, "fork"):
        return call()
    receiver, sender = Pipe(duplex=False)
    child = os.fork()
    if not child:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            receiver.close()
            sender.send((call(), None))
        except Exception as error:
            sender.send((None, error))
        finally:
            os._exit(0)
    try:
        sender.close()
        while not receiver.poll(POLL_SECONDS):
            budget.tick(int(POLL_SECONDS * 1_000_000))
        result, failure = receiver.recv()
    except (EOFError, OSError):
        raise WorkerLost("a child process for PARI or PPL died, perhaps for lack of memory; free some") from None
    finally:
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)
        receiver.close()
    if failure is not None:
        raise failure
    return result
