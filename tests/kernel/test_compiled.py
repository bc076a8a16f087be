"""A binary that is missing or out of date is never used."""

import os
import shutil
import subprocess
import sys

import pytest

from sage_pilp.kernel import compiled

PROGRAM = """
import sage_pilp, sys
print(sage_pilp.frobenius_number([6, 9, 20]), "sage_pilp.kernel._lp" in sys.modules)
"""


@pytest.mark.parametrize(("switch", "warnings"), [("1", 1), ("0", 0)])
def test_after_a_change_to_a_header_the_references_answer(tmp_path, switch, warnings):
    shutil.copytree(compiled.PACKAGE, tmp_path / "sage_pilp")
    with open(tmp_path / "sage_pilp" / "kernel" / "gmp_library.h", "a") as header:
        header.write("\n")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path), compiled.SWITCH: switch}
    run = subprocess.run([sys.executable, "-c", PROGRAM], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.stdout == "43 False\n" and run.stderr.count("runs in plain Python") == warnings


def test_a_digest_covers_every_header_that_is_included(tmp_path, monkeypatch):
    files = {
        "_a.pyx": "from ._b cimport f\ninclude 'c.pxi'\n",
        "_a.pxd": "",
        "_b.pxd": 'cdef extern from "d.h":\n    pass\n',
        "c.pxi": "",
        "d.h": '#include "e.h"\n',
        "e.h": "",
        "unused.h": "",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(compiled, "_headers", lambda: [tmp_path / name for name in files if name != "_a.pyx"])
    for name, text in files.items():
        before = compiled.digest(tmp_path / "_a.pyx")
        (tmp_path / name).write_text(text + "\n")
        assert (compiled.digest(tmp_path / "_a.pyx") == before) == (name == "unused.h")
