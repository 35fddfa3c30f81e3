"""What every script does around its work: log it, refuse outdated input, and stamp the output."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from porpoise.errors import InputError
from porpoise.files.digest import digest_of_file
from porpoise.pipeline.collector import relax_collector
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.log import logged
from porpoise.pipeline.recipe import Recipe, source_path
from porpoise.pipeline.stamp import JobFiles


@contextmanager
def running(rule: Any) -> Iterator[dict[str, Any]]:
    """Give the script its values. `rule` is the `snakemake` object that a script has."""
    relax_collector()
    with logged(rule.log[0]):
        recipe = Recipe.from_text(rule.params.recipe)
        if (name := rule.params.get("name")) and not recipe.script.endswith(f"/{name}.py"):
            raise InputError(f"the rule runs the script {name}, with the recipe of {recipe.script}")
        _require_same_code(recipe, Path(rule.scriptdir, *[".."] * recipe.script.count("/")))
        files = JobFiles(recipe, rule.output, rule.input)
        read = files.input_digests()
        if unfit := list(files.outdated_inputs(read)):
            heading = "these files are outdated; run with no rule left out, or else --forceall:"
            raise InputError("\n  ".join([heading, *unfit]))
        yield recipe.values
        files.write_stamps(read)


def _require_same_code(recipe: Recipe, scripts: Path) -> None:
    """The script has loaded its modules by now. An edit while it waited would falsify its stamp."""
    edited = [
        f"scripts/{name}"
        for name, digest in recipe.code.items()
        if digest_of_file(source_path(name, scripts)) != digest
    ]
    if edited:
        raise InputError(f"the code changed after the run began: {in_a_line(edited)}. Run it again")
