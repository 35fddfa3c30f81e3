"""The baseline diver at a range of delays, which three figures share."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from porpoise.experiments.notes import note_caveats
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import critical_delay
from porpoise.model import Diver
from porpoise.pipeline.job import Job, linear

if TYPE_CHECKING:
    from porpoise.config.values import GridKeys


def delay_ramp(job: Job[Any], result: Result, ratios: "GridKeys[float]") -> list[Diver]:
    """Return the baseline diver with each delay, at these ratios to the critical one.

    The result gains the critical delay, the axis `delay`, and the diver's caveats.
    """
    note_caveats(job, result)
    baseline = job.playing("baseline")
    onset = critical_delay(baseline)
    result.add("critical_delay", "", onset, "s", "critical delay tau_c")
    result.axis("delay", onset * linear(ratios), "s", "reaction delay")
    return [replace(baseline, delay=delay) for delay in result["delay"].tolist()]
