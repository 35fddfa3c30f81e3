"""The last line of a run."""

from collections.abc import Iterable, Iterator

from porpoise.paper.tally import tally
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.stamp import contents_of, unfit_inputs, why_outdated
from porpoise.planning.internals import Task


def closing_lines(tasks: Iterable[Task]) -> Iterator[str]:
    """The match count, but never that of outdated results, such as --touch leaves."""
    tables = [task for task in tasks if task.recipe.script == "tables/claims.py"]
    for recipe, outputs, inputs in sorted(tables, key=lambda task: task.outputs):
        table = outputs[0]
        faults = [
            *([] if table.exists() else [f"{table} is missing"]),
            *unfit_inputs(recipe, inputs, contents_of(inputs)),
            *why_outdated(recipe, outputs, inputs),
        ]
        line = f"The numbers are outdated: {in_a_line(faults)}" if faults else tally(table)
        yield f"{table}: {line}" if tables[1:] else line
