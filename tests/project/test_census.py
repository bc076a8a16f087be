"""The worked census, run as a user runs it."""

import json
import lzma
import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
import textwrap
from fractions import Fraction
from itertools import combinations, permutations
from math import gcd
from pathlib import Path

import pytest

from sage_pilp import checker, covering_radius, examples

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = ROOT / "doc" / "census.py"
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
TIGHT = [(1, 2, 3, 4), (1, 3, 4, 6), (1, 3, 4, 7)]
PATIENCE = 300

# The census is killed while its third file is half written.
KILLED_IN_MID_WRITE = """
import glob, os, runpy, signal, sys
def fsync(descriptor):
    if len(glob.glob("*.xz", root_dir=sys.argv[2])) == 2:
        os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
        os.kill(os.getpid(), signal.SIGKILL)
os.fsync = fsync
del sys.argv[0]
runpy.run_path(sys.argv[0], run_name="__main__")
"""

ON_A_LOCAL_CLUSTER = """
import subprocess, sys
import sage_pilp  # the scheduler runs in this process
from distributed import LocalCluster
with LocalCluster(n_workers=1, host="127.0.0.1", preload=["sage_pilp"], dashboard_address=None) as cluster:
    subprocess.run([sys.executable, *sys.argv[1:], "--dask", cluster.scheduler_address], check=True)
    assert any("prove" in str(event) for event in cluster.scheduler.transition_log)
"""


def command(largest_sum, folder, *options, under=None):
    return [sys.executable, *(["-c", under] if under else []), SCRIPT, str(largest_sum), folder, *options]


def census(*arguments, **keywords):
    # The pipes close only when every worker has ended too.
    return subprocess.run(
        command(*arguments, **keywords), env=ENVIRONMENT, capture_output=True, text=True, timeout=PATIENCE
    )


def all_speeds(largest_sum):
    return [v for v in combinations(range(1, largest_sum), 4) if sum(v) <= largest_sum and gcd(*v) == 1]


def expected_report(largest_sum):
    count = len(all_speeds(largest_sum))
    tight = [f"{v} has the covering radius 3/5" for v in TIGHT]
    return [*tight, f"{count - 3} of {count} cases are strictly below 3/5"]


def files(folder):
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("*.xz")}


def check_record(record):
    """Check the proof, and that its sentence is the one of these speeds."""
    v, certificate = record["speeds"], record["certificate"]
    pairs = list(permutations(range(4), 2))
    A = [[v[j] * (k == i) - v[i] * (k == j) for k in range(4)] for i, j in pairs]
    if "radius" in record:
        assert checker.verify(certificate) == Fraction(3, 5) and certificate["question"]["objective"][-1] == 1
        sentence, B, mu = certificate["question"]["sentence"], [[*a, v[j]] for a, (_, j) in zip(A, pairs)], 0
    else:
        sentence, B, mu = certificate["sentence"], A, Fraction(record["at most"])
        assert checker.verify(certificate) is True and mu < Fraction(3, 5)
    assert (sentence["A"], sentence["B"], sentence["integer"]) == (A, B, []) and not any(sentence["domain"].values())
    assert list(map(Fraction, sentence["b0"])) == [v[j] * mu for _, j in pairs]


def test_a_restart_loses_nothing(tmp_path):
    assert census(22, tmp_path, "--processes", "1", under=KILLED_IN_MID_WRITE).returncode == -signal.SIGKILL
    after_kill = files(tmp_path)
    assert len(after_kill) == 2 and len(list(tmp_path.glob("*.part"))) == 1

    # Ctrl-C reaches the whole group of processes, here as soon as the bar has moved.
    long_run = command(60, tmp_path, "--processes", "1")
    with subprocess.Popen(long_run, env=ENVIRONMENT, stderr=subprocess.PIPE, start_new_session=True) as process:
        shown = b""
        while b"left" not in shown and process.poll() is None:
            shown += process.stderr.read1()
        os.killpg(process.pid, signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=PATIENCE)[1]
    assert process.returncode == -signal.SIGINT
    after_interrupt = files(tmp_path)
    assert after_kill.items() < after_interrupt.items()

    result = census(22, tmp_path, "--processes", "2")
    assert result.stdout.splitlines() == expected_report(22), result.stderr
    assert "[" + 30 * "#" + "]" in result.stderr and after_interrupt.items() <= files(tmp_path).items()
    records = [json.loads(line) for path in files(tmp_path) for line in lzma.decompress(path.read_bytes()).splitlines()]
    records = [record for record in records if sum(record["speeds"]) <= 22]
    assert sorted(tuple(record["speeds"]) for record in records) == all_speeds(22)
    for record in records:
        check_record(record)

    damaged = min(files(tmp_path))
    damaged.write_bytes(damaged.read_bytes()[:-20])
    result = census(22, tmp_path)
    assert result.returncode == 1 and f"{damaged} is damaged" in result.stderr and "below" not in result.stdout


def test_on_dask_and_for_a_referee(tmp_path):
    pytest.importorskip("distributed")
    result = census(16, tmp_path / "runners", under=ON_A_LOCAL_CLUSTER)
    assert result.returncode == 0 and result.stdout.splitlines() == expected_report(16), result.stderr

    # The manual's recipe for a referee, in a Python that sees no installed package.
    (recipe,) = re.findall(r"code-block:: python\n\n((?:    .*\n|\n)+)", SCRIPT.with_suffix(".rst").read_text())
    shutil.copy(checker.__file__, tmp_path)
    printed = subprocess.check_output([sys.executable, "-ES", "-c", textwrap.dedent(recipe)], cwd=tmp_path, text=True)
    assert set(printed.splitlines()) == {f"{list(v)} {'3/5' if v in TIGHT else True}" for v in all_speeds(16)}


def test_the_published_number_of_cases():
    assert sum(runpy.run_path(SCRIPT)["batch_sizes"](195).values()) == 2_133_561


@pytest.mark.parametrize("speeds", [(1, 2, 3, 5), (3, 7, 11, 20), (7, 20, 61, 88)])
def test_the_sentence_is_about_the_zonotope(speeds):
    sentence = runpy.run_path(SCRIPT)["covering"](speeds)
    assert sentence.supremum("mu") == covering_radius(examples.lonely_runner_zonotope(speeds))
