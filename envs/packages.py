"""The packages in an environment, read from its folders, since its Python may not start."""

from __future__ import annotations

import csv
import os
import re
import shutil
from pathlib import Path

from places import Venv


class Package:
    """An installed package, known by its `<name>-<version>.dist-info` folder."""

    def __init__(self, info: Path, venv: Venv) -> None:
        name, _, version = info.stem.partition("-")
        self.name = standard_name(name)
        self.version = version
        self._info = info
        self._site = info.parent
        self._venv = venv

    def files(self) -> list[Path]:
        """Its files in the environment, as its installer listed them, but for the bytecode."""
        try:
            listing = (self._info / "RECORD").read_text(encoding="utf-8", errors="replace")
        except FileNotFoundError:
            return []
        names = [row[0] for row in csv.reader(listing.splitlines()) if row]
        files = [Path(os.path.normpath(self._site / name)) for name in names]
        return [
            file
            for file in files
            if file.suffix != ".pyc" and file.is_relative_to(self._venv.folder)
        ]

    def top_level_paths(self) -> set[Path]:
        """Its entries in site-packages and its programs: few enough to look for at each start."""
        paths = set()
        for file in self.files():
            if file.is_relative_to(self._site):
                paths.add(self._site / file.relative_to(self._site).parts[0])
            elif file.parent == self._venv.bin:
                paths.add(file)
        return paths

    def is_whole(self) -> bool:
        files = self.files()
        return bool(files) and all(file.exists() for file in files)

    def has_programs(self) -> bool:
        return any(file.parent == self._venv.bin for file in self.files())

    def remove(self) -> None:
        """Delete its own files, and no others that share a folder with them."""
        for file in self.files():
            if self._info not in file.parents:  # the list goes last, in case of an interruption
                file.unlink(missing_ok=True)
        shutil.rmtree(self._info)


def installed_packages(venv: Venv) -> list[Package]:
    infos = [info for site in venv.site_folders() for info in site.glob("*.dist-info")]
    return [Package(info, venv) for info in sorted(infos)]


def standard_name(name: str) -> str:
    """A package's name as an index spells it, so that `PyYAML` and `pyyaml` are the same."""
    return re.sub(r"[-_.]+", "-", name).lower()
