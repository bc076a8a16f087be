"""Find, in the caller's code, the parts of symbolic relations that Python and Sage have dropped.

``0 <= x <= 5``, ``x >= 0 and y >= 0``, ``min(x, y) >= 0`` and ``vector([x, y]) >= 0`` each evaluate to one
plain relation, which keeps no trace of the rest. Only the code that made it still shows more. Its source
may be gone, as at a prompt, but its bytecode is there. We run through that once, without taking any jump
and without evaluating anything, and keep on a stack what is known of each value.

What is found is only ever a warning. An instruction that is not known here makes its result unknown.
"""

from __future__ import annotations

import dis
from collections.abc import Callable, Sequence
from enum import Enum, IntEnum
from functools import lru_cache
from math import inf
from types import CodeType, FrameType
from typing import Any, NamedTuple


class Fault(Enum):
    """A way to lose part of a relation, and what to tell the user."""

    CHAIN = (
        "Python keeps only one link of a chain such as 0 <= x <= 5 in symbolic variables; "
        'write two relations, or the string "0 <= x <= 5"'
    )
    CONNECTIVE = (
        "Python keeps only one side of 'and', 'or' and 'if' between symbolic relations; "
        'write a string, such as "x >= 0 and (t >= 8 or t <= -20)"'
    )
    EXTREMUM = (
        "Python's min and max keep only one of their symbolic arguments; "
        'write a string, such as "min(x, y) >= 0", or use min_symbolic and max_symbolic'
    )
    VECTORS = (
        "Sage and Python compare only one entry of symbolic vectors or lists; "
        'write the triple (A*x, "<=", b) to compare them all, or a string such as "x, y >= 0"'
    )


class Symbolic(IntEnum):
    """Whether a value holds a variable."""

    NO = 0
    PERHAPS = 1
    YES = 2


class Shape(IntEnum):
    """What kind of thing a value is. A list counts as a vector, and a list of vectors as a matrix."""

    SCALAR = 0
    UNKNOWN = 1
    RELATION = 2
    VECTOR = 3
    MATRIX = 4


class Seen(NamedTuple):
    """What is known of a value.

    The ``value`` itself is kept if it is a function. A list is ``mixed`` if only some entries hold a variable.
    """

    symbolic: Symbolic = Symbolic.PERHAPS
    shape: Shape = Shape.UNKNOWN
    value: Any = None
    mixed: bool = False

    def entry(self) -> Seen:
        """Return what is known of its entries."""
        shapes = {Shape.MATRIX: Shape.VECTOR, Shape.VECTOR: Shape.SCALAR}
        symbolic = min(self.symbolic, Symbolic.PERHAPS) if self.mixed else self.symbolic
        return Seen(symbolic, shapes.get(self.shape, Shape.UNKNOWN))

    def listed(self) -> Seen:
        """Return what is known of a list of such values."""
        return Seen(self.symbolic, Shape.MATRIX if self.shape >= Shape.VECTOR else Shape.VECTOR, mixed=self.mixed)


class Findings(NamedTuple):
    """The faults of a call, and the values of the names that it mentions."""

    faults: list[Fault]
    values: list[Any]


NUMBER = Seen(Symbolic.NO, Shape.SCALAR)
# What Python puts beside a function that is no method.
_FILLER = Seen(Symbolic.NO, Shape.SCALAR, ...)
_LOADS = ("LOAD_NAME", "LOAD_GLOBAL", "LOAD_FAST", "LOAD_DEREF")
_STORES = ("STORE_NAME", "STORE_GLOBAL", "STORE_FAST", "STORE_DEREF")
_IGNORED = ("PRECALL", "KW_NAMES", "NOP", "RESUME", "EXTENDED_ARG", "TO_BOOL", "NOT_TAKEN")
_JUMPS = ("POP_JUMP", "JUMP_IF")
# Functions whose result holds a variable exactly when an argument does.
_TRANSPARENT = ("abs", "floor", "ceil", "sum", "list", "tuple", "vector", "matrix", "min_symbolic", "max_symbolic")
_NUMERIC = ("len", "range", "int", "Integer", "RealNumber", "create_RealNumber", "ellipsis_range")
_SHAPES = {"vector": Shape.VECTOR, "matrix": Shape.MATRIX, "Matrix": Shape.MATRIX}


def inspect_call(caller: FrameType, describe: Callable[[Any], Seen]) -> Findings:
    """Look at the call that ``caller`` is making, and at the statements of its code that built the arguments."""
    code = _instructions(caller.f_code)
    here = max([k for k, step in enumerate(code) if step.offset <= caller.f_lasti], default=0)
    (start, end), scopes = _span(code[here]), (caller.f_locals, caller.f_globals, caller.f_builtins)
    inside = [k for k in range(here) if start <= _span(code[k])[0] and _span(code[k])[1] <= end]
    reader, pending, done = _Reader(scopes, describe), [inside], set()
    while pending:
        statement = pending.pop()
        known = set(reader.values)
        reader.run([code[k] for k in statement], {})
        for name in reader.values.keys() - known:
            if statement and describe(reader.values[name]).shape >= Shape.RELATION:
                earlier = _statements_that_build(name, code, statement[0])
                pending += [list(steps) for steps in earlier if steps not in done]
                done.update(earlier)
    return Findings([fault for fault in Fault if fault in reader.faults], list(reader.values.values()))


@lru_cache(maxsize=16)
def _instructions(code: CodeType) -> list[dis.Instruction]:
    return [step for step in dis.get_instructions(code) if step.opname not in _IGNORED]


def _span(step: dis.Instruction) -> tuple[tuple[int, int], tuple[float, int]]:
    """Return where the source of an instruction starts and ends. Python may be told to keep only the first line."""
    line, end_line, column, end_column = step.positions or (None,) * 4
    return (line or 0, column or 0), (inf, 0) if line and end_column is None else (end_line or 0, end_column or 0)


def _names(step: dis.Instruction) -> tuple[Any, ...]:
    """Return the names of a load or a store. From Python 3.13 on, one instruction may do two."""
    return step.argval if isinstance(step.argval, tuple) else (step.argval,)


def _statements_that_build(name: str, code: Sequence[dis.Instruction], before: int) -> list[range]:
    """Return the last assignment to a name, and the ``+=``, ``append`` and ``extend`` that follow it."""
    found = []
    for k in reversed(range(before)):
        step = code[k]
        stored = _names(step)[: step.opname.count("STORE_")] if step.opname.startswith(_STORES) else ()
        if name in stored:
            first = k
            while first and not 0 < _span(code[first - 1])[0][0] < _span(step)[0][0]:
                first -= 1
            found.append(range(first, k))
            if code[k - 1].argrepr != "+=":
                break
        elif step.argval in ("append", "extend") and _names(code[k - 1])[-1:] == (name,):
            ends = (j for j in range(k, before) if code[j].opname == "POP_TOP" and code[j - 1].opname == "CALL")
            found.append(range(k - 1, next(ends, before)))
    return found


class _Reader:
    """Runs through instructions, and collects faults."""

    def __init__(self, scopes: Sequence[Any], describe: Callable[[Any], Seen]) -> None:
        self.scopes, self.describe = scopes, describe
        self.faults: set[Fault] = set()
        self.values: dict[str, Any] = {}

    def run(self, steps: Sequence[dis.Instruction], bound: dict[str, Seen]) -> Seen:
        """Return what is known of the values that a comprehension gives. ``bound`` has the variables of loops.

        As no jump is taken, a branch may leave a value too many or too few. That only blurs what lies
        deeper in the stack, so an empty stack gives unknown values.
        """
        stack: list[Seen] = []
        given = NUMBER

        def pop(count: int) -> list[Seen]:
            return [stack.pop() if stack else Seen() for _ in range(count)][::-1]

        for k, step in enumerate(steps):
            name, argument = step.opname, step.arg or 0
            effect = dis.stack_effect(step.opcode, step.arg, jump=False)
            if name.startswith(_LOADS + _STORES):
                stores = name.count("STORE_")
                for variable in _names(step)[:stores]:
                    bound[variable] = pop(1)[0]
                stack += [bound.get(variable) or self._look_up(variable) for variable in _names(step)[stores:]]
                stack += [_FILLER] * (name == "LOAD_GLOBAL" and effect == 2)
            elif name in ("LOAD_CONST", "LOAD_SMALL_INT"):
                stack.append(self.describe(step.argval)._replace(value=step.argval))
            elif name == "PUSH_NULL":
                stack.append(_FILLER)
            elif name in ("COPY", "SWAP"):
                top = pop(argument)
                stack += [*top, top[0]] if name == "COPY" else [top[-1], *top[1:-1], top[0]]
            elif name == "GET_ITER":
                # Before Python 3.12 a comprehension is a function, which is called on its first iterable.
                function, iterable = pop(2)
                if isinstance(function.value, CodeType):
                    iterable = self.run(_instructions(function.value), bound | {".0": iterable}).listed()
                stack += [function, iterable]
            elif name == "FOR_ITER":
                (iterable,) = pop(1)
                stack += [iterable, iterable.entry()]
            elif name == "UNPACK_SEQUENCE":
                stack += [pop(1)[0].entry()] * argument
            elif name in ("LIST_APPEND", "LIST_EXTEND"):
                target, *between, item = pop(argument + 1)
                given = item if name == "LIST_APPEND" else item.entry()
                stack += [_combined([target, given.listed()]), *between]
            elif name == "YIELD_VALUE":
                given = stack[-1] if stack else Seen()
            elif name.startswith(_JUMPS):
                self._check_truth(pop(1)[0], steps[max(0, k - 3) : k + 1])
            elif name.startswith(("JUMP", "POP_", "END_FOR")):
                # The end of a loop also drops the value that its last turn, which we skip, would have pushed.
                pop(-effect - (name == "END_FOR"))
            elif name in ("CALL", "CALL_KW"):
                stack.append(self._call(pop(argument + 2 + (name == "CALL_KW"))[: argument + 2]))
            elif name in ("LOAD_ATTR", "LOAD_METHOD"):
                stack += [Seen(min(pop(1)[0].symbolic, Symbolic.PERHAPS))] + [_FILLER] * effect
            else:
                tested = k + 1 < len(steps) and steps[k + 1].opname.startswith("POP_JUMP")
                stack.append(self._operation(step, pop(max(0, 1 - effect)), tested))
        return given

    def _look_up(self, name: str) -> Seen:
        for scope in self.scopes:
            if name in scope:
                value = self.values[name] = scope[name]
                return self.describe(value)._replace(value=value)
        return Seen()

    def _check_truth(self, tested: Seen, last: Sequence[dis.Instruction]) -> None:
        """Note it if a jump, the ``last`` instruction, asks for the truth of a symbolic relation.

        A chain, ``and`` and ``or`` keep the value that they test. The ``if`` of a comprehension does
        not, and there ``v != x`` is an honest way to tell two variables apart.
        """
        names = [(step.opname, step.arg) for step in last]
        keeps = last[-1].opname.startswith("JUMP_IF") or names[-2:-1] == [("COPY", 1)]
        orders = len(last) > 1 and last[-2].opname == "COMPARE_OP" and last[-2].argval not in ("==", "!=")
        if tested.shape is Shape.RELATION and (
            tested.symbolic if keeps else orders and tested.symbolic is Symbolic.YES
        ):
            self.faults.add(Fault.CHAIN if ("COPY", 2) in names else Fault.CONNECTIVE)

    def _call(self, operands: list[Seen]) -> Seen:
        function, *arguments = [x for x in operands if x is not _FILLER] or [Seen()]
        if isinstance(function.value, CodeType):
            return operands[-1]
        name, levels = getattr(function.value, "__name__", None), [x.symbolic for x in arguments]
        most = max(levels, default=Symbolic.NO)
        if function.value is min or function.value is max:
            # After a list, a second argument is a ``key``, which compares numbers in place of the entries.
            keyed = len(arguments) > 1 and arguments[0].shape >= Shape.VECTOR and arguments[-1].shape is Shape.UNKNOWN
            if most is Symbolic.YES and not keyed:
                self.faults.add(Fault.EXTREMUM)
            return Seen(most, Shape.SCALAR)
        if name in _NUMERIC:
            return NUMBER
        if name in ("zip", "enumerate"):
            # Which entry of a pair is the variable is not tracked.
            alike = name == "zip" and all(x.entry().symbolic is most for x in arguments)
            return Seen(most if alike else min(most, Symbolic.PERHAPS))
        mixed = name in ("list", "tuple") and any(x.mixed for x in arguments)
        return Seen(most, _SHAPES.get(name, Shape.UNKNOWN), mixed=mixed) if name in _TRANSPARENT else Seen()

    def _operation(self, step: dis.Instruction, operands: list[Seen], tested: bool) -> Seen:
        """Return the result of any other instruction. It is ``tested`` if it only decides a jump."""
        name, whole = step.opname, _combined(operands)
        shapes = sorted(x.shape for x in operands)
        if name == "COMPARE_OP":
            if whole.symbolic and whole.shape >= Shape.VECTOR and not tested:
                self.faults.add(Fault.VECTORS)
            return Seen(whole.symbolic, Shape.RELATION)
        if name in ("BUILD_LIST", "BUILD_TUPLE"):
            return list_of(operands)
        if name == "BUILD_SLICE":
            return Seen(Symbolic.NO)
        if name == "BINARY_SUBSCR" or step.argrepr == "[]":
            container, index = operands
            return container.entry() if index.shape is Shape.SCALAR else Seen(container.entry().symbolic)
        if name == "BINARY_OP" and step.argrepr in ("*", "@"):
            if shapes == [Shape.VECTOR, Shape.VECTOR]:
                return Seen(whole.symbolic, Shape.SCALAR)
            if shapes == [Shape.UNKNOWN, Shape.VECTOR]:
                return Seen(whole.symbolic)
            return Seen(whole.symbolic, Shape.VECTOR) if Shape.VECTOR in shapes else whole
        if name in ("BINARY_OP", "UNARY_NEGATIVE", "LIST_TO_TUPLE", "CALL_INTRINSIC_1"):
            return whole
        # A function is made from its code, and then given its closure.
        return next((x for x in operands if isinstance(x.value, CodeType)), Seen())


def _combined(operands: Sequence[Seen]) -> Seen:
    """Return what is known of a sum of values."""
    both = [NUMBER, *operands]
    return Seen(max(x.symbolic for x in both), max(x.shape for x in both), mixed=any(x.mixed for x in both))


def list_of(entries: Sequence[Seen]) -> Seen:
    """Return what is known of a list of these values."""
    whole = _combined(entries).listed()
    return whole._replace(mixed=whole.mixed or len({x.symbolic for x in entries}) > 1)
