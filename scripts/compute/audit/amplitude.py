"""The branch of periodic orbits from onset, beside the closed form and the paper's runs."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.errors import NotApplicable, ResolutionError
from porpoise.experiments.ramp import delay_ramp
from porpoise.files.netcdf import Result
from porpoise.nonlinear.averaging import amplitude_slope
from porpoise.nonlinear.ensemble import simulate_ensemble
from porpoise.nonlinear.orbits import periodic_orbits
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import AmplitudeAudit, Bifurcation


def compute(job: "Job[AmplitudeAudit]", result: Result) -> None:
    with if_applicable(result, job.name_of("baseline")):
        slope = amplitude_slope(job.playing("baseline"))
        result.add("slope", "", slope, "m s-1", "amplitude over delay excess at onset, closed form")
        published(job, result)
        branch(job, result)


def published(job: "Job[AmplitudeAudit]", result: Result) -> None:
    """Repeat the paper's runs to their horizon, to set them beside the orbits."""
    settings: Bifurcation = job.config["bifurcation"]
    ramp = delay_ramp(job, result, settings["delay_ratios"])
    run = run_for(ramp[0], settings["run"])
    limits = job.limits(ramp[0])
    try:
        runs = simulate_ensemble(ramp, **run, **limits, transient=settings["transient"], threads=1)
        swing = runs.peak_to_peak
    except ResolutionError:  # the orbits need no runs
        swing = np.full(len(ramp), np.nan)
        result.note("The paper's runs are left out: their step is too long.")
    excess = result["delay"] - result["critical_delay"]
    amplitude = np.where(excess > 0, swing / 2, np.nan)
    result.add("run_excess", "delay", excess, "s", "delay excess of the paper's run")
    result.add("run_amplitude", "delay", amplitude, "m", "half of peak-to-peak in the paper's run")
    result.add("run_ratio", "delay", amplitude / excess, "m s-1", "run's amplitude over excess")


def branch(job: "Job[AmplitudeAudit]", result: Result) -> None:
    """Follow the periodic orbits from just past onset, and fit the exponent of their growth."""
    settings = job.settings
    onset = result["critical_delay"]
    least = settings["least_excess"]
    greatest = settings["greatest_excess_ratio"] * onset
    if least >= greatest:
        raise NotApplicable(f"least_excess is not below the greatest, {greatest:.3g} s")
    excess = np.geomspace(least, greatest, settings["points"])
    amplitude, period, multiplier, flaw = np.full((4, excess.size), np.nan)
    orbits = periodic_orbits(job.playing("baseline"), onset + excess)
    with if_applicable(result, "The branch ends early"):
        for index, orbit in enumerate(tracked(orbits, "orbits", excess.size)):
            amplitude[index] = orbit.amplitude
            period[index] = orbit.period
            try:
                trivial, leading = orbit.multipliers()
                multiplier[index] = abs(leading)
                flaw[index] = abs(trivial - 1)  # which would be 0 if the orbit were exact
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
    result.add("largest_multiplier", "", multiplier.max(), "1", "largest multiplier on the branch")

    # The first decade of the excess, or else the two points that a line needs.
    decade = slice(max(2, np.count_nonzero(excess <= 10 * least)))
    if np.isfinite(amplitude[decade]).all():
        exponent = np.polyfit(np.log(excess[decade]), np.log(amplitude[decade]), 1)[0]
        result.add("exponent", "", exponent, "1", "exponent of the law over its first decade")


if __name__ == "__main__":
    run_compute(compute, snakemake)
