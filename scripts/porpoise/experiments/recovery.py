"""The rate at which a diver recovers from a kick, as the paper fits it."""

import math
from typing import TYPE_CHECKING, Any

from porpoise.diagnostics import recovery_rate
from porpoise.errors import NotApplicable
from porpoise.experiments.steady import steady_run
from porpoise.model import Diver
from porpoise.pipeline.job import Job

if TYPE_CHECKING:
    from porpoise.config.schema import Recovery


def fitted_rate(job: Job[Any], diver: Diver, settings: "Recovery", kick: float) -> float:
    """The rate in 1/s. With a dead band, kick and decay are measured from the state of rest."""
    start = settings["run"].copy()
    start["initial_error"] = diver.rest_error + kick
    run = steady_run(job, diver, start)
    rest = diver.rest_errors[bool(run.error[-1] > 0)]  # the kick may carry across the band
    if diver.dead_band and not (run.error[run.error.size // 2 :] * rest > 0).all():
        raise NotApplicable("the diver does not settle on one side of the dead band")
    error = run.error - rest
    rate = recovery_rate(run.time, error, floor=settings["floor"], transient=settings["transient"])
    if math.isnan(rate):
        raise NotApplicable(
            "the diver settles with too few swings of a regular size to fit their decay"
        )
    return rate
