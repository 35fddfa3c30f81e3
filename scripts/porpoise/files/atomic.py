"""Write a file so that no reader, and no interrupted run, ever sees half of it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from porpoise.errors import PorpoiseError

_CURES = {
    errno.ENOSPC: "The disk is full: free some space, and run again",
    errno.EDQUOT: "Your quota is used up: free some space, and run again",
    errno.EFBIG: "It is past the limit on a file's size: see `ulimit -f`",
}


class WriteError(PorpoiseError, OSError):
    def __init__(self, path: Path, error: OSError) -> None:
        cure = [_CURES[error.errno]] if error.errno in _CURES else []
        super().__init__(". ".join([f"cannot write {path}: {error.strerror or error}", *cure]))


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a draft to write, which becomes `path` if all goes well.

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
    """HDF5 and NumPy do not pass on why a write failed, so ask the system by writing some more."""
    try:
        with draft.open("ab") as file:
            file.write(bytes(2**20))
    except OSError as error:
        return error
    return None
