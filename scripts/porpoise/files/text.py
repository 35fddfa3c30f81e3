"""Read a text file however an editor or a spreadsheet saved it."""

import json
import logging
import re
from pathlib import Path

from porpoise.calls.limits import MAX_BYTES
from porpoise.errors import InputError

_NOT_UTF8 = re.compile("[\udc80-\udcff]")  # the bytes that "surrogateescape" let through


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32. Other bytes are read as Windows-1252."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES:,} bytes")
    try:
        # The JSON module tells the Unicode encodings apart by their byte-order mark or zero bytes.
        text = raw.decode(json.detect_encoding(raw), "surrogateescape")
        mended = _NOT_UTF8.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252"), text)
    except UnicodeDecodeError:
        raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8") from None
    if first := _NOT_UTF8.search(text):
        line = text.count("\n", 0, first.start())
        logging.getLogger("porpoise").warning(
            "%s:%d: is not UTF-8, so was read as Windows-1252: %r. If wrong, save as UTF-8.",
            path,
            line + 1,
            mended.split("\n")[line].strip(),
        )
    return mended
