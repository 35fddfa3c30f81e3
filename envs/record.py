"""The record of what we have installed in an environment. It is the content of our mark."""

from __future__ import annotations

import hashlib
import json
import os
from pathlib import Path

from places import ENVS, OLD_MARK, PINS, PYPROJECT, ROOT, Venv


class Record:
    # A dataclass would add the import of its module to every start.
    def __init__(self) -> None:
        self.digest = ""  # that of `present_digest` once all is installed, and empty until then
        self.pins: list[str] = []  # the names of the files of pins that were installed
        self.packages: list[str] = []  # each package that we ever installed, pinned now or not
        self.paths: list[str] = []  # the pinned packages' folders and programs, and pyvenv.cfg
        self.python = ""  # the `python_identity` of the Python for which they were installed

    def is_all_there(self, venv: Venv) -> bool:
        """A package's release is in the name of one of its folders, so a change shows too."""
        return all(os.access(f"{venv.folder}/{path}", os.F_OK) for path in self.paths)

    def has_same_python(self, venv: Venv) -> bool:
        """Whether its Python is known to be the one that it had. That saves starting it to see."""
        return bool(self.python) and self.python == python_identity(venv)

    def save(self, venv: Venv) -> None:
        draft = venv.mark.with_suffix(".draft")
        draft.write_text(json.dumps(vars(self), indent=1))
        draft.replace(venv.mark)


def read_record(venv: Venv) -> Record:
    """The saved record. If there is none to read, one by which everything must be checked."""
    record = Record()
    try:
        vars(record).update(json.loads(venv.mark.read_text()))
    except (OSError, ValueError, TypeError):
        # Releases up to 0.4.0 noted each further file of pins as an empty file, has-<its stem>.
        stems = [path.name.removeprefix("has-") for path in venv.folder.glob("has-requirements*")]
        record.pins = [PINS.name, *(f"{stem}.txt" for stem in sorted(stems))]
    return record


def drop_old_marks(venv: Venv) -> None:
    """An earlier release would trust its marks, though the packages have changed since."""
    for path in venv.folder.iterdir():
        if OLD_MARK.fullmatch(path.name) or path.name.startswith("has-requirements"):
            path.unlink()


def python_identity(venv: Venv) -> str:
    """The path, size and time of the Python that the environment links to. An upgrade changes them.

    This is empty if there is no such Python, or if the environment has only a copy of it, which
    would show no sign of an upgrade.
    """
    program = Path(os.path.realpath(venv.python))
    if program.is_relative_to(venv.folder) or not os.access(program, os.X_OK):
        return ""
    status = program.stat()
    return f"{program} {status.st_size} {status.st_mtime_ns}"


def present_digest(venv: Venv) -> str:
    """A digest of all that an environment is built from.

    That includes its own path and the clone's, since its programs hold both.
    """
    sources = [*sorted(ENVS.glob("requirements*.txt")), PYPROJECT]
    parts = [os.fsencode(ROOT), os.fsencode(venv.folder)]
    parts += [source.read_bytes() for source in sources]
    return hashlib.sha256(b"\0".join(parts)).hexdigest()
