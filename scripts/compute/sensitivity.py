"""How the baseline diver's stability and critical delay respond to each parameter.

The figure draws the change in the growth rate, in units of the baseline's own omega_0. The paper
has the change in the abscissa, whose unit omega_0 moves with the mass, the weight and the depth.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.experiments.as_published import add_as_published
from porpoise.experiments.notes import note_caveats
from porpoise.experiments.slopes import semi_elasticity
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import critical_delay
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver
from porpoise.pipeline.job import Job, if_applicable, run_compute

if TYPE_CHECKING:
    from porpoise.config.schema import Sensitivity


def compute(job: "Job[Sensitivity]", result: Result) -> None:
    add_as_published(result, "sensitivity")
    note_caveats(job, result)
    baseline = job.playing("baseline")
    parameters = job.settings["parameters"]
    result.axis("parameter", parameters, "1", "parameter of the diver")
    stability(job, result)
    with if_applicable(result, job.name_of("baseline")):
        onset(job, result)
    if zeros := [name for name in parameters if getattr(baseline, name) == 0]:
        result.note(
            f"{job.name_of('baseline')} has a {' and a '.join(zeros)} of 0, which a relative "
            "change leaves at 0. So a bar of 0 there does not mean that raising it has no effect."
        )


def stability(job: "Job[Sensitivity]", result: Result) -> None:
    """Record the abscissa, and its slope in each parameter with its unit moving and held fixed."""
    baseline = job.playing("baseline")

    def abscissa(diver: Diver) -> float:
        return rightmost_root(diver.groups, job.order).real

    def growth_rate(diver: Diver) -> float:
        return abscissa(diver) * (diver.rate / baseline.rate)

    result.add("baseline_abscissa", "", abscissa(baseline), "1", "spectral abscissa")
    meaning = "semi-elasticity of the spectral abscissa"
    result.add("abscissa", "parameter", slopes_of(job, abscissa), "1", meaning)
    meaning = "semi-elasticity of the growth rate, in units of the baseline's omega_0"
    result.add("corrected_abscissa", "parameter", slopes_of(job, growth_rate), "1", meaning)


def onset(job: "Job[Sensitivity]", result: Result) -> None:
    """Record the critical delay, and its slope in each parameter but the diver's own delay."""
    own = critical_delay(job.playing("baseline"))
    result.add("baseline_critical_delay", "", own, "s", "critical delay")
    try:
        slopes = slopes_of(job, critical_delay)
    except NotApplicable:
        raise NotApplicable(
            "a step of sensitivity.relative_step leaves the diver with no onset. Lower it"
        ) from None
    slopes[result["parameter"] == "delay"] = np.nan
    result.add("critical_delay", "parameter", slopes, "s", "semi-elasticity of the critical delay")


def slopes_of(job: "Job[Sensitivity]", measure: Callable[[Diver], float]) -> Floats:
    """The measure's semi-elasticity, d measure / d ln parameter, for each of the parameters."""
    baseline = job.playing("baseline")
    parameters = job.settings["parameters"]
    step = job.settings["relative_step"]
    return np.array([semi_elasticity(measure, baseline, name, step) for name in parameters])


if __name__ == "__main__":
    run_compute(compute, snakemake)
