"""Read a text file however an editor or a spreadsheet saved it."""

import json
import re
from pathlib import Path

from charset_normalizer import from_bytes

from porpoise.errors import InputError
from porpoise.validation.limits import MAX_BYTES

_CONFLICT_MARKER = re.compile(r"^(<{7}|>{7})\s", re.MULTILINE)


def decoded(raw: bytes) -> str | None:
    """The text of a whole file in UTF-8, UTF-16, UTF-32 or else Windows-1252. None if it is not."""
    # The first bytes tell the three of Unicode apart, in any text as they do in JSON.
    unicode = json.detect_encoding(raw).removesuffix("-sig")
    best = from_bytes(
        raw,
        cp_isolation=[unicode, "cp1252"],
        preemptive_behaviour=False,  # some XML declares another encoding than it has
        # Take the first in which every byte is valid. Judged by how a sample of it looks, UTF-8
        # with a label such as ω₀ would pass for Windows-1252.
        steps=1,
        chunk_size=0,
    ).best()
    return None if best is None else str(best)


def read_text(path: Path) -> str:
    """The whole text of a small file.

    Raises an InputError if it cannot be read, is too large, or is in the middle of a git merge.
    """
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES:,} bytes")

    text = decoded(raw)
    if text is None:
        raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8")
    marker = _CONFLICT_MARKER.search(text)
    if marker:
        line = text.count("\n", 0, marker.start()) + 1
        raise InputError(f"{path}:{line}: has a git conflict marker. Finish the merge first")
    return text
