"""Searches on executors."""

import multiprocessing
import os
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from oracles import frobenius

from sage_pilp import TimeLimitExceeded, WorkerLost, covering_radius, examples, frobenius_number
from sage_pilp.solving import parallel

COINS = [1009, 1373, 2011, 2741, 3301, 4099]
F = frobenius(COINS)
ENDLESS = [10**20 + 7**k * k for k in range(12, 23)]


@pytest.fixture(autouse=True)
def small_tasks(monkeypatch):
    monkeypatch.setattr(parallel, "LOCAL_WORK", 1)
    monkeypatch.setattr(parallel, "TASK_WORK", 3000)


class Watched(ThreadPoolExecutor):
    """Keeps its futures, and lets ``meddle`` replace one."""

    def __init__(self, meddle=lambda count: None):
        super().__init__(1)
        self.futures, self.meddle = [], meddle

    def submit(self, *arguments):
        self.futures.append(self.meddle(len(self.futures)) or super().submit(*arguments))
        return self.futures[-1]


def check_answers(executor):
    holds, certificate = examples.coins(COINS, F + 1).decide("test_set", certificate=True, executor=executor)
    assert holds and certificate.verify()
    assert examples.coins(COINS, F - 0.5).counterexample("test_set", executor=executor)["t"] == F
    assert frobenius_number(COINS, "test_set", executor=executor) == F
    holds, certificate = examples.coins([6, 9, 20], 44).decide("partition", certificate=True, executor=executor)
    assert holds and certificate.verify()
    assert covering_radius(examples.terminal_simplex(4), executor=executor) == 2


def test_threads():
    with Watched() as executor:
        check_answers(executor)
    assert len(executor.futures) > 20


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_processes(method):
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as executor:
        check_answers(executor)


@pytest.mark.parametrize("how", ["fails", "cancelled"])
def test_a_lost_subtree_is_an_error(how):
    def meddle(count):
        if count == 3:
            lost = Future()
            lost.cancel() if how == "cancelled" else lost.set_exception(OSError("gone"))
            return lost

    with Watched(meddle) as executor, pytest.raises(WorkerLost, match="did not return a subtree"):
        examples.coins(COINS, F + 1).decide("test_set", executor=executor)


def test_a_dead_process_is_an_error():
    with ProcessPoolExecutor(2, initializer=os._exit, initargs=(1,)) as executor, pytest.raises(WorkerLost):
        frobenius_number(COINS, "test_set", executor=executor)


@pytest.mark.parametrize("stop", [TimeLimitExceeded, KeyboardInterrupt])
def test_stopping_leaves_no_work_behind(stop):
    def meddle(count):
        if count == 5 and stop is KeyboardInterrupt:
            raise KeyboardInterrupt

    with Watched(meddle) as executor:
        with pytest.raises(stop):
            frobenius_number(ENDLESS, executor=executor, time_limit=1 if stop is TimeLimitExceeded else None)
        assert executor.futures and all(future.done() or future.running() for future in executor.futures)


def test_dask():
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 2, "threads_per_worker": 2}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        check_answers(client.get_executor())
        polytopes = [k * examples.terminal_simplex(n) for n in (2, 3, 4) for k in (1, 10**30)]
        radii = client.gather(client.map(covering_radius, polytopes))
        assert [2 * k * radius for k, radius in zip([1, 10**30] * 3, radii)] == [2, 2, 3, 3, 4, 4]
