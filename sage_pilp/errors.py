"""The exceptions of the package. Bad input raises ``ValueError`` or ``TypeError``."""

from __future__ import annotations

from typing import Any


class PILPError(Exception):
    r"""
    The base of the exceptions of this package.

    EXAMPLES::

        sage: from sage_pilp import PILPError, TimeLimitExceeded
        sage: issubclass(TimeLimitExceeded, PILPError)
        True
    """


class TimeLimitExceeded(PILPError):
    r"""
    A call ran out of its ``time_limit``.

    For a supremum, gap, Frobenius number or covering radius, the attributes
    ``lower`` and ``upper`` are proven bounds on the answer. They are infinite
    only where no classical bound is at hand. For other calls they are ``None``.

    EXAMPLES::

        sage: from sage_pilp import TimeLimitExceeded, frobenius_number
        sage: try:
        ....:     frobenius_number([10^20 + 7^k for k in range(10, 20)], time_limit=0.1)
        ....: except TimeLimitExceeded as error:
        ....:     print(error)
        ....:     print(error.lower <= error.upper)
        no answer within time_limit=0.1 seconds; raise time_limit or leave it out
        True
    """

    def __init__(self, message: str, lower: Any = None, upper: Any = None) -> None:
        super().__init__(message)
        self.lower = lower
        self.upper = upper


class SizeLimitExceeded(PILPError):
    r"""
    There is too much to list. The message says how much, and what to do.

    EXAMPLES::

        sage: from sage_pilp import ParametricPolyhedron, SizeLimitExceeded
        sage: P = ParametricPolyhedron([[1, 0], [0, 1], [-1, -1]])
        sage: try:
        ....:     P.width_triples(max_pairs=2)
        ....: except SizeLimitExceeded as error:
        ....:     print(error)
        A has up to 3 pairs of bases to list, and the limit is 2. ... pass max_pairs=3
    """


class WorkerLost(PILPError):
    r"""
    An ``executor`` or a child process did not return its part of the work, so there is no answer.

    EXAMPLES::

        sage: from concurrent.futures import ThreadPoolExecutor
        sage: from sage_pilp import WorkerLost, frobenius_number
        sage: executor = ThreadPoolExecutor()
        sage: executor.shutdown()
        sage: try:
        ....:     frobenius_number([10^20 + 7^k for k in range(10, 20)], executor=executor)
        ....: except WorkerLost as error:
        ....:     print(error)
        executor takes no tasks (...); pass a new one, or none
    """


class InvalidCertificate(PILPError, ValueError):
    r"""
    A certificate proves nothing. The message names the step at fault.

    EXAMPLES::

        sage: from sage_pilp import InvalidCertificate, verify
        sage: try:
        ....:     verify({"format": 99})
        ....: except InvalidCertificate as error:
        ....:     print(error)
        certificate: unknown format; this checker reads formats 1 and 2, written as a plain integer
    """
