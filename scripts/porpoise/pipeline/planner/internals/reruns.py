"""Let the stamps decide which jobs run again.

By itself Snakemake goes by file times, and by its own record in .snakemake/. Both mislead once a
folder has been copied or restored. A stamp lies beside its output and records what that was made
from, so it is the better evidence.

Snakemake has no hook for this. For each job it asks `DAG.reason` for a `Reason`, fills that in with
what it finds, and runs the job if anything is in it. We hand it a `Reason` of our own.
"""

import copy
from collections.abc import Callable, Iterator

from snakemake.dag import DAG
from snakemake.jobs import Job, Reason

from porpoise.config.differences import in_a_line
from porpoise.pipeline.planner.internals.rules import is_ours
from porpoise.pipeline.planner.internals.run import files_of
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.stamp import SUFFIX

# The fields of a `Reason` that hold the files which it names.
_NAMED_FILES = ("_missing_output", "_incomplete_output", "_updated_input", "_updated_input_run")


def decide_reruns_by_stamps(copies: LocalCopies) -> None:
    """Let stamps overrule Snakemake's file times and its own record, where they have evidence.

    We answer for a job that its stamps show to be outdated, or prove to be current in every output.
    For any other job Snakemake's reasons stand. In either case it still runs a job that is forced,
    that lacks an output, or whose input is about to be made again.
    """

    def reason(dag: DAG, job: Job) -> Reason:
        if job not in dag._reason and is_ours(job.rule):
            files = files_of(job, copies)
            why = in_a_line(files.why_outdated())
            # A job with no outputs, such as `check`, has no stamps to go by.
            has_evidence = files.outputs and (why or files.has_every_output())
            dag._reason[job] = _StampReason(why) if has_evidence else _PlainReason()
        return dag._reason[job]  # as in Snakemake's own method, any other job gets a blank one

    DAG.reason = reason


class _PlainReason(Reason):  # type: ignore[misc]
    """Snakemake's own reason, whose text names no stamps."""

    def __str__(self) -> str:
        shown = copy.copy(self)
        for name in _NAMED_FILES:
            files = getattr(self, name) or ()
            setattr(shown, name, {file for file in files if not file.endswith(SUFFIX)})
        return str(Reason.__str__(shown))


def _always(nothing_found: Callable[[], object]) -> property:
    """Return a field that reads as an empty set or as False, whatever Snakemake puts into it."""
    return property(fget=lambda self: nothing_found(), fset=lambda self, ignored: None)


class _StampReason(_PlainReason):
    """A `Reason` with what the stamps say in `why`, which is empty if the job is current."""

    # Snakemake infers these from file times and from .snakemake/.
    updated_input = _always(set)
    params_changed = _always(bool)
    input_changed = _always(bool)
    code_changed = _always(bool)
    no_metadata = _always(bool)

    def __init__(self, why: str) -> None:
        super().__init__()
        self.why = why

    def clear(self) -> None:
        super().clear()
        self.why = ""

    def __bool__(self) -> bool:
        """Whether the job must run."""
        if self.why and not self.finished:
            return True
        return bool(super().__bool__())

    def __str__(self) -> str:
        """The text that Snakemake prints after "Reason:"."""
        parts = [self.why, super().__str__()]
        return "; ".join(part for part in parts if part)

    def get_names(self) -> Iterator[str]:
        """Yield the kinds of reason, by which a dry run's summary groups the jobs."""
        if self.why:
            yield "output is outdated by its stamp"
        yield from super().get_names()
