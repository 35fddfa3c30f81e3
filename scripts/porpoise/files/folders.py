"""The files that a folder holds or links to."""

from collections.abc import Iterator
from pathlib import Path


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
