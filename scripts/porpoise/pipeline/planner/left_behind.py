"""The outputs that a run leaves outdated.

A run makes only what its targets need, and may stop at a failure. Any other output is judged here
by its stamp and those of its sources, so that no large result has to be read.
"""

from collections.abc import Callable, Container, Iterator
from functools import cache
from os.path import normpath
from pathlib import Path

from porpoise.errors import InputError
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.planner.internals.run import WorkflowRun
from porpoise.pipeline.stamp import read_stamp, stamp_path, without_stamps

# These have a file for each log or law, of which there can be thousands. They are not named, since
# the table that gathers them is.
PARTS = ("results/dives", "figures/dives", "results/laws")


def left_behind(run: WorkflowRun, current: Container[Path]) -> Iterator[str]:
    """Yield a line on the outdated outputs, and one on those that the config can no longer make.

    `current` are the outputs that the run has made or found up to date.
    """
    is_outdated = is_outdated_in(run, current)
    outdated, orphaned = [], []
    for output in _stamped_files(run):
        try:
            if output not in current and is_outdated(output):
                outdated.append(str(output))
        except InputError:
            orphaned.append(str(output))
    if orphaned:
        yield f"Outdated, as this config cannot make them: {' '.join(orphaned)}"
    if outdated:
        yield f"Outdated until you ask for them: {' '.join(outdated)}"


def is_outdated_in(run: WorkflowRun, current: Container[Path] = ()) -> Callable[[Path], bool]:
    """Return a function that judges an output. It raises InputError if no rule can make that."""
    our_folders = run.output_folders()

    @cache
    def is_outdated(output: Path) -> bool:
        recipe = run.recipe_of(output)
        stamp = read_stamp(output)
        if recipe is None or output in current:
            return False
        if stamp is None or stamp.recipe.digest != recipe.digest:
            return True
        return any(
            has_changed(Path(normpath(output.parent / source)), digest)
            for source, digest in stamp.read.items()
        )

    def has_changed(source: Path, digest_then: str | None) -> bool:
        stamp = read_stamp(source)
        if stamp is None or source.parent not in our_folders:
            return digest_of_file(source) != digest_then
        return stamp.content != digest_then or is_outdated(source)

    return is_outdated


def _stamped_files(run: WorkflowRun) -> list[Path]:
    """The files that we have written. One with no stamp is a user's."""
    folders = [folder for folder in run.output_folders() if not any(map(folder.match, PARTS))]
    files = without_stamps(file for folder in folders for file in folder.glob("*"))
    return sorted(file for file in files if stamp_path(file).exists())
