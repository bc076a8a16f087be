"""Read the models of an SMT-LIB script as a set.

A ``let`` or a ``define-fun`` is replaced by its value, which stays one shared subtree. That cannot
capture a variable, because a quantifier never reuses the name of a variable that is in scope.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..model.formula import (
    FALSE,
    TRUE,
    And,
    Chain,
    Constant,
    Declared,
    DefinedSet,
    Exists,
    Forall,
    Formula,
    Implies,
    Variable,
)
from ..model.trees import fresh_name, height, room_to_recurse
from . import numbers, terms
from . import smtlib_operators as operators
from .files import is_undecoded, read_text
from .s_expressions import Expression, error_at, read_expressions
from .smtlib_operators import Refusal, Sort, Value
from .tokens import integer_of

MOST_DEPTH = 10_000  # Far beyond what verifiers write, and still safe for the walks that recurse.
MOST_UNFOLDED = 10**6  # Applications inside defined functions, whose number can be exponential: a few seconds.
FRAMES_PER_LEVEL = 5  # No fewer than the calls between two brackets.

_ASSOCIATIVE = ("and", "or", "+")
_IGNORED = re.compile(r"set-(logic|info|option)|get-[a-z-]+|check-sat(-using)?|echo|eval|exit|push")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_ONLY_LINEAR = "use only Int, Real and Bool, with linear arithmetic"


class Function(NamedTuple):
    """A ``define-fun`` with parameters. Its body is read at each application, when it is known what is constant."""

    parameters: dict[str, Sort]
    sort: Sort
    body: Expression
    # The value at the arguments with these ids. The arguments are kept too, so that their ids stay theirs.
    known: dict[tuple[int, ...], tuple[Value, Sequence[Value]]]


def read_smtlib(source: Any, argument: str) -> DefinedSet:
    """Return the set of the values of the declared constants at which all assertions hold."""
    text, place = read_text(source, argument)
    if "(" not in text:
        cure = "for a file give Path(...), not its name" if isinstance(source, str) else "give an SMT-LIB script"
        raise ValueError(f"{place} holds {numbers.quoted(text)}, which has no command; {cure}")
    script = _Script(place)
    with room_to_recurse(FRAMES_PER_LEVEL * MOST_DEPTH):
        for command in read_expressions(text, place):
            script.run(command)
    claims = script.claims
    return DefinedSet(tuple(script.constants), claims[0] if len(claims) == 1 else And(tuple(claims)))


class _Script:
    """The state of a script, between its commands and inside one."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.constants: list[Declared] = []
        self.claims: list[Formula] = []
        self.sorts = {sort.value: sort for sort in Sort}
        self.globals = {"true": Value(TRUE, Sort.BOOL), "false": Value(FALSE, Sort.BOOL)}
        self.functions: dict[str, Function] = {}
        self.locals: dict[str, list[Value]] = {}  # Innermost last.
        self.in_scope: set[str] = set()  # The names of the variables, as the trees have them.
        self.unfolding: set[str] = set()
        self.depth = self.unfolded = 0

    def run(self, command: Expression) -> None:
        """Carry out one command."""
        match command.head, command.items[1:]:
            case "assert", (claim,):
                self.claims.append(self.value_of_sort(claim, Sort.BOOL).node)
                if height(self.claims[-1]) > MOST_DEPTH:
                    raise self.too_deep(command)
            case ("declare-const", (name, sort)) | ("declare-fun", (name, Expression(_, "", ()), sort)):
                symbol, kind = self.new_symbol(name), self.sort(sort)
                self.constants.append(Declared(symbol, kind is not Sort.REAL))
                self.in_scope.add(symbol)
                self.globals[symbol] = _variable(symbol, kind)
                self.claims += [_is_bit(symbol)] * (kind is Sort.BOOL)
            case "declare-fun", (name, _, _):
                raise self.error(command, f"declares the function {name.quoted()}, which has arguments", _ONLY_LINEAR)
            case ("define-const", (name, sort, body)) | ("define-fun", (name, Expression(_, "", ()), sort, body)):
                self.globals[self.new_symbol(name)] = self.value_of_sort(body, self.sort(sort))
            case "define-fun", (name, parameters, sort, body):
                sorts = {symbol: self.sort(item) for symbol, item in self.pairs(parameters).items()}
                self.functions[self.new_symbol(name)] = Function(sorts, self.sort(sort), body, {})
            case "define-sort", (name, Expression(_, "", ()), sort):
                self.sorts[name.symbol] = self.sort(sort)
            case "pop" | "reset" | "reset-assertions" | "check-sat-assuming", _:
                fault = f"has the command {command.head}, so it does not state one set"
                raise self.error(command, fault, "keep only the assertions of one problem")
            case "assert" | "declare-const" | "declare-fun" | "define-const" | "define-fun" | "", _:
                raise self.error(command, f"has {command.quoted()}, which is no well-formed command", "correct it")
            case head, _ if not _IGNORED.fullmatch(head):
                raise self.error(
                    command, f"has the command {command.items[0].quoted()}, which is not read", _ONLY_LINEAR
                )

    def value(self, expression: Expression) -> Value:
        """Read a term or a formula."""
        if expression.word:
            return self.word(expression)
        self.depth += 1
        self.unfolded += bool(self.unfolding)
        if self.depth > MOST_DEPTH:
            raise self.too_deep(expression)
        if self.unfolded > MOST_UNFOLDED:
            fault = f"has defined functions that unfold to more than {MOST_UNFOLDED} terms"
            raise self.error(expression, fault, "declare constants for some of their values")
        try:
            value = self.bracket(expression)
        except Refusal as refusal:
            raise self.refused(expression, refusal) from None
        self.depth -= 1
        return value

    def value_of_sort(self, expression: Expression, sort: Sort) -> Value:
        """Read what must have a sort."""
        value = self.value(expression)
        try:
            operators.check_sort(value, sort)
        except Refusal as refusal:
            raise self.refused(expression, refusal) from None
        return Value(value.node, sort)

    def word(self, expression: Expression) -> Value:
        """Read a symbol or a number. Solvers take ``-5`` for ``(- 5)``, and so do we."""
        word, symbol = expression.word, expression.symbol
        if not word[0].isdigit() and word[0] != '"':
            if values := self.locals.get(symbol):
                return values[-1]
            if symbol in self.globals:
                return self.globals[symbol]
        if number := _NUMBER.fullmatch(word):
            value = integer_of(word.replace(".", ""))
            if number[1]:
                return Value(terms.divided(Constant(value), 10 ** (len(number[1]) - 1)), Sort.REAL)
            return Value(Constant(value), Sort.INT)
        if word[0] in '"#' or word[0].isdigit():
            raise self.error(expression, f"has {expression.quoted()}, which is no decimal number", _ONLY_LINEAR)
        raise self.error(expression, f"has {expression.quoted()}, which is not a declared constant", "declare it first")

    def bracket(self, expression: Expression) -> Value:
        """Read a binder, an annotation or an application."""
        match expression.head, expression.items:
            case "let", (_, _, _):
                return self.let(expression)
            case "exists" | "forall", (_, variables, body):
                return self.quantified(expression.head, variables, body)
            case "!", (_, body, *attributes):
                value = self.value(body)
                for keyword, name in zip(attributes, attributes[1:]):
                    if keyword.word == ":named" and not any(self.locals.values()):
                        self.globals[self.new_symbol(name)] = value
                return value
            case "as", (_, body, sort):
                return self.value_of_sort(body, self.sort(sort))
            case "", (Expression(_, "", (Expression(_, "_"), Expression(_, "divisible"), divisor)), argument):
                return operators.divisible(self.value(divisor), self.value(argument))
            case ("let" | "exists" | "forall" | "!" | "as", _) | (_, ()):
                raise Refusal("which is not well formed", "correct it")
        head, *arguments = expression.items
        if head.symbol in self.functions:
            return self.application(head.symbol, arguments)
        if head.symbol not in operators.NAMES:
            raise Refusal(f"whose function {head.quoted()} is neither linear nor defined", _ONLY_LINEAR)
        if head.word in _ASSOCIATIVE:
            arguments = _operands(expression)
        return operators.apply(head.symbol, [self.value(argument) for argument in arguments])

    def let(self, expression: Expression) -> Value:
        """Read a row of ``let``, which may be as long as the formula is large, without recursion."""
        bound: list[str] = []
        while expression.head == "let" and len(expression.items) == 3:
            _, bindings, expression = expression.items
            values = {symbol: self.value(item) for symbol, item in self.pairs(bindings).items()}
            self.bind(values)
            bound += values
        value = self.value(expression)
        self.unbind(bound)
        return value

    def quantified(self, word: str, variables: Expression, body: Expression) -> Value:
        """Read a quantifier. A ``Bool`` ranges over 0 and 1."""
        sorts = {symbol: self.sort(item) for symbol, item in self.pairs(variables).items()}
        names = {}
        for symbol in sorts:
            names[symbol] = fresh_name(symbol, self.in_scope)
            self.in_scope.add(names[symbol])
        self.bind({symbol: _variable(names[symbol], sort) for symbol, sort in sorts.items()})
        claim = self.value_of_sort(body, Sort.BOOL).node
        self.unbind(list(sorts))
        self.in_scope.difference_update(names.values())
        declared = tuple([Declared(names[symbol], sort is not Sort.REAL) for symbol, sort in sorts.items()])
        bits = tuple([_is_bit(names[symbol]) for symbol, sort in sorts.items() if sort is Sort.BOOL])
        if word == "exists":
            return Value(Exists(declared, And((*bits, claim)) if bits else claim), Sort.BOOL)
        return Value(Forall(declared, Implies(And(bits), claim) if bits else claim), Sort.BOOL)

    def application(self, name: str, items: Sequence[Expression]) -> Value:
        """Read the application of a defined function."""
        function = self.functions[name]
        if len(items) != len(function.parameters):
            raise Refusal(f"which has {len(items)} arguments", f"give it {len(function.parameters)}")
        arguments = [self.value_of_sort(item, sort) for item, sort in zip(items, function.parameters.values())]
        key = tuple([id(argument.node) for argument in arguments])
        if key not in function.known:
            if name in self.unfolding:
                raise Refusal("which is recursive", "define it without itself")
            outer, self.locals = self.locals, {symbol: [x] for symbol, x in zip(function.parameters, arguments)}
            self.unfolding.add(name)
            function.known[key] = self.value_of_sort(function.body, function.sort), arguments
            self.unfolding.remove(name)
            self.locals = outer
        return function.known[key][0]

    def bind(self, values: dict[str, Value]) -> None:
        for symbol, value in values.items():
            self.locals.setdefault(symbol, []).append(value)

    def unbind(self, symbols: Sequence[str]) -> None:
        for symbol in symbols:
            self.locals[symbol].pop()

    def pairs(self, expression: Expression) -> dict[str, Expression]:
        """Read ``((symbol item) ...)``."""
        if expression.word or any(len(pair.items) != 2 for pair in expression.items):
            raise self.error(expression, f"has {expression.quoted()}, which is no list of pairs", "write ((x ...) ...)")
        found = {self.symbol(pair.items[0]): pair.items[1] for pair in expression.items}
        if len(found) < len(expression.items):
            raise self.error(expression, f"has {expression.quoted()}, which binds a name twice", "bind it once")
        return found

    def sort(self, expression: Expression) -> Sort:
        if expression.symbol not in self.sorts:
            raise self.error(expression, f"has the sort {expression.quoted()}, which is not read", _ONLY_LINEAR)
        return self.sorts[expression.symbol]

    def symbol(self, expression: Expression) -> str:
        if not expression.word or expression.word[0] in '0123456789"#:':
            raise self.error(expression, f"has {expression.quoted()} where a name should come", "put a name in bars")
        if is_undecoded(expression.word):
            raise self.error(expression, f"has the name {expression.quoted()}, which is not UTF-8", "save it as UTF-8")
        return expression.symbol

    def new_symbol(self, expression: Expression) -> str:
        symbol = self.symbol(expression)
        if symbol in self.globals or symbol in self.functions:
            raise self.error(expression, f"declares {expression.quoted()} a second time", "give it another name")
        return symbol

    def error(self, expression: Expression, fault: str, cure: str) -> ValueError:
        return error_at(self.place, expression.line, fault, cure)

    def refused(self, expression: Expression, refusal: Refusal) -> ValueError:
        reason, cure = refusal.args
        return self.error(expression, f"has {expression.quoted()}, {reason}", cure)

    def too_deep(self, expression: Expression) -> ValueError:
        return self.error(expression, f"nests more than {MOST_DEPTH} levels deep", "declare constants for some terms")


def _variable(name: str, sort: Sort) -> Value:
    """Return a variable. A ``Bool`` is true as ``b >= 1``, since the negation of that is again one inequality."""
    return Value(Chain((Variable(name), Constant(1)), (">=",)) if sort is Sort.BOOL else Variable(name), sort)


def _is_bit(name: str) -> Formula:
    return Chain((Constant(0), Variable(name), Constant(1)), ("<=", "<="))


def _operands(expression: Expression) -> list[Expression]:
    """Return the operands of ``(and a (and b c))`` as three, since programs write long rows in that way."""
    found, pending = [], [expression]
    while pending:
        item = pending.pop()
        if item.head == expression.head:
            pending += reversed(item.items[1:])
        else:
            found.append(item)
    return found
