"""The files in a folder of dive logs, whose names may be anything."""

import os
import re
from pathlib import Path

from porpoise.calls.limits import MAX_LOG_BYTES
from porpoise.files.digest import digest_of_file, digest_of_text


def logs_in(folder: Path) -> dict[str, str]:
    """Each file's path from the folder, by a name that is safe anywhere; but no hidden ones."""
    names = []
    for parent, folders, files in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]  # which get a row
        folders[:] = [name for name in folders if not name.startswith(".")]
        shown = (name for name in files + links if not name.startswith("."))
        names += [Path(parent, name).relative_to(folder).as_posix() for name in shown]
    return {safe_name(name): name for name in sorted(names)}


def safe_name(name: str) -> str:
    """For a file and for a wildcard. Different names stay different."""
    return f"{re.sub('[^A-Za-z0-9]+', '_', name)[-40:]}-{digest_of_text(ascii(name))[:10]}"


def content_of(log: Path) -> str | None:
    """A digest, unless it is no file to read through."""
    try:
        return (
            digest_of_file(log) if log.is_file() and log.stat().st_size <= MAX_LOG_BYTES else None
        )
    except OSError:
        return None


def shown_name(name: str) -> str:
    """With escapes for control characters, and for bytes that are not UTF-8."""
    text = os.fsencode(name).decode("utf-8", "backslashreplace")
    return re.sub(r"[\x00-\x1f\x7f]", lambda found: ascii(found[0])[1:-1], text)
