"""A run that must last to its horizon, for the measures that need a steady record."""

from typing import TYPE_CHECKING, Any

from porpoise.arrays import Floats
from porpoise.diagnostics import after_transient
from porpoise.errors import NotApplicable
from porpoise.integrator import Outcome, Run, simulate
from porpoise.model import Diver
from porpoise.pipeline.job import Job

if TYPE_CHECKING:
    from porpoise.config.schema import RunKeys, Stationary


def steady_run(
    job: Job[Any],
    diver: Diver,
    settings: "RunKeys",
    *,
    who: str = "the diver",
    noise: float = 0.0,
    seed: int | None = None,
) -> Run:
    """Make the run, and raise NotApplicable if it ends before its horizon."""
    run = simulate(diver, **settings, **job.limits(diver), noise=noise, seed=seed)
    if run.depth[0] <= 0 and run.outcome is Outcome.SURFACED:
        raise NotApplicable(
            f"{who} starts out of the water, so there is no record. Raise the run's initial_error"
        )
    if run.outcome is Outcome.SURFACED:
        raise NotApplicable(f"{who} surfaced, so the record is too short")
    if run.outcome is Outcome.SANK:
        # The diver need not be lost: that limit also ends the run of one who would come back.
        limit = job.limits(diver)["max_depth"]
        raise NotApplicable(
            f"{who} was deeper than {limit:g} m, where integration.stop_margin ends a run, "
            "so the record is too short"
        )
    return run


def stationary_record(
    job: Job[Any], diver: Diver, settings: "Stationary", noise: float, seed: int
) -> tuple[Floats, Floats]:
    """The sampled error of a noisy run after its transient, and the time since then."""
    run = steady_run(job, diver, settings["run"], noise=noise, seed=seed)
    return stationary_part(run, settings)


def stationary_part(run: Run, settings: "Stationary") -> tuple[Floats, Floats]:
    """The run's sampled error after its transient, and the time since then."""
    sampled = run.sampled(settings["sample_interval"])
    record = after_transient(sampled.error, settings["transient"])
    return record, sampled.time[: record.size]
