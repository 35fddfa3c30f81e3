"""The last lines of a run."""

from collections.abc import Iterator

from porpoise.paper.tally import tally
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.stamp import contents_of, unfit_inputs, why_outdated
from porpoise.planning.internals import Task


def closing_lines(tasks: list[Task]) -> Iterator[str]:
    """Where the pages are, and the match count, but not of what --touch leaves outdated."""
    for page in _of_script(tasks, "pages/dives.py") + _of_script(tasks, "pages/index.py"):
        if not _faults(page):
            yield f"Open {page.outputs[0].absolute()} to see the results."
    tables = _of_script(tasks, "tables/claims.py")
    for task in tables:
        table, faults = task.outputs[0], _faults(task)
        line = f"The numbers are outdated: {faults}" if faults else tally(table)
        yield f"{table}: {line}" if tables[1:] else line


def _of_script(tasks: list[Task], script: str) -> list[Task]:
    return sorted((task for task in tasks if task.recipe.script == script), key=lambda t: t.outputs)


def _faults(task: Task) -> str:
    recipe, outputs, inputs = task
    missing = [] if outputs[0].exists() else [f"{outputs[0]} is missing"]
    unfit = unfit_inputs(recipe, inputs, contents_of(inputs))
    return in_a_line([*missing, *unfit, *why_outdated(*task)])
