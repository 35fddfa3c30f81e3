"""Write a file so that no reader, and no interrupted run, ever sees half of it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from porpoise.errors import PorpoiseError


class WriteError(PorpoiseError, OSError):
    """A file could not be written."""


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
        raise WriteError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
