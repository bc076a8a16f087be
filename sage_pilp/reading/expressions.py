"""Read Sage's symbolic expressions, polynomials and linear functions as terms.

Sage's symbolic ring is never imported here, since it need not be installed.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable
from typing import Any, NamedTuple

from sage.numerical.linear_functions import LinearFunction
from sage.structure.element import Expression

from ..model.formula import Constant, Term, Variable
from . import numbers, terms
from .language import MOST_DEPTH, parse_term
from .programs import coefficient
from .variables import POLYNOMIALS

_FUNCTIONS: dict[str, Callable[..., Term]] = {
    "floor": terms.rounded_down,
    "ceil": terms.rounded_up,
    "abs": terms.absolute,
    "min": terms.least,
    "max": terms.greatest,
}


class Scope(NamedTuple):
    """The names that may occur, those of the columns of a linear program, and how to declare more."""

    names: Container[str]
    columns: dict[int, str]
    cure: str

    def variable(self, name: str, place: str) -> Variable:
        """Return a variable, if it is declared."""
        if name not in self.names:
            raise self.undeclared(name, place)
        return Variable(name)

    def undeclared(self, name: str, place: str) -> ValueError:
        """Return the error for a variable that is not declared."""
        return ValueError(f"{place} has the variable {name}, which is not declared for it; {self.cure}")


def is_expression(item: Any) -> bool:
    """Return whether something is a term in variables, as opposed to a list of coefficients."""
    return isinstance(item, (str, Expression, LinearFunction, *POLYNOMIALS))


def term_of(item: Any, place: str, scope: Scope) -> Term:
    """Read a number or anything that :func:`is_expression`. A message starts with ``place``."""
    if isinstance(item, str):
        return parse_term(item, place, scope.names, scope.cure)
    if isinstance(item, Expression):
        return _of_symbolic(item, place, scope, MOST_DEPTH)
    if isinstance(item, LinearFunction):
        return of_columns(item.dict().items(), place, scope)
    if isinstance(item, POLYNOMIALS):
        return _of_polynomial(item, place, scope)
    return Constant(numbers.number(item, f"in {place} a term"))


def of_columns(coefficients: Iterable[tuple[Any, Any]], place: str, scope: Scope) -> Term:
    """Read pairs of a column of a linear program and its coefficient. The constant is column -1."""
    summands: list[Term] = []
    for column, k in coefficients:
        if column >= 0 and column not in scope.columns:
            raise scope.undeclared(f"x_{column}", place)
        summands.append(terms.scaled(coefficient(k, place), Variable(scope.columns[column]) if column >= 0 else _ONE))
    return terms.total(summands)


_ONE = Constant(1)


def _of_polynomial(polynomial: Any, place: str, scope: Scope) -> Term:
    summands = []
    for monomial in polynomial.monomials():
        if monomial.degree() > 1:
            raise _nonlinear(monomial, place)
        # The coefficients may be polynomials too.
        k = term_of(polynomial.monomial_coefficient(monomial), place, scope)
        summand = terms.product(k, scope.variable(str(monomial), place) if monomial.degree() else _ONE)
        if summand is None:
            raise _nonlinear(polynomial.monomial_coefficient(monomial) * monomial, place)
        summands.append(summand)
    return terms.total(summands)


def _of_symbolic(item: Any, place: str, scope: Scope, depth: int) -> Term:
    if item.is_symbol():
        return scope.variable(str(item), place)
    if not item.variables():
        return Constant(numbers.number(item, f"in {place} a coefficient"))
    if not depth:
        raise ValueError(f"{place} nests more than {MOST_DEPTH} levels deep; write it with fewer")
    operator = item.operator()
    name = operator.name() if hasattr(operator, "name") else getattr(operator, "__name__", "")
    # A user's own function("floor") is only a name.
    known = name in _FUNCTIONS and type(operator).__module__.startswith("sage.functions")
    if not known and name not in ("add_vararg", "mul_vararg"):
        raise _nonlinear(item, place)
    operands = [_of_symbolic(operand, place, scope, depth - 1) for operand in item.operands()]
    if known:
        return _FUNCTIONS[name](*operands)
    if name == "add_vararg":
        return terms.total(operands)
    result: Term | None = _ONE
    for operand in operands:
        result = result and terms.product(result, operand)
    if result is None:
        raise _nonlinear(item, place)
    return result


def _nonlinear(term: Any, place: str) -> ValueError:
    return ValueError(f"{place} has the term {term}, which is not linear; use rational multiples of variables only")
