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
    """Raises NotApplicable if the run ends early."""
    run = simulate(diver, **settings, **job.limits(diver), noise=noise, seed=seed)
    if run.outcome is not Outcome.COMPLETED:
        raise NotApplicable(f"{who} {run.outcome.name.lower()}, so the record is too short")
    return run


def stationary_record(
    job: Job[Any], diver: Diver, settings: "Stationary", noise: float, seed: int
) -> tuple[Floats, Floats]:
    """The sampled error of a noisy run after its transient, and the time since then."""
    run = steady_run(job, diver, settings["run"], noise=noise, seed=seed)
    sampled = run.sampled(settings["sample_interval"])
    record = after_transient(sampled.error, settings["transient"])
    return record, sampled.time[: record.size]
