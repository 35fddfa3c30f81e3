"""Critical slowing down as the baseline diver's delay nears its critical value.

The distance to onset is measured by the abscissa: the largest real part of a characteristic root,
which is 0 at onset. The figure draws the corrected indicators. They have the same noise per second
and the same lag at every delay, and the recovery is from a small kick. In the paper the noise and
the lag change with the step, and so with the delay, and the kick is large enough to feel the drag.
"""

import math
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from porpoise.diagnostics.summaries import after_transient, autocorrelation, variance
from porpoise.errors import NotApplicable
from porpoise.experiments.as_published import add_as_published
from porpoise.experiments.notes import Doubt, add_doubts, note_places
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.steady import require_kept, stationary_part, steady_run
from porpoise.experiments.warning import (
    SIGNIFICANCE,
    SMALL_KICK,
    autocorrelation_at,
    fitted_rate,
    kendall,
    rate_after_small_kick,
)
from porpoise.files.netcdf import Result
from porpoise.linear.spectrum import rightmost_root
from porpoise.model import Diver
from porpoise.nonlinear.integrator import Run
from porpoise.pipeline.job import Job, RunArguments, if_applicable, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import EarlyWarning


INDICATORS = ["autocorrelation", "variance", "recovery_rate"]
# A record must span this many of the times in which a disturbance dies away by a factor of e. A
# corrected run is lengthened for that, up to a number of steps.
LEAST_DECAY_TIMES = 3
MOST_STEPS = 5_000_000


def compute(job: "Job[EarlyWarning]", result: Result) -> None:
    add_as_published(result, "early_warning")
    with if_applicable(result, job.name_of("baseline")):
        ramp = delay_ramp(job, result, job.settings["delay_ratios"])
        roots(job, result, ramp)
        declare_excerpts(job, result)
        corrected_fluctuations(job, result, ramp)
        papers_fluctuations(job, result, ramp)
        recoveries(job, result, ramp)
        trends(result)


def roots(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Record the abscissa at each delay, and the rate of recovery that it predicts."""
    abscissa = np.array(
        [rightmost_root(diver.groups, job.order).real for diver in tracked(ramp, "roots")]
    )
    rate = -ramp[0].rate * abscissa
    result.add("abscissa", "delay", abscissa, "1", "spectral abscissa")
    result.add("predicted_rate", "delay", rate, "s-1", "decay rate of the rightmost root")


def declare_excerpts(job: "Job[EarlyWarning]", result: Result) -> None:
    """Add the variables of the records in panel (a), which `store_excerpt` fills in."""
    shown = job.settings["shown"]
    result.axis("shown_delay", result["delay"][sorted(shown["delays"])], "s", "reaction delay")
    result.axis("sample", np.arange(shown["samples"]), "1", "number of the sample")
    over = "shown_delay sample"
    time, papers, corrected = np.full((3, len(shown["delays"]), shown["samples"]), np.nan)
    result.add("shown_time", over, time, "s", "time since the transient")
    result.add("shown_error", over, papers, "m", "depth error")
    result.add("corrected_shown_error", over, corrected, "m", "depth error at equal noise")


def store_excerpt(
    job: "Job[EarlyWarning]", result: Result, name: str, diver: Diver, run: Run
) -> None:
    """Put the start of a run's record in the variable `name`, if panel (a) shows this delay."""
    for row in np.flatnonzero(result["shown_delay"] == diver.delay):
        record, time = stationary_part(run, job.settings["stationary"])
        size = min(record.size, result["sample"].size)
        result["shown_time"][row, :size] = time[:size]
        result[name][row, :size] = record[:size]


def corrected_fluctuations(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Make a noisy run at each delay, with the noise per second that the longest delay has."""
    settings = job.settings["stationary"]
    longest_step = ramp[-1].delay / settings["run"]["steps_per_delay"]
    autocorrelations, variances = np.full((2, len(ramp)), np.nan)
    doubts = [Doubt.LOST] * len(ramp)
    for index, diver in enumerate(tracked(ramp, "records at equal noise")):
        with if_applicable(result, "Gaps in the noisy records"):
            arguments, doubt = long_enough(job, diver, result["predicted_rate"][index])
            # The noise per second is the kick squared over the step.
            kick = settings["noise"] * math.sqrt(diver.delay / ramp[-1].delay)
            run = steady_run(job, diver, arguments, kick, settings["seed"])
            require_kept(diver, run)
            record = after_transient(run.error, settings["transient"])
            lag = settings["sample_interval"] / run.step
            autocorrelations[index] = autocorrelation_at(record, lag)
            variances[index] = variance(record)
            doubts[index] = doubt
            store_excerpt(job, result, "corrected_shown_error", diver, run)

    meaning = "autocorrelation at exactly the sample interval, and equal noise per second"
    result.add("corrected_autocorrelation", "delay", autocorrelations, "1", meaning)
    result.add("corrected_variance", "delay", variances, "m2", "variance at equal noise per second")
    intensity = settings["noise"] ** 2 / longest_step
    result.add("noise_intensity", "", intensity, "m2 s-1", "variance that the kicks add per second")
    add_doubts(result, "record_doubt", "delay", doubts)
    clause = f"even {MOST_STEPS:,} steps span under {LEAST_DECAY_TIMES} decay times"
    note_places(result, "delay", result.flagged("record_doubt", "record_too_short"), clause)


def long_enough(
    job: "Job[EarlyWarning]", diver: Diver, decay_rate: float
) -> tuple[RunArguments, Doubt]:
    """A run from the state of rest that gives a steady record, and the doubt if it cannot."""
    settings = job.settings["stationary"]
    needed = LEAST_DECAY_TIMES / decay_rate / (1 - settings["transient"])
    longest = MOST_STEPS * diver.delay / settings["run"]["steps_per_delay"]
    horizon = max(settings["run"]["horizon"], min(needed, longest))
    arguments: RunArguments = {
        "horizon": horizon,
        "steps_per_delay": settings["run"]["steps_per_delay"],
        "initial_error": diver.rest_error,
        "initial_velocity": 0.0,
    }
    return arguments, Doubt.NONE if horizon >= needed else Doubt.RECORD_TOO_SHORT


def papers_fluctuations(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Make a noisy run at each delay, with the same kick at every step."""
    settings = job.settings["stationary"]
    autocorrelations, variances = np.full((2, len(ramp)), np.nan)
    for index, diver in enumerate(tracked(ramp, "records at equal kicks")):
        with suppress(NotApplicable):
            arguments = run_for(diver, settings["run"])
            run = steady_run(job, diver, arguments, settings["noise"], settings["seed"])
            record, _ = stationary_part(run, settings)
            autocorrelations[index] = autocorrelation(record)
            variances[index] = variance(record)
            store_excerpt(job, result, "shown_error", diver, run)
    result.add("autocorrelation", "delay", autocorrelations, "1", "lag-one autocorrelation")
    result.add("variance", "delay", variances, "m2", "variance of depth")


def recoveries(job: "Job[EarlyWarning]", result: Result, ramp: list[Diver]) -> None:
    """Record how fast the diver recovers at each delay, from a small kick and from the paper's."""
    settings = job.settings["recovery"]
    papers_kick = run_for(ramp[0], settings["run"])["initial_error"]
    corrected, papers = np.full((2, len(ramp)), np.nan)
    for index, diver in enumerate(tracked(ramp, "recoveries")):
        with if_applicable(result, "Gaps in the recovery rate"):
            corrected[index] = rate_after_small_kick(diver, settings["run"])
        with suppress(NotApplicable):
            papers[index] = fitted_rate(job, diver, settings, papers_kick)
    result.add("small_kick", "", SMALL_KICK, "m", "initial error of the corrected recovery")
    result.add("corrected_recovery_rate", "delay", corrected, "s-1", "decay rate after that kick")
    result.add("recovery_rate", "delay", papers, "s-1", "decay rate fitted to the peaks")


def trends(result: Result) -> None:
    """Record how each indicator follows the abscissa, as the paper has it and as corrected."""
    result.axis("indicator", INDICATORS, "1", "early-warning indicator")
    for prefix in "", "corrected_":
        found = [kendall(result["abscissa"], result[prefix + name]) for name in INDICATORS]
        tau, p_value = np.transpose(found)
        meaning = f"Kendall correlation of the {prefix}indicator with the abscissa"
        result.add(f"{prefix}kendall", "indicator", tau, "1", meaning.replace("_", " "))
        result.add(f"{prefix}kendall_p", "indicator", p_value, "1", "its two-sided p-value")
    significant = np.int8(result["corrected_kendall_p"] <= SIGNIFICANCE)
    meaning = f"1 if the corrected trend has p <= {SIGNIFICANCE}, else 0"
    result.add("significant", "indicator", significant, "1", meaning)


if __name__ == "__main__":
    run_compute(compute, snakemake)
