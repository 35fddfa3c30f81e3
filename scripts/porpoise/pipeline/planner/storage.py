"""Local copies of the files that a storage provider keeps, so that their stamps can be checked.

With --default-storage-provider, Snakemake keeps the outputs elsewhere, such as in a cloud. Without
that option no file is in storage, and `locate` returns each path as it is.
"""

from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from porpoise.errors import PorpoiseError, exit_on_error

if TYPE_CHECKING:
    from snakemake.storage import StorageObjectRead


class LocalCopies:
    """Fetches files from storage into a temporary folder, each when it is first needed.

    Snakemake's own copies are not used: they may be old, or in use by a running job.
    """

    def __init__(self) -> None:
        # For each file that is in storage, the object through which the provider's plugin reads it.
        self.stored: dict[Path, StorageObjectRead] = {}
        self._copies: dict[Path, Path] = {}
        self._folder: TemporaryDirectory[str] | None = None

    def locate(self, path: Path) -> Path:
        """Return the file itself, or a copy of it if it is in storage."""
        if path not in self.stored:
            return path
        if path not in self._copies:
            self._copies[path] = self._fetch(path)
        return self._copies[path]

    def address(self, path: Path) -> str:
        """Return the place where a user finds the file."""
        if path in self.stored:
            return str(self.stored[path].print_query)
        return str(path.absolute())

    def clear(self) -> None:
        """Delete the copies. A file that is needed after this is fetched again."""
        if self._folder is not None:
            self._folder.cleanup()
        self._folder = None
        self._copies = {}

    @exit_on_error()
    def _fetch(self, path: Path) -> Path:
        """Return the path of a new copy. Nothing is there if the storage lacks the file."""
        if self._folder is None:
            self._folder = TemporaryDirectory(prefix="porpoise-")
        # The copies are numbered, since files of different folders may share a name.
        local_path = Path(self._folder.name, str(len(self._copies)))

        stored = copy(self.stored[path])  # Snakemake's object must keep its own local path
        stored.set_local_path(local_path)
        try:
            if stored.exists():
                stored.retrieve_object()
        except Exception as error:  # each plugin has errors of its own
            raise PorpoiseError(f"cannot read {stored.print_query} in storage: {error}") from error
        return local_path
