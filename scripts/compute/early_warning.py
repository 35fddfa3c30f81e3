"""Critical slowing down as the baseline diver's delay nears its critical value."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.diagnostics import autocorrelation, variance
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.recovery import fitted_rate
from porpoise.experiments.steady import stationary_record
from porpoise.experiments.trend import kendall
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked
from porpoise.spectrum import rightmost_root

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import EarlyWarning


INDICATORS = ["autocorrelation", "variance", "recovery_rate"]


def compute(job: "Job[EarlyWarning]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        ramp = delay_ramp(job, result, job.settings["delay_ratios"])
        abscissa = np.array(
            [rightmost_root(diver.groups, job.order).real for diver in tracked(ramp, "roots")]
        )
        result.add("abscissa", "delay", abscissa, "1", "spectral abscissa")
        result.add(
            "predicted_rate",
            "delay",
            -ramp[0].rate * abscissa,
            "s-1",
            "decay rate of the rightmost root",
        )
        fluctuations(job, result, ramp)
        recoveries(job, result, ramp)
        trends(result)


def fluctuations(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    settings, shown = job.settings["stationary"], job.settings["shown"]
    rows = sorted(shown["delays"])
    memory, spread = np.full((2, len(ramp)), np.nan)
    times, excerpts = np.full((2, len(rows), shown["samples"]), np.nan)
    for index, diver in enumerate(tracked(ramp, "stationary records")):
        with if_applicable(result, "Gaps in the stationary records"):
            record, time = stationary_record(
                job, diver, settings, settings["noise"], settings["seed"]
            )
            memory[index], spread[index] = autocorrelation(record), variance(record)
            if index in rows:
                row, size = rows.index(index), min(record.size, shown["samples"])
                times[row, :size], excerpts[row, :size] = time[:size], record[:size]

    result.add("autocorrelation", "delay", memory, "1", "lag-one autocorrelation")
    result.add("variance", "delay", spread, "m2", "variance of depth")
    result.axis("shown_delay", result["delay"][rows], "s", "reaction delay")
    result.axis("sample", np.arange(shown["samples"]), "1", "number of the sample")
    result.add("shown_time", "shown_delay sample", times, "s", "time since the transient")
    result.add("shown_error", "shown_delay sample", excerpts, "m", "depth error")


def recoveries(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    settings = job.settings["recovery"]
    rates = np.full(len(ramp), np.nan)
    for index, diver in enumerate(tracked(ramp, "recoveries")):
        with if_applicable(result, "Gaps in the recovery rate"):
            rates[index] = fitted_rate(job, diver, settings, settings["run"]["initial_error"])
    result.add("recovery_rate", "delay", rates, "s-1", "decay rate fitted to the peaks")


def trends(result: Result) -> None:
    tau, p_value = np.transpose([kendall(result["abscissa"], result[name]) for name in INDICATORS])
    for name, correlation in zip(INDICATORS, tau, strict=True):
        if np.isnan(correlation):
            result.note(f"The {name.replace('_', ' ')} has gaps or is constant, so has no trend.")
    result.axis("indicator", INDICATORS, "1", "early-warning indicator")
    result.add("kendall", "indicator", tau, "1", "Kendall correlation with the abscissa")
    result.add("kendall_p", "indicator", p_value, "1", "two-sided p-value of that correlation")


if __name__ == "__main__":
    run_compute(compute, snakemake)
