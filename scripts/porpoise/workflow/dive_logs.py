"""The recipes of the target `dives`. The folder is looked at only when that is asked for."""

import os
from collections.abc import Callable
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from porpoise.config.slices import parameters_of, styles_of
from porpoise.errors import InputError
from porpoise.files.logbook import content_of, logs_in
from porpoise.pipeline.recipe import Recipe
from porpoise.workflow.exiting import exit_on_error
from porpoise.workflow.recipes import Recipes

FOLDER = Path("dives")


class DiveLogs:
    def __init__(self, recipes: Recipes, config: dict[str, Any]) -> None:
        self._recipe = recipes.recipe
        self._drawing = recipes.drawing
        self._config = config
        self.folder = str(FOLDER.absolute())  # a job may run in a shadow folder
        self.read = cache(self._read)

    @cached_property
    @exit_on_error()
    def files(self) -> dict[str, str]:
        """By the value of the wildcard `log`."""
        if not (found := logs_in(FOLDER)):
            raise InputError(
                f"There are no dive logs to read. Put FIT, UDDF, XML, CSV or zip files in "
                f"{FOLDER.absolute()}{os.sep}, and run again."
            )
        return found

    def each(self, pattern: str) -> Callable[[Any], list[str]]:
        """An input function: a file for each `log`."""
        return lambda wildcards: [pattern.format(log=log) for log in self.files]

    def _read(self, log: str) -> Recipe:
        if log not in self.files:
            raise InputError(f"{FOLDER}{os.sep} has no log that goes by {log}")
        values = {
            "file": self.files[log],
            "content": content_of(FOLDER / self.files[log]),
            "inputs": {"settings": self._config["dives"]},
            "fitdecode": version("fitdecode"),
        }
        return self._recipe("dives/read.py", values, section="dives")

    def draw(self, log: str) -> Recipe:
        return self._drawing("dives/draw.py", {}, reads={f"{log}.nc": self.read(log).digest})

    def gather(self) -> Recipe:
        divers = parameters_of(self._config["divers"], self._config)
        inputs = {"divers": divers, "constants": self._config["constants"], "roles": {}}
        reads = {f"{log}.nc": self.read(log).digest for log in self.files}
        values = {"inputs": inputs, "logs": dict.fromkeys(self.files.values(), True)}
        return self._recipe("dives/gather.py", values, reads=reads)

    def plot(self) -> Recipe:
        values = {"divers": styles_of(self._config["divers"], self._config)}
        return self._drawing("dives/plot.py", values, reads={"dives.nc": self.gather().digest})

    def page(self) -> Recipe:
        reads = {"dives.nc": self.gather().digest, "dives.png": self.plot().digest}
        reads |= {log: self.draw(log).digest for log in self.files}
        return self._recipe("pages/dives.py", {}, reads=reads)
