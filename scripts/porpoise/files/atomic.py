"""Write a file so that no reader, and no interrupted run, ever sees half of it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from porpoise.errors import PorpoiseError

PROBE_BYTES = 2**20  # more than the room that a failed write is likely to have left
_CURES = {
    errno.ENOSPC: "The disk is full: free some space, and run again",
    errno.EDQUOT: "Your quota is used up: free some space, and run again",
    errno.EFBIG: "It is past the limit on a file's size: see `ulimit -f`",
}


class WriteError(PorpoiseError, OSError):
    """A file could not be written. The message says why, and what to do where that is known."""

    def __init__(self, path: Path, error: OSError) -> None:
        message = f"cannot write {path}: {error.strerror or error}"
        if error.errno in _CURES:
            message += f". {_CURES[error.errno]}"
        super().__init__(message)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give the path of a draft to write, which becomes `path` if the block ends without an error.

    The draft's name is fixed, so that the next run clears away what a killed one left.
    """
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise WriteError(path, _obstacle(draft) or error) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _obstacle(draft: Path) -> OSError | None:
    """The system's error when more is written to the draft, if there is one.

    HDF5 and NumPy do not pass on why a write failed, so this finds out.
    """
    try:
        with draft.open("ab") as file:
            file.write(bytes(PROBE_BYTES))
    except OSError as error:
        return error
    return None
