"""How the baseline diver's stability and critical delay respond to each parameter."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.slopes import semi_elasticity
from porpoise.hopf import critical_delay
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Sensitivity


def compute(job: "Job[Sensitivity]", result: Result) -> None:
    note_caveats(job, result)
    baseline, parameters = job.playing("baseline"), job.settings["parameters"]
    step = job.settings["relative_step"]

    def abscissa(diver: Diver) -> float:
        return rightmost_root(diver.groups, job.order).real

    result.axis("parameter", parameters, "1", "parameter of the diver")
    result.add("baseline_abscissa", "", abscissa(baseline), "1", "spectral abscissa")
    slopes = [semi_elasticity(abscissa, baseline, name, step) for name in parameters]
    result.add("abscissa", "parameter", slopes, "1", "semi-elasticity of the spectral abscissa")

    with if_applicable(result, job.name_of("baseline")):
        result.add("baseline_critical_delay", "", critical_delay(baseline), "s", "critical delay")
        slopes = [
            np.nan if name == "delay" else semi_elasticity(critical_delay, baseline, name, step)
            for name in parameters
        ]
        result.add(
            "critical_delay", "parameter", slopes, "s", "semi-elasticity of the critical delay"
        )


if __name__ == "__main__":
    run_compute(compute, snakemake)
