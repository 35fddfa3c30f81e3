"""The files in a user's folders of laws and of dive logs, whose names may be anything."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from porpoise.files.digest import digest_of_file, digest_of_text
from porpoise.validation.limits import MAX_LOG_BYTES


def files_under(folder: Path) -> Iterator[Path]:
    """Every file in a folder and below it. Links are followed, unless they lead in a circle."""
    way_here = [place.resolve() for place in (folder, *folder.parents)]
    for path in folder.glob("*"):
        if path.is_file():
            yield path
        elif path.is_dir():
            # A link to any folder that contains the way here would bring us here again.
            leads_back = any(place.is_relative_to(path.resolve()) for place in way_here)
            if not leads_back:
                yield from files_under(path)


def watched_files(folder: Path) -> Iterator[Path]:
    """Those of the files under a folder that are not hidden, bytecode or an editor's backups."""
    for path in files_under(folder):
        parts = path.relative_to(folder).parts
        if not path.name.endswith("~") and not any(
            part.startswith((".", "__pyc")) for part in parts
        ):
            yield path


# A file's outputs go by its safe name, such as `red_sea_fit-0c2cc17008`. That has this many
# characters from the end of the real name, to be recognized by, and this many digits of its hash.
READABLE_LENGTH = 40
HASH_LENGTH = 10


def logs_in(folder: Path) -> dict[str, str]:
    """The path from the folder of each file that is not hidden, by its safe name.

    A link to a folder is not followed. It is listed like a file, so that the table can say so.
    """
    names = []
    for parent, folders, files in os.walk(folder):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for name in files + links:
            if not name.startswith("."):
                names.append(Path(parent, name).relative_to(folder).as_posix())
        # The walk enters only the folders that are left in its list.
        folders[:] = [name for name in folders if not name.startswith(".")]
    return {safe_name(name): name for name in sorted(names)}


def safe_name(name: str) -> str:
    """A form of the name that is safe in a path and in a wildcard, and still unique."""
    readable = re.sub("[^A-Za-z0-9]+", "_", name)[-READABLE_LENGTH:]
    unique = digest_of_text(ascii(name))[:HASH_LENGTH]
    return f"{readable}-{unique}"


def content_of(log: Path) -> str | None:
    """A hash of the log's content, or None if it is too large or is not an ordinary file."""
    try:
        can_be_read = log.is_file() and log.stat().st_size <= MAX_LOG_BYTES
    except OSError:
        return None
    return digest_of_file(log) if can_be_read else None


def shown_name(name: str) -> str:
    """The name with escapes for control characters, and for bytes that are not UTF-8."""
    text = os.fsencode(name).decode("utf-8", "backslashreplace")
    return re.sub(r"[\x00-\x1f\x7f]", lambda found: ascii(found[0]).strip("'"), text)
