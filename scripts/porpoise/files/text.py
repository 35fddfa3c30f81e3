"""Read a text file however an editor or a spreadsheet saved it."""

import codecs
import json
import logging
import re
from pathlib import Path

from porpoise.errors import InputError
from porpoise.validation.limits import MAX_BYTES

_MIXED = "porpoise-windows-1252"  # the name of our error handler for the bytes that are not UTF-8
_CONFLICT_MARKER = re.compile(r"^(<{7}|>{7})\s", re.MULTILINE)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """The text for the bytes that a decoder has stopped at, and where it is to go on."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_MIXED, _as_windows_1252)


def decoding_of(head: bytes) -> tuple[str, str]:
    """The encoding and the error handler for a file that starts with these bytes.

    It is UTF-8, UTF-16 or UTF-32, which the JSON module tells apart by their byte-order mark or
    their zero bytes. Bytes that are not valid UTF-8 are read as Windows-1252.
    """
    encoding = json.detect_encoding(head)
    return encoding, _MIXED if encoding.startswith("utf-8") else "replace"


def read_text(path: Path) -> str:
    """The whole text of a small file, with a warning if any of it is read as Windows-1252.

    Raises an InputError if it cannot be read, is too large, or is in the middle of a git merge.
    """
    text = _decoded(path, _small_file(path))
    marker = _CONFLICT_MARKER.search(text)
    if marker:
        line = text.count("\n", 0, marker.start()) + 1
        raise InputError(f"{path}:{line}: has a git conflict marker. Finish the merge first")
    return text


def _small_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES:,} bytes")
    return raw


def _decoded(path: Path, raw: bytes) -> str:
    """The text of these bytes. The path is only for the messages."""
    encoding, errors = decoding_of(raw)
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError as error:
        lines_before = error.object.count(b"\n", 0, error.start)
    text = raw.decode(encoding, errors)
    if "\N{REPLACEMENT CHARACTER}" in text:
        raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8")
    logging.getLogger("porpoise").warning(
        "%s:%d: is not UTF-8, so was read as Windows-1252: %r. If wrong, save as UTF-8.",
        path,
        lines_before + 1,
        text.split("\n")[lines_before].strip(),
    )
    return text
