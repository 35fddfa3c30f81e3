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
    """Start the diver `kick` metres from rest, and fit the rate, in 1/s, at which that dies away.

    With a dead band the diver rests beside the target, so the kick and the decay are measured from
    there. Raises NotApplicable if no rate can be fitted.
    """
    start = settings["run"].copy()
    start["initial_error"] = diver.rest_error + kick
    run = steady_run(job, diver, start)

    # The kick may carry the diver across the band, to the other state of rest.
    shallow_rest, deep_rest = diver.rest_errors
    rest = deep_rest if run.error[-1] > 0 else shallow_rest
    second_half = run.error[run.error.size // 2 :]
    if diver.dead_band and not (second_half * rest > 0).all():
        raise NotApplicable("the diver does not settle on one side of the dead band")
    error = run.error - rest
    rate = recovery_rate(run.time, error, floor=settings["floor"], transient=settings["transient"])
    if math.isnan(rate):
        raise NotApplicable(
            "the diver settles with too few swings of a regular size to fit their decay"
        )
    return rate
