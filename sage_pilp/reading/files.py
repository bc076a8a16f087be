"""The text of a file, however an editor saved it."""

from __future__ import annotations

import codecs
import os
import re
from pathlib import Path
from typing import Any

from .numbers import quoted

# The mark of UTF-32 comes first, since one of UTF-16 is a prefix of it.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Without a mark, the zero bytes of the first character, which is ASCII, show the encoding.
_STARTS = ((b"[^\0]\0\0\0", "utf-32-le"), (b"\0\0\0", "utf-32-be"), (b"[^\0]\0", "utf-16-le"), (b"\0", "utf-16-be"))
_UNDECODED = re.compile("[\udc80-\udcff]")


def read_text(source: Any, argument: str) -> tuple[str, str]:
    r"""Return the text of a path, an open file, bytes or a string, and what messages should call it.

    All lines end in ``\n``. Bytes that are not UTF-8 are kept as lone surrogates: in a comment their
    code page does not matter, and elsewhere :func:`is_undecoded` finds them.
    """
    place = argument
    if isinstance(source, os.PathLike):
        place = os.fsdecode(source)
        source = Path(place).read_bytes()
    elif hasattr(source, "read"):
        source = source.read()
    if isinstance(source, bytes | bytearray):
        source = _decoded(bytes(source), place)
    if not isinstance(source, str):
        raise TypeError(f"{argument} is {quoted(source)}, which is neither text nor a file; give a string or a Path")
    # Files that were joined have marks inside, and old editors end a file with Ctrl-Z.
    return re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", source.replace("\ufeff", "").rstrip("\x1a\0")), place


def is_undecoded(text: str) -> bool:
    """Return whether some of the text came from bytes in an unknown code page."""
    return not text.isascii() and bool(_UNDECODED.search(text))


def _decoded(data: bytes, place: str) -> str:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)]
    encodings += [name for start, name in _STARTS if re.match(start, data)]
    if not encodings:
        return data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encodings[0])
    except UnicodeDecodeError as error:
        fault = f"starts as {encodings[0].upper()} text but is none at byte {error.start}"
        raise ValueError(f"{place} {fault}; save it as UTF-8") from None
