"""The amplitude of porpoising as the baseline diver's delay passes its critical value."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.ensemble import simulate_ensemble
from porpoise.errors import NotApplicable
from porpoise.experiments.ramp import delay_ramp
from porpoise.hopf import hopf_onset
from porpoise.integrator import Outcome
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Bifurcation


def compute(job: "Job[Bifurcation]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        branch(job, result)
        fit(job, result)


def branch(job: "Job[Bifurcation]", result: Result) -> None:
    baseline, settings = job.playing("baseline"), job.settings
    onset = hopf_onset(baseline.groups)
    result.add("critical_theta", "", onset.theta, "1", "dimensionless critical delay")
    result.add("onset_frequency", "", onset.frequency, "1", "crossing frequency Omega_H")
    result.add("onset_period", "", baseline.period_of(onset.frequency), "s", "period at onset")

    ramp = delay_ramp(job, result, settings["delay_ratios"])
    runs = simulate_ensemble(
        ramp,
        **settings["run"],
        **job.limits(baseline),
        transient=settings["transient"],
        threads=job.threads,
    )
    result.add("amplitude", "delay", runs.peak_to_peak / 2, "m", "half of peak-to-peak depth")
    result.flags("outcome", "delay", runs.outcome, Outcome, "how the run ended")
    if lost := np.count_nonzero(runs.outcome != Outcome.COMPLETED):
        result.note(f"At {lost} delays the diver surfaced or sank, so has no amplitude.")


def fit(job: "Job[Bifurcation]", result: Result) -> None:
    """The paper's straight line of squared amplitude on delay excess."""
    limits = job.settings["fit"]
    excess, squared = result["delay"] - result["critical_delay"], result["amplitude"] ** 2
    near_onset = (excess > 0) & (excess < limits["max_excess"] * excess.max())
    fitted = near_onset & (result["amplitude"] > limits["min_amplitude"])
    result.add("excess", "delay", excess, "s", "delay excess tau - tau_c")
    result.add("squared_amplitude", "delay", squared, "m2", "squared amplitude")
    if fitted.sum() < 2:
        raise NotApplicable("fewer than two delays near onset have an amplitude to fit a line to")

    slope, intercept = np.polyfit(excess[fitted], squared[fitted], 1)
    line = np.where(fitted, slope * excess + intercept, np.nan)
    r2 = np.corrcoef(excess[fitted], squared[fitted])[0, 1] ** 2
    result.add("fit", "delay", line, "m2", "fitted line, at the delays that it was fitted to")
    result.add("fit_slope", "", slope, "m2 s-1", "slope of squared amplitude on delay excess")
    result.add("fit_r2", "", r2, "1", "coefficient of determination of the fit")


if __name__ == "__main__":
    run_compute(compute, snakemake)
