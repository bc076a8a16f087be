"""Searches on executors."""

import multiprocessing
import os
import re
import subprocess
import sys
import textwrap
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pytest
from oracles import frobenius

from sage_pilp import TimeLimitExceeded, WorkerLost, covering_radius, examples, frobenius_number
from sage_pilp.solving import parallel

ROOT = Path(__file__).resolve().parents[2]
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
            frobenius_number(
                ENDLESS[:9], "test_set", executor=executor, time_limit=3 if stop is TimeLimitExceeded else None
            )
        assert executor.futures and all(future.done() or future.running() for future in executor.futures)


def run_cold(code, folder):
    """Run code as at a prompt. A script's own imports would start Sage in every spawned worker."""
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    result = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True, timeout=300
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def recipe(word):
    blocks = re.findall(r"code-block:: python\n\n((?:    .*\n|\n)+)", (ROOT / "doc" / "usage.rst").read_text())
    (block,) = [block for block in blocks if word in block]
    return textwrap.dedent(block)


def test_the_recipe_for_processes_works_cold(tmp_path):
    spawn = "import multiprocessing\nmultiprocessing.set_start_method('spawn')\n"
    assert run_cold(spawn + recipe("ProcessPoolExecutor"), tmp_path) == ["[1, 3/2, 2]"]


def test_the_recipe_for_dask_works_cold(tmp_path):
    pytest.importorskip("distributed")
    # The search is made to go to the workers at once, in many tasks, and is then proved.
    more = f"""
    from sage_pilp.solving import parallel
    parallel.LOCAL_WORK, parallel.TASK_WORK = 1, 3000
    proved = examples.coins({COINS}, {F + 1}).decide("test_set", certificate=True, executor=client.get_executor())
    print(proved[1].verify(), any("explore" in str(event) for event in cluster.scheduler.transition_log))
    """
    code = recipe("LocalCluster") + textwrap.indent(textwrap.dedent(more), 8 * " ")
    assert run_cold(code, tmp_path) == ["[1, 3/2, 2]", "3/5", "True True"]
