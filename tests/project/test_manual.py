"""The manual builds, its notebook runs, and every public name has examples."""

import importlib.util
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest

import sage_pilp
from sage_pilp import examples
from sage_pilp.interface.value import Value

ROOT = Path(__file__).resolve().parents[2]


def test_every_public_name_has_examples():
    items = [getattr(module, name) for module in (sage_pilp, examples) for name in module.__all__]
    for kind in Value._kinds.values():
        items += [kind, *(getattr(kind, name) for name in vars(kind) if not name.startswith("_"))]
    assert len(items) > 60 and [item for item in items if "EXAMPLES" not in inspect.getdoc(item)] == []


def test_sphinx_builds_without_a_warning(tmp_path):
    pytest.importorskip("sphinx")
    command = [sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "doc", tmp_path]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert "width_directions" in (tmp_path / "reference.html").read_text()


def test_the_notebook_runs(tmp_path, monkeypatch):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    folder = tmp_path / "kernels" / "tested-sage"
    folder.mkdir(parents=True)
    # Sage's own kernel needs the whole of Sage.
    kernel = "sage.repl.ipython_kernel" if importlib.util.find_spec("sage.all_cmdline") else "ipykernel_launcher"
    command = [sys.executable, "-m", kernel, "-f", "{connection_file}"]
    (folder / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Sage", "language": "sage"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = nbformat.read(ROOT / "doc" / "tour.ipynb", as_version=4)
    long_call = (
        "from sage_pilp import TimeLimitExceeded\n"
        "from sage_pilp.showing import progress\nprogress.QUIET_SECONDS = 0\n"
        "try:\n    frobenius_number([10**20 + 7**k * k for k in range(12, 23)], time_limit=3)\n"
        "except TimeLimitExceeded:\n    pass"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(long_call))
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="tested-sage")
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in data for data in outputs) == 4
    assert {"43", "76/15", "3/5"} <= {data.get("text/plain") for data in outputs}
    assert " test vectors" in "".join(output.text for output in notebook.cells[-1].outputs)
