"""How far the porpoising cycle is from a sine, and what sets its permutation entropy."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.diagnostics.ordinal import complexity_entropy
from porpoise.diagnostics.summaries import after_transient
from porpoise.experiments.steady import steady_run
from porpoise.files.netcdf import Result
from porpoise.nonlinear.orbits import Orbit, periodic_orbits
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Complexity, WaveformAudit

HARMONICS = 9  # that are stored
CYCLE_POINTS = 301  # at which one cycle is stored, for drawing


def compute(job: "Job[WaveformAudit]", result: Result) -> None:
    diver = job.playing("porpoising")
    with if_applicable(result, job.name_of("porpoising")):
        (orbit,) = periodic_orbits(diver, [diver.delay])
        shape(orbit, result)
        entropies(job, orbit, result)


def shape(orbit: Orbit, result: Result) -> None:
    """Record one cycle, the sine that has its size, period and phase, and its harmonics."""
    time = np.linspace(0, orbit.period, CYCLE_POINTS)
    spectrum = np.fft.rfft(orbit.error)
    phase = 2 * np.pi * time / orbit.period + np.angle(spectrum[1])
    sine = orbit.error.mean() + orbit.amplitude * np.cos(phase)
    result.add("amplitude", "", orbit.amplitude, "m", "half of the cycle's peak-to-peak depth")
    result.add("period", "", orbit.period, "s", "period of the cycle")
    result.add("distortion", "", orbit.distortion, "1", "total harmonic distortion of the cycle")
    result.axis("cycle_time", time, "s", "time since the deepest point")
    result.add("cycle", "cycle_time", orbit.at(time), "m", "depth error")
    result.add("sine", "cycle_time", sine, "m", "sine of the same size and period")
    result.axis("harmonic", np.arange(1, HARMONICS + 1), "1", "number of the harmonic")
    shares = np.abs(spectrum[result["harmonic"]] / spectrum[1])
    result.add("share", "harmonic", shares, "1", "size, as a share of the first harmonic")


def entropies(job: "Job[WaveformAudit]", orbit: Orbit, result: Result) -> None:
    """Measure the entropy of the cycle and of three sines, each under the paper's noise.

    The sines lead from the cycle to the paper's reference in steps: the first has the cycle's size
    and period, the second only its period, and the third neither.
    """
    paper: Complexity = job.config["complexity"]
    reference = paper["references"]
    arguments = run_for(orbit.diver, paper["divers"]["run"])
    run = steady_run(job, orbit.diver, arguments).sampled(paper["sample_interval"])
    time = after_transient(run.time, paper["transient"])
    turns = 2 * np.pi * paper["sample_interval"] * np.arange(reference["samples"])
    signals = {
        "cycle": after_transient(run.depth, paper["transient"]),
        "matched_sine": orbit.amplitude * np.sin(2 * np.pi * time / orbit.period),
        "retimed_reference": reference["sine_amplitude"] * np.sin(turns / orbit.period),
        "reference": reference["sine_amplitude"] * np.sin(turns / reference["sine_period"]),
    }
    seeds = np.arange(job.settings["seeds"])
    entropy = []
    for rng in map(np.random.default_rng, tracked(seeds, "seeds")):
        noisy = [
            clean + paper["noise"] * rng.standard_normal(clean.size) for clean in signals.values()
        ]
        entropy.append([complexity_entropy(record, **job.config["ordinal"])[0] for record in noisy])
    result.axis("seed", seeds, "1", "seed of the observational noise")
    result.axis("signal", list(signals), "1", "signal")
    result.add("entropy", "seed signal", entropy, "1", "normalized permutation entropy H")
    result.add("mean_entropy", "signal", np.mean(entropy, axis=0), "1", "mean of H over seeds")
    spread = np.std(entropy, axis=0, ddof=1)
    result.add("entropy_spread", "signal", spread, "1", "standard deviation of H over seeds")


if __name__ == "__main__":
    run_compute(compute, snakemake)
