"""The recipes of the target `dives`, which searches the dive logs in dives/ for steady cycles.

The folder is looked at only when one of these jobs is needed, so no other target depends on it.
"""

import os
import re
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any

from porpoise.config.slices import every_diver_in
from porpoise.errors import InputError
from porpoise.files.folders import content_of, logs_in
from porpoise.pipeline.planner.recipes import Recipes
from porpoise.pipeline.recipe import Recipe

FOLDER = Path("dives")
PICTURES = Path("figures/dives")  # which has a folder for each log
# Patterns for the files in such a folder that may be deleted, since no user made them.
NOT_A_USERS = [
    r"\d+\.png",  # the picture of a dive
    r"\.\d+\.png\.draft",  # one that a killed job left half written
    r"\.snakemake_timestamp",
    r"\.DS_Store|\._.*|\.directory|Thumbs\.db|desktop\.ini",  # those of file managers
    r"\.nfs[0-9a-f]+",  # a deleted file that is still open, on a network disk
]


class DiveLogs:
    """The dive logs of a study, and the recipe of each job that reads, draws or gathers them."""

    def __init__(self, recipes: Recipes, config: dict[str, Any]) -> None:
        self._recipes = recipes
        self._config = config
        self.folder = str(FOLDER.absolute())  # Snakemake may run a job in a temporary folder
        self.read = cache(self._read)  # so that each log is hashed only once

    @cached_property
    def files(self) -> dict[str, str]:
        """Each log's path in the folder, by the name that stands for `{log}` in its outputs."""
        found = logs_in(FOLDER)
        if not found:
            raise InputError(
                f"There are no dive logs to read. Put FIT, UDDF, XML, CSV or zip files in "
                f"{FOLDER.absolute()}{os.sep}, and run again."
            )
        return found

    def _read(self, log: str) -> Recipe:
        if log not in self.files:
            raise InputError(f"{FOLDER}{os.sep} has no log that goes by {log}")
        values = {
            "file": self.files[log],
            "content": content_of(FOLDER / self.files[log]),  # a hash, which shows any change
            "inputs": {"settings": self._config["dives"]},
            "fitdecode": version("fitdecode"),  # another release may read a FIT file otherwise
        }
        return self._recipes.recipe("compute/dive_log.py", values, section="dives")

    def draw(self, log: str) -> Recipe:
        _refuse_users_files(PICTURES / log)
        return self._recipes.drawing("plot/dive_log.py", values={})

    def gather(self) -> Recipe:
        inputs = every_diver_in(self._config)
        # With the logs as keys, the reason for a rerun names the one that is new or gone.
        logs = dict.fromkeys(self.files.values(), True)
        return self._recipes.recipe("compute/dives.py", {"inputs": inputs, "logs": logs})


def _refuse_users_files(folder: Path) -> None:
    """Raise an InputError if a user has saved something in a log's folder of pictures.

    Snakemake empties a folder that is a job's output before the job starts.
    """
    may_go = re.compile("|".join(NOT_A_USERS))
    theirs = [path for path in sorted(folder.glob("*")) if not may_go.fullmatch(path.name)]
    if theirs:
        raise InputError(
            f"{', '.join(map(str, theirs))} would be deleted, since that folder is emptied when "
            "its log is drawn again. Keep your own files elsewhere, and run again."
        )
