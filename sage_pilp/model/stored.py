"""Trees as flat tables of plain data, for pickles, equality and hashing.

A table has one row for each distinct subtree, children first and the root last. A row is
``(tag, data, children)``: the kind of node, its fields that are no subtrees, and the numbers of its
children's rows. Equal trees have equal tables, however they share their subtrees.

Tables are a stored format: see ``doc/stability.rst`` before you change one.
"""

from __future__ import annotations

from typing import Any

from . import formula
from .formula import Declared, DefinedSet, FormulaSentence
from .trees import Node, bottom_up

Table = tuple[tuple[str, tuple[Any, ...], tuple[int, ...]], ...]
StoredVariables = tuple[tuple[str, int], ...]

_KINDS: dict[str, Any] = {
    "constant": formula.Constant,
    "variable": formula.Variable,
    "sum": formula.Sum,
    "scaled": formula.Scaled,
    "floor": formula.Floor,
    "ceil": formula.Ceil,
    "floor division": formula.FloorDivision,
    "remainder": formula.Remainder,
    "abs": formula.Abs,
    "min": formula.Min,
    "max": formula.Max,
    "conditional": formula.Conditional,
    "chain": formula.Chain,
    "not": formula.Not,
    "and": formula.And,
    "or": formula.Or,
    "implies": formula.Implies,
    "exists": formula.Exists,
    "forall": formula.Forall,
}
_TAGS = {kind: tag for tag, kind in _KINDS.items()}


def table_of(root: Node) -> Table:
    """Return the table of a term or a formula."""
    rows: dict[Any, int] = {}
    numbers: dict[int, int] = {}
    for node, below in bottom_up(root):
        row = _TAGS[type(node)], _data(node), tuple([numbers[id(child)] for child in below])
        numbers[id(node)] = rows.setdefault(row, len(rows))
    return tuple(rows)


def tree_of(table: Table) -> Any:
    """Return the term or formula of a table. Equal subtrees are shared."""
    nodes: list[Node] = []
    for tag, data, numbers in table:
        nodes.append(_node(_KINDS[tag], data, tuple([nodes[k] for k in numbers])))
    return nodes[-1]


def variables_state(variables: tuple[Declared, ...]) -> StoredVariables:
    """Return each name with 1 for an integer or 0 for a real."""
    return tuple([(x.name, int(x.integer)) for x in variables])


def variables_from(state: StoredVariables) -> tuple[Declared, ...]:
    """Undo :func:`variables_state`."""
    return tuple([Declared(name, bool(integer)) for name, integer in state])


def set_state(X: DefinedSet) -> tuple[StoredVariables, Table]:
    """Return a set as plain data."""
    return variables_state(X.variables), table_of(X.condition)


def set_from(variables: StoredVariables, condition: Table) -> DefinedSet:
    """Undo :func:`set_state`."""
    return DefinedSet(variables_from(variables), tree_of(condition))


def sentence_state(S: FormulaSentence) -> tuple[StoredVariables, StoredVariables, Table, Table]:
    """Return a sentence as plain data."""
    return variables_state(S.parameters), variables_state(S.unknowns), table_of(S.given), table_of(S.body)


def sentence_from(parameters: StoredVariables, unknowns: StoredVariables, given: Table, body: Table) -> FormulaSentence:
    """Undo :func:`sentence_state`."""
    return FormulaSentence(variables_from(parameters), variables_from(unknowns), tree_of(given), tree_of(body))


def _data(node: Node) -> tuple[Any, ...]:
    match node:
        case formula.Variable():
            return (node.name,)
        case formula.Constant():
            return (node.value,)
        case formula.Scaled():
            return (node.factor,)
        case formula.Chain():
            return node.signs
        case formula.FloorDivision() | formula.Remainder():
            return (node.divisor,)
        case formula.Exists() | formula.Forall():
            return variables_state(node.variables)
    return ()


def _node(kind: Any, data: tuple[Any, ...], below: tuple[Any, ...]) -> Any:
    if kind is formula.Chain:
        return kind(below, data)
    if kind in (formula.Sum, formula.Min, formula.Max, formula.And, formula.Or):
        return kind(below)
    if kind in (formula.Exists, formula.Forall):
        return kind(variables_from(data), *below)
    return kind(*data, *below) if kind is formula.Scaled else kind(*below, *data)
