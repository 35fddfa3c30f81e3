"""What every script does around its work: log it, refuse edited code, and stamp the output."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from porpoise.config.differences import in_a_line
from porpoise.errors import InputError
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.collector import relax_collector
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.log import logged
from porpoise.pipeline.recipe import Recipe, Values, source_path

if TYPE_CHECKING:
    from snakemake.iocontainers import Snakemake


@contextmanager
def running(rule: "Snakemake") -> Iterator[Values]:
    """Give a script the values of its recipe, and stamp its outputs once it has written them.

    `rule` is the object `snakemake` that Snakemake defines in each script::

        with running(snakemake) as values:
            ...  # write snakemake.output

    A stamp says that an output was made by the recipe. So the block is not run at all if the code
    is not the one that the recipe names.
    """
    relax_collector()
    with logged(rule.log[0]):
        recipe = Recipe.from_text(rule.params.recipe)
        _require_same_code(recipe, Path(rule.scriptdir))

        files = JobFiles(recipe, rule.output, rule.input)
        input_digests = files.input_digests()
        yield recipe.values
        files.write_stamps(input_digests)


def _require_same_code(recipe: Recipe, script_folder: Path) -> None:
    """Refuse code that was edited while the job waited for its turn.

    The script has loaded its modules by now, so a later edit can do no harm.
    """
    levels_below_scripts = recipe.script.count("/")
    scripts = script_folder / ("../" * levels_below_scripts)
    edited = [
        f"scripts/{name}"
        for name, digest in recipe.code.items()
        if digest_of_file(source_path(name, scripts)) != digest
    ]
    if edited:
        raise InputError(f"the code changed after the run began: {in_a_line(edited)}. Run it again")
