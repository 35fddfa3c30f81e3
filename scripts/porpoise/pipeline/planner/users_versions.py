"""Keep a user's own version of an output, before a job writes that file anew."""

import shutil
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path

from porpoise.files.atomic import replacing
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.stamp import CHUNKS, read_stamp


class UsersVersions:
    """The copies that one run has made."""

    def __init__(self) -> None:
        self._copies: dict[Path, Path] = {}  # by the output

    def keep(self, outputs: Iterable[Path]) -> None:
        """Copy each of these outputs that is not as we wrote it, to a new name beside it."""
        for output in filter(_may_be_a_users, outputs):
            names = (output.with_stem(f"{output.stem}.edited-{number}") for number in count(1))
            copy = next(name for name in names if not name.exists() and not name.is_symlink())
            with replacing(copy) as draft:
                if output.is_dir():
                    shutil.copytree(output, draft, dirs_exist_ok=True)
                else:
                    shutil.copy2(output, draft)
            self._copies[output] = copy

    def settle(self) -> Iterator[str]:
        """Once the run has ended, yield a line on each copy, unless the output is still the same.

        That is so if its job never ran, or wrote the same bytes. Such a copy is removed.
        """
        for output, copy in sorted(self._copies.items()):
            if copy.is_file() and digest_of_file(copy) == digest_of_file(output):
                copy.unlink()
            else:
                yield f"Your version of {output} is kept as {copy}"


def _may_be_a_users(output: Path) -> bool:
    if not output.exists() or output.match(CHUNKS):
        return False
    stamp = read_stamp(output)
    if stamp is None:  # it cannot be told, but nobody touches up a result by hand
        return output.suffix != ".nc"
    return digest_of_file(output) != stamp.content
