"""The last lines of a run: the notes, where the pages are, and whether the numbers match."""

import shlex
import sys
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import chdir, suppress
from pathlib import Path

from porpoise.claims.tally import are_the_papers, claims_in, mismatches, tally
from porpoise.errors import InputError
from porpoise.files.table import read_table
from porpoise.pipeline.job_files import JobFiles
from porpoise.pipeline.planner.for_accept import inform_accept
from porpoise.pipeline.planner.internals.command import Command
from porpoise.pipeline.planner.internals.run import WorkflowRun
from porpoise.pipeline.planner.left_behind import left_behind
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.planner.users_versions import UsersVersions

MOST_DIFFERENCES = 6  # named in the last lines of a `check` that fails
MOST_EDITS = 12  # and the same for the edits that come before them
# These each compute a part of a result. Only the whole has notes.
PARTS = ("compute/sweep_chunk.py", "compute/law.py", "compute/dive_log.py")


def close_run(
    command: Command, run: WorkflowRun, folder: Path, copies: LocalCopies, versions: UsersVersions
) -> None:
    """Leave what `porpoise accept` needs, and print the last lines. This is called as Python exits.

    Snakemake has left the working folder, `folder`, by then. `copies` fetches the files that it
    keeps in remote storage, if there are any.
    """
    copies.clear()  # the jobs have changed what is in storage
    # A caller may have removed the folder. A SystemExit has printed its own message already.
    with suppress(OSError, SystemExit), chdir(folder):
        inform_accept(command, run, copies)
        for line in _last_lines(command, run, copies, versions):
            print(line)
    copies.clear()


def _last_lines(
    command: Command, run: WorkflowRun, copies: LocalCopies, versions: UsersVersions
) -> Iterator[str]:
    yield from option_warnings(sys.argv[1:], command.replaces_config)

    jobs = run.jobs_if_complete(copies)
    yield from _notes(jobs)
    yield from versions.settle()
    yield from _where_the_pages_are(jobs, copies)
    if run.may_have_written:
        yield from left_behind(run, current={output for job in jobs for output in job.outputs})
    yield from _what_check_has_not_covered(jobs)
    yield from _how_many_numbers_match(jobs)

    for check in run.checks_not_passed(copies):
        yield from _why_check_has_not_passed(check, run.causes)


def _notes(jobs: list[JobFiles]) -> Iterator[str]:
    """Yield the notes of the results that the targets need, whether or not those were rerun."""
    for job in sorted(jobs, key=lambda job: job.outputs):
        if job.recipe.script.startswith("compute/") and job.recipe.script not in PARTS:
            # This loads netCDF4, for which a dry run need not wait.
            from porpoise.files.netcdf import read_notes

            result = job.outputs[0]
            with suppress(OSError):  # a study may have made the result temporary
                yield from (f"Note on {result}: {note}" for note in read_notes(job.locate(result)))


def _where_the_pages_are(jobs: list[JobFiles], copies: LocalCopies) -> Iterator[str]:
    for script in "report/dives.py", "report/index.py":
        for page in _jobs_of(script, jobs):
            yield f"Open {copies.address(page.outputs[0])} to see the results."


def _what_check_has_not_covered(jobs: list[JobFiles]) -> Iterator[str]:
    for check in _jobs_of("report/check.py", jobs):
        # This loads netCDF4, for which a run without `check` need not wait.
        from porpoise.pipeline.coverage import not_covered

        with suppress(InputError):  # a study may have made a result temporary
            yield from not_covered(check)


def _how_many_numbers_match(jobs: list[JobFiles]) -> Iterator[str]:
    comparisons = _jobs_of("report/claims.py", jobs)
    for job in comparisons:
        table = job.outputs[0]
        line = tally(job.locate(table))
        # A study may have loaded the workflow more than once.
        yield f"{table}: {line}" if len(comparisons) > 1 else line


def _why_check_has_not_passed(check: JobFiles | None, causes: list[str]) -> Iterator[str]:
    """Name the numbers that differ, or say that none was compared. None is a job that never ran."""
    if check is None:
        yield _no_verdict("an option or an error kept its job from running")
        return

    table = check.inputs[0]
    differences = mismatches(check.locate(table))
    if not differences:
        yield _no_verdict("its job failed")
        return

    yield from _what_was_edited(check, causes)
    yield from differences[:MOST_DIFFERENCES]
    if len(differences) > MOST_DIFFERENCES:
        yield f"and {len(differences) - MOST_DIFFERENCES} more, in {table}"
    else:
        yield f"Every comparison is in {table}"
    yield tally(check.locate(table))


def _what_was_edited(check: JobFiles, causes: list[str]) -> Iterator[str]:
    """Name the edits to the paper's config if the claims are the paper's, or else `causes`.

    Those are the changes that made this run recompute. Accepted claims record no config.
    """
    edits = [f"{key} {words}" for key, words in check.recipe.values["edits"].items()]
    if edits and are_the_papers(claims_in(read_table(check.locate(check.inputs[0])))):
        heading, changes = "The config is not the paper's.", edits
    elif causes:
        heading, changes = "This run recomputed because of these changes.", causes
    else:
        return
    yield f"{heading} If that is meant, `porpoise accept` records the new values."
    yield from (f"  {change}" for change in changes[:MOST_EDITS])
    if len(changes) > MOST_EDITS:
        yield f"  and {len(changes) - MOST_EDITS} more"


def _no_verdict(cause: str) -> str:
    return f"check gave no verdict: {cause}, so it has compared no numbers"


def _jobs_of(script: str, jobs: list[JobFiles]) -> list[JobFiles]:
    """Return the jobs that run this script, in an order that is the same in every run."""
    matching = [job for job in jobs if job.recipe.script == script]
    return sorted(matching, key=lambda job: job.outputs)


def option_warnings(arguments: list[str], replaces_config: bool) -> Iterator[str]:
    """Yield a warning for each way in which the config is not what the command line suggests.

    `arguments` are the words after `snakemake`, and `replaces_config` says whether
    --replace-workflow-config is in force.
    """
    for option, uses in _uses_of_config_options(arguments).items():
        distinct_values = list(dict.fromkeys(value for use in uses for value in use))
        ignored = [value for value in distinct_values if value not in uses[-1]]
        if ignored:
            yield (
                f"Warning: Snakemake keeps only the last --{option}, so this run ignored "
                f"{shlex.join(ignored)}. Write: --{option} {shlex.join(distinct_values)}"
            )
    if replaces_config:
        yield (
            "Warning: config/ still applies under --replace-workflow-config, with every diver and "
            "sweep in it. To remove one, edit the files in config/"
        )


def _uses_of_config_options(arguments: list[str]) -> dict[str, list[list[str]]]:
    """Return the values after each use of --config, and those after each use of --configfile.

    Snakemake keeps only the last use of an option, so we parse the command line again.
    """
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="append", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="*", action="append", default=[])
    options, _other_arguments = parser.parse_known_args(arguments)
    return {"config": options.config, "configfile": options.configfile}
