"""Exact parametric integer programming for SageMath, after Eisenbrand and Shmonin.

The names in ``__all__``, the module ``examples`` and the command line of ``checker.py`` are
public. Everything else is internal.
"""

from . import _sage  # noqa: F401  (Sage must be started before any of its modules is imported)
from .errors import InvalidCertificate, PILPError, SizeLimitExceeded, TimeLimitExceeded, WorkerLost
from .interface.certificate import verify
from .interface.functions import covering_radius, frobenius_number, lattice_width, standard_form_gap
from .interface.holes import semigroup_holes
from .interface.parametric import ParametricPolyhedron
from .interface.polyhedron import PartiallyOpenPolyhedron
from .interface.sentence import PILPSentence
from .interface.sets import PresburgerSet
from .interface.value import _restore  # noqa: F401  (pickles name it)

__version__ = "0.2.0"

__all__ = [
    "InvalidCertificate",
    "PILPError",
    "PILPSentence",
    "ParametricPolyhedron",
    "PartiallyOpenPolyhedron",
    "PresburgerSet",
    "SizeLimitExceeded",
    "TimeLimitExceeded",
    "WorkerLost",
    "covering_radius",
    "frobenius_number",
    "lattice_width",
    "semigroup_holes",
    "standard_form_gap",
    "verify",
]
