"""What a release made public stays: its names, the order of their arguments, and the defaults."""

import ast
import inspect
from pathlib import Path

import pytest

import sage_pilp
from sage_pilp import examples
from sage_pilp.interface.value import Value

DATA = Path(__file__).parents[1] / "data"
RELEASED = [line for path in sorted(DATA.glob("public-*.txt")) for line in path.read_text().splitlines()]


def today(name):
    owner, _, attribute = name.rpartition(".")
    if owner in Value._kinds:
        return getattr(Value._kinds[owner], attribute)
    module = examples if owner else sage_pilp
    assert attribute in module.__all__
    return getattr(module, attribute)


@pytest.mark.parametrize("line", RELEASED, ids=lambda line: line.partition("(")[0])
def test_a_released_call_still_binds(line):
    name, bracket, arguments = line.partition("(")
    item = today(name)
    if not bracket:
        assert isinstance(item, property) or issubclass(item, sage_pilp.PILPError)
        return
    old, now = ast.parse(f"def f({arguments}: pass").body[0].args, inspect.signature(item).parameters
    positional = [p.name for p in now.values() if p.kind is p.POSITIONAL_OR_KEYWORD]
    assert positional[: len(old.args)] == [a.arg for a in old.args]
    defaults = [*zip(old.args[::-1], old.defaults[::-1]), *zip(old.kwonlyargs, old.kw_defaults)]
    assert {a.arg: now[a.arg].default for a, _ in defaults} == {a.arg: ast.literal_eval(v) for a, v in defaults}
    gathering = {p.kind: p.name for p in now.values() if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    required = {p.name for p in now.values() if p.default is p.empty}
    assert required <= {a.arg for a in [*old.posonlyargs, *old.args]} | set(gathering.values())
    assert bool(old.vararg) <= (inspect.Parameter.VAR_POSITIONAL in gathering)
    assert bool(old.kwarg) <= (inspect.Parameter.VAR_KEYWORD in gathering)


def test_the_errors_keep_their_bases_and_bounds():
    assert issubclass(sage_pilp.InvalidCertificate, ValueError)
    error = sage_pilp.TimeLimitExceeded("late", 1, 2)
    assert (error.lower, error.upper) == (1, 2)


def test_the_checker_keeps_its_path():
    assert (Path(sage_pilp.__file__).parent / "checker.py").is_file()
