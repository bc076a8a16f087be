"""Each layer imports only from those below it."""

import ast
from pathlib import Path

import pytest

import sage_pilp

PACKAGE = Path(sage_pilp.__file__).parent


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


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("kernel", ["sage_pilp.engines", "sage_pilp.interface", "sage_pilp.checker", "sage.rings", "sage.matrix"]),
        ("engines", ["sage_pilp.interface", "sage_pilp.checker", "sage."]),
        ("engines/test_set", ["sage_pilp.engines.partition", "sage_pilp.engines.width"]),
        ("engines/partition", ["sage_pilp.engines.test_set", "sage_pilp.engines.residues"]),
        (".", ["z3", "cvc5", "islpy", "dask", "distributed"]),
    ],
)
def test_layers(folder, forbidden):
    found = imports(folder)
    assert found and [name for name in found if name.startswith(tuple(forbidden))] == []
