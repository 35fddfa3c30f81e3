"""The last lines of a run."""

from collections.abc import Iterator

from porpoise.paper.tally import mismatches, tally
from porpoise.pipeline.differences import in_a_line
from porpoise.pipeline.job_files import JobFiles
from porpoise.workflow.storage import LocalCopies

MOST_DIFFERENCES = 6  # named in the last lines of a `check` that fails


def closing_lines(jobs: list[JobFiles], copies: LocalCopies) -> Iterator[str]:
    """Where the pages are, what a `check` has not covered, and the match count."""
    for page in _of_script(jobs, "pages/dives.py") + _of_script(jobs, "pages/index.py"):
        if not _faults(page):
            yield f"Open {copies.address(page.outputs[0])} to see the results."
    for check in _of_script(jobs, "tables/check.py"):
        if _has_compared(check):
            from porpoise.paper.coverage import not_covered  # no other run needs netCDF4

            yield from not_covered(check)
    tables = _of_script(jobs, "tables/claims.py")
    for job in tables:
        table, faults = job.outputs[0], _faults(job)
        line = f"The numbers are outdated: {faults}" if faults else tally(job.locate(table))
        yield f"{table}: {line}" if tables[1:] else line


def verdict_lines(check: JobFiles | None) -> list[str]:
    """For a `check` that has not passed. It is None if its job did not run."""
    if check and _has_compared(check):
        table = check.inputs[0]
        if differences := mismatches(check.locate(table)):
            lines = differences[:MOST_DIFFERENCES]
            if len(differences) > MOST_DIFFERENCES:
                lines.append(f"and {len(differences) - MOST_DIFFERENCES} more, in {table}")
            else:
                lines.append(f"Every comparison is in {table}")
            return [*lines, tally(check.locate(table))]
    cause = "its job failed" if check else "an option or an error kept its job from running"
    return [f"check gave no verdict: {cause}, so it has compared no numbers"]


def _has_compared(check: JobFiles) -> bool:
    """Whether its table and its results are all there, and current."""
    digests = check.input_digests()
    return all(digests.values()) and not any(check.outdated_inputs(digests))


def _of_script(jobs: list[JobFiles], script: str) -> list[JobFiles]:
    return sorted((job for job in jobs if job.recipe.script == script), key=lambda job: job.outputs)


def _faults(job: JobFiles) -> str:
    missing = [] if job.locate(job.outputs[0]).exists() else [f"{job.outputs[0]} is missing"]
    return in_a_line([*missing, *job.outdated_inputs(job.input_digests()), *job.why_outdated()])
