"""The results of a sentence, at the path by which the first manual named them."""

from .counterexample import Counterexample
from .witness import Witness

__all__ = ["Counterexample", "Witness"]
