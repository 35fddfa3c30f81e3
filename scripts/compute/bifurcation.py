"""The amplitude of porpoising as the baseline diver's delay passes its critical value.

The figure draws the amplitude into which each run settles, and the law that the quadratic drag
gives it. The paper has the amplitude at a fixed horizon, and a straight line through its square.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.experiments.as_published import add_as_published
from porpoise.experiments.endings import LongRun, add_endings, long_run
from porpoise.experiments.notes import Doubt, add_doubts
from porpoise.experiments.ramp import delay_ramp
from porpoise.files.netcdf import Result
from porpoise.kernel.cases import Cases
from porpoise.linear.hopf import hopf_onset
from porpoise.model import Diver
from porpoise.nonlinear.averaging import amplitude_slope
from porpoise.nonlinear.ensemble import require_no_blow_up, summarize
from porpoise.nonlinear.fate import Fate, has_settled, is_final
from porpoise.nonlinear.integrator import Outcome
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Bifurcation


def compute(job: "Job[Bifurcation]", result: Result) -> None:
    add_as_published(result, "bifurcation")
    with if_applicable(result, job.name_of("baseline")):  # a diver with no onset gets only a note
        onset(job, result)
        ramp = delay_ramp(job, result, job.settings["delay_ratios"])
        add_excess(job, result)
        long_runs = settled_amplitudes(job, result, ramp)
        amplitudes_at_horizon(job, result, ramp, long_runs)
        fit(job, result)
        slope = amplitude_slope(job.playing("baseline"))
        result.add("amplitude_slope", "", slope, "m s-1", "amplitude over delay excess at onset")


def onset(job: "Job[Bifurcation]", result: Result) -> None:
    baseline = job.playing("baseline")
    theta, frequency = hopf_onset(baseline.groups)
    result.add("critical_theta", "", theta, "1", "dimensionless critical delay")
    result.add("onset_frequency", "", frequency, "1", "crossing frequency Omega_H")
    result.add("onset_period", "", baseline.period_of(frequency), "s", "period at onset")


def add_excess(job: "Job[Bifurcation]", result: Result) -> None:
    """Record how far each delay is past the critical one, and which are near it, for panel (b)."""
    excess = result["delay"] - result["critical_delay"]
    near_onset = (excess > 0) & (excess < job.settings["fit"]["max_excess"] * excess.max())
    result.add("excess", "delay", excess, "s", "delay excess tau - tau_c")
    result.add("near_onset", "delay", np.int8(near_onset), "1", "1 if just past onset, else 0")


def settled_amplitudes(job: "Job[Bifurcation]", result: Result, ramp: list[Diver]) -> list[LongRun]:
    """Let the run at each delay go on until the diver is lost or has settled, and return them."""
    arguments = run_for(job.playing("baseline"), job.settings["run"])
    runs = [long_run(diver, arguments) for diver in tracked(ramp, "delays")]
    amplitudes = [run.swing / 2 for run in runs]
    result.add("final_amplitude", "delay", amplitudes, "m", "amplitude in the longest run")
    add_endings(result, "ending", "delay", runs)
    return runs


def amplitudes_at_horizon(
    job: "Job[Bifurcation]", result: Result, ramp: list[Diver], long_runs: list[LongRun]
) -> None:
    """Record the paper's amplitude at each delay, and whether it is the settled one."""
    baseline = job.playing("baseline")
    arguments = run_for(baseline, job.settings["run"])
    cases = Cases(ramp, **arguments, **job.limits(baseline), transient=job.settings["transient"])
    runs = summarize(cases, job.threads)
    require_no_blow_up(cases, runs["outcome"])
    amplitude = runs["peak_to_peak"] / 2
    result.add("amplitude", "delay", amplitude, "m", "half of peak-to-peak depth")
    result.add("squared_amplitude", "delay", amplitude**2, "m2", "squared amplitude")
    result.flags("outcome", "delay", runs["outcome"], Outcome, "how the run ended")

    settled = has_settled(baseline, runs) & is_final(2 * amplitude, 2 * result["final_amplitude"])
    doubts = [
        doubt_of_amplitude(arguments["horizon"], runs["outcome"][index], settled[index], sequel)
        for index, sequel in enumerate(long_runs)
    ]
    add_doubts(result, "doubt", "delay", doubts)


def doubt_of_amplitude(horizon: float, outcome: int, settled: bool, sequel: LongRun) -> Doubt:
    """Why the amplitude at the horizon is not the steady one. `sequel` is its run, continued."""
    if sequel.fate in (Fate.SURFACES, Fate.STARTS_IN_AIR) and sequel.time <= horizon:
        return Doubt.REACHES_THE_SURFACE
    if sequel.fate in (Fate.SURFACES, Fate.SINKS):
        return Doubt.LOST
    if outcome == Outcome.SANK:
        return Doubt.STOPPED
    if sequel.fate is Fate.UNDISTURBED:
        return Doubt.UNDISTURBED
    return Doubt.NONE if settled else Doubt.NOT_SETTLED


def fit(job: "Job[Bifurcation]", result: Result) -> None:
    """Fit the paper's straight line of squared amplitude on the delay excess, if there is one."""
    excess, squared = result["excess"], result["squared_amplitude"]
    is_large = result["amplitude"] > job.settings["fit"]["min_amplitude"]
    fitted = (result["near_onset"] == 1) & is_large
    if fitted.sum() < 2:
        return
    slope, intercept = np.polyfit(excess[fitted], squared[fitted], 1)
    line = np.where(fitted, slope * excess + intercept, np.nan)
    r2 = np.corrcoef(excess[fitted], squared[fitted])[0, 1] ** 2
    result.add("fit", "delay", line, "m2", "fitted line, at the delays that it was fitted to")
    result.add("fit_slope", "", slope, "m2 s-1", "slope of squared amplitude on delay excess")
    result.add("fit_r2", "", r2, "1", "coefficient of determination of the fit")


if __name__ == "__main__":
    run_compute(compute, snakemake)
