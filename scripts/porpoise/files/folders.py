"""The files that a folder holds or links to."""

from collections.abc import Iterator
from pathlib import Path


def files_under(folder: Path) -> Iterator[Path]:
    """Links are followed, except to a folder that leads back here."""
    way_here = [place.resolve() for place in (folder, *folder.parents)]
    for path in folder.glob("*"):
        if path.is_file():
            yield path
        elif path.is_dir() and not any(p.is_relative_to(path.resolve()) for p in way_here):
            yield from files_under(path)
