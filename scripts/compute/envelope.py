"""Which starts each diver recovers from.

The paper calls a start bounded or runaway by where it is at the horizon. The figure claims that
those classes are the starts' fates, and that the share of bounded starts compares the divers. So
`follow_starts` lets every start go on, and `add_shares` leaves out the starts that are in the air.
"""

from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.ensemble import simulate_ensemble
from porpoise.fate import Fate, fates
from porpoise.integrator import Outcome
from porpoise.netcdf import Result
from porpoise.pipeline.job import Job, linear, run_compute
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

    from porpoise.config.schema import Envelope


class Verdict(IntEnum):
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
MUCH_IN_AIR = 0.1  # of the grid: more starts in the air could reverse the ranking of the divers


def compute(job: "Job[Envelope]", result: Result) -> None:
    result.axis("diver", job.names, "1", "diver")
    velocities = linear(job.settings["velocities"])
    result.axis("initial_velocity", velocities, "m s-1", "initial downward velocity")
    result.axis("initial_error", linear(job.settings["errors"]), "m", "initial depth error")
    add_classes(job, result)
    add_limits(job, result)
    add_sequels(job, result)
    note_sequels(job, result)
    add_shares(job, result)


def add_classes(job: "Job[Envelope]", result: Result) -> None:
    """Record each start's `Verdict`, as the variable `fate`, and the share that is bounded."""
    errors, velocities = grid_of(result)
    verdicts = [classify(job, name, errors, velocities) for name in tracked(job.names, "divers")]
    result.flags("fate", PLANE, verdicts, Verdict, "fate of the start")
    share = result.flagged("fate", "bounded").mean(axis=(1, 2))
    result.add("bounded_fraction", "diver", share, "1", "bounded share of the grid")


def add_limits(job: "Job[Envelope]", result: Result) -> None:
    """Record the shallowest and the deepest bounded start at rest.

    These starts get runs of their own, since the grid need not have a row at zero velocity.
    """
    errors = result["initial_error"]
    shallow, deep = [], []
    for name in job.names:
        bounded = errors[classify(job, name, errors, 0.0) == Verdict.BOUNDED]
        shallow.append(bounded[0] if bounded.size else np.nan)
        deep.append(bounded[-1] if bounded.size else np.nan)
    result.add("shallow_limit", "diver", shallow, "m", "shallowest bounded start at rest")
    result.add("deep_limit", "diver", deep, "m", "deepest bounded start at rest")


def add_sequels(job: "Job[Envelope]", result: Result) -> None:
    sequels = [
        follow_starts(job, name, *grid_of(result), result["fate"][index])
        for index, name in enumerate(tracked(job.names, "divers, past the horizon"))
    ]
    result.flags("sequel", PLANE, sequels, Sequel, "what the start does if it is left to go on")
    lost_later = count(result, "sequel", "lost_later")
    result.add("lost_later", "diver", lost_later, "1", "bounded starts that are lost later")


def add_shares(job: "Job[Envelope]", result: Result) -> None:
    """Record the shares of the possible starts, which are those under water."""
    grid_size = result["fate"][0].size
    in_air = count(result, "sequel", "in_air")
    possible = np.where(in_air < grid_size, grid_size - in_air, np.nan)
    is_bounded = result.flagged("fate", "bounded")
    stays_bounded = (is_bounded & result.flagged("sequel", "as_classed")).sum(axis=(1, 2))
    kept = stays_bounded + count(result, "sequel", "not_lost")
    bounded_share = count(result, "fate", "bounded") / possible
    result.add(
        "bounded_fraction_in_water", "diver", bounded_share, "1", "bounded share of possible starts"
    )
    meaning = "share of possible starts from which the diver is never lost"
    result.add("kept_fraction_in_water", "diver", kept / possible, "1", meaning)

    shares_in_air = [
        f"{share:.0%} for {name}"
        for name, share in zip(job.names, in_air / grid_size, strict=True)
        if share > MUCH_IN_AIR
    ]
    if shares_in_air:
        result.note(
            f"Much of the grid is in the air ({', '.join(shares_in_air)}), and counts as runaway "
            "in the share of all starts. Compare divers by the share of the starts in the water, "
            "or raise envelope.errors.start."
        )


def count(result: Result, name: str, meaning: str) -> NDArray[np.int32]:
    """For each diver, the number of starts at which a flag variable has this meaning."""
    return np.asarray(result.flagged(name, meaning).sum(axis=(1, 2)), np.int32)


def grid_of(result: Result) -> tuple[Floats, Floats]:
    """The initial error and velocity at every point of the plane."""
    errors, velocities = np.meshgrid(result["initial_error"], result["initial_velocity"])
    return errors, velocities


def classify(
    job: "Job[Envelope]", name: str, error: ArrayLike, velocity: ArrayLike
) -> NDArray[np.int8]:
    """Give each start its `Verdict`, by the paper's rule."""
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
    verdicts = np.where(is_bounded, Verdict.BOUNDED, Verdict.RUNAWAY)
    verdicts[(runs.outcome == Outcome.SURFACED) & (runs.end_time == 0)] = Verdict.STARTS_AT_SURFACE
    return verdicts.astype(np.int8)


def follow_starts(
    job: "Job[Envelope]", name: str, errors: Floats, velocities: Floats, verdicts: NDArray[np.int8]
) -> NDArray[np.int8]:
    """Follow each start until the diver is lost or has settled, and give it its `Sequel`."""
    diver = job.diver(name)

    def fates_of(starts: NDArray[np.bool_], surface: float) -> NDArray[np.int8]:
        return fates(
            diver,
            errors[starts],
            velocities[starts],
            steps_per_delay=job.settings["steps_per_delay"],
            first_horizon=job.settings["horizon"],
            surface=surface,
            threads=job.threads,
        )

    is_bounded = verdicts == Verdict.BOUNDED
    in_air = ~is_bounded & (diver.target_depth + errors <= ROUNDING)
    is_runaway = ~is_bounded & ~in_air

    # A bounded start is as classed if it stays below envelope.surface_depth for good. A runaway one
    # is so only if it sinks or reaches the true surface.
    fate = np.full(verdicts.shape, Fate.LOST)
    fate[is_bounded] = fates_of(is_bounded, surface=job.settings["surface_depth"])
    fate[is_runaway] = fates_of(is_runaway, surface=0.0)

    sequels = np.full(verdicts.shape, Sequel.AS_CLASSED, np.int8)
    sequels[in_air] = Sequel.IN_AIR
    sequels[is_bounded & (fate == Fate.LOST)] = Sequel.LOST_LATER
    sequels[is_runaway & (fate == Fate.KEPT)] = Sequel.NOT_LOST
    sequels[fate == Fate.UNDECIDED] = Sequel.UNDECIDED
    return sequels


def note_sequels(job: "Job[Envelope]", result: Result) -> None:
    """Note the starts that are not what their class says."""
    horizon = job.settings["horizon"]
    surface_depth = job.settings["surface_depth"]

    def tally(sequel: str) -> str:
        """Such as "77 for D1, 291 for D2". It is empty if no start has this sequel."""
        counts = zip(job.names, count(result, "sequel", sequel), strict=True)
        return ", ".join(f"{starts:,} for {name}" for name, starts in counts if starts)

    bounded = count(result, "fate", "bounded")
    for index, name in enumerate(job.names):
        if lost := result["lost_later"][index]:
            result.note(
                f"{name}: {lost:,} of the {bounded[index]:,} bounded starts are near the target at "
                f"{horizon:g} s, but are lost later. Raise envelope.horizon."
            )
    if not_lost := tally("not_lost"):
        result.note(
            f"Some starts count as runaway, but the diver is not lost from them ({not_lost}). "
            f"They are over {job.settings['max_final_error']:g} m off at {horizon:g} s, or come "
            f"within {surface_depth:g} m of the surface. Raise envelope.horizon or "
            "envelope.max_final_error, or lower envelope.surface_depth."
        )
    if undecided := tally("undecided"):
        result.note(
            f"Some starts had not settled in the longest run, and may yet be lost ({undecided}). "
            "Raising envelope.horizon lengthens that run too."
        )
    if (result.flagged("fate", "starts_at_surface") & ~result.flagged("sequel", "in_air")).any():
        result.note(
            f"A start that is under water, but no deeper than {surface_depth:g} m, counts as "
            "runaway because of envelope.surface_depth."
        )


if __name__ == "__main__":
    run_compute(compute, snakemake)
