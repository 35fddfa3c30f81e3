"""The sensitivity of the abscissa in the paper's unit of time, which itself moves, and in 1/s."""

from typing import TYPE_CHECKING

from porpoise.experiments.notes import note_caveats
from porpoise.experiments.slopes import semi_elasticity
from porpoise.files.netcdf import Result
from porpoise.linear.hopf import critical_delay
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver
from porpoise.pipeline.job import Job, if_applicable, run_compute

if TYPE_CHECKING:
    from porpoise.config.schema import Sensitivity


def compute(job: Job[None], result: Result) -> None:
    note_caveats(job, result)
    paper: Sensitivity = job.config["sensitivity"]
    baseline = job.playing("baseline")
    parameters = paper["parameters"]
    step = paper["relative_step"]

    def abscissa(diver: Diver) -> float:
        return rightmost_root(diver.groups, job.order).real

    def growth_rate(diver: Diver) -> float:
        return abscissa(diver) * diver.rate

    result.axis("parameter", parameters, "1", "parameter of the diver")
    for name, measure, unit in ("abscissa", abscissa, "1"), ("growth_rate", growth_rate, "s-1"):
        slopes = [semi_elasticity(measure, baseline, key, step) for key in parameters]
        meaning = f"semi-elasticity of the {name.replace('_', ' ')}"
        result.add(name, "parameter", slopes, unit, meaning)
    with if_applicable(result, job.name_of("baseline")):
        slopes = [semi_elasticity(critical_delay, baseline, key, step) for key in parameters]
        meaning = "semi-elasticity of the critical delay"
        result.add("critical_delay", "parameter", slopes, "s", meaning)


if __name__ == "__main__":
    run_compute(compute, snakemake)
