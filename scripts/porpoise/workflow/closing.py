"""The last lines of a run."""

from collections.abc import Iterator

from porpoise.paper.tally import mismatches, tally
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.stamp import JobFiles
from porpoise.workflow.storage import LocalCopies


def closing_lines(jobs: list[JobFiles], copies: LocalCopies) -> Iterator[str]:
    """Where the pages are, and the match count, unless those outputs are outdated."""
    for page in _of_script(jobs, "pages/dives.py") + _of_script(jobs, "pages/index.py"):
        if not _faults(page):
            yield f"Open {copies.address(page.outputs[0])} to see the results."
    tables = _of_script(jobs, "tables/claims.py")
    for job in tables:
        table, faults = job.outputs[0], _faults(job)
        line = f"The numbers are outdated: {faults}" if faults else tally(job.locate(table))
        yield f"{table}: {line}" if tables[1:] else line


def verdict_line(check: JobFiles | None) -> str:
    """For a `check` that has not passed. It is None if its job did not run."""
    if check and not any(check.outdated_inputs(check.input_digests())):
        table = check.locate(check.inputs[0])
        if table.exists() and mismatches(table):
            return tally(table)
    cause = "its job failed" if check else "an option or an error kept its job from running"
    return f"check gave no verdict: {cause}, so it has compared no numbers"


def _of_script(jobs: list[JobFiles], script: str) -> list[JobFiles]:
    return sorted((job for job in jobs if job.recipe.script == script), key=lambda job: job.outputs)


def _faults(job: JobFiles) -> str:
    missing = [] if job.locate(job.outputs[0]).exists() else [f"{job.outputs[0]} is missing"]
    return in_a_line([*missing, *job.outdated_inputs(job.input_digests()), *job.why_outdated()])
