"""Where noisy depth records lie on the complexity-entropy plane."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from porpoise.diagnostics import after_transient
from porpoise.experiments.patterns import Patterns
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.steady import steady_run
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_bounds
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Complexity, RunKeys


def compute(job: "Job[Complexity]", result: Result) -> None:
    bounds(job, result)
    divers(job, result)
    with if_applicable(result, "References"):
        references(job, result)
    with if_applicable(result, job.name_of("baseline")):
        ramp(job, result)


def bounds(job: "Job[Complexity]", result: Result) -> None:
    # Closer together toward the corners, where the curves are steep.
    entropy = (1 - np.cos(np.linspace(0, np.pi, 501))) / 2
    least, greatest = complexity_bounds(job.ordinal["dimension"], entropy)
    result.axis("bound_entropy", entropy, "1", "normalized permutation entropy H")
    result.add("min_complexity", "bound_entropy", least, "1", "least possible complexity")
    result.add("max_complexity", "bound_entropy", greatest, "1", "greatest possible complexity")


def divers(job: "Job[Complexity]", result: Result) -> None:
    settings = job.settings["divers"]
    result.axis("diver", job.names, "1", "diver")
    patterns = Patterns(job, result, "diver")
    for index, name in enumerate(tracked(job.names, "divers")):
        with if_applicable(result, name):
            seed = settings["first_seed"] + index
            patterns.measure(index, observed(job, job.diver(name), settings["run"], seed))


def references(job: "Job[Complexity]", result: Result) -> None:
    settings = job.settings["references"]
    white, noise = np.random.default_rng(settings["seed"]).standard_normal((2, settings["samples"]))
    time = job.settings["sample_interval"] * np.arange(settings["samples"])
    sine = settings["sine_amplitude"] * np.sin(2 * np.pi * time / settings["sine_period"])
    result.axis("reference", ["white_noise", "sine"], "1", "reference signal")
    patterns = Patterns(job, result, "reference", "reference_")
    patterns.measure(0, white)
    patterns.measure(1, sine + job.settings["noise"] * noise)


def ramp(job: "Job[Complexity]", result: Result) -> None:
    settings = job.settings["ramp"]
    slowed = delay_ramp(job, result, settings["delay_ratios"])
    patterns = Patterns(job, result, "delay", "ramp_")
    for index, diver in enumerate(tracked(slowed, "delay ramp")):
        with if_applicable(result, "Gaps in the delay ramp"):
            patterns.measure(index, observed(job, diver, settings["run"], settings["seed"]))


def observed(
    job: "Job[Complexity]", diver: Diver, run: "RunKeys", seed: int
) -> NDArray[np.float64]:
    """A run as a noisy depth gauge records it."""
    settings = job.settings
    depth = steady_run(job, diver, run).sampled(settings["sample_interval"]).depth
    noise = settings["noise"] * np.random.default_rng(seed).standard_normal(depth.size)
    return after_transient(depth + noise, settings["transient"])


if __name__ == "__main__":
    run_compute(compute, snakemake)
