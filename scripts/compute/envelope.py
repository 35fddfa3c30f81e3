"""Which starts each diver recovers from."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.ensemble import simulate_ensemble
from porpoise.fate import Fate, fates
from porpoise.integrator import Outcome
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Envelope


# The paper's classes. It counts a start at or above the surface as runaway.
CLASSES = "bounded", "runaway", "starts_at_surface"
BOUNDED, RUNAWAY, STARTS_AT_SURFACE = range(3)
LATER = {
    Fate.LOST: "are lost later",
    Fate.UNDECIDED: "had not settled in the longest run, and may yet be lost",
}


def compute(job: "Job[Envelope]", result: Result) -> None:
    errors, velocities = linear(job.settings["errors"]), linear(job.settings["velocities"])
    plane = np.array(
        [classify(job, name, errors, velocities[:, None]) for name in tracked(job.names, "divers")]
    )
    # Run apart, since the grid need not have a row at zero velocity.
    at_rest = [errors[classify(job, name, errors, 0.0) == BOUNDED] for name in job.names]
    shallow, deep = np.transpose([row[[0, -1]] if row.size else [np.nan] * 2 for row in at_rest])

    result.axis("diver", job.names, "1", "diver")
    result.axis("initial_velocity", velocities, "m s-1", "initial downward velocity")
    result.axis("initial_error", errors, "m", "initial depth error")
    result.flags(
        "fate", "diver initial_velocity initial_error", plane, CLASSES, "fate of the start"
    )
    result.add(
        "bounded_fraction",
        "diver",
        (plane == BOUNDED).mean(axis=(1, 2)),
        "1",
        "bounded share of the grid",
    )
    result.add("shallow_limit", "diver", shallow, "m", "shallowest bounded start at rest")
    result.add("deep_limit", "diver", deep, "m", "deepest bounded start at rest")

    starts = np.broadcast_arrays(errors, velocities[:, None])
    later = [
        lost_later(job, result, name, *(start[found == BOUNDED] for start in starts))
        for name, found in tracked(zip(job.names, plane, strict=True), "divers, past the horizon")
    ]
    result.add(
        "lost_later", "diver", np.array(later, np.int32), "1", "bounded starts that are lost later"
    )


def lost_later(
    job: "Job[Envelope]", result: Result, name: str, error: NDArray[Any], velocity: NDArray[Any]
) -> int:
    """How many of these bounded starts only seem safe, because the horizon is short."""
    settings = job.settings
    found = fates(
        job.diver(name),
        error,
        velocity,
        steps_per_delay=settings["steps_per_delay"],
        first_horizon=settings["horizon"],
        surface=settings["surface_depth"],
        threads=job.threads,
    )
    counts = np.bincount(found, minlength=len(Fate))
    for fate, words in LATER.items():
        if counts[fate]:
            result.note(
                f"{name}: {counts[fate]:,} of the {found.size:,} bounded starts are near the "
                f"target at {settings['horizon']:g} s, but {words}."
            )
    return int(counts[Fate.LOST])


def classify(
    job: "Job[Envelope]", name: str, error: ArrayLike, velocity: ArrayLike
) -> NDArray[np.int8]:
    diver, settings = job.diver(name), job.settings
    runs = simulate_ensemble(
        diver,
        settings["horizon"],
        steps_per_delay=settings["steps_per_delay"],
        initial_error=error,
        initial_velocity=velocity,
        min_depth=settings["surface_depth"],
        within_horizon=True,
        threads=job.threads,
    )
    near_target = np.abs(runs.final_error) <= settings["max_final_error"]
    fate = np.where((runs.outcome == Outcome.COMPLETED) & near_target, BOUNDED, RUNAWAY)
    fate[(runs.outcome == Outcome.SURFACED) & (runs.end_time == 0)] = STARTS_AT_SURFACE
    return fate.astype(np.int8)


if __name__ == "__main__":
    run_compute(compute, snakemake)
