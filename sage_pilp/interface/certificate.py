"""Certificates as objects and as JSON."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from fractions import Fraction
from math import inf
from typing import Any

from sage.rings.infinity import Infinity, PlusInfinity
from sage.rings.rational import Rational

from .. import checker
from ..errors import InvalidCertificate, SizeLimitExceeded
from ..kernel.budget import Budget
from ..model.formula import FormulaSentence
from ..model.problem import Problem, Supremum
from ..model.questions import NamedProblem, Question
from ..model.trees import room_to_recurse
from ..reading.numbers import quoted
from ..showing.results import rational
from ..solving.proofs.branch import Proof
from ..solving.proofs.statements import CHECKER_FRAMES, Statement, stated
from ..solving.proofs.values import proof_of_value
from .value import Value

# JSON readers that use floats keep integers below this. It has 16 digits.
_SAFE = 2**53
_MAYBE_UNSAFE = re.compile("[0-9]{16}")
# The comma between two steps: no other list in a proof starts with a word.
_BETWEEN_STEPS = re.compile(r',(?=\["[a-z])')
_STEPS_PER_TICK = 1000
_NEWER_RULES = frozenset(name for name, rule in checker.RULES.items() if rule.since > 1)


class Claim(Value, kind="Claim"):
    r"""
    What a certificate proves, in the words that the checker prints.

    EXAMPLES::

        sage: from sage_pilp import frobenius_number
        sage: frobenius_number([6, 9, 20], certificate=True)[1].certificate().claim()
        The Frobenius number of (6, 9, 20) is 43.
    """

    def __init__(self, text: str) -> None:
        self._text = text

    def _state(self) -> tuple[Any, ...]:
        return (self._text,)

    def _repr_(self) -> str:
        *data, verdict = self._text.split("\n")
        return "\n".join([*data, f"{verdict[0].upper()}{verdict[1:]}."])

    def _latex_(self) -> str:
        # The checker writes only letters, digits, and signs among which these alone are special.
        special = {"_": r"\_", "%": r"\%", "^": r"\^{}", " ": "~"}
        lines = ["".join(special.get(c, c) for c in line) for line in self._repr_().split("\n")]
        return r"\begin{array}{l} " + r" \\ ".join(rf"\texttt{{{line}}}" for line in lines) + r" \end{array}"

    def _repr_latex_(self) -> None:
        """A notebook shows the plain text, as the checker does."""


class Certificate(Value, kind="Certificate"):
    r"""
    A claim, and a proof of it that an independent program can check.

    The claim is that a sentence is true or false, or that a number has a certain value. See :doc:`/certificates`.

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
        """Return the certificate of a sentence with one matrix, in the oldest format that has its rules."""
        version = 1 if _NEWER_RULES.isdisjoint([step[0] for step in proof]) else 2
        sentence = stated(NamedProblem(problem, tuple(exists), tuple(forall)))
        return cls(_written({"format": version, "sentence": sentence, "holds": holds}, proof, budget))

    @classmethod
    def _of_formula(cls, sentence: FormulaSentence, holds: bool, proof: Proof, budget: Budget) -> Certificate:
        with room_to_recurse(CHECKER_FRAMES):
            return cls(_written({"format": 2, "sentence": stated(sentence), "holds": holds}, proof, budget))

    @classmethod
    def _of_value(
        cls, question: Question, found: Supremum, algorithm: str, budget: Budget, executor: Executor | None
    ) -> Certificate:
        """Prove that ``found.value`` answers a question. The rest of ``found`` is a hint: see ``proof_of_value``."""
        with room_to_recurse(CHECKER_FRAMES):
            statement, attained, proof = proof_of_value(question, found, algorithm, budget, executor)
            value = "infinity" if found.value is None else found.value
            head = {"format": 2, "question": statement, "value": value, "attained": attained}
            return cls(_written(head, proof, budget))

    def _state(self) -> tuple[Any, ...]:
        return (self._text,)

    def _repr_(self) -> str:
        data = self.to_dict()
        if "sentence" in data:
            return f"Certificate in {len(data['proof'])} steps that a sentence is {str(data['holds']).lower()}"
        kind = data["question"]["kind"]
        noun = "Frobenius number" if kind == "frobenius" else "gap" if kind.endswith("gap") else kind
        value = Infinity if data["value"] == "infinity" else data["value"]
        return f"Certificate in {len(data['proof'])} steps that a {noun} is {value}"

    def verify(self) -> bool | Rational | PlusInfinity:
        r"""
        Check the proof, and return what it proves.

        OUTPUT: as for :func:`~sage_pilp.verify`: the truth value of a sentence, or the value of a number

        EXAMPLES::

            sage: from sage_pilp import frobenius_number
            sage: from sage_pilp.examples import coins
            sage: coins([6, 9, 20], 44).decide(certificate=True)[1].verify()
            True
            sage: frobenius_number([6, 9, 20], certificate=True)[1].certificate().verify()
            43
        """
        return verify(self)

    def claim(self) -> Claim:
        r"""
        Return what the certificate says that it proves. Only :meth:`verify` checks the proof.

        OUTPUT: an object that prints the data and the claim about them, as the checker does

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: coins([3, 5], 7).decide(certificate=True)[1].claim()
            For all integers t with
                t >= 7
            there are integers x1, x2 with
                -x1 <= 0
                -x2 <= 0
                3*x1 + 5*x2 <= t
                -3*x1 - 5*x2 <= -t
            It fails at the parameters (7)
            The sentence is false.
        """
        with _checking():
            return Claim(checker.claim(self.to_dict()))

    def to_dict(self) -> dict[str, Any]:
        r"""
        Return the certificate as plain JSON data.

        OUTPUT: a new dictionary

        EXAMPLES::

            sage: from sage_pilp.examples import coins
            sage: data = coins([6, 9, 20], 43).decide(certificate=True)[1].to_dict()
            sage: list(data)
            ['format', 'sentence', 'holds', 'proof']
            sage: data['proof'][0]
            ['counterexample', [43]]
        """
        with room_to_recurse(CHECKER_FRAMES):
            return dict(json.loads(self._text))

    def write(self, path: str | os.PathLike[str]) -> None:
        r"""
        Write it to a JSON file, one step to a line.

        INPUT:

        - ``path`` -- the name of the file, which is replaced if it exists

        OUTPUT: none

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

    def save(self, filename: str | os.PathLike[str] | None = None, compress: bool = True) -> None:
        r"""
        Save it as Sage saves any object; and if the name ends in ``.json``, :meth:`write` it too.

        INPUT:

        - ``filename`` -- the name of the file. The pickle, which is for ``load``, gets ``.sobj`` appended

        - ``compress`` -- whether to compress the pickle

        OUTPUT: none

        EXAMPLES::

            sage: from sage_pilp import verify
            sage: from sage_pilp.examples import coins
            sage: path = tmp_filename(ext='.json')
            sage: coins([6, 9, 20], 44).decide(certificate=True)[1].save(path)
            sage: verify(path)
            True
        """
        name = None if filename is None else os.fspath(filename)
        super().save(name, compress)
        if name is not None and name.lower().endswith(".json"):
            self.write(name)


def _written(head: Statement, proof: Proof, budget: Budget) -> str:
    """Return the JSON text of a certificate."""
    parts = []
    for start in range(0, len(proof), _STEPS_PER_TICK):
        steps = proof[start : start + _STEPS_PER_TICK]
        budget.tick(5 * len(steps))
        parts.append(_BETWEEN_STEPS.sub(",\n", _encoded(steps)[1:-1]))
    lines = ",\n".join(parts)
    text = f'{_encoded(head)[:-1]},"proof":[\n{lines}\n]}}\n'
    if len(proof) > checker.MAX_STEPS or len(text) > checker.MAX_BYTES:
        raise SizeLimitExceeded(
            f"the answer is {head.get('holds', head.get('value'))}, but its proof has {len(proof)} steps in "
            f"{len(text)} bytes, and the checker reads {checker.MAX_STEPS} in {checker.MAX_BYTES}; "
            "certify the domain in parts"
        )
    return text


def _number(x: int | Fraction) -> int | str:
    return int(x) if x.denominator == 1 and -_SAFE < x < _SAFE else str(rational(x))


def _plain(item: Any) -> Any:
    """Return JSON data in which fractions and long integers are strings."""
    if isinstance(item, (list, tuple)):
        return [x if type(x) is int and -_SAFE < x < _SAFE else _plain(x) for x in item]
    if isinstance(item, dict):
        return {key: _plain(x) for key, x in item.items()}
    return _number(item) if type(item) in (int, Fraction) else item


_ENCODER = json.JSONEncoder(
    separators=(",", ":"), check_circular=False, default=lambda x: x.numerator if x.denominator == 1 else str(x)
)


def _encoded(item: Any) -> str:
    """Return JSON text. Most data have no long integer, and then need no pass in Python to find those."""
    try:
        text = _ENCODER.encode(item)
        if not _MAYBE_UNSAFE.search(text):
            return text
    except ValueError:
        pass  # an integer is too long for ``str``
    return _ENCODER.encode(_plain(item))


@contextmanager
def _checking() -> Iterator[None]:
    """Give the checker room, and turn its complaints into the errors of the package."""
    try:
        with room_to_recurse(CHECKER_FRAMES):
            yield
    except checker.InvalidCertificate as error:
        raise InvalidCertificate(str(error)) from None
    except RecursionError:
        raise SizeLimitExceeded("no verdict: a formula of the certificate is nested too deeply; flatten it") from None
    except MemoryError:
        raise SizeLimitExceeded("no verdict: the checker ran out of memory; run it with more") from None


def _loaded(path: str | os.PathLike[str]) -> dict[str, Any]:
    if os.path.isfile(path):
        return checker.load(path)
    name = os.fspath(path)
    if os.path.isfile(name + ".sobj"):
        cure = "there is a pickle with .sobj added, which is never opened here; store the certificate with write(path)"
    else:
        cure = "for JSON text, pass json.loads(text)"
    raise InvalidCertificate(f"certificate: no file has the path {quoted(name)}; {cure}")


def verify(certificate: Certificate | dict[str, Any] | str | os.PathLike[str]) -> bool | Rational | PlusInfinity:
    r"""
    Return what a certificate proves, or raise :class:`InvalidCertificate`.

    INPUT:

    - ``certificate`` -- a certificate, its dictionary, or the path of its JSON file

    OUTPUT:

    For a sentence, its truth value: ``False`` means a valid proof that the sentence is false.
    For a supremum, a gap, a Frobenius number or a covering radius, its value: a rational or ``+Infinity``.

    EXAMPLES::

        sage: from sage_pilp import InvalidCertificate, frobenius_number, verify
        sage: data = frobenius_number([6, 9, 20], certificate=True)[1].certificate().to_dict()
        sage: verify(data)
        43
        sage: data['value'] = '44'
        sage: try:
        ....:     verify(data)
        ....: except InvalidCertificate as error:
        ....:     print(error)
        step 0: the objective does not tend to the value
    """
    if isinstance(certificate, Value) and certificate._kind == "Witness":
        raise InvalidCertificate("certificate is a witness, which holds no proof yet; pass its certificate()")
    with _checking():
        if isinstance(certificate, (str, os.PathLike)):
            certificate = _loaded(certificate)
        result = checker.verify(certificate.to_dict() if isinstance(certificate, Certificate) else certificate)
    return result if isinstance(result, bool) else Infinity if result == inf else rational(result)
