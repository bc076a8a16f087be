"""Each layer imports only from those below it, and the manual's map shows every folder."""

import ast
from pathlib import Path

import pytest

import sage_pilp

PACKAGE = Path(sage_pilp.__file__).parent
ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["interface", "reading", "showing", "solving", "engines", "search", "model", "kernel", "tuning"]


def imports(folder):
    """Return the absolute names that the modules of a folder import from."""
    names = set()
    for path in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = path.relative_to(PACKAGE.parent).parts[: -node.level] if node.level else ()
                names.update(".".join([*base, *filter(None, [node.module]), alias.name]) for alias in node.names)
    return names


def found(folder, forbidden):
    return [name for name in imports(folder) if name.startswith(tuple(forbidden))]


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_no_import_runs_upwards(layer):
    assert found(layer, [f"sage_pilp.{above}" for above in LAYERS[: LAYERS.index(layer)]]) == []


@pytest.mark.parametrize("layer", LAYERS[LAYERS.index("solving") :])
def test_the_algorithms_see_no_sage_objects(layer):
    assert [name for name in found(layer, ["sage."]) if not name.startswith("sage.libs.pari")] == []


@pytest.mark.parametrize("layer", LAYERS[LAYERS.index("engines") :])
def test_no_answer_depends_on_the_checker(layer):
    assert found(layer, ["sage_pilp.checker"]) == []


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("engines/test_set", ["sage_pilp.engines.partition", "sage_pilp.engines.width"]),
        ("engines/partition", ["sage_pilp.engines.test_set", "sage_pilp.engines.residues"]),
        (".", ["z3", "cvc5", "islpy", "dask", "distributed"]),
    ],
)
def test_engines_that_check_each_other_stay_apart(folder, forbidden):
    assert imports(folder) and found(folder, forbidden) == []


def test_the_map_shows_every_layer_in_order():
    page = (ROOT / "doc" / "development.rst").read_text()
    places = [page.index(f"``{layer}/``") for layer in LAYERS]
    assert places == sorted(places)
