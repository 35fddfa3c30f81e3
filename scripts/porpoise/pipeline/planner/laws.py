"""The recipes of the target `laws`, which compares the control laws in config/laws/.

A law's file is only read as text here, so a mistake in it cannot stop the other targets.
"""

import ast
import os
import re
from functools import cached_property
from pathlib import Path
from typing import Any

from porpoise.config.slices import every_diver_in
from porpoise.errors import InputError
from porpoise.files.digest import digest_of_file
from porpoise.files.folders import LAWS, law_paths, safe_name, shown_name, watched_files
from porpoise.files.text import read_text
from porpoise.pipeline.planner.environment import drop_doubtful_bytecode
from porpoise.pipeline.planner.recipes import Recipes
from porpoise.pipeline.planner.sources import imports_in, top_level
from porpoise.pipeline.recipe import Recipe

PAPER = "paper"  # the name of the paper's own law, which is built in


class LawFiles:
    """The laws of a study, and the recipe of each job that computes or gathers them."""

    def __init__(self, recipes: Recipes, config: dict[str, Any]) -> None:
        self._recipes = recipes
        self._config = config
        self.folder = str(LAWS.absolute())  # Snakemake may run a job in a temporary folder
        self._paths = law_paths()

    @cached_property
    def files(self) -> dict[str, Path | None]:
        """Each law's file, by the name that stands for `{law}` in the paths of its outputs.

        The paper's law comes first, and has no file.
        """
        if not self._paths:
            raise InputError(
                f"There are no control laws to compare. Put a Python file for each in {self.folder}"
                f"{os.sep}, with one function of (t, seen, p) under @porpoise.law. "
                "`porpoise init` writes four examples into a new folder; see also docs/laws.md."
            )
        files: dict[str, Path | None] = {PAPER: None}
        for path in self._paths:
            if path.stem.lower() == PAPER:
                raise InputError(
                    f"{path}: the name {PAPER} is taken by the built-in law. Rename it"
                )
            is_plain = re.fullmatch(r"[A-Za-z0-9_]+", path.stem)
            name = path.stem if is_plain else safe_name(path.stem)
            files[name] = path
        drop_doubtful_bytecode(LAWS)
        return files

    def compute(self, law: str) -> Recipe:
        """Return the recipe of the job that runs every diver under one law."""
        if law not in self.files:
            raise InputError(f"{LAWS}{os.sep} has no law that goes by {law}")
        inputs = every_diver_in(self._config)
        file = self.files[law]
        if file is None:
            values = {"inputs": inputs, "name": PAPER, "file": None, "files": {}}
        else:
            digests = {
                path.relative_to(LAWS).as_posix(): digest_of_file(path)
                for path in self._used_by(file)
            }
            name = shown_name(file.stem)
            values = {"inputs": inputs, "name": name, "file": file.name, "files": digests}
        return self._recipes.recipe("compute/law.py", values)

    def _used_by(self, law: Path) -> list[Path]:
        """Return the files that a law may depend on.

        These are its own file, the other laws that it imports, and every file of the folder that
        is no law. We cannot tell which of those it opens, so they all count.
        """
        laws = {path.stem: path for path in self._paths}
        used = {law} | set(watched_files(LAWS)).difference(self._paths)

        to_read = list(used)
        while to_read:
            modules = _modules_imported_by(to_read.pop())
            new = {laws[module] for module in modules if module in laws} - used
            used |= new
            to_read += new
        return sorted(used)

    def gather(self) -> Recipe:
        # With the laws as keys, the reason for a rerun names the one that is new or gone.
        return self._recipes.recipe("compute/laws.py", {"laws": dict.fromkeys(self.files, True)})


def _modules_imported_by(path: Path) -> set[str]:
    if path.suffix != ".py":
        return set()
    try:
        tree = ast.parse(read_text(path))
    except (SyntaxError, ValueError):
        return set()  # the law's job will fail, and name the line
    return {top_level(imported) for imported in imports_in(tree, path.parts)}
