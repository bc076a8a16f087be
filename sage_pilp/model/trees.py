"""Walks over the trees of :mod:`.formula`.

None of them recurses, and each visits a shared subtree once. The ``==``, ``hash`` and ``repr`` of a tree
do recurse and do not notice sharing: compare :func:`.stored.table_of` instead.
"""

from __future__ import annotations

import sys
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from threading import Lock
from typing import Any

from .formula import (
    Abs,
    And,
    Ceil,
    Chain,
    Conditional,
    Constant,
    Declared,
    Exists,
    Floor,
    FloorDivision,
    Forall,
    Formula,
    Implies,
    Max,
    Min,
    Not,
    Or,
    Remainder,
    Scaled,
    Sum,
    Term,
    Variable,
)

Node = Term | Formula
FORMULAS = frozenset({Chain, Not, And, Or, Implies, Exists, Forall})

# The field that holds a tuple of subtrees, or else the fields that hold one each.
_LIST_FIELD = {Sum: "terms", Min: "terms", Max: "terms", Chain: "terms", And: "parts", Or: "parts"}
_SINGLE_FIELDS: dict[type, tuple[str, ...]] = {
    **dict.fromkeys((Constant, Variable), ()),
    **dict.fromkeys((Scaled, Floor, Ceil, FloorDivision, Remainder, Abs), ("term",)),
    **dict.fromkeys((Exists, Forall), ("body",)),
    Conditional: ("condition", "then", "otherwise"),
    Not: ("part",),
    Implies: ("premise", "conclusion"),
}


def children(node: Node) -> tuple[Node, ...]:
    """Return the direct subtrees, from left to right."""
    if field := _LIST_FIELD.get(type(node)):
        return tuple(getattr(node, field))
    return tuple([getattr(node, field) for field in _SINGLE_FIELDS[type(node)]])


def with_children(node: Node, subtrees: Sequence[Node]) -> Any:
    """Return a node like this one, with other direct subtrees."""
    field = _LIST_FIELD.get(type(node))
    changes: dict[str, Any] = {field: tuple(subtrees)} if field else dict(zip(_SINGLE_FIELDS[type(node)], subtrees))
    return replace(node, **changes)


def bottom_up(root: Node) -> Iterator[tuple[Node, tuple[Node, ...]]]:
    """Yield each node once, with its children, and after them."""
    seen = {id(root)}
    below = children(root)
    path = [(root, below, iter(below))]
    while path:
        for child in path[-1][2]:
            if id(child) not in seen:
                seen.add(id(child))
                if below := children(child):
                    path.append((child, below, iter(below)))
                    break
                yield child, ()
        else:
            node, below, _ = path.pop()
            yield node, below


def height(root: Node) -> int:
    """Return the number of nodes on a longest path down."""
    heights: dict[int, int] = {}
    for node, below in bottom_up(root):
        heights[id(node)] = 1 + max([heights[id(child)] for child in below], default=0)
    return heights[id(root)]


def free_variables_by_id(root: Node) -> dict[int, frozenset[str]]:
    """Return the free variables of every subtree, under its ``id``."""
    free: dict[int, frozenset[str]] = {}
    for node, below in bottom_up(root):
        if isinstance(node, Variable):
            free[id(node)] = frozenset([node.name])
        elif isinstance(node, (Exists, Forall)):
            free[id(node)] = free[id(node.body)].difference([x.name for x in node.variables])
        elif len(below) == 1:
            free[id(node)] = free[id(below[0])]
        else:
            free[id(node)] = frozenset().union(*[free[id(child)] for child in below])
    return free


def names_in(root: Node) -> list[str]:
    """Return all names, free or bound, each once and in a fixed order."""
    names: list[str] = []
    for node, _ in bottom_up(root):
        if isinstance(node, Variable):
            names.append(node.name)
        elif isinstance(node, (Exists, Forall)):
            names += [x.name for x in node.variables]
    return list(dict.fromkeys(names))


def fresh_name(stem: str, taken: Container[str]) -> str:
    """Return the first of ``stem``, ``stem_1``, ``stem_2``, ... that is not taken."""
    name, k = stem, 0
    while name in taken:
        k += 1
        name = f"{stem}_{k}"
    return name


def renamed(root: Node, new_names: Mapping[str, str]) -> Any:
    """Return the tree with other names for its variables. No two names may get the same new one.

    A one-to-one change of all names, free and bound alike, captures nothing and does not depend on
    the scope, so shared subtrees stay shared. To make it one-to-one, a name that is in the way moves.
    """
    names, wanted = names_in(root), set(new_names.values())
    change, taken = dict(new_names), wanted.union(names)
    for name in names:
        if name not in change:
            change[name] = fresh_name(name, taken) if name in wanted else name
            taken.add(change[name])
    copies: dict[int, Any] = {}
    for node, below in bottom_up(root):
        if isinstance(node, Variable):
            copies[id(node)] = Variable(change[node.name])
        elif isinstance(node, (Exists, Forall)):
            bound = tuple([Declared(change[x.name], x.integer) for x in node.variables])
            copies[id(node)] = type(node)(bound, copies[id(node.body)])
        else:
            copies[id(node)] = with_children(node, [copies[id(child)] for child in below]) if below else node
    return copies[id(root)]


_recursion_lock = Lock()


@contextmanager
def room_to_recurse(frames: int) -> Iterator[None]:
    """Allow so many more nested calls. Between Python functions they take no room on the C stack."""
    with _recursion_lock:
        sys.setrecursionlimit(sys.getrecursionlimit() + frames)
    try:
        yield
    finally:
        with _recursion_lock:
            sys.setrecursionlimit(sys.getrecursionlimit() - frames)
