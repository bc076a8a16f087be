"""Run a long call into PARI or PPL in a child process, so that the budget can stop it.

Neither library ticks, and neither may be ended by an alarm: a signal that strikes inside
``malloc`` can hang or corrupt the session. A child is simply killed.
"""

from __future__ import annotations

import gc
import os
import re
import signal
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import TypeVar

from ..errors import WorkerLost
from ..tuning.kernel import FORK_WORK, POLL_SECONDS
from .budget import Budget

T = TypeVar("T")


def _fork() -> int:
    """Fork, without the warning that Python 3.12 gives beside other threads.

    Its reason is that the child may wait for a lock that one of them held. Ours takes no lock but
    that of ``malloc``, which the C library renews: it calls PARI or PPL, and writes to its own pipe.
    The filter names this module alone, because ``catch_warnings`` would affect the other threads.
    """
    warnings.filterwarnings("ignore", "This process .* is multi-threaded", DeprecationWarning, re.escape(__name__))
    return os.fork()


def apart(call: Callable[[], T], budget: Budget) -> T:
    """Return ``call()``, which must be plain data. Its side effects are lost, and the wait counts as work."""
    budget.tick(FORK_WORK)
    if not hasattr(os, "fork"):
        return call()
    receiver, sender = Pipe(duplex=False)
    child = _fork()
    if not child:
        try:
            gc.disable()  # A finaliser could want another thread's lock.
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
