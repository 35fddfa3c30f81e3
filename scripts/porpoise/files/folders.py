"""The files in a user's folders of laws and of dive logs, whose names may be anything."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from porpoise.files.digest import digest_of_file, digest_of_text
from porpoise.validation.limits import MAX_LOG_BYTES

LAWS = Path("config/laws")
# A file's outputs go by its safe name, such as `red_sea_fit-0c2cc17008`. That has this many
# characters from the end of the real name, to be recognized by, and this many digits of its hash.
READABLE_LENGTH = 40
HASH_LENGTH = 10


def law_paths() -> list[Path]:
    """Return the laws' files. One whose name starts with a dot or an underscore is no law."""
    return sorted(LAWS.glob("[!._]*.py"))


def watched_files(folder: Path) -> Iterator[Path]:
    """The files under a folder, but for hidden ones, bytecode and an editor's backups.

    Links are followed, unless they lead back to a folder that contains the way there.
    """
    for parent, folders, files in os.walk(folder, followlinks=True):
        way_here = [place.resolve() for place in (Path(parent), *Path(parent).parents)]
        folders[:] = [
            name
            for name in folders
            if not name.startswith((".", "__pycache__"))
            and not any(place.is_relative_to(Path(parent, name).resolve()) for place in way_here)
        ]
        for name in files:
            if not name.startswith(".") and not name.endswith("~") and Path(parent, name).is_file():
                yield Path(parent, name)


def logs_in(folder: Path) -> dict[str, str]:
    """The path from the folder of each file that is not hidden, by its safe name.

    A link to a folder is not followed. It is listed like a file, so that the table can say so.
    """
    found = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    paths = [path.relative_to(folder) for path in found]
    names = [path.as_posix() for path in paths if not any(part[0] == "." for part in path.parts)]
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
