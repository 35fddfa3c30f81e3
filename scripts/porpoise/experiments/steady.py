"""A run that must last to its horizon, for the measures that need a steady record."""

from typing import TYPE_CHECKING, Any

from porpoise.arrays import Floats
from porpoise.diagnostics.summaries import after_transient
from porpoise.errors import NotApplicable
from porpoise.model import Diver
from porpoise.nonlinear.integrator import Outcome, Run, simulate
from porpoise.pipeline.job import DepthLimits, Job, RunArguments

if TYPE_CHECKING:
    from porpoise.config.schema import Stationary

SURFACES = "the diver reaches the surface"
SINKS = "the diver is lost, sinking too deep for a full compensator to lift them"


def limits_if_lost(job: Job[Any], diver: Diver) -> DepthLimits:
    """The paper's limits, with the deep one lowered so that it ends only a lost diver's run."""
    limits = job.limits(diver)
    _, deep_escape = diver.escape_errors
    limits["max_depth"] = max(limits["max_depth"], diver.target_depth + deep_escape)
    return limits


def steady_run(
    job: Job[Any], diver: Diver, arguments: RunArguments, noise: float = 0.0, seed: int = 0
) -> Run:
    """Make the run, and raise NotApplicable if the diver is lost before its horizon."""
    run = simulate(diver, **arguments, **limits_if_lost(job, diver), noise=noise, seed=seed)
    if run.outcome is not Outcome.COMPLETED:
        raise NotApplicable(SINKS if run.outcome is Outcome.SANK else SURFACES)
    return run


def require_kept(diver: Diver, run: Run) -> None:
    """Raise NotApplicable if the diver of a whole run was lost within the paper's wider limits."""
    _, deep_escape = diver.escape_errors
    if run.depth.min() <= 0:
        raise NotApplicable(SURFACES)
    if run.error[-1] > deep_escape:
        raise NotApplicable(SINKS)


def stationary_part(run: Run, settings: "Stationary") -> tuple[Floats, Floats]:
    """The run's sampled error after its transient, and the time since then."""
    sampled = run.sampled(settings["sample_interval"])
    record = after_transient(sampled.error, settings["transient"])
    return record, sampled.time[: record.size]
