"""Where noisy depth records lie on the complexity-entropy plane.

The figure draws corrected records, which are sampled at exactly the interval, and have the same
noise for every diver. The paper rounds the interval to whole steps, and gives each diver a seed by
their place in the list.
"""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.arrays import Floats
from porpoise.diagnostics.ordinal import complexity_bounds, complexity_entropy
from porpoise.diagnostics.summaries import after_transient
from porpoise.experiments.as_published import (
    add_as_published,
    add_divers_as_published,
    papers_divers,
)
from porpoise.experiments.patterns import Patterns, depth_at_exact_interval, samples_needed
from porpoise.experiments.ramp import delay_ramp
from porpoise.experiments.steady import require_kept, steady_run
from porpoise.files.netcdf import Result
from porpoise.nonlinear.integrator import Run
from porpoise.pipeline.job import Job, if_applicable, run_compute, run_for
from porpoise.progress import tracked
from porpoise.validation.limits import MAX_GRID_POINTS

if TYPE_CHECKING:
    from porpoise.config.schema import Complexity


BOUND_POINTS = 501  # on each of the curves that bound the complexity
MOST_SAMPLES = MAX_GRID_POINTS  # in a corrected record, however short the sample interval is


def compute(job: "Job[Complexity]", result: Result) -> None:
    add_as_published(result, "complexity")
    bounds(job, result)
    divers(job, result)
    published_points(job, result)
    references(job, result)
    with if_applicable(result, job.name_of("baseline")):
        ramp(job, result)


def bounds(job: "Job[Complexity]", result: Result) -> None:
    """Record the least and the greatest complexity that is possible at each entropy."""
    # The entropies are closer together toward the corners, where the curves are steep.
    entropy = (1 - np.cos(np.linspace(0, np.pi, BOUND_POINTS))) / 2
    least, greatest = complexity_bounds(job.config["ordinal"]["dimension"], entropy)
    result.axis("bound_entropy", entropy, "1", "normalized permutation entropy H")
    result.add("min_complexity", "bound_entropy", least, "1", "least possible complexity")
    result.add("max_complexity", "bound_entropy", greatest, "1", "greatest possible complexity")


def divers(job: "Job[Complexity]", result: Result) -> None:
    """Measure a noisy record of each diver."""
    first_seed = job.settings["divers"]["first_seed"]
    result.axis("diver", job.names, "1", "diver")
    patterns = Patterns(job, result, "diver")
    for place, name in enumerate(tracked(job.names, "divers")):
        with if_applicable(result, name):
            run = run_of(job, name)
            patterns.measure(place, papers_record(job, run, first_seed + place))
            require_kept(job.diver(name), run)
            depth = exact_depth(job, run, MOST_SAMPLES)
            patterns.measure_corrected(place, depth + gauge_errors(job, first_seed, depth.size))
    patterns.note_short_records("The divers", "complexity.divers.run.horizon")


def published_points(job: "Job[Complexity]", result: Result) -> None:
    """Measure each of the paper's divers with the seed of their place in the paper's own list."""
    points = np.full((len(job.names), 2), np.nan)
    in_place = []  # those for whom `entropy` has the paper's seed, and so the paper's value
    for name, place in papers_divers(result, "complexity").items():
        row = job.names.index(name)
        if row == place:
            in_place.append(name)
            points[row] = result["entropy"][row], result["complexity"][row]
        else:
            seed = job.settings["divers"]["first_seed"] + place
            record = papers_record(job, run_of(job, name), seed)
            points[row] = complexity_entropy(record, **job.config["ordinal"])
    entropy, complexity = points.T
    result.add("published_entropy", "diver", entropy, "1", "entropy in the paper's figure")
    result.add("published_complexity", "diver", complexity, "1", "complexity in the paper's figure")
    add_divers_as_published(result, in_place)


def references(job: "Job[Complexity]", result: Result) -> None:
    """Measure white noise and a noisy sine, as landmarks on the plane."""
    settings = job.settings["references"]
    white, noise = np.random.default_rng(settings["seed"]).standard_normal((2, settings["samples"]))
    time = job.settings["sample_interval"] * np.arange(settings["samples"])
    sine = settings["sine_amplitude"] * np.sin(2 * np.pi * time / settings["sine_period"])
    result.axis("reference", ["white_noise", "sine"], "1", "reference signal")
    patterns = Patterns(job, result, "reference", "reference_")
    for index, record in enumerate([white, sine + job.settings["noise"] * noise]):
        patterns.measure(index, record)
        patterns.measure_corrected(index, record)  # these have no steps to round to
    patterns.note_short_records("The white noise and the sine", "complexity.references.samples")


def ramp(job: "Job[Complexity]", result: Result) -> None:
    """Measure a noisy record of the baseline diver at each of a range of delays."""
    settings = job.settings["ramp"]
    slowed = delay_ramp(job, result, settings["delay_ratios"])
    patterns = Patterns(job, result, "delay", "ramp_")
    for index, diver in enumerate(tracked(slowed, "delay ramp")):
        with if_applicable(result, "Gaps in the delay ramp"):
            run = steady_run(job, diver, run_for(diver, settings["run"]))
            record = papers_record(job, run, settings["seed"])
            patterns.measure(index, record)
            require_kept(diver, run)

            # The corrected record has the noise of the paper's, and its length if that is enough.
            depth = exact_depth(job, run, max(record.size, samples_needed(**job.config["ordinal"])))
            dropped = run.sampled(job.settings["sample_interval"]).error.size - record.size
            errors = gauge_errors(job, settings["seed"], dropped + depth.size)[dropped:]
            patterns.measure_corrected(index, depth + errors)
    patterns.note_short_records("The delay ramp", "complexity.ramp.run.horizon")


def run_of(job: "Job[Complexity]", name: str) -> Run:
    diver = job.diver(name)
    return steady_run(job, diver, run_for(diver, job.settings["divers"]["run"]))


def papers_record(job: "Job[Complexity]", run: Run, seed: int) -> Floats:
    """The run as a noisy gauge shows it at whole steps, after the transient."""
    depth = run.sampled(job.settings["sample_interval"]).depth
    return after_transient(depth + gauge_errors(job, seed, depth.size), job.settings["transient"])


def exact_depth(job: "Job[Complexity]", run: Run, most: int) -> Floats:
    interval, transient = job.settings["sample_interval"], job.settings["transient"]
    return depth_at_exact_interval(run, interval, transient, most)


def gauge_errors(job: "Job[Complexity]", seed: int, samples: int) -> Floats:
    return job.settings["noise"] * np.random.default_rng(seed).standard_normal(samples)


if __name__ == "__main__":
    run_compute(compute, snakemake)
