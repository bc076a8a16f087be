"""Ask barvinok, which runs in another Python: islpy-barvinok and islpy are both imported as ``islpy``."""

import json
import os
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

from .timing import MISSING, Run

# The environment variable that names a Python with islpy-barvinok.
PYTHON = "BARVINOK_PYTHON"
WORKER = Path(__file__).with_name("barvinok_worker.py")


def ask(question, text, limit):
    """Return the run of ``"count"`` or ``"width"`` on a set in isl's notation."""
    python = os.environ.get(PYTHON)
    if not (python and shutil.which(python)):
        return MISSING
    with subprocess.Popen([python, WORKER, question], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        # The limit starts after the imports.
        if not process.stdout.readline():
            raise SystemExit(f"{python} could not load barvinok; install islpy-barvinok there, or unset {PYTHON}")
        try:
            reply, _ = process.communicate(text.encode(), limit)
        except subprocess.TimeoutExpired:
            process.kill()
            return Run(failure=f"> {limit}")
    if process.returncode < 0:
        return Run(failure="crashed")
    if process.returncode:
        raise SystemExit(f"barvinok refused {text}")
    seconds, constant = json.loads(reply)
    return Run(seconds, Fraction(constant.strip("{ }")))
