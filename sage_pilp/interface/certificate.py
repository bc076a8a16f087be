"""Certificates as objects and as JSON."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from .. import checker
from ..errors import InvalidCertificate, SizeLimitExceeded
from ..kernel.budget import Budget
from ..model.problem import Problem
from ..showing.results import rational
from ..solving.proofs.branch import Proof
from .value import Value

# JSON readers that use floats keep integers below this.
_SAFE = 2**53


class Certificate(Value, kind="Certificate"):
    r"""
    A sentence, its truth value, and a proof that an independent program can check.

    EXAMPLES::

        sage: from sage_pilp.examples import coins
        sage: holds, certificate = coins([6, 9, 20], 44).decide(certificate=True)
        sage: certificate
        Certificate in ... steps that a sentence is true
    """

    def __init__(self, text: str) -> None:
        self._text = text

    @classmethod
    def _of(
        cls, problem: Problem, exists: Sequence[str], forall: Sequence[str], holds: bool, proof: Proof, budget: Budget
    ) -> Certificate:
        sentence = {
            "exists": exists,
            "forall": forall,
            "integer": problem.integer,
            "A": _plain(problem.A),
            "B": _plain([b[1:] for b in problem.rhs]),
            "b0": _plain([b[0] for b in problem.rhs]),
            "domain": {key: _plain(getattr(problem, key)) for key in ("ieqs", "strict_ieqs", "eqns")},
        }
        head = json.dumps({"format": checker.FORMAT, "sentence": sentence, "holds": holds})[:-1]
        encode, lines = json.JSONEncoder(separators=(",", ":")).encode, []
        for step in proof:
            budget.tick(5)
            lines.append(encode(_plain(step)))
        steps = ",\n".join(lines)
        if len(proof) > checker.MAX_STEPS or len(head) + len(steps) + 20 > checker.MAX_BYTES:
            raise SizeLimitExceeded(
                f"the sentence is {str(holds).lower()}, but its proof has {len(proof)} steps in {len(steps)} bytes, "
                f"and the checker reads {checker.MAX_STEPS} in {checker.MAX_BYTES}; certify the domain in parts"
            )
        return cls(f'{head}, "proof": [\n{steps}\n]}}\n')

    def _state(self) -> tuple[Any, ...]:
        return (self._text,)

    def _repr_(self) -> str:
        data = self.to_dict()
        return f"Certificate in {len(data['proof'])} steps that a sentence is {str(data['holds']).lower()}"

    def verify(self) -> bool:
        r"""
        Check the proof, and return the truth value that it proves.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 43).decide(certificate=True)[1].verify()
            False
        """
        return verify(self)

    def to_dict(self) -> dict[str, Any]:
        r"""
        Return a new dictionary of plain JSON data.

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: data = coins([6, 9, 20], 43).decide(certificate=True)[1].to_dict()
            sage: list(data)
            ['format', 'sentence', 'holds', 'proof']
            sage: data['proof'][0]
            ['counterexample', [43]]
        """
        return dict(json.loads(self._text))

    def write(self, path: Any) -> None:
        r"""
        Write it to a JSON file, one step to a line.

        EXAMPLES::

            sage: from sage_pilp import verify
            sage: from sage_pilp.examples import coins
            sage: path = tmp_filename(ext='.json')
            sage: coins([6, 9, 20], 44).decide(certificate=True)[1].write(path)
            sage: verify(path)
            True
        """
        with open(os.fspath(path), "w", encoding="ascii") as file:
            file.write(self._text)


def _plain(item: Any) -> Any:
    if isinstance(item, (list, tuple)):
        return [x if type(x) is int and -_SAFE < x < _SAFE else _plain(x) for x in item]
    if isinstance(item, (int, Fraction)):
        return int(item) if item.denominator == 1 and -_SAFE < item < _SAFE else str(rational(item))
    return item


def verify(certificate: Any) -> bool:
    r"""
    Return the truth value that a certificate proves, or raise :class:`InvalidCertificate`.

    ``False`` means a valid proof that the sentence is false.

    INPUT:

    - ``certificate`` -- a certificate, its dictionary, or the path of its JSON file

    EXAMPLES::

        sage: from sage_pilp import InvalidCertificate, verify
        sage: from sage_pilp.examples import coins
        sage: data = coins([6, 9, 20], 44).decide(certificate=True)[1].to_dict()
        sage: verify(data)
        True
        sage: data['sentence']['domain']['ieqs'] = [["-43", "1"]]
        sage: try:
        ....:     verify(data)
        ....: except InvalidCertificate as error:
        ....:     print(error)
        step ... (farkas): the combination is no contradiction
    """
    try:
        if isinstance(certificate, (str, os.PathLike)):
            if not os.path.isfile(certificate):
                raise InvalidCertificate("certificate: no file has this path; for JSON text, pass json.loads(text)")
            certificate = checker.load(certificate)
        return checker.verify(certificate.to_dict() if isinstance(certificate, Certificate) else certificate)
    except checker.InvalidCertificate as error:
        raise InvalidCertificate(str(error)) from None
