"""The files that the claims' own sources name. A claim asks for its file as a target does."""

import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from porpoise.errors import InputError
from porpoise.pipeline.planner.internals.run import WorkflowRun
from porpoise.pipeline.stamp import stamp_path


class ClaimedFiles:
    """Ask it only once all rules have been read, since any of them may make such a file."""

    def __init__(self, files: list[str], run: WorkflowRun, place_of: Callable[[str], str]) -> None:
        """`files` are paths from results/. `place_of` gives the path that the rules use."""
        self._files = files
        self._run = run
        self._place_of = place_of

    @cached_property
    def available(self) -> list[str]:
        """Those of the files that can be had."""
        return list(filter(self._can_be_had, self._files))

    def paths(self, wildcards: object) -> list[str]:
        """The same files, as a rule's input."""
        return list(map(_from_top, self.available))

    def _can_be_had(self, file: str) -> bool:
        path = Path(self._place_of(_from_top(file)))
        try:
            self._run.recipe_of(path)
        except InputError:
            # One with a stamp is left over from an earlier config. Any other is the user's.
            return path.is_file() and not stamp_path(path).exists()
        return True


def _from_top(file: str) -> str:
    return os.path.normpath(Path("results", file))
