"""Read a text file however an editor or a spreadsheet saved it."""

import re
from pathlib import Path

from charset_normalizer import from_bytes

from porpoise.errors import InputError
from porpoise.validation.limits import MAX_BYTES

ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_CONFLICT_MARKER = re.compile(r"^(<{7}|>{7})\s", re.MULTILINE)


def decoded(raw: bytes) -> str | None:
    """The text of a whole file, or None if it is text in none of the ENCODINGS."""
    best = from_bytes(
        raw,
        cp_isolation=ENCODINGS,
        preemptive_behaviour=False,  # some XML declares another encoding than it has
        # Every byte must be valid, but only the start must look like text. Judged as a whole, a
        # short file of UTF-8 with a label such as ω₀ passes for Windows-1252.
        steps=1,
        chunk_size=16,
        threshold=1.0,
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
