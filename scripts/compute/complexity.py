"""Where noisy depth records lie on the complexity-entropy plane.

The figure claims that each point is the entropy and complexity of a diver under water. That takes
a record that is long enough to fill the patterns, a step that is short enough to sample it at about
the right interval, and a diver who is not lost during it.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics import after_transient
from porpoise.experiments.doubts import Doubt, doubtful_places
from porpoise.experiments.patterns import (
    LONG_STEP,
    Patterns,
    depth_at_exact_interval,
    too_few_samples,
)
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.run_doubts import doubt_of_record
from porpoise.experiments.steady import steady_run
from porpoise.integrator import Run
from porpoise.netcdf import Result
from porpoise.ordinal import complexity_bounds
from porpoise.pipeline.job import Job, if_applicable, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Complexity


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
            run = steady_run(job, job.diver(name), settings["run"])
            doubt = doubt_of_record(job.diver(name), run)
            patterns.measure(index, *observed(job, run, seed), doubt)
            if doubt:
                result.note(
                    f"{name}: the diver {EXPLANATIONS[doubt]}. "
                    "Change that diver, or complexity.divers.run.initial_error."
                )
    note_records(job, result, patterns, "The divers", "complexity.divers.run")


def references(job: "Job[Complexity]", result: Result) -> None:
    """Measure white noise and a noisy sine, as landmarks on the plane."""
    settings = job.settings["references"]
    white, noise = np.random.default_rng(settings["seed"]).standard_normal((2, settings["samples"]))
    time = job.settings["sample_interval"] * np.arange(settings["samples"])
    sine = settings["sine_amplitude"] * np.sin(2 * np.pi * time / settings["sine_period"])
    result.axis("reference", ["white_noise", "sine"], "1", "reference signal")
    patterns = Patterns(job, result, "reference", "reference_")
    for index, record in enumerate([white, sine + job.settings["noise"] * noise]):
        patterns.measure(index, record, corrected=record)  # these have no steps to round to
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
            run = steady_run(job, diver, settings["run"])
            doubt = doubt_of_record(diver, run)
            patterns.measure(index, *observed(job, run, settings["seed"]), doubt)
    note_records(job, result, patterns, "The delay ramp", "complexity.ramp.run")
    for doubt, delays in doubtful_places(result, "ramp_doubt", "delay", "delay", "delays"):
        if doubt in EXPLANATIONS:
            result.note(
                f"At {delays} the diver {EXPLANATIONS[doubt]}. Lower "
                "complexity.ramp.delay_ratios.stop, or change complexity.ramp.run.initial_error."
            )


def observed(job: "Job[Complexity]", run: Run, seed: int) -> tuple[Floats, Floats]:
    """Two records of a run by a noisy depth gauge, both without the transient.

    The first is the paper's, whose sample interval is rounded to whole steps. The second is the
    corrected one, at the exact interval. They share their noise, so that only the interval differs.
    """
    interval = job.settings["sample_interval"]
    transient = job.settings["transient"]
    noise = job.settings["noise"]
    rng = np.random.default_rng(seed)

    depth = run.sampled(interval).depth
    gauge_errors = after_transient(noise * rng.standard_normal(depth.size), transient)
    record = after_transient(depth, transient) + gauge_errors

    exact = depth_at_exact_interval(run, interval, transient, record.size)
    corrected = exact + gauge_errors[: exact.size]
    return record, corrected


def note_records(
    job: "Job[Complexity]", result: Result, patterns: Patterns, subject: str, run_key: str
) -> None:
    """Note the records that are too short, or whose step is too long for the sample interval."""
    if patterns.too_short:
        result.note(
            f"{subject}: {too_few_samples(job, min(patterns.too_short))}. Raise {run_key}.horizon, "
            "or lower ordinal.dimension. Down to one step, a shorter complexity.sample_interval "
            "helps too."
        )
    if patterns.has_long_step:
        result.note(f"{subject}: {LONG_STEP}. Raise {run_key}.steps_per_delay.")


if __name__ == "__main__":
    run_compute(compute, snakemake)
