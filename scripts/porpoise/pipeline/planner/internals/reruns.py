"""Let the stamps decide which jobs run again.

By itself Snakemake goes by file times, and by its own record in .snakemake/. Both mislead once a
folder has been copied or restored. A stamp lies beside its output and records what that was made
from, so it is the better evidence.

Snakemake has no hook for this. For each job it asks `DAG.reason` for a `Reason`, fills that in with
what it finds, and runs the job if anything is in it. We hand it a `Reason` of our own.
"""

import copy
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from porpoise.config.differences import in_a_line
from porpoise.pipeline.planner.internals.access import internal
from porpoise.pipeline.planner.internals.run import files_of, is_our_job
from porpoise.pipeline.planner.storage import LocalCopies
from porpoise.pipeline.stamp import SUFFIX

if TYPE_CHECKING:
    from snakemake.dag import DAG
    from snakemake.jobs import Job, Reason

# The fields of a `Reason` that Snakemake infers from file times and from .snakemake/, each with its
# type. Calling the type gives the value for "nothing found": an empty set, or False.
_OVERRULED_FIELDS: dict[str, Callable[[], object]] = {
    "updated_input": set,
    "params_changed": bool,
    "input_changed": bool,
    "code_changed": bool,
    "no_metadata": bool,
}
# The fields that hold the files which a reason names.
_NAMED_FILES = ("_missing_output", "_incomplete_output", "_updated_input", "_updated_input_run")


def decide_reruns_by_stamps(copies: LocalCopies) -> None:
    """Let stamps overrule Snakemake's file times and its own record, where they have evidence.

    We answer for a job that its stamps show to be outdated, or prove to be current in every output.
    For any other job Snakemake's reasons stand. In either case it still runs a job that is forced,
    that lacks an output, or whose input is about to be made again.
    """
    dag_class = internal("snakemake.dag", "DAG")
    present_method = internal(dag_class, "reason")
    # A program may run several workflows, and the method may be ours from an earlier one.
    snakemakes_method = getattr(present_method, "original", present_method)
    plain_reason, stamp_reason = _reason_classes()

    def reason(dag: "DAG", job: "Job") -> "Reason":
        # Snakemake's method returns the job's entry here, and adds a blank one if there is none.
        reasons = internal(dag, "_reason")
        if job not in reasons and is_our_job(job):
            files = files_of(job, copies)
            why = in_a_line(files.why_outdated())
            # A job with no outputs, such as `check`, has no stamps to go by.
            if files.outputs and (why or files.has_every_output()):
                reasons[job] = stamp_reason(why)
            else:
                reasons[job] = plain_reason()
        return snakemakes_method(dag, job)

    reason.original = snakemakes_method  # type: ignore[attr-defined]
    dag_class.reason = reason


def _reason_classes() -> tuple[Callable[[], "Reason"], Callable[[str], "Reason"]]:
    """Return our two subclasses of `Reason`.

    They are defined in a function so that they are left alone under an untested Snakemake, whose
    own class may have changed.
    """
    snakemakes_class = internal("snakemake.jobs", "Reason")
    # Stop now if this Snakemake lacks something that we override, which would then have no effect.
    internal(snakemakes_class, "get_names")
    for name in [*_OVERRULED_FIELDS, *_NAMED_FILES]:
        internal(snakemakes_class(), name)

    class PlainReason(snakemakes_class):  # type: ignore[misc, valid-type]
        """Snakemake's own reason, whose text names no stamps."""

        def __str__(self) -> str:
            shown = copy.copy(self)
            for name in _NAMED_FILES:
                files = getattr(self, name) or ()
                setattr(shown, name, {file for file in files if not file.endswith(SUFFIX)})
            return str(snakemakes_class.__str__(shown))

    class StampReason(PlainReason):
        """A `Reason` with what the stamps say in `why`, which is empty if the job is current."""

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

    for name, empty_value in _OVERRULED_FIELDS.items():
        setattr(StampReason, name, _always_empty(empty_value))
    return PlainReason, StampReason


def _always_empty(empty_value: Callable[[], object]) -> property:
    """Return a field that reads as empty, whatever Snakemake assigns or adds to it."""
    return property(fget=lambda self: empty_value(), fset=lambda self, ignored: None)
