"""The files that the claims' own sources name. A claim asks for its file as a target does."""

import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from porpoise.errors import InputError
from porpoise.pipeline.planner.declaring import Files, stamped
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
    def available(self) -> dict[str, bool]:
        """Each file that can be had, and whether one of our rules makes it."""
        is_ours = {}
        for file in self._files:
            path = Path(self._place_of(_from_top(file)))
            try:
                is_ours[file] = self._run.recipe_of(path) is not None
            except InputError:
                # One with a stamp is left over from an earlier config. Any other is the user's.
                if path.is_file() and not stamp_path(path).exists():
                    is_ours[file] = False
        return is_ours

    def beside(self, **files: Files) -> dict[str, Files]:
        """Return a rule's inputs: these files, and then the claimed ones. Only ours have stamps."""
        return {**files, "unstamped": self._others, **stamped(**files, sources=self._ours)}

    def _ours(self, wildcards: object) -> list[str]:
        return [_from_top(file) for file, is_ours in self.available.items() if is_ours]

    def _others(self, wildcards: object) -> list[str]:
        return [_from_top(file) for file, is_ours in self.available.items() if not is_ours]


def _from_top(file: str) -> str:
    return os.path.normpath(Path("results", file))
