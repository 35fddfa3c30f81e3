"""The branch of periodic orbits from onset, beside the closed form and the paper's runs."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.averaging import amplitude_slope
from porpoise.ensemble import simulate_ensemble
from porpoise.errors import NotApplicable, ResolutionError
from porpoise.experiments.ramp import delay_ramp
from porpoise.netcdf import Result
from porpoise.orbits import periodic_orbits
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import AmplitudeAudit, Bifurcation


def compute(job: "Job[AmplitudeAudit]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        slope = amplitude_slope(job.playing("baseline"))
        result.add("slope", "", slope, "m s-1", "amplitude over delay excess at onset, closed form")
        published(job, result)
        branch(job, result)


def published(job: "Job[AmplitudeAudit]", result: Result) -> None:
    settings: Bifurcation = job.section("bifurcation")
    ramp = delay_ramp(job, result, settings["delay_ratios"])
    run, limits = settings["run"], job.limits(ramp[0])
    try:
        runs = simulate_ensemble(ramp, **run, **limits, transient=settings["transient"], threads=1)
        swing = runs.peak_to_peak
    except ResolutionError:  # the orbits need no runs
        swing = np.full(len(ramp), np.nan)
        result.note("The paper's runs are left out: their step is too long for this diver.")
    excess = result["delay"] - result["critical_delay"]
    amplitude = np.where(excess > 0, swing / 2, np.nan)
    result.add("run_excess", "delay", excess, "s", "delay excess of the paper's run")
    result.add("run_amplitude", "delay", amplitude, "m", "half of peak-to-peak in the paper's run")
    result.add("run_ratio", "delay", amplitude / excess, "m s-1", "that over the delay excess")


def branch(job: "Job[AmplitudeAudit]", result: Result) -> None:
    settings, onset = job.settings, result["critical_delay"]
    least, greatest = settings["least_excess"], settings["greatest_excess_ratio"] * onset
    if least >= greatest:
        raise NotApplicable(f"least_excess is not below the greatest, {greatest:.3g} s")
    excess = np.geomspace(least, greatest, settings["points"])
    amplitude, period, multiplier, flaw = np.full((4, excess.size), np.nan)
    orbits = periodic_orbits(job.playing("baseline"), onset + excess)
    with if_applicable(result, "The branch ends early"):
        for index, orbit in enumerate(tracked(orbits, "orbits", excess.size)):
            amplitude[index], period[index] = orbit.amplitude, orbit.period
            try:
                trivial, leading = orbit.multipliers()
                multiplier[index], flaw[index] = abs(leading), abs(trivial - 1)
            except ResolutionError:
                result.note("Multipliers are left out where saturation makes them unreliable.")

    result.axis("excess", excess, "s", "delay excess tau - tau_c")
    result.add("amplitude", "excess", amplitude, "m", "half of the orbit's peak-to-peak depth")
    result.add("law", "excess", result["slope"] * excess, "m", "amplitude by the closed form")
    result.add("ratio", "excess", amplitude / excess, "m s-1", "amplitude over delay excess")
    result.add("period", "excess", period, "s", "period of the orbit")
    result.add("multiplier", "excess", multiplier, "1", "size of the leading Floquet multiplier")
    result.add("trivial_error", "excess", flaw, "1", "distance of the trivial multiplier from 1")
    result.add("peak_to_peak", "", 2 * amplitude[-1], "m", "peak-to-peak depth of the last orbit")

    decade = slice(max(2, np.count_nonzero(excess <= 10 * least)))
    if np.isfinite(amplitude[decade]).all():
        exponent = np.polyfit(np.log(excess[decade]), np.log(amplitude[decade]), 1)[0]
        result.add("exponent", "", exponent, "1", "exponent of the law over its first decade")


if __name__ == "__main__":
    run_compute(compute, snakemake)
