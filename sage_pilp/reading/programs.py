"""What a ``MixedIntegerLinearProgram`` knows of its variables, and its constraints do not say.

A linear function holds only the numbers of its columns, and not its program. So two programs both have
an ``x_0``, and a constraint shows nothing of the bounds that its variables were made with.
"""

from __future__ import annotations

import gc
from collections.abc import Iterable, Sequence
from fractions import Fraction
from types import FrameType
from typing import Any

from sage.numerical.linear_functions import LinearConstraint
from sage.numerical.mip import MIPVariable, MixedIntegerLinearProgram

from ..model.formula import Chain, Constant, Formula, Variable
from ..model.problem import Number
from . import numbers
from .caller import warn
from .systems import conjuncts, links
from .variables import Variables, column_of

# From here on a float no longer holds every integer.
LEAST_ROUNDED = 2**53


def coefficient(k: Any, place: str) -> Number:
    """Read a number that has been through a solver, which may keep floats."""
    exact = type(k) is int or (hasattr(k, "parent") and k.parent().is_exact())
    if not exact and abs(k) >= LEAST_ROUNDED:
        raise ValueError(f"{place} has the coefficient {k}, which the solver has rounded; use solver='PPL'")
    return numbers.number(k, f"in {place} a coefficient (exact with solver='PPL')")


def bounds(program: Any, columns: dict[int, str]) -> list[Chain]:
    """Return the bounds that some variables have in their program."""
    found = []
    for column, name in columns.items():
        for bound, sign in zip(program.get_backend().col_bounds(column), (">=", "<=")):
            if bound is not None:
                found.append(Chain((Variable(name), Constant(coefficient(bound, f"the bound of {name}"))), (sign,)))
    return found


def program_of(variables: Variables, items: Sequence[Any], nearby: Sequence[Any], caller: FrameType | None) -> Any:
    """Return the one program of some variables and relations, or ``None`` if it is gone. Refuse several.

    A variable by itself is the very object that its family holds, so its family can be looked for: among
    the values ``nearby`` in the caller's code, and failing that among all objects. A sum is a new object,
    and then only the caller's code can show that another program had a hand in it.
    """
    sides = [side for item in items if isinstance(item, LinearConstraint) for side in item]
    wanted = {id(x) for x in (*variables.objects, *items, *sides) if column_of(x) is not None}
    programs = {id(item): item for item in items if isinstance(item, MixedIntegerLinearProgram)}
    named = [value for value in nearby if isinstance(value, MIPVariable)]

    def look_in(families: Iterable[Any]) -> None:
        for family in families:
            if mine := wanted.intersection(map(id, family.values())):
                programs[id(family.mip())] = family.mip()
                wanted.difference_update(mine)

    look_in([*variables.families, *named])
    if wanted:
        look_in([x for x in gc.get_objects() if type(x) is MIPVariable])
    if len(programs) > 1:
        raise ValueError(
            "the variables come from several linear programs, which number theirs alike; make them all in one"
        )
    program = next(iter(programs.values()), None)
    if program is not None and any(family.mip() is not program for family in named):
        warn(
            "the call names variables of two linear programs, and one would pass for the other; make them all in one",
            caller,
        )
    return program


def warn_of_unused_bounds(program: Any, variables: Variables, said: Formula, caller: FrameType | None) -> None:
    """Warn of a bound, such as ``nonnegative=True``, that no relation in that one variable implies."""
    # The greatest known lower bound on ``x`` has the key ``(x, 1)``, and that on ``-x`` has ``(x, -1)``.
    stated: dict[tuple[str, int], Any] = {}
    for part in conjuncts(said):
        for form, sign in (links(part) if isinstance(part, Chain) else None) or ():
            terms = [(name, k) for name, k in form.items() if name is not None and k]
            if len(terms) == 1:
                ((name, k),) = terms
                for way in (1, -1) if sign == "==" else (1 if k > 0 else -1,):
                    least = Fraction(-way * form.get(None, 0), k)
                    stated[name, way] = max(least, stated.get((name, way), least))
    for bound in bounds(program, variables.columns):
        variable, value = bound.terms
        assert isinstance(variable, Variable) and isinstance(value, Constant)
        way = 1 if bound.signs == (">=",) else -1
        if (variable.name, way) not in stated or stated[variable.name, way] < way * value.value:
            warn(
                f"the linear program has the bound {variable.name} {bound.signs[0]} {value.value}, which is not used; "
                "add it to the relations, or pass the program itself to use its constraints and bounds",
                caller,
            )
            return


def warn_of_other_types(program: Any, variables: Variables, real: Iterable[str], caller: FrameType | None) -> None:
    """Warn if a program that tells integers from reals does so otherwise than the call."""
    backend, reals = program.get_backend(), set(real)
    continuous = {name: backend.is_variable_continuous(column) for column, name in variables.columns.items()}
    differing = [name for name, is_real in continuous.items() if is_real != (name in reals)]
    if differing and not all(continuous.values()):
        there, here = ("real", "an integer") if continuous[differing[0]] else ("an integer", "real")
        warn(f"{differing[0]} is {there} in the linear program, but {here} here; name the real ones in real", caller)
