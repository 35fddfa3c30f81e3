"""The early-warning indicators in exact form, beside their spread over seeds."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics.summaries import after_transient, autocorrelation, variance
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.steady import stationary_part, steady_run
from porpoise.experiments.warning import autocorrelation_at, fitted_rate, kendall
from porpoise.files.netcdf import Result
from porpoise.linear.noise import autocovariance
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver
from porpoise.nonlinear.integrator import stride
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import EarlyWarning, Recovery, Stationary, WarningAudit

# The same kick at every step; the first delay's intensity at all; and that, made too weak for the
# quadratic drag to matter. The first has the paper's lag, which is rounded to whole steps, and the
# others have exactly the sample interval.
NOISES = ["published", "fixed", "weak"]
WEAK = 0.01
QUANTILES = [0.05, 0.5, 0.95]


def compute(job: "Job[WarningAudit]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        paper: EarlyWarning = job.config["early_warning"]
        ramp = delay_ramp(job, result, paper["delay_ratios"])
        recoveries(job, result, ramp, paper["recovery"])
        fluctuations(job, result, ramp, paper["stationary"])


def fluctuations(
    job: "Job[WarningAudit]", result: Result, ramp: list[Diver], settings: "Stationary"
) -> None:
    """Find the variance and the autocorrelation along the ramp: exactly, and from noisy runs."""
    step = result["delay"] / settings["run"]["steps_per_delay"]
    # Kicks of a given size have an intensity of size**2 / step.
    same_intensity = np.sqrt(step / step[0])
    sizes = [np.ones_like(step), same_intensity, WEAK * same_intensity]  # in the order of NOISES
    kicks = settings["noise"] * np.array(sizes)
    # So that the weak noise shares the fixed one's axis.
    scale = np.array([1, 1, WEAK**-2])[:, None]
    interval = settings["sample_interval"]
    rounded_lags = [h * stride(h, interval) for h in step]
    # The exact values are those of the linear loop.
    spread = np.array([autocovariance(diver, 0) for diver in ramp])  # at unit intensity
    at_rounded_lag = list(map(autocovariance, ramp, rounded_lags))
    at_exact_lag = [autocovariance(diver, interval) for diver in ramp]
    exact = {
        "variance": scale * kicks**2 / step * spread,
        "autocorrelation": np.array([at_rounded_lag, at_exact_lag, at_exact_lag]) / spread,
    }

    arguments = run_for(ramp[0], settings["run"])
    seeds = range(settings["seed"], settings["seed"] + job.settings["seeds"])
    measured = {name: np.full((len(seeds), *kicks.shape), np.nan) for name in exact}
    for place in tracked(np.ndindex(measured["variance"].shape), "records"):
        seed, noise, delay = place
        kick = kicks[noise, delay]
        with if_applicable(result, "Gaps in the noisy records"):
            run = steady_run(job, ramp[delay], arguments, kick, seeds[seed])
            record, _ = stationary_part(run, settings)
            measured["variance"][place] = scale[noise, 0] * variance(record)
            if NOISES[noise] == "published":
                measured["autocorrelation"][place] = autocorrelation(record)
            else:
                every_step = after_transient(run.error, settings["transient"])
                lag = interval / run.step
                measured["autocorrelation"][place] = autocorrelation_at(every_step, lag)

    result.axis("noise", NOISES, "1", "how the kicks are sized along the ramp")
    result.axis("quantile", QUANTILES, "1", "quantile over seeds")
    result.add("variance_ratio", "", spread[-1] / spread[0], "1", "exact rise at fixed intensity")
    for name, unit in ("variance", "m2"), ("autocorrelation", "1"):
        band = np.quantile(measured[name], QUANTILES, axis=0)
        trends = np.quantile(np.apply_along_axis(trend, -1, measured[name]), QUANTILES, axis=0)
        exact_trend = list(map(trend, exact[name]))
        result.add(name, "quantile noise delay", band, unit, f"{name} of depth over seeds")
        result.add(f"exact_{name}", "noise delay", exact[name], unit, f"{name} of the linear loop")
        result.add(f"{name}_kendall", "quantile noise", trends, "1", f"trend of the {name}")
        result.add(f"exact_{name}_kendall", "noise", exact_trend, "1", f"trend of the exact {name}")


def trend(values: Floats) -> float:
    """Kendall's correlation with the delay."""
    return kendall(np.arange(values.size, dtype=float), values)[0]


def recoveries(
    job: "Job[WarningAudit]", result: Result, ramp: list[Diver], settings: "Recovery"
) -> None:
    """Fit the recovery rate after the paper's kick and after a small one, along the ramp."""
    exact = np.array([-diver.rate * rightmost_root(diver.groups, job.order).real for diver in ramp])
    papers_kick = run_for(ramp[0], settings["run"])["initial_error"]
    sizes = {"published": papers_kick, "small": job.settings["small_kick"]}
    rates = np.full((len(sizes), len(ramp)), np.nan)
    for row, kick in enumerate(sizes.values()):
        for index, diver in enumerate(ramp):
            with if_applicable(result, "Gaps in the recovery rate"):
                rates[row, index] = fitted_rate(job, diver, settings, kick)
    errors = np.abs(rates / exact - 1)
    result.axis("kick", list(sizes), "1", "size of the initial error")
    result.add("kick_size", "kick", list(sizes.values()), "m", "initial error")
    result.add("predicted_rate", "delay", exact, "s-1", "decay rate of the rightmost root")
    result.add("recovery_rate", "kick delay", rates, "s-1", "decay rate fitted to the peaks")
    result.add("rate_error", "kick delay", errors, "1", "relative error of the fitted rate")
    largest = errors.max(axis=1)
    result.add("recovery_error", "kick", largest, "1", "largest relative error of the fitted rate")


if __name__ == "__main__":
    run_compute(compute, snakemake)
