"""The one system that makes a block's body true at a solution, and its projection to the block's free symbols."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...kernel.budget import Budget
from ...kernel.forms import negated
from ...model.affine import ONE, Affine, Quantity, Rounded, Symbol, alone, combined
from ...model.clauses import Atom, Block, Clause, Junction
from ...model.constraints import Constraint, Quotient
from ...model.problem import Number
from .floors import composed
from .projection import Inequality, Projection, Solution, System, project
from .sample import Sample
from .scope import Scope


class Implicant(NamedTuple):
    """Atoms without choices that imply a formula, for any ``unknowns`` that satisfy them.

    ``unknowns`` holds their values at the solution, if one was given.
    """

    atoms: list[Atom]
    unknowns: dict[Quantity, Number]


class Shadow(NamedTuple):
    """The projection of an implicant, with the quantities that its parameters and its first unknowns stand for."""

    parameters: list[Quantity]
    unknowns: list[Quantity]
    projection: Projection

    def placed(self, scope: Scope) -> tuple[list[Quotient], list[Constraint], list[System]]:
        """Give its floors places in a scope. Return there the images of its variables, its conditions and systems."""
        images = [scope.image(v) for v in self.parameters]
        for quotient in self.projection.floors:
            images.append((1, scope.floor(composed(quotient, images))))
        conditions = [(composed((1, form), images)[1], strict) for form, strict in self.projection.conditions]
        return (
            images,
            conditions,
            [s._replace(rhs=[composed(b, images) for b in s.rhs]) for s in self.projection.systems],
        )


def sole_implicant(block: Block) -> Implicant | None:
    """If the body is a conjunction of atoms without choices, return it."""
    parts = block.body.parts if isinstance(block.body, Junction) and block.body.conjunctive else (block.body,)
    atoms = [part for part in parts if isinstance(part, Atom) and part.choice is None]
    return Implicant(atoms, dict.fromkeys(block.variables, 0)) if len(atoms) == len(parts) else None


def implicant(block: Block, solution: Sample, cell: Callable[[Block, Sample], Implicant]) -> Implicant:
    """Return atoms that are true at a solution of a block's body, and imply it.

    ``cell`` does the same for a negative block inside it.
    """
    found = Implicant([], {v: solution.value(v) for v in block.variables})
    pending: list[tuple[Clause, Sample]] = [(block.body, solution)]
    seen: set[Clause] = set()
    for clause, sample in pending:
        if clause in seen:
            continue
        seen.add(clause)
        if isinstance(clause, Atom):
            if clause.choice is None:
                found.atoms.append(clause)
            else:
                pending.append((clause.cases(), sample))
        elif isinstance(clause, Junction):
            pending += [(part, sample) for part in (clause.parts if clause.conjunctive else [_best(clause, sample)])]
        elif clause.positive:
            known = all([v in sample.values for v in clause.variables]) and sample.holds(clause.body)
            inner = sample if known else sample.solve(clause, sample)
            assert inner is not None
            found.unknowns.update({v: inner.value(v) for v in clause.variables})
            pending.append((clause.body, inner))
        else:
            atoms, unknowns = cell(clause, sample)
            found.atoms.extend(atoms)
            found.unknowns.update(unknowns)
    return found


def _best(disjunction: Junction, sample: Sample) -> Clause:
    """Return a true part: the plain atom with most room, since it stays true longest, or else the first."""
    atoms = [p for p in disjunction.parts if isinstance(p, Atom) and p.choice is None and sample.holds(p)]
    part = max(atoms, key=lambda atom: sample.of(atom.term)) if atoms else sample.first(disjunction, True)
    assert part is not None
    return part


def shadow(found: Implicant, solution: Sample | None, budget: Budget, centred: bool = True) -> Shadow | None:
    """Project an implicant. Without a solution, return ``None`` unless that can be done exactly.

    A floor that depends on an unknown is one more unknown, with two rows. Any other is a parameter.
    For ``centred``, see :func:`.project`.
    """
    unknowns: dict[Quantity, int] = {}
    parameters: dict[Quantity, int] = {}
    rows: list[tuple[Affine, bool]] = [(atom.term, atom.strict) for atom in found.atoms]
    inner: dict[Quantity, bool] = dict.fromkeys(found.unknowns, True)

    def is_inner(v: Quantity) -> bool:
        if v not in inner:
            inner[v] = isinstance(v, Rounded) and any([is_inner(w) for w in v.term.terms])
        return inner[v]

    for v in found.unknowns:
        unknowns[v] = len(unknowns)
    for term, _ in rows:
        for v in term.terms:
            if not is_inner(v):
                parameters.setdefault(v, len(parameters))
            elif v not in unknowns:
                assert isinstance(v, Rounded)
                unknowns[v] = len(unknowns)
                rest = combined([(1, v.term), (-1, alone(v))])
                rows += [(rest, False), (combined([(1, ONE), (-1, rest)]), True)]
    inequalities = []
    for term, strict in rows:
        budget.tick(2 + len(unknowns) // 8)
        a, form = [0] * len(unknowns), [term.constant] + [0] * len(parameters)
        for v, k in term.terms.items():
            if v in unknowns:
                a[unknowns[v]] = k
            else:
                form[1 + parameters[v]] = k
        inequalities.append(Inequality(negated(a), 1, tuple(form), strict))
    at = None
    if solution is not None and not all([v.integer for v in unknowns]):
        free: dict[Quantity, Number] = {v: x for v, x in solution.values.items() if isinstance(v, Symbol)}
        whole = Sample({**free, **found.unknowns}, solution.solve)
        at = Solution([whole.value(v) for v in parameters], [whole.value(v) for v in unknowns])
    projection = project(
        inequalities, [v.integer for v in unknowns], [v.integer for v in parameters], at, centred, budget
    )
    return projection and Shadow(list(parameters), list(unknowns), projection)
