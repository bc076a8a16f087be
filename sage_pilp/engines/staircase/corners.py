"""A search of the points ``x >= 0`` that no known vector fits, for those at which some forms are all large.

These points lie under a staircase. A node is a box ``low <= x <= high``, with the vectors that fit ``high``.
A point escapes a vector ``g`` through an *exit*: a coordinate with ``x[j] < g[j]``, so with ``low[j] < g[j]``.
The forms have no negative coefficient, so they are largest at ``high``, and no linear program is needed.
"""

from __future__ import annotations

from collections.abc import Hashable
from math import inf
from operator import le
from typing import Any, NamedTuple

from ...kernel.compiled import twinned
from ...kernel.forms import Matrix, Vector
from ...tuning.lattice_programs import MEMORY_BYTES
from .program import Corner

# Inside the search, an upper corner has ``inf`` in place of ``None``.
_Point = list[Any]


class Box(NamedTuple):
    """The points from ``low`` to ``high``."""

    low: Vector
    high: Corner


class _Node(NamedTuple):
    """A box, which is narrowed in place. Of the first ``known`` vectors, only those of ``fitting`` may fit in it."""

    low: _Point
    high: _Point
    fitting: list[int]
    known: int


class _Split(NamedTuple):
    """What is left of a node: the points that escape ``pivot`` through one of the ``pending`` exits.

    If the node is worth remembering, it has a ``key``, and ``fixed`` is what its idle coordinates add to the form.
    """

    node: _Node
    pivot: Vector
    pending: list[int]
    key: Hashable
    fixed: int


@twinned
class Corners:
    """The search of one box. It goes on a little at a time, and pauses at each ``corner`` that may meet the needs.

    The caller must then make sure that the corner misses a need, or else call :meth:`again`. When the search is
    done, each point of the box misses a need or has a vector that fits it.

    With ``closed``, the search takes the vectors to be all that there are. It then skips points that lie below
    others under the staircase, and remembers boxes; but its end proves nothing if a vector was added on the way.
    The twin raises ``OverflowError`` for an entry with more bits than ``largest``, or if words cannot hold that.
    """

    def __init__(self, vectors: Matrix, box: Box, largest: int, closed: bool) -> None:
        self.corner: Corner | None = None
        self.boxes_seen = 0
        self._closed, self._spent = closed, 0
        self._forms: list[Vector] = []
        self._needs: list[int] = []
        self._memory: dict[Hashable, int] = {}
        self._memory_left = MEMORY_BYTES
        self._splits: list[_Split] = []
        self._last = _Node(list(box.low), [inf if x is None else x for x in box.high], [], 0)
        self._unvisited = True
        self._steps: list[Vector] = []
        for v in vectors:
            self.add_vector(v)

    @property
    def done(self) -> bool:
        """Whether no box is left."""
        return not self._unvisited and not self._splits

    def add_vector(self, v: Vector) -> None:
        """Add a vector."""
        self._steps.append(tuple([max(x, 0) for x in v[: len(self._last.low)]]))

    def add_form(self, form: Vector) -> None:
        """Add a form with no negative coefficient. It needs nothing yet."""
        self._forms.append(form)
        self._needs.append(0)

    def demand(self, index: int, need: int) -> None:
        """From now on, look only where the form of this index is at least ``need``. Needs may only rise."""
        self._needs[index] = need

    def again(self) -> None:
        """Visit the box of the last corner once more."""
        self._unvisited = True

    def open_boxes(self) -> list[Box]:
        """Return the boxes that are left, the last corner's too."""
        nodes = [split.node for split in self._splits if split.pending]
        nodes += [self._last] * (self._unvisited or self.corner is not None)
        return [Box(tuple(node.low), _corner(node.high)) for node in nodes]

    def run(self, work: int) -> int:
        """Go on for about this much work or until the next corner, and return how much work it was."""
        self.corner, self._spent = None, 1
        if self._unvisited:
            self._unvisited = False
            self._visit(self._last)
        while self._splits and self.corner is None and self._spent <= work:
            split = self._splits[-1]
            if split.pending:
                self._visit(self._next_part(split))
            else:
                self._remember(self._splits.pop())
        return self._spent

    def _next_part(self, split: _Split) -> _Node:
        """Cut off the part where the next exit is the first through which a point escapes the pivot."""
        low, high, fitting, known = split.node
        j = split.pending.pop()
        step = split.pivot[j]
        part = _Node(low[:], high[:], [i for i in fitting if self._steps[i][j] < step], known)
        part.high[j], low[j] = step - 1, step
        return part

    def _visit(self, node: _Node) -> None:
        """Narrow a box; then drop it, give its corner, or split it on the vector that leaves least of it."""
        self.boxes_seen += 1
        low, high, steps = node.low, node.high, self._steps
        exits = self._narrowed(low, high, [*node.fitting, *range(node.known, len(steps))])
        if exits is None:
            return
        node = _Node(low, high, list(exits), len(steps))
        if not exits:
            self.corner, self._last = _corner(high), node
            return

        def share(i: int, j: int) -> float:
            return 0 if high[j] == inf else (steps[i][j] - low[j]) / (high[j] - low[j] + 1)

        self._spent += len(exits) * len(low) // 2
        pivot = min(exits, key=lambda i: sum([share(i, j) ** 2 for j in exits[i]]))
        key, fixed = self._canonical(node) if self._closed else (None, 0)
        if key is None or self._memory.get(key, inf) > self._needs[0] - fixed:
            pending = sorted(exits[pivot], key=lambda j: share(pivot, j))
            self._splits.append(_Split(node, steps[pivot], pending, key, fixed))

    def _narrowed(self, low: _Point, high: _Point, fitting: list[int]) -> dict[int, list[int]] | None:
        """Shrink a box in place. Return the exits of each vector that still fits, or ``None`` if nothing is left."""
        while self._raise_by_forms(low, high):
            self._spent += (2 + len(fitting) + len(self._forms)) * (4 + len(low)) // 6
            exits, narrowed = {}, False
            for i in fitting:
                g = self._steps[i]
                if all(map(le, g, high)):
                    ways = [j for j, x in enumerate(g) if x > low[j]]
                    if not ways:
                        return None
                    if len(ways) == 1:
                        high[ways[0]], narrowed = g[ways[0]] - 1, True
                    else:
                        exits[i] = ways
            if not narrowed:
                return exits
            fitting = list(exits)
        return None

    def _raise_by_forms(self, low: _Point, high: _Point) -> bool:
        """Raise ``low`` as far as the needs allow. Return whether ``high`` meets them all."""
        for form, need in zip(self._forms, self._needs):
            value = _value(form, high)
            if value < need:
                return False
            if value != inf:
                low[:] = [max(x, top - (value - need) // a) if a else x for a, x, top in zip(form, low, high)]
        return True

    def _canonical(self, node: _Node) -> tuple[Hashable, int]:
        """Raise each coordinate to just below the next step of a vector: no vector fits there that did not before.

        A coordinate with no such step is *idle*, and stays at its top. Under one form it only adds a constant.
        Return all else that the search of the box depends on, as a key, and that constant; no key if it is useless.
        """
        low, high, active = node.low, node.high, []
        for j, top in enumerate(high):
            if ahead := [self._steps[i][j] for i in node.fitting if self._steps[i][j] > low[j]]:
                low[j] = min(ahead) - 1
                active.append(j)
            elif top != inf:
                low[j] = top
        idle = [0 if j in active else top for j, top in enumerate(high)]
        if len(self._forms) != 1 or len(active) == len(high) or inf in idle:
            return None, 0
        return (tuple(node.fitting), *[(j, low[j], high[j]) for j in active]), _value(self._forms[0], idle)

    def _remember(self, split: _Split) -> None:
        """Note what the active coordinates of a finished box cannot add to the form."""
        if split.key is not None and len(self._forms) == 1 and self._memory_left > 0:
            self._memory[split.key] = self._needs[0] - split.fixed
            self._memory_left -= 8 * len(split.node.fitting) + 100 * len(split.pivot)


def _corner(high: _Point) -> Corner:
    return tuple([None if x == inf else x for x in high])


def _value(form: Vector, x: _Point) -> Any:
    """Return a form at a point that may have infinite coordinates, without taking a long integer for a float."""
    terms = [(a, value) for a, value in zip(form, x) if a]
    return inf if any([value == inf for _, value in terms]) else sum([a * value for a, value in terms])
