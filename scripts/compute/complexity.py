"""Where noisy depth records lie on the complexity-entropy plane.

The figure claims that each point is the entropy and complexity of a diver under water. That takes
a record that is long enough to fill the patterns, and a diver who is not lost during it.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics import after_transient
from porpoise.experiments.doubts import Doubt, doubtful_places
from porpoise.experiments.patterns import Patterns, too_few_samples
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.run_doubts import doubt_of_record
from porpoise.experiments.steady import steady_run
from porpoise.model import Diver
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_bounds
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Complexity, RunKeys


BOUND_POINTS = 501  # on each of the curves that bound the complexity

# Each follows the words "the diver".
EXPLANATIONS = {
    Doubt.REACHES_THE_SURFACE: "reaches the surface, and the model means nothing in the air",
    Doubt.LOST: "has sunk too deep to come back",
}


def compute(job: "Job[Complexity]", result: Result) -> None:
    bounds(job, result)
    divers(job, result)
    with if_applicable(result, "References"):
        references(job, result)
    with if_applicable(result, job.name_of("baseline")):
        ramp(job, result)


def bounds(job: "Job[Complexity]", result: Result) -> None:
    """Record the least and the greatest complexity that is possible at each entropy."""
    # The entropies are closer together toward the corners, where the curves are steep.
    entropy = (1 - np.cos(np.linspace(0, np.pi, BOUND_POINTS))) / 2
    least, greatest = complexity_bounds(job.ordinal["dimension"], entropy)
    result.axis("bound_entropy", entropy, "1", "normalized permutation entropy H")
    result.add("min_complexity", "bound_entropy", least, "1", "least possible complexity")
    result.add("max_complexity", "bound_entropy", greatest, "1", "greatest possible complexity")


def divers(job: "Job[Complexity]", result: Result) -> None:
    """Measure a noisy record of each diver."""
    settings = job.settings["divers"]
    result.axis("diver", job.names, "1", "diver")
    patterns = Patterns(job, result, "diver")
    for index, name in enumerate(tracked(job.names, "divers")):
        with if_applicable(result, name):
            seed = settings["first_seed"] + index
            record, doubt = observed(job, job.diver(name), settings["run"], seed)
            patterns.measure(index, record, doubt)
            if doubt:
                result.note(
                    f"{name}: the diver {EXPLANATIONS[doubt]}. "
                    "Change that diver, or complexity.divers.run.initial_error."
                )
    note_short_records(job, result, patterns, "The divers", "complexity.divers.run.horizon")


def references(job: "Job[Complexity]", result: Result) -> None:
    """Measure white noise and a noisy sine, as landmarks on the plane."""
    settings = job.settings["references"]
    white, noise = np.random.default_rng(settings["seed"]).standard_normal((2, settings["samples"]))
    time = job.settings["sample_interval"] * np.arange(settings["samples"])
    sine = settings["sine_amplitude"] * np.sin(2 * np.pi * time / settings["sine_period"])
    result.axis("reference", ["white_noise", "sine"], "1", "reference signal")
    patterns = Patterns(job, result, "reference", "reference_")
    patterns.measure(0, white)
    patterns.measure(1, sine + job.settings["noise"] * noise)
    if patterns.too_short:
        result.note(
            f"The white noise and the sine: {too_few_samples(job, settings['samples'])}. "
            "Raise complexity.references.samples, or lower ordinal.dimension."
        )


def ramp(job: "Job[Complexity]", result: Result) -> None:
    """Measure a noisy record of the baseline diver at each of a range of delays."""
    settings = job.settings["ramp"]
    slowed = delay_ramp(job, result, settings["delay_ratios"])
    patterns = Patterns(job, result, "delay", "ramp_")
    for index, diver in enumerate(tracked(slowed, "delay ramp")):
        with if_applicable(result, "Gaps in the delay ramp"):
            record, doubt = observed(job, diver, settings["run"], settings["seed"])
            patterns.measure(index, record, doubt)
    note_short_records(job, result, patterns, "The delay ramp", "complexity.ramp.run.horizon")
    for doubt, delays in doubtful_places(result, "ramp_doubt", "delay", "delay", "delays"):
        if doubt in EXPLANATIONS:
            result.note(
                f"At {delays} the diver {EXPLANATIONS[doubt]}. Lower "
                "complexity.ramp.delay_ratios.stop, or change complexity.ramp.run.initial_error."
            )


def observed(
    job: "Job[Complexity]", diver: Diver, settings: "RunKeys", seed: int
) -> tuple[Floats, Doubt]:
    """A run as a noisy depth gauge records it, and any doubt that the diver is keeping depth."""
    run = steady_run(job, diver, settings)
    depth = run.sampled(job.settings["sample_interval"]).depth
    noise = job.settings["noise"] * np.random.default_rng(seed).standard_normal(depth.size)
    record = after_transient(depth + noise, job.settings["transient"])
    return record, doubt_of_record(diver, run)


def note_short_records(
    job: "Job[Complexity]", result: Result, patterns: Patterns, subject: str, horizon_key: str
) -> None:
    if patterns.too_short:
        result.note(
            f"{subject}: {too_few_samples(job, min(patterns.too_short))}. Raise {horizon_key}, "
            "or lower complexity.sample_interval or ordinal.dimension."
        )


if __name__ == "__main__":
    run_compute(compute, snakemake)
