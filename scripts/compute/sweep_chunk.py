"""One chunk of a sweep: the linear results and one run at each of its points."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Booleans, Floats
from porpoise.config.axes import keys_of
from porpoise.files.atomic import replacing
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.linear.hopf import hopf_onsets
from porpoise.linear.root_map import rightmost_roots
from porpoise.model import Divers, Groups
from porpoise.nonlinear.ensemble import summarize
from porpoise.nonlinear.fate import has_settled, has_sunk
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.progress import tracked
from porpoise.sweeps.points import (
    AT_ONCE,
    CANNOT_BE_NEUTRAL,
    COMPLETED,
    MEASURES,
    POINT,
    SANK,
    SURFACED,
    UNRESOLVED,
    axes_of,
    pieces,
)

if TYPE_CHECKING:
    from porpoise.config.schema import Sweep


def write_chunk(job: "Job[Sweep]", start: int, stop: int, path: Path) -> None:
    """Compute the points from `start` up to `stop`, and write them a piece at a time."""
    with replacing(path) as draft, draft.open("wb") as file:
        for places in tracked(pieces(start, stop, AT_ONCE), "the chunk"):
            compute(job, places).tofile(file)


def compute(job: "Job[Sweep]", places: range) -> NDArray[np.void]:
    """A `POINT` record for each of these places of the grid."""
    # Each point starts as one whose diver cannot be neutral. The others are then filled in.
    points = np.empty(len(places), POINT)
    for name in MEASURES:
        points[name] = math.nan
    points["outcome"] = CANNOT_BE_NEUTRAL
    points["settled"] = False

    baseline = job.playing("baseline")
    varied = varied_keys(job.settings, places)
    # This is a single value if no axis bears on the diver's buoyancy.
    can_be_neutral = Divers.like(baseline, **varied).can_be_neutral
    neutral = np.broadcast_to(can_be_neutral, points.shape)
    if not neutral.any():
        return points

    varied = {key: values[neutral] for key, values in varied.items()}
    divers = Divers.like(baseline, **varied)
    found = linear_results(job, divers) | run_results(job, divers, varied)
    for name, values in found.items():
        points[name][neutral] = values
    return points


def varied_keys(sweep: "Sweep", places: range) -> dict[str, Floats]:
    """For each key that an axis sets, its value at each of these places."""
    axes = axes_of(sweep)
    shape = [values.size for values in axes.values()]
    indices = np.unravel_index(np.arange(places.start, places.stop), shape)
    varied = {}
    for axis, along_axis in zip(axes, indices, strict=True):
        for key in keys_of(axis):
            varied[key] = axes[axis][along_axis]
    return varied


def linear_results(job: "Job[Sweep]", divers: Divers) -> dict[str, ArrayLike]:
    """The measures that follow from the linearized model, with no run."""
    groups = Groups._make(np.broadcast_arrays(*divers.groups))
    roots = rightmost_roots(*groups, job.order)
    # The next two are dimensionless, and the divers' rate turns them into seconds.
    onset, _ = hopf_onsets(groups)
    frequency = np.where(roots.imag != 0, roots.imag, np.nan)  # a real root has no period
    return {
        "abscissa": roots.real,
        "critical_delay": onset / divers.rate,
        "period": 2 * math.pi / divers.rate / frequency,
    }


def run_results(
    job: "Job[Sweep]", divers: Divers, varied: dict[str, Floats]
) -> dict[str, ArrayLike]:
    """The measures and the outcome of one run of each diver."""
    sweep = job.settings
    cases = Cases(
        divers,
        sweep["horizon"],
        sweep["steps_per_delay"],
        transient=sweep["transient"],
        initial_error=varied.get("initial_error", sweep["initial_error"]),
        initial_velocity=varied.get("initial_velocity", sweep["initial_velocity"]),
    )
    runs = summarize(cases, job.threads)
    blew_up = runs["outcome"] == motion.UNSTABLE
    surfaced = runs["outcome"] == motion.SURFACED
    sank = has_sunk(divers, runs)
    outcome = np.select([blew_up, surfaced, sank], [UNRESOLVED, SURFACED, SANK], default=COMPLETED)
    # A run that starts at the neutral state stays there, which is no rest if that is unstable.
    is_at_neutral = (np.abs(runs["final_error"]) < motion.REST) & (runs["swing_change"] == 0)
    is_balanced = is_at_neutral & ~_has_stable_neutral_state(divers)
    return {
        "peak_to_peak": np.where(outcome == COMPLETED, runs["peak_to_peak"], np.nan),
        "max_ascent_rate": np.where(outcome == UNRESOLVED, np.nan, runs["max_ascent_rate"]),
        "outcome": outcome,
        "settled": has_settled(divers, runs) & ~is_balanced,
    }


def _has_stable_neutral_state(divers: Divers) -> Booleans:
    """Whether small errors from the target die away. Inside a dead band they never do."""
    groups = divers.groups
    onset, _ = hopf_onsets(groups)
    return np.asarray((groups.theta < onset) & (divers.dead_band == 0))


if __name__ == "__main__":
    with running(snakemake) as values:
        job: "Job[Sweep]" = Job(values["inputs"], snakemake.threads)
        write_chunk(job, values["start"], values["stop"], Path(snakemake.output[0]))
