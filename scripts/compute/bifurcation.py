"""The amplitude of porpoising as the baseline diver's delay passes its critical value.

The figure claims that each amplitude is steady, and is that of a diver who stays under water.
`check_steadiness` tests that at each delay.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.ensemble import require_no_blow_up, summarize
from porpoise.errors import NotApplicable
from porpoise.experiments.doubts import Doubt, add_doubts, doubtful_places
from porpoise.experiments.endings import long_run
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.run_doubts import doubt_of_swing
from porpoise.fate import has_settled, is_final
from porpoise.hopf import hopf_onset
from porpoise.integrator import Outcome
from porpoise.kernel.cases import Cases
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Bifurcation


# Each follows the words "At a delay of 3.49 s".
EXPLANATIONS = {
    Doubt.NOT_SETTLED: (
        "the run has not settled, so its amplitude need not be the steady one. "
        "Raise bifurcation.run.horizon or bifurcation.transient."
    ),
    Doubt.REACHES_THE_SURFACE: (
        "the diver reaches the surface, and the model means nothing in the air. "
        "Lower bifurcation.delay_ratios.stop, or change bifurcation.run.initial_error."
    ),
    Doubt.LOST: (
        "the diver is lost in the end, and so has no steady amplitude. "
        "Lower bifurcation.delay_ratios.stop, or change bifurcation.run.initial_error."
    ),
    Doubt.STOPPED: (
        "there is no amplitude, because integration.stop_margin ended the run, although the diver "
        "is not lost. Raise that margin, or lower bifurcation.run.initial_error."
    ),
    Doubt.UNDISTURBED: (
        "the diver is unstable, and stays at rest only because nothing disturbs them. "
        "Set bifurcation.run.initial_error to a value other than 0."
    ),
}


def compute(job: "Job[Bifurcation]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):  # a diver with no onset gets only a note
        onset(job, result)
        ramp = delay_ramp(job, result, job.settings["delay_ratios"])
        runs = branch(job, result, ramp)
        check_steadiness(job, result, ramp, runs)
        fit(job, result)


def onset(job: "Job[Bifurcation]", result: Result) -> None:
    baseline = job.playing("baseline")
    theta, frequency = hopf_onset(baseline.groups)
    result.add("critical_theta", "", theta, "1", "dimensionless critical delay")
    result.add("onset_frequency", "", frequency, "1", "crossing frequency Omega_H")
    result.add("onset_period", "", baseline.period_of(frequency), "s", "period at onset")


def branch(job: "Job[Bifurcation]", result: Result, ramp: list[Diver]) -> dict[str, Floats]:
    """Make one run at each delay, record its amplitude, and return the summary of the runs."""
    cases = Cases(
        ramp,
        **job.settings["run"],
        **job.limits(job.playing("baseline")),
        transient=job.settings["transient"],
    )
    runs = summarize(cases, job.threads)
    require_no_blow_up(cases, runs["outcome"])
    result.add("amplitude", "delay", runs["peak_to_peak"] / 2, "m", "half of peak-to-peak depth")
    result.flags("outcome", "delay", runs["outcome"], Outcome, "how the run ended")
    return runs


def check_steadiness(
    job: "Job[Bifurcation]", result: Result, ramp: list[Diver], runs: dict[str, Floats]
) -> None:
    """Let each run go on, to see whether its amplitude is the one that the diver ends up with."""
    settings = job.settings["run"]
    sequels = [long_run(diver, settings) for diver in tracked(ramp, "delays, past the horizon")]
    final_swing = np.array([sequel.swing for sequel in sequels])
    settled = has_settled(job.playing("baseline"), runs)
    settled &= is_final(runs["peak_to_peak"], final_swing)
    doubts = [
        doubt_of_swing(settings, runs["outcome"][index], settled[index], sequel)
        for index, sequel in enumerate(sequels)
    ]
    result.add("final_amplitude", "delay", final_swing / 2, "m", "amplitude in the longest run")
    add_doubts(result, "doubt", "delay", doubts)
    for doubt, delays in doubtful_places(result, "doubt", "delay", "delay", "delays"):
        result.note(f"At {delays} {EXPLANATIONS[doubt]}")


def fit(job: "Job[Bifurcation]", result: Result) -> None:
    """Fit the paper's straight line of squared amplitude on the delay beyond the critical one."""
    limits = job.settings["fit"]
    excess = result["delay"] - result["critical_delay"]
    squared = result["amplitude"] ** 2
    near_onset = (excess > 0) & (excess < limits["max_excess"] * excess.max())
    fitted = near_onset & (result["amplitude"] > limits["min_amplitude"])
    result.add("excess", "delay", excess, "s", "delay excess tau - tau_c")
    result.add("squared_amplitude", "delay", squared, "m2", "squared amplitude")
    if fitted.sum() < 2:
        raise NotApplicable(
            "fewer than two delays near onset have an amplitude to fit a line to. "
            "See bifurcation.delay_ratios and bifurcation.fit"
        )
    if fitted.sum() == 2:
        result.note(
            "The line is fitted to only two delays, so its R² of 1 says nothing. "
            "Raise bifurcation.delay_ratios.points."
        )

    slope, intercept = np.polyfit(excess[fitted], squared[fitted], 1)
    line = np.where(fitted, slope * excess + intercept, np.nan)
    r2 = np.corrcoef(excess[fitted], squared[fitted])[0, 1] ** 2
    result.add("fit", "delay", line, "m2", "fitted line, at the delays that it was fitted to")
    result.add("fit_slope", "", slope, "m2 s-1", "slope of squared amplitude on delay excess")
    result.add("fit_r2", "", r2, "1", "coefficient of determination of the fit")


if __name__ == "__main__":
    run_compute(compute, snakemake)
