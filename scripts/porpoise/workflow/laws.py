"""The recipes of the target `laws`. The files are read as text here, and only a job runs them."""

import ast
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from porpoise.config.slices import parameters_of, styles_of
from porpoise.errors import InputError
from porpoise.files.digest import digest_of_file
from porpoise.files.folders import files_under
from porpoise.files.logbook import safe_name, shown_name
from porpoise.files.text import read_text
from porpoise.pipeline.recipe import Recipe
from porpoise.workflow.environment import drop_doubtful_bytecode
from porpoise.workflow.exiting import exit_on_error
from porpoise.workflow.recipes import Recipes
from porpoise.workflow.sources import imports_in

FOLDER = Path("config/laws")
PAPER = "paper"


def law_paths() -> list[Path]:
    return sorted(FOLDER.glob("[!._]*.py"))


class LawFiles:
    def __init__(self, recipes: Recipes, config: dict[str, Any]) -> None:
        self._recipe = recipes.recipe
        self._drawing = recipes.drawing
        self._config = config
        self.folder = str(FOLDER.absolute())  # a job may run in a shadow folder
        self.paths = law_paths()
        self.compute = cache(self._compute)

    def none_found(self) -> InputError:
        return InputError(
            f"There are no control laws to compare. Put a Python file for each in {self.folder}"
            f"{os.sep}, with one function of (t, seen, p) under @porpoise.law. "
            "`porpoise init` writes four examples into a new folder; see also docs/laws.md."
        )

    @cached_property
    @exit_on_error()
    def files(self) -> dict[str, Path | None]:
        """By the value of the wildcard `law`. The paper's law comes first, and has no file."""
        found = self.paths
        if taken := [path for path in found if path.stem.lower() == PAPER]:
            raise InputError(
                f"{taken[0]}: the name {PAPER} is taken by the built-in law. Rename it"
            )
        drop_doubtful_bytecode(FOLDER)
        names = (p.stem if re.fullmatch(r"\w+", p.stem, re.A) else safe_name(p.stem) for p in found)
        return {PAPER: None, **dict(zip(names, found, strict=True))}

    def each(self, pattern: str) -> Callable[[Any], list[str]]:
        """An input function: a file for each `law`."""
        return lambda wildcards: [pattern.format(law=law) for law in self.files]

    def _compute(self, law: str) -> Recipe:
        if law not in self.files:
            raise InputError(f"{FOLDER}{os.sep} has no law that goes by {law}")
        divers, file = parameters_of(self._config["divers"], self._config), self.files[law]
        values = {
            "inputs": {"divers": divers, "constants": self._config["constants"], "roles": {}},
            "name": shown_name(file.stem) if file else PAPER,
            "file": file.name if file else None,
            "files": {
                path.relative_to(FOLDER).as_posix(): digest_of_file(path)
                for path in (self._used_by(file) if file else [])
            },
        }
        return self._recipe("laws/compute.py", values)

    def _used_by(self, law: Path) -> list[Path]:
        """Its file, the other laws that it imports, and every helper or data file of the folder."""
        laws = {path.stem: path for path in self.files.values() if path}
        files = set(files_under(FOLDER)) - set(laws.values())
        waiting = [
            law,
            *(path for path in files if not re.search(r"/(\.|__pyc)|~$", path.as_posix())),
        ]
        used = set(waiting)
        while waiting:
            with suppress(SyntaxError, ValueError):  # the job names the line
                if (path := waiting.pop()).suffix == ".py":
                    modules = imports_in(ast.parse(read_text(path)), path.parts)
                    new = {laws.get(name.partition(".")[0], law) for name in modules} - used
                    used, waiting = used | new, [*waiting, *new]
        return sorted(used)

    def gather(self) -> Recipe:
        """Its values have each law's digest, so that a job which reads laws.nc sees any edit."""
        digests = {law: self.compute(law).digest for law in self.files}
        reads = {f"{law}.nc": digest for law, digest in digests.items()}
        return self._recipe("laws/gather.py", {"laws": digests}, reads=reads)

    def plot(self) -> Recipe:
        values = {"divers": styles_of(self._config["divers"], self._config)}
        return self._drawing("laws/plot.py", values, reads={"laws.nc": self.gather().digest})
