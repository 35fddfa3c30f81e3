"""The sensitivity of the abscissa in the paper's unit of time, which itself moves, and in 1/s."""

from typing import TYPE_CHECKING

from porpoise.experiments.caveats import note_caveats
from porpoise.experiments.slopes import semi_elasticity
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, run_compute
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Sensitivity


def compute(job: Job[None], result: Result) -> None:
    note_caveats(job, result)
    paper: Sensitivity = job.section("sensitivity")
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


if __name__ == "__main__":
    run_compute(compute, snakemake)
