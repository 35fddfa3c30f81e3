"""The optional outputs that the default target keeps current, once they have been built."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from porpoise.errors import InputError
from porpoise.pipeline.planner.internals.command import Command
from porpoise.pipeline.stamp import stamp_path


class Output(NamedTuple):
    files: list[str]
    figure: str  # the name of the figure whose rules make the files, or else empty


class OptionalOutputs:
    """A list of outputs, to which the files of rules add theirs."""

    def __init__(
        self, command: Command, plan_figure: Callable[[str], object], is_long: Callable[[str], bool]
    ) -> None:
        """Both functions take a figure's name.

        `plan_figure` raises InputError if the config cannot make that figure, and `is_long` says
        whether it may take hours.
        """
        self._command = command
        self._place_of = command.places()
        self._plan_figure = plan_figure
        self._is_long = is_long
        self._outputs: list[Output] = []

    def add(self, files: Iterable[str], figure: str = "") -> None:
        """Add an output. It counts as built while all these files are there."""
        self._outputs.append(Output(list(files), figure))

    def built(self) -> list[str]:
        """Return the files of each output that has been built, and may be renewed unasked."""
        files: list[str] = []
        for output in self._outputs:
            places = [self._place_of(file) for file in output.files]
            is_local = not any(map(self._command.is_in_storage, places))
            if is_local and _are_built(places) and self._may_renew(output.figure):
                files += places
        return files

    def _may_renew(self, figure: str) -> bool:
        if not figure:
            return True
        try:
            self._plan_figure(figure)
        except InputError:  # as when its logs have been removed, or the diver of its sweep
            return False
        # A command such as --report runs no job, and so may cover a long sweep too.
        return self._command.runs_no_jobs or not self._is_long(figure)


def _are_built(files: list[str]) -> bool:
    """Whether all are there. A lone file with no stamp, such as an SVG, may be the user's own."""
    paths = [Path(file) for file in files]
    if len(paths) == 1:
        paths.append(stamp_path(paths[0]))
    return all(path.exists() for path in paths)
