"""What all public objects share: they compare by value, and pickle as versioned plain data."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, ClassVar

from sage.structure.sage_object import SageObject

# A pickle has the first format that can hold it, so that earlier releases open what they can.
FIRST_FORMAT, FORMAT = 1, 2
_FIRST_KINDS = (
    "Certificate",
    "Counterexample",
    "ParametricPolyhedron",
    "PartiallyOpenPolyhedron",
    "Partition",
    "PILPSentence",
    "Region",
    "Witness",
)


class Value(SageObject):
    """An immutable object that its ``_state()`` determines, and that ``_from_state`` rebuilds.

    A state is a nested tuple of integers, fractions, strings and ``None``. A subclass names
    its ``kind``, which pickles hold in place of a module and a class. States are a stored
    format: see ``doc/stability.rst`` before you change one.
    """

    _kinds: ClassVar[dict[str, type[Value]]] = {}
    _kind: ClassVar[str]

    def __init_subclass__(cls, kind: str | None = None) -> None:
        if kind:
            cls._kind = kind
            Value._kinds[kind] = cls

    def _state(self) -> tuple[Any, ...]:
        raise NotImplementedError

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        return cls(*state)

    def _format(self) -> int:
        """Return the first format that has this state."""
        return FIRST_FORMAT if self._kind in _FIRST_KINDS else FORMAT

    def _key(self) -> tuple[Any, ...]:
        """Return what equality compares."""
        return self._state()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self._kind == other._kind and self._key() == other._key()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self._kind, self._key()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._kind, self._format(), _packed(self._state()))

    def _repr_latex_(self) -> str | None:
        return f"$\\displaystyle {self._latex_()}$" if hasattr(self, "_latex_") else None


def _packed(item: Any) -> Any:
    """Write each fraction as a list ``[p, q]``; a state has no other lists."""
    if isinstance(item, tuple):
        return tuple([_packed(x) for x in item])
    return [item.numerator, item.denominator] if isinstance(item, Fraction) else item


def _unpacked(item: Any) -> Any:
    if isinstance(item, tuple):
        return tuple([_unpacked(x) for x in item])
    return Fraction(*item) if isinstance(item, list) else item


def _restore(kind: str, version: int, state: tuple[Any, ...]) -> Any:
    """Rebuild a pickled object."""
    if not FIRST_FORMAT <= version <= FORMAT or kind not in Value._kinds:
        raise ValueError(
            f"this {kind} was stored in format {version}, by a later release; upgrade sage_pilp to open it"
        )
    return Value._kinds[kind]._from_state(*_unpacked(state))


# Pickles name it by a path that outlives any move of this file.
_restore.__module__ = "sage_pilp"
