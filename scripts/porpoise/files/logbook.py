"""The files in a folder of dive logs, whose names may be anything."""

import os
import re
from pathlib import Path

from porpoise.files.digest import digest_of_file, digest_of_text
from porpoise.validation.limits import MAX_LOG_BYTES


def logs_in(folder: Path) -> dict[str, str]:
    """The path from the folder of each file that is not hidden, by its safe name."""
    names = []
    for parent, folders, files in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]  # which get a row
        folders[:] = [name for name in folders if not name.startswith(".")]
        shown = (name for name in files + links if not name.startswith("."))
        names += [Path(parent, name).relative_to(folder).as_posix() for name in shown]
    return {safe_name(name): name for name in sorted(names)}


def safe_name(name: str) -> str:
    """A form of the name that is safe in a path and in a wildcard, and still unique."""
    return f"{re.sub('[^A-Za-z0-9]+', '_', name)[-40:]}-{digest_of_text(ascii(name))[:10]}"


def content_of(log: Path) -> str | None:
    """The log's digest, or None if it is too large or is not an ordinary file."""
    try:
        return (
            digest_of_file(log) if log.is_file() and log.stat().st_size <= MAX_LOG_BYTES else None
        )
    except OSError:
        return None


def shown_name(name: str) -> str:
    """The name with escapes for control characters, and for bytes that are not UTF-8."""
    text = os.fsencode(name).decode("utf-8", "backslashreplace")
    return re.sub(r"[\x00-\x1f\x7f]", lambda found: ascii(found[0])[1:-1], text)
