"""The closed loop's resonance, and how quadratic drag moves the peak as breaths grow."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.experiments.notes import note_caveats
from porpoise.experiments.spring import add_spring_frequencies
from porpoise.files.netcdf import Result
from porpoise.linear.response import frequency_response, resonance
from porpoise.nonlinear.ensemble import simulate_ensemble
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for

if TYPE_CHECKING:
    from porpoise.config.schema import Breathing, BreathingAudit

FREQUENCIES = 97  # points in the sweep
CLOSER = 33  # points in the second look, between the two neighbours of the sweep's peak


def compute(job: "Job[BreathingAudit]", result: Result) -> None:
    note_caveats(job, result)
    baseline = job.playing("baseline")
    add_spring_frequencies(result, baseline)
    with if_applicable(result, job.name_of("baseline")):
        sweep(job, result)
        result.add("resonance", "", resonance(baseline), "Hz", "frequency of the least |chi|")


def swing(
    job: "Job[BreathingAudit]", volume: ArrayLike, hertz: ArrayLike, horizon: float
) -> Floats:
    """The baseline's steady peak-to-peak depth, in m, for each size and frequency of breath."""
    paper: Breathing = job.config["robustness"]["breathing"]
    run = run_for(job.playing("baseline"), paper["run"])
    run["horizon"] = horizon
    return simulate_ensemble(
        job.playing("baseline"),
        **run,
        breathing_volume=volume,
        breathing_frequency=hertz,
        transient=paper["transient"],
        threads=job.threads,
    ).peak_to_peak


def sweep(job: "Job[BreathingAudit]", result: Result) -> None:
    """Find the response over the paper's band of frequencies, and its peak, for each breath."""
    paper: Breathing = job.config["robustness"]["breathing"]
    settings = job.settings
    band = paper["frequencies"]
    hertz = np.geomspace(band["start"], band["stop"], FREQUENCIES)
    linear = np.abs(frequency_response(job.playing("baseline"), hertz))
    volume = paper["volume"] * np.geomspace(settings["least_share"], 1, settings["points"])
    response = swing(job, volume[:, None], hertz, settings["horizon"])

    top = np.nan_to_num(response).argmax(axis=1)
    inner = top.clip(1, FREQUENCIES - 2)  # a largest response at an end of the band is no peak
    closer = np.geomspace(hertz[inner - 1], hertz[inner + 1], CLOSER, axis=1)
    best = np.nan_to_num(swing(job, volume[:, None], closer, settings["horizon"])).argmax(axis=1)
    found = (top == inner) & np.isfinite(response).all(axis=1)
    peak = np.where(found, closer[np.arange(volume.size), best], np.nan)
    if not found.all():
        result.note("Some breaths have no peak: it is out of range, or the diver surfaces.")

    gain = response / (2 * volume[:, None])
    direct = swing(job, paper["volume"], paper["quoted_frequency"], paper["run"]["horizon"])
    result.axis("frequency", hertz, "Hz", "breathing frequency")
    result.axis("volume", volume, "m3", "amplitude of the breath")
    result.add("linear_gain", "frequency", linear, "m-2", "depth per gas of the linear loop")
    result.add("gain", "volume frequency", gain, "m-2", "half of peak-to-peak depth, per gas")
    result.add("peak_frequency", "volume", peak, "Hz", "frequency of the largest response")
    largest = response[-1].max()
    result.add("largest_response", "", largest, "m", "largest peak-to-peak depth at a full breath")
    result.add("direct_response", "", direct, "m", "peak-to-peak depth at the quoted frequency")


if __name__ == "__main__":
    run_compute(compute, snakemake)
