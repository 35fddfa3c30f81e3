"""How the baseline diver's stability and critical delay respond to each parameter.

The figure claims that each bar is a derivative, and that raising the parameter has the effect that
the bar's colour shows. `note_rough_slopes` tests that with a smaller step.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.doubts import Doubt, add_doubts
from porpoise.experiments.slopes import semi_elasticity
from porpoise.hopf import critical_delay
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Sensitivity


FINER = 10  # each slope is taken again with a step that is this many times smaller
AGREEMENT = 0.05  # the two may differ by this share of the finer slope,
NEGLIGIBLE = 5e-4  # or by half a unit of the last digit that the figure prints


def compute(job: "Job[Sensitivity]", result: Result) -> None:
    note_caveats(job, result)
    baseline = job.playing("baseline")
    parameters = job.settings["parameters"]

    def abscissa(diver: Diver) -> float:
        return rightmost_root(diver.groups, job.order).real

    result.axis("parameter", parameters, "1", "parameter of the diver")
    result.add("baseline_abscissa", "", abscissa(baseline), "1", "spectral abscissa")
    slopes = slopes_of(job, abscissa, job.settings["relative_step"])
    result.add("abscissa", "parameter", slopes, "1", "semi-elasticity of the spectral abscissa")
    note_rough_slopes(job, result, "abscissa", abscissa)

    with if_applicable(result, job.name_of("baseline")):
        onset(job, result)
    if zeros := [name for name in parameters if getattr(baseline, name) == 0]:
        result.note(
            f"{job.name_of('baseline')} has a {' and a '.join(zeros)} of 0, which a relative "
            "change leaves at 0. So a bar of 0 there does not mean that raising it has no effect."
        )


def onset(job: "Job[Sensitivity]", result: Result) -> None:
    """Record the critical delay, and its slope in each parameter but the diver's own delay."""
    own = critical_delay(job.playing("baseline"))
    result.add("baseline_critical_delay", "", own, "s", "critical delay")
    try:
        slopes = slopes_of(job, critical_delay, job.settings["relative_step"])
    except NotApplicable:
        raise NotApplicable(
            "a step of sensitivity.relative_step leaves the diver with no onset. Lower it"
        ) from None
    slopes[result["parameter"] == "delay"] = np.nan
    result.add("critical_delay", "parameter", slopes, "s", "semi-elasticity of the critical delay")
    note_rough_slopes(job, result, "critical_delay", critical_delay)
    if np.isnan(slopes).all():
        result.note(
            "The critical delay does not depend on the diver's own delay, so (b) has no bars. "
            "Add another key to sensitivity.parameters."
        )


def slopes_of(job: "Job[Sensitivity]", measure: Callable[[Diver], float], step: float) -> Floats:
    """The measure's semi-elasticity, d measure / d ln parameter, for each of the parameters."""
    baseline = job.playing("baseline")
    parameters = job.settings["parameters"]
    return np.array([semi_elasticity(measure, baseline, name, step) for name in parameters])


def note_rough_slopes(
    job: "Job[Sensitivity]", result: Result, name: str, measure: Callable[[Diver], float]
) -> None:
    """Flag the slopes in the variable `name` that change when the step is made smaller."""
    finer = slopes_of(job, measure, job.settings["relative_step"] / FINER)
    is_rough = np.abs(result[name] - finer) > np.maximum(AGREEMENT * np.abs(finer), NEGLIGIBLE)
    doubts = [Doubt.STEP_TOO_LONG if rough else Doubt.NONE for rough in is_rough]
    add_doubts(result, f"{name}_doubt", "parameter", doubts)
    if is_rough.any():
        result.note(
            "A hollow bar is no derivative, since it changes with the size of the step. "
            "Lower sensitivity.relative_step."
        )


if __name__ == "__main__":
    run_compute(compute, snakemake)
