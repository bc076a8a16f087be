"""The arguments of the calls of ``PresburgerSet`` as plain data, and its pieces as polyhedra."""

from __future__ import annotations

from collections.abc import Collection
from types import FrameType
from typing import Any

import ppl
from sage.geometry.polyhedron.base import Polyhedron_base
from sage.rings.integer import Integer

from ..kernel.budget import Budget
from ..kernel.forms import negated
from ..model.constraints import Piece
from ..model.formula import Chain, Declared, DefinedSet, Formula, Variable
from ..model.linear import relation_of
from ..model.problem import Row
from ..model.set_algebra import all_of, membership
from ..model.trees import fresh_name
from ..reading import numbers, options, relations
from ..reading.systems import linear_form, row_of
from ..reading.variables import Variables, named, read_variables
from ..showing.printing import numbered
from .polyhedron import PartiallyOpenPolyhedron, read_polyhedron

_POLYHEDRA = (Polyhedron_base, PartiallyOpenPolyhedron, ppl.C_Polyhedron, ppl.NNC_Polyhedron)


def read_set(names: Any, condition: Any, real: Any, caller: FrameType) -> tuple[Variables, DefinedSet]:
    """Read the arguments of the constructor. Relations are read as for a sentence, and shapes here."""
    items = condition if isinstance(condition, list | tuple) else [condition]
    inherited = {name for item in items if _is_set(item) for name in item.variables()}
    variables = _variables(names, "variables", inherited)
    reals = set(real) if _are_among(real, variables.names) else relations.read_real(real, variables, "variables")
    declared = relations.declared(variables, reals)
    shapes = [_shape(item, declared) for item in items if _is_shape(item)]
    if shapes:
        # The relations keep their places in the list, which messages name.
        condition = ["True" if _is_shape(item) else item for item in items]
    written = relations.read_formula(condition, "condition", variables, "add it to variables", caller, reals)
    return variables, DefinedSet(declared, all_of([*shapes, written]))


def read_point(point: Any, variables: Variables) -> Row:
    """Read a vector, a mapping from the variables, or the value of the only one."""
    names = variables.names
    if hasattr(point, "keys"):
        keys = list(point.keys())
        values = dict(zip(_names(keys, variables, "point"), [point[key] for key in keys]))
        for name in names:
            if name not in values:
                raise ValueError(f"point has no value for {name}; give one for each variable")
        return tuple([numbers.number(values[name], f"point[{name!r}]") for name in names])
    if len(names) == 1:
        try:
            numbers.entries(point, "point", "")
        except TypeError:
            return (numbers.number(point, "point"),)
    return numbers.vector(point, "point", len(names), f"the set has the variables {numbers.quoted(names)}")


def read_names(items: Any, variables: Variables) -> list[str]:
    """Read some of the variables."""
    return _names([items] if isinstance(items, str) else items, variables, "names")


def read_objective(objective: Any, X: DefinedSet, variables: Variables, caller: FrameType) -> tuple[DefinedSet, Row]:
    """Return a set and a linear form on it. An objective with a constant, floors or cases becomes one more variable."""
    term = relations.read_term(objective, "objective", variables, "variables", caller)
    if (form := linear_form((1, term))) is not None and not form.get(None):
        return X, row_of(form, variables.names)[1:]
    value = Declared(fresh_name("objective", variables.names), integer=False)
    graph = all_of([X.condition, Chain((Variable(value.name), term), ("==",))])
    return DefinedSet((*X.variables, value), graph), (*[0] * len(X.variables), 1)


def read_window(window: Any, d: int) -> Row | None:
    """Read the part of the line or the plane to draw."""
    if d not in (1, 2):
        raise ValueError(f"the set has {d} variables, and a plot shows one or two; use project() first")
    if window is None:
        return None
    if d == 2:
        return tuple(options.window(window))
    low, high = numbers.vector(window, "window", 2, "it stands for (xmin, xmax)")
    if low >= high:
        raise ValueError("window has no length; give (xmin, xmax) with the minimum below the maximum")
    return low, high


def as_pair(piece: Piece, X: DefinedSet, budget: Budget) -> tuple[PartiallyOpenPolyhedron, Integer]:
    """Return ``(S, l)``. The points of ``S / Z^l`` are real, so each integer variable gets a copy among the ``l``."""
    integers = [j for j, x in enumerate(X.variables) if x.integer]
    d, constraints = len(piece.integer) + len(integers), list(piece.constraints)
    for copy, j in enumerate(integers, len(piece.integer)):
        form = (0, *[(i == j) - (i == copy) for i in range(d)])
        constraints += [(form, False), (negated(form), False)]
    names = [x.name for x in X.variables]
    names += [fresh_name(name, names) for name in numbered("z", d - len(names))]
    return PartiallyOpenPolyhedron._of(constraints, d, tuple(names), budget), Integer(d - len(X.variables))


def _are_among(items: Any, names: Collection[str]) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, str) and item in names for item in items)


def _variables(items: Any, argument: str, known: Collection[str]) -> Variables:
    """Read variables. Names from a file may be any strings, so those that are ``known`` are taken as they stand."""
    if isinstance(items, list | tuple):
        words = [item for item in items if isinstance(item, str) and item.isidentifier()]
        if _are_among(items, {*known, *words}) and len(set(items)) == len(items):
            return named(tuple(items))
    return read_variables(items, argument)


def _names(items: Any, variables: Variables, argument: str) -> list[str]:
    """Return our names for some variables."""
    known = set(variables.names)
    names = variables.names_of(_variables(items, argument, known))
    for name in names:
        if name not in known:
            raise ValueError(
                f"{argument} holds {name}, which is not a variable of the set; "
                f"choose from {numbers.quoted(variables.names)}"
            )
    return names


def _is_shape(item: Any) -> bool:
    return isinstance(item, _POLYHEDRA) or _is_set(item)


def _is_set(item: Any) -> bool:
    return isinstance(getattr(item, "_set", None), DefinedSet)


def _shape(item: Any, declared: tuple[Declared, ...]) -> Formula:
    """Return that the variables lie in a polyhedron, by position, or in a set, by name."""
    names = [x.name for x in declared]
    if isinstance(item, _POLYHEDRA):
        Q = read_polyhedron(item, "condition", len(names), f"there are {len(names)} variables")
        kinds = ("==", Q._eqns), (">=", Q._ieqs), (">", Q._strict_ieqs)
        return all_of([relation_of(row, sign, names) for sign, rows in kinds for row in rows])
    for name in sorted(set(item.variables()).difference(names)):
        raise ValueError(f"condition holds a set with the variable {name}, which is not declared; add it to variables")
    return membership(item._set, declared)
