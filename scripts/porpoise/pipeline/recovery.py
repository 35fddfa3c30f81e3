"""The rate at which a diver recovers from a kick, as the paper fits it."""

import math
from typing import TYPE_CHECKING, Any

from porpoise.diagnostics import recovery_rate
from porpoise.errors import NotApplicable
from porpoise.model import Diver
from porpoise.pipeline.job import Job
from porpoise.pipeline.steady import steady_run

if TYPE_CHECKING:
    from porpoise.config.schema import Recovery


def fitted_rate(job: Job[Any], diver: Diver, settings: "Recovery", kick: float) -> float:
    """In 1/s. With a dead band, the kick and the decay are measured from the state of rest."""
    start = settings["run"].copy()
    start["initial_error"] = diver.rest_error + kick
    run = steady_run(job, diver, start)
    if diver.dead_band and (run.error[run.error.size // 2 :] * diver.rest_error).min() < 0:
        raise NotApplicable("the kick throws the diver across the dead band")
    error = run.error - diver.rest_error
    rate = recovery_rate(run.time, error, floor=settings["floor"], transient=settings["transient"])
    if math.isnan(rate):
        raise NotApplicable("the diver settles with too few swings to fit their decay")
    return rate
