"""Choose between the compiled modules and the Python references that they mirror.

The twin of ``name.py`` is ``_name.pyx`` in the same folder. Twins hand C data to each other, so
either all of them run or none. Each binary holds a digest of the sources that it was built from,
and is not even loaded if they have changed since.

``setup.py`` runs this file on its own, so it imports only from the standard library.
"""

from __future__ import annotations

import os
import re
import warnings
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

PACKAGE = Path(__file__).resolve().parent.parent
# With the value 0, the references run, and nothing is said about it.
SWITCH = "SAGE_PILP_COMPILED"
_HEADER_SUFFIXES = (".pxd", ".pxi", ".h")
_INCLUDING_LINE = re.compile(rb"^.*(?:cimport|include|extern from) .*$", re.MULTILINE)

_references: dict[Any, Any] = {}


def sources() -> list[Path]:
    """Return the Cython sources of the package."""
    return sorted(PACKAGE.rglob("*.pyx"))


@cache
def _headers() -> list[Path]:
    return sorted(path for path in PACKAGE.rglob("*") if path.suffix in _HEADER_SUFFIXES)


def digest(source: Path) -> str:
    """Return a digest of ``source`` and of each header whose name it includes, however indirectly."""
    texts, names = [source.read_bytes()], {source.stem.encode()}
    unread = _headers()
    for text in texts:
        names.update(re.findall(rb"\w+", b" ".join(_INCLUDING_LINE.findall(text))))
        texts += [path.read_bytes() for path in unread if path.stem.encode() in names]
        unread = [path for path in unread if path.stem.encode() not in names]
    return sha256(b"\0".join(texts)).hexdigest()


def is_built(source: Path) -> bool:
    """Return whether the binary beside ``source`` was built from it as it is now, for this Python."""
    binary = source.with_suffix(EXTENSION_SUFFIXES[0])
    return binary.is_file() and digest(source).encode() in binary.read_bytes()


@cache
def in_use() -> bool:
    """Return whether the compiled modules run. Warn, once, if they were wanted and cannot."""
    if os.environ.get(SWITCH) == "0":
        return False
    if all(map(is_built, sources())):
        with suppress(ImportError):
            import_module("._integers", __package__)
            return True
    warnings.warn(
        "sage_pilp's compiled core is missing or out of date, so it runs in plain Python: the same answers, more "
        "slowly. Install sage_pilp again with a C++ compiler at hand (in a checkout: make build), or set "
        f"{SWITCH}=0 to silence this.",
        RuntimeWarning,
        stacklevel=1,
    )
    return False


def twinned(original: T) -> T:
    """Decorate a function or class, so that its namesake in the twin module takes its place."""
    if not in_use():
        return original
    folder, _, module = original.__module__.rpartition(".")
    twin = getattr(import_module(f"{folder}._{module}"), original.__name__)  # type: ignore[attr-defined]
    _references[twin] = original
    return twin


def reference(chosen: T) -> T:
    """Return the Python original of what :func:`twinned` returned, for tests to compare the two."""
    return _references.get(chosen, chosen)
