"""Which starts each diver recovers from.

The figure draws each start's final fate, and gives the share of the starts in the water from which
the diver is kept. The paper calls a start bounded or runaway by where it is at a fixed horizon, and
counts the starts in the air as runaway.
"""

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.experiments.as_published import add_divers_as_published, papers_divers
from porpoise.files.netcdf import Result
from porpoise.nonlinear.ensemble import simulate_ensemble
from porpoise.nonlinear.fate import survival
from porpoise.nonlinear.integrator import Outcome
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from porpoise.config.schema import Envelope


class PapersClass(IntEnum):
    """The paper's classes. In its share, a start at the surface counts as runaway."""

    BOUNDED = 0
    RUNAWAY = 1
    STARTS_AT_SURFACE = 2  # or within `surface_depth` of it


class Sequel(IntEnum):
    """What a start does if it is left to go on, beside the class that it was given."""

    AS_CLASSED = 0
    IN_AIR = 1  # the start is impossible
    LOST_LATER = 2
    NOT_LOST = 3  # though it counts as runaway
    UNDECIDED = 4


PLANE = "diver initial_velocity initial_error"
ROUNDING = 1e-9  # m: a start that the grid puts this close to the surface is on it
FINAL_FATES = ["kept", "lost", "undecided", "in_air"]
KEPT, LOST, UNDECIDED, IN_AIR = range(len(FINAL_FATES))


def compute(job: "Job[Envelope]", result: Result) -> None:
    result.axis("diver", job.names, "1", "diver")
    velocities = linear(job.settings["velocities"])
    result.axis("initial_velocity", velocities, "m s-1", "initial downward velocity")
    result.axis("initial_error", linear(job.settings["errors"]), "m", "initial depth error")
    add_divers_as_published(result, list(papers_divers(result, "envelope")))
    add_final_fates(job, result)
    add_classes(job, result)
    add_limits(job, result)
    compare_classes_with_fates(result)


def add_final_fates(job: "Job[Envelope]", result: Result) -> None:
    """Follow each start until the diver is lost or has settled, and record the share kept."""
    errors, velocities = np.meshgrid(result["initial_error"], result["initial_velocity"])
    found = np.full((len(job.names), *errors.shape), IN_AIR)
    for row, name in enumerate(tracked(job.names, "divers")):
        diver = job.diver(name)
        in_water = diver.target_depth + errors > ROUNDING
        kept, lost = survival(
            diver,
            errors[in_water],
            velocities[in_water],
            steps_per_delay=job.settings["steps_per_delay"],
            first_horizon=job.settings["horizon"],
            threads=job.threads,
        )
        found[row, in_water] = np.select([kept, lost], [KEPT, LOST], UNDECIDED)
    result.flags("final_fate", PLANE, found, FINAL_FATES, "what becomes of the diver in the end")
    share = share_in_water(result, "final_fate", "kept")
    meaning = "share of possible starts from which the diver is never lost"
    result.add("kept_fraction_in_water", "diver", share, "1", meaning)

    for name, starts in zip(job.names, count(result, "final_fate", "undecided"), strict=True):
        if starts:
            result.note(
                f"{name}: from {starts:,} starts even the longest run has not settled, and the "
                "diver may yet be lost. Raising envelope.horizon lengthens that run."
            )


def add_classes(job: "Job[Envelope]", result: Result) -> None:
    """Record each start's `PapersClass`, as the variable `fate`, and the share that is bounded."""
    errors, velocities = np.meshgrid(result["initial_error"], result["initial_velocity"])
    classes = [classify(job, name, errors, velocities) for name in job.names]
    result.flags("fate", PLANE, classes, PapersClass, "fate of the start")
    share = result.flagged("fate", "bounded").mean(axis=(1, 2))
    result.add("bounded_fraction", "diver", share, "1", "bounded share of the grid")


def add_limits(job: "Job[Envelope]", result: Result) -> None:
    """Record the shallowest and the deepest bounded start at rest.

    These starts get runs of their own, since the grid need not have a row at zero velocity.
    """
    errors = result["initial_error"]
    shallow, deep = [], []
    for name in job.names:
        bounded = errors[classify(job, name, errors, 0.0) == PapersClass.BOUNDED]
        shallow.append(bounded[0] if bounded.size else np.nan)
        deep.append(bounded[-1] if bounded.size else np.nan)
    result.add("shallow_limit", "diver", shallow, "m", "shallowest bounded start at rest")
    result.add("deep_limit", "diver", deep, "m", "deepest bounded start at rest")


def compare_classes_with_fates(result: Result) -> None:
    """Record each start's `Sequel`, and the bounded share of the starts in the water."""
    is_bounded = result.flagged("fate", "bounded")
    cases = {
        Sequel.IN_AIR: result.flagged("final_fate", "in_air"),
        Sequel.LOST_LATER: is_bounded & result.flagged("final_fate", "lost"),
        Sequel.NOT_LOST: ~is_bounded & result.flagged("final_fate", "kept"),
        Sequel.UNDECIDED: result.flagged("final_fate", "undecided"),
    }
    sequels = np.select(list(cases.values()), list(cases), Sequel.AS_CLASSED)
    result.flags("sequel", PLANE, sequels, Sequel, "what the start does if it is left to go on")
    lost_later = count(result, "sequel", "lost_later")
    result.add("lost_later", "diver", lost_later, "1", "bounded starts that are lost later")
    share = share_in_water(result, "fate", "bounded")
    result.add("bounded_fraction_in_water", "diver", share, "1", "bounded share of possible starts")


def share_in_water(result: Result, name: str, meaning: str) -> Floats:
    """For each diver, the share of the starts in the water at which a flag has this meaning."""
    in_water = result["final_fate"][0].size - count(result, "final_fate", "in_air")
    return np.asarray(count(result, name, meaning) / np.where(in_water > 0, in_water, np.nan))


def count(result: Result, name: str, meaning: str) -> NDArray[np.int32]:
    """For each diver, the number of starts at which a flag variable has this meaning."""
    return np.asarray(result.flagged(name, meaning).sum(axis=(1, 2)), np.int32)


def classify(
    job: "Job[Envelope]", name: str, error: ArrayLike, velocity: ArrayLike
) -> NDArray[np.int8]:
    """Give each start its `PapersClass`, by the paper's rule."""
    settings = job.settings
    runs = simulate_ensemble(
        job.diver(name),
        settings["horizon"],
        steps_per_delay=settings["steps_per_delay"],
        initial_error=error,
        initial_velocity=velocity,
        min_depth=settings["surface_depth"],
        within_horizon=True,
        threads=job.threads,
    )
    near_target = np.abs(runs.final_error) <= settings["max_final_error"]
    is_bounded = (runs.outcome == Outcome.COMPLETED) & near_target
    classes = np.where(is_bounded, PapersClass.BOUNDED, PapersClass.RUNAWAY)
    classes[(runs.outcome == Outcome.SURFACED) & (runs.end_time == 0)] = (
        PapersClass.STARTS_AT_SURFACE
    )
    return classes.astype(np.int8)


if __name__ == "__main__":
    run_compute(compute, snakemake)
