"""The manual builds, its notebook runs, and every public call explains itself."""

import importlib.util
import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import sage_pilp
from sage_pilp import examples
from sage_pilp.interface.value import Value

ROOT = Path(__file__).resolve().parents[2]


def public_calls():
    """Return what a user can call, by name: functions, constructors, methods and properties."""
    calls = {name: getattr(module, name) for module in (sage_pilp, examples) for name in module.__all__}
    for kind in Value._kinds.values():
        members = {name: getattr(kind, name) for name in vars(kind) if not name.startswith("_")}
        # A counterexample switches off what it inherits from a list.
        calls |= {
            f"{kind.__name__}.{name}": x
            for name, x in members.items()
            if not (issubclass(kind, list) and hasattr(list, name))
        }
    return {name: x.fget if isinstance(x, property) else x for name, x in calls.items()}


CALLS = public_calls()


def test_every_public_name_has_examples():
    items = [*CALLS.values(), *Value._kinds.values()]
    assert len(items) > 100 and [item for item in items if "EXAMPLES" not in inspect.getdoc(item)] == []


@pytest.mark.parametrize(
    "name", [name for name, x in CALLS.items() if not (inspect.isclass(x) and issubclass(x, Exception))]
)
def test_the_help_of_a_call_is_enough_to_use_it(name):
    call = CALLS[name]
    signature = inspect.signature(call.__init__ if inspect.isclass(call) else call)
    before, found, _ = inspect.getdoc(call).partition("OUTPUT:")
    block = before.partition("INPUT:")[2]
    described = {word for head in re.findall(r"^- (.*?) --", block, re.M | re.S) for word in re.findall(r"\w+", head)}
    assert found and signature.parameters.keys() - {"self"} <= described
    # Only JSON data has no better type.
    assert "Any" not in signature.return_annotation.replace("dict[str, Any]", "")


def test_the_readme_lists_every_page():
    linked = set(re.findall(r"\]\(doc/([\w.]+)\)", (ROOT / "README.md").read_text()))
    assert linked == {path.name for kind in ("*.rst", "*.ipynb") for path in (ROOT / "doc").glob(kind)}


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
        "try:\n    frobenius_number([10**20 + 7**k * k for k in range(12, 23)], 'test_set', time_limit=3)\n"
        "except TimeLimitExceeded:\n    pass"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(long_call))
    nbclient.execute(notebook, cwd=tmp_path, kernel_name="tested-sage")
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in data for data in outputs) == 5
    answers = {"The Frobenius number of (6, 9, 20) is 43.", "43", "{5, 25}", "[True, False]", "(3, 1)", "76/15", "3/5"}
    assert answers <= {data.get("text/plain") for data in outputs}
    assert " test vectors" in "".join(output.text for output in notebook.cells[-1].outputs)
