"""A run that must last to its horizon, for the measures that need a steady record."""

from typing import TYPE_CHECKING, Any

from porpoise.errors import NotApplicable
from porpoise.integrator import Outcome, Run, simulate
from porpoise.model import Diver
from porpoise.pipeline.job import Job

if TYPE_CHECKING:
    from porpoise.config.schema import RunKeys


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
