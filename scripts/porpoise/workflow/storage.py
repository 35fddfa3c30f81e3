"""Local copies of the files that a storage provider keeps, so that their stamps can be checked."""

from copy import copy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from porpoise.errors import PorpoiseError
from porpoise.workflow.exiting import exit_on_error


class LocalCopies:
    """Snakemake's own copies are not used: they may be old, or in use by a running job."""

    def __init__(self) -> None:
        self.stored: dict[Path, Any] = {}  # the storage plugin's object for each such file
        self._copies: dict[Path, Path] = {}
        self._folder: TemporaryDirectory[str] | None = None

    def locate(self, path: Path) -> Path:
        """The file itself, or a copy that is fetched on first use and kept until `close`."""
        if path in self.stored and path not in self._copies:
            self._copies[path] = self._fetch(copy(self.stored[path]))
        return self._copies.get(path, path)

    def address(self, path: Path) -> str:
        """Where a user finds the file."""
        return str(self.stored[path].print_query if path in self.stored else path.absolute())

    def close(self) -> None:
        if self._folder:
            self._folder.cleanup()
        self._folder, self._copies = None, {}

    @exit_on_error()
    def _fetch(self, stored: Any) -> Path:
        self._folder = self._folder or TemporaryDirectory(prefix="porpoise-")
        stored.set_local_path(place := Path(self._folder.name, str(len(self._copies))))
        try:
            if stored.exists():
                stored.retrieve_object()
        except Exception as error:  # each plugin has errors of its own
            raise PorpoiseError(f"cannot read {stored.print_query} in storage: {error}") from error
        return place
