import os
import random
import signal
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from sage_pilp import TimeLimitExceeded, WorkerLost
from sage_pilp.kernel import lattice
from sage_pilp.kernel.apart import apart
from sage_pilp.kernel.budget import Budget


def test_the_result_comes_from_another_process_on_any_thread():
    with ThreadPoolExecutor(1) as executor:
        assert executor.submit(apart, os.getppid, Budget()).result() == apart(os.getppid, Budget()) == os.getpid()


def test_a_fork_beside_a_thread_does_not_warn():
    with warnings.catch_warnings(record=True) as caught, ThreadPoolExecutor(1) as executor:
        warnings.simplefilter("always")
        assert executor.submit(apart, int, Budget()).result() == 0
    assert not caught


def test_an_error_in_the_child_is_raised():
    with pytest.raises(ZeroDivisionError):
        apart(lambda: 1 // 0, Budget())


def test_a_killed_child_gives_no_answer():
    with pytest.raises(WorkerLost, match="memory"):
        apart(lambda: os.kill(os.getpid(), signal.SIGKILL), Budget())


def test_the_time_limit_leaves_no_child_behind(monkeypatch):
    children, fork = [], os.fork
    monkeypatch.setattr(os, "fork", lambda: children.append(fork()) or children[-1])
    with pytest.raises(TimeLimitExceeded):
        apart(lambda: time.sleep(600), Budget(0.5))
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_a_reduction_is_the_same_in_a_child(monkeypatch):
    rng = random.Random(0)
    vectors = [[rng.getrandbits(200), *(int(i == j) for j in range(5))] for i in range(5)]
    here = lattice.lll(vectors, Budget())
    monkeypatch.setattr(lattice, "LONG_THRESHOLD", 0)
    assert lattice.lll(vectors, Budget()) == here
