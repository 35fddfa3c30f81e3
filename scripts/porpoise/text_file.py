"""Read a text file however an editor or a spreadsheet saved it."""

import json
from pathlib import Path

from porpoise.errors import InputError
from porpoise.limits import MAX_BYTES


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(raw) > MAX_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_BYTES:,} bytes")
    # The JSON module tells the Unicode encodings apart by their byte-order mark or zero bytes.
    detected = json.detect_encoding(raw)
    for encoding in [detected, "cp1252"] if detected == "utf-8" else [detected]:
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8")
