"""Where the pins and the environment are, and which environment is ours.

The pins are the exact releases that the requirements files here list. The mark is a file that we
write into an environment before anything else. A folder without it is the user's, and is never
changed.
"""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

ENVS = Path(__file__).resolve().parent
ROOT = ENVS.parent
PYPROJECT = ROOT / "pyproject.toml"

PINS = ENVS / "requirements.txt"
TEST_PINS = ENVS / "requirements-dev.txt"
SLURM_PINS = ENVS / "requirements-slurm.txt"
UV_PINS = ENVS / "requirements-installer.txt"

USUAL_PLACE = ".venv"
OTHER_PLACE = ".venv-porpoise"  # for when the user has taken the usual one

MARK = "made-by-porpoise.json"
# Releases up to 0.4.0 left an empty file of this name in an environment that they had finished.
OLD_MARK = re.compile(r"built-[0-9a-f]{64}")
# The system puts these in a folder that the user thinks of as empty.
SYSTEM_FILES = {"lost+found", ".DS_Store"}


class Venv:
    """A place in the clone for a virtual environment. It may be a link to a folder elsewhere."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.place = ROOT / name
        self.folder = Path(os.path.realpath(self.place))  # Python's venv module refuses a link
        self.bin = self.folder / "bin"
        self.python = self.bin / "python"
        self.mark = self.folder / MARK

    def site_folders(self) -> list[Path]:
        """The folders of installed packages. On some systems lib64 is a second one."""
        found = self.folder.glob("lib*/python*/site-packages")
        return sorted({folder.resolve() for folder in found})

    def is_ours(self) -> bool:
        try:
            names = self._names()
        except OSError:
            return False
        return MARK in names or any(map(OLD_MARK.fullmatch, names))

    def is_free(self) -> bool:
        """Whether nothing is here, or only an empty folder."""
        try:
            return self._names() <= SYSTEM_FILES
        except FileNotFoundError:
            return True
        except OSError:  # a file, or a folder that we may not read
            return False

    def _names(self) -> set[str]:
        return {path.name for path in self.folder.iterdir()}


def choose_venv() -> Venv:
    """The environment that we have made, or else the first free place for one."""
    places = [Venv(USUAL_PLACE), Venv(OTHER_PLACE)]
    for venv in places:
        if venv.is_ours():
            return venv
    for venv in places:
        if venv.is_free():
            return venv
    sys.exit(
        f"envs/run: {USUAL_PLACE} and {OTHER_PLACE} in {ROOT} both hold something that envs/run "
        "did not make, or may not read. Move one of them away, and run the command again."
    )
