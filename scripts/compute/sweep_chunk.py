"""One chunk of a sweep: the linear results, one run and any margins at each of its points."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Booleans, Floats
from porpoise.config.axes import MARGINS, START_KEYS, keys_of, margins_of, size_of
from porpoise.errors import ResolutionError
from porpoise.files.atomic import replacing
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.linear.hopf import hopf_onsets
from porpoise.linear.root_map import rightmost_roots
from porpoise.model import Diver, Divers, Groups
from porpoise.nonlinear.ensemble import summarize
from porpoise.nonlinear.fate import GROWTH, has_settled, has_sunk
from porpoise.nonlinear.margins import margin_toward
from porpoise.nonlinear.solvers import PAPER
from porpoise.pipeline.job import Job
from porpoise.pipeline.running import running
from porpoise.progress import tracked
from porpoise.sweeps.points import (
    AT_ONCE,
    CANNOT_BE_NEUTRAL,
    COMPLETED,
    FIRST_HORIZON,
    MOST_REPEATS,
    SANK,
    SURFACED,
    UNRESOLVED,
    axes_of,
    measures_of,
    pieces,
    record_of,
)
from porpoise.validation.limits import MAX_STEPS

if TYPE_CHECKING:
    from porpoise.config.schema import Sweep

Indices = NDArray[np.intp]


def write_chunk(job: "Job[Sweep]", start: int, stop: int, path: Path) -> None:
    """Compute the points from `start` up to `stop`, and write them a piece at a time."""
    with replacing(path) as draft, draft.open("wb") as file:
        for places in tracked(pieces(start, stop, AT_ONCE), "the chunk"):
            compute(job, places).tofile(file)


def compute(job: "Job[Sweep]", places: range) -> NDArray[np.void]:
    """A record for each of these points, which may belong to several divers."""
    per_diver = size_of(job.settings) // len(job.names)
    parts = []
    for number, name in enumerate(job.names):
        first = number * per_diver
        own = range(max(places.start - first, 0), min(places.stop - first, per_diver))
        if own:
            parts.append(points_of(job, job.diver(name), own))
    return np.concatenate(parts)


def points_of(job: "Job[Sweep]", diver: Diver, places: range) -> NDArray[np.void]:
    """A record for each of these places in one diver's grid."""
    # Each point starts as one whose diver cannot be neutral. The others are then filled in.
    points = np.empty(len(places), record_of(job.settings))
    for name in measures_of(job.settings):
        points[name] = math.nan
    points["outcome"] = CANNOT_BE_NEUTRAL
    points["settled"] = False

    varied = varied_keys(job.settings, places)
    # This is a single value if no axis bears on the diver's buoyancy.
    can_be_neutral = Divers.like(diver, **varied).can_be_neutral
    neutral = np.flatnonzero(np.broadcast_to(can_be_neutral, points.shape))
    if not neutral.size:
        return points

    def at(indices: Indices) -> dict[str, Floats]:
        return {key: values[indices] for key, values in varied.items()}

    def store(indices: Indices, found: dict[str, ArrayLike]) -> None:
        for name, values in found.items():
            points[name][indices] = values

    store(neutral, linear_results(job, Divers.like(diver, **at(neutral))))
    store(neutral, margins(job, diver, at(neutral)))

    # Each point decides by itself whether it is run again, so the chunks change nothing.
    waiting = neutral
    horizon = job.settings.get("horizon", FIRST_HORIZON)
    delays = varied.get("delay", np.full(len(places), diver.delay))
    for _ in range(1 if "horizon" in job.settings else 1 + MOST_REPEATS):
        found, is_undecided = run_results(job, diver, at(waiting), horizon)
        store(waiting, found)
        horizon *= GROWTH
        steps = horizon * job.settings["steps_per_delay"] / delays[waiting]
        waiting = waiting[is_undecided & (steps < MAX_STEPS)]
        if not waiting.size:
            break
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
    job: "Job[Sweep]", diver: Diver, varied: dict[str, Floats], horizon: float
) -> tuple[dict[str, ArrayLike], Booleans]:
    """The measures and the outcome of a run at each point, and whether a longer may tell more."""
    sweep = job.settings
    divers = Divers.like(diver, **varied)
    cases = Cases(
        divers,
        horizon,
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
    settled = has_settled(divers, runs)
    found: dict[str, ArrayLike] = {
        "peak_to_peak": np.where(outcome == COMPLETED, runs["peak_to_peak"], np.nan),
        "max_ascent_rate": np.where(outcome == UNRESOLVED, np.nan, runs["max_ascent_rate"]),
        "outcome": outcome,
        "settled": settled & ~is_balanced,
    }
    return found, (outcome == COMPLETED) & ~settled


def margins(job: "Job[Sweep]", diver: Diver, varied: dict[str, Floats]) -> dict[str, ArrayLike]:
    """The margins that the sweep shows, at each point. One whose runs blow up is NaN."""
    size = len(next(iter(varied.values())))

    def margin(name: str, index: int) -> float:
        keys: dict[str, Any] = {
            key: float(values[index]) for key, values in varied.items() if key not in START_KEYS
        }
        at_point = replace(diver, **keys)
        bound = at_point.escape_errors[MARGINS.index(name)]
        try:
            return margin_toward(at_point, bound, PAPER, seed=0)
        except ResolutionError:
            return math.nan

    with ThreadPoolExecutor(job.threads) as pool:
        return {
            name: list(tracked(pool.map(partial(margin, name), range(size)), name, size))
            for name in margins_of(job.settings)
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
