"""The optional outputs: which of them the default target renews, and what the front page says."""

from collections.abc import Callable, Iterable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from porpoise.errors import InputError
from porpoise.pipeline.planner.internals.command import Command
from porpoise.pipeline.planner.internals.run import WorkflowRun
from porpoise.pipeline.planner.left_behind import is_outdated_in
from porpoise.pipeline.recipe import Values
from porpoise.pipeline.stamp import stamp_path


class ReportPage(NamedTuple):
    """The page that shows an optional output."""

    file: str
    title: str  # on the front page
    target: str  # which builds it


class Output(NamedTuple):
    files: list[str]
    figure: str  # the name of the figure whose rules make the files, or else empty
    page: ReportPage | None


class OptionalOutputs:
    """A list of outputs, to which the files of rules add theirs."""

    def __init__(self, command: Command, run: WorkflowRun, is_long: Callable[[str], bool]) -> None:
        """`is_long` says whether the figure of that name may take hours."""
        self._command = command
        self._run = run
        self._place_of = command.place_of
        self._is_long = is_long
        self._outputs: list[Output] = []

    def add(self, files: Iterable[str], figure: str = "", page: ReportPage | None = None) -> None:
        """Add an output. It counts as built while all these files are there.

        Its page need not be among them, since a user may have asked for the figure by name.
        """
        self._outputs.append(Output(list(files), figure, page))

    def built(self) -> list[str]:
        """Return the files of each output that has been built, and may be renewed unasked."""
        files: list[str] = []
        for output in filter(self._is_built, self._outputs):
            # A command such as --report runs no job, and so may cover a long sweep too.
            if self._may_renew(output.figure, however_long=self._command.runs_no_jobs):
                files += output.files
                files += [output.page.file] if output.page else []
        return [self._place_of(file) for file in dict.fromkeys(files)]

    @cached_property
    def listed(self) -> list[Values]:
        """What the front page says of each output that has a page, once this run has ended."""
        return [self._entry(output, output.page) for output in self._outputs if output.page]

    def _entry(self, output: Output, page: ReportPage) -> Values:
        entry: Values = {"title": page.title, "target": page.target, "outdated": False}
        if self._place_of(page.file) in self._run.asked_files():
            return entry | {"files": [page.file]}
        if not self._is_built(output):
            return entry | {"files": []}
        if self._may_renew(output.figure):
            return entry | {"files": [page.file]}

        files = [page.file] if Path(self._place_of(page.file)).exists() else output.files
        is_outdated = is_outdated_in(self._run)
        try:
            outdated = any(is_outdated(Path(self._place_of(file))) for file in files)
        except InputError:
            outdated = True
        return entry | {"files": files, "outdated": outdated}

    def _is_built(self, output: Output) -> bool:
        """Whether all its files are on this machine."""
        if any(map(self._command.is_in_storage, output.files)):
            return False
        paths = [Path(self._place_of(file)) for file in output.files]
        if len(paths) == 1:  # a lone file with no stamp, such as an SVG, may be the user's own
            paths.append(stamp_path(paths[0]))
        return all(path.exists() for path in paths)

    def _may_renew(self, figure: str, however_long: bool = False) -> bool:
        if not figure:
            return True
        try:
            self._run.recipe_of(Path(self._place_of(f"results/{figure}.nc")))
            return however_long or not self._is_long(figure)
        except InputError:  # as when its logs have been removed, or the diver of its sweep
            return False
