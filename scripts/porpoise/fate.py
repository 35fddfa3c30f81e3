"""When a diver is lost, and when a run has settled.

A diver is **lost** who reaches the surface, or sinks past the depth from which a full compensator
can lift them, at however late a time. One who comes to rest or to a steady cycle is **kept**.
"""

import math
from enum import IntEnum
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.ensemble import summarize
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases, blow_up
from porpoise.model import Diver, Divers
from porpoise.validation.limits import MAX_STEPS

if TYPE_CHECKING:
    from porpoise.laws.solver import Solver

# Bounds on a run's `swing_change`. A cycle that changes a little may be one that the diver is
# slowly leaving, so `follow` lengthens a run until it meets the stricter bound.
SURELY_SETTLED, SETTLED = 1e-4, 1e-3
# When no longer run is affordable, a diver whose swing grows by less than this counts as kept.
BARELY_GROWING = 1e-2
FIRST_HORIZON = 40  # in units of 1 / omega_0, or of the delay if that is longer
RANDOM_HORIZON = 80  # in the same units, for the one round of a random law, which never settles
ROUNDS, GROWTH = 5, 4  # each round runs the undecided starts this many times as long
ROUND_STEPS = 2_000_000_000  # a later round may take this many, or as many as GROWTH first rounds


class Fate(IntEnum):
    KEPT = 0
    LOST = 1
    UNDECIDED = 2  # still drifting away or growing at the end of the longest run


def has_sunk(diver: Diver, runs: dict[str, Floats]) -> NDArray[np.bool_]:
    """`runs` is a summary from `summarize` or `follow`, here and in the two functions below."""
    return np.asarray(runs["final_error"] > diver.escape_errors[1])


def is_lost(diver: Diver, runs: dict[str, Floats]) -> NDArray[np.bool_]:
    return np.asarray((runs["outcome"] == motion.SURFACED) | has_sunk(diver, runs))


def has_settled(diver: Diver, runs: dict[str, Floats]) -> NDArray[np.bool_]:
    """Whether `peak_to_peak` is final. It is not if the run comes to rest while it is measured."""
    at_rest, steady = runs["swing_change"] == 0, np.abs(runs["swing_change"]) <= SETTLED
    final = np.where(at_rest, runs["peak_to_peak"] < motion.REST, steady)
    return np.asarray(final & ~is_lost(diver, runs))


def fates(
    diver: Diver, error: ArrayLike, velocity: ArrayLike = 0.0, **options: Any
) -> NDArray[np.int8]:
    """Whether the diver is kept or lost from each start. The options are those of `follow`."""
    runs = follow(diver, error, velocity, **options)
    if (failed := runs["outcome"] == motion.UNSTABLE).any():
        raise blow_up(runs["step"][failed].min(), under_law=bool(options.get("solver")))
    kept = runs["swing_change"] <= BARELY_GROWING
    if (solver := options.get("solver")) and solver.is_random:
        kept = runs["outcome"] == motion.COMPLETED
    found = np.select([is_lost(diver, runs), kept], [Fate.LOST, Fate.KEPT], Fate.UNDECIDED)
    return found.astype(np.int8)


def follow(
    diver: Diver,
    error: ArrayLike,
    velocity: ArrayLike = 0.0,
    *,
    gain: ArrayLike | None = None,
    steps_per_delay: int | None = None,
    first_horizon: float = 0.0,
    transient: float = 0.5,
    surface: float = 0.0,
    threads: int = 1,
    solver: "Solver | None" = None,
    seed: int = 0,
) -> dict[str, Floats]:
    """Run each start for longer and longer, until it is lost or has settled.

    The result is the summary of each start's last run, with its `step` in s. `gain` replaces the
    diver's proportional gain. `surface` is a depth in m. `solver` runs a user's law.
    """
    gains = diver.proportional_gain if gain is None else gain
    error, velocity, gains = np.broadcast_arrays(
        *(np.asarray(x, float) for x in (error, velocity, gains))
    )
    last = {name: np.empty(error.shape) for name in motion.SUMMARY}
    is_random, open_ = bool(solver and solver.is_random), np.ones(error.shape, bool)
    m = steps_per_delay or _steps_per_delay(diver, solver.longest_step if solver else math.inf)
    horizon = max(first_horizon, first_horizon_of(diver, is_random))
    steps = min(horizon * m / diver.delay, MAX_STEPS - 1)
    allowed = max(ROUND_STEPS, GROWTH * steps * error.size)
    for _ in range(1 if is_random else ROUNDS):
        start: dict[str, Any] = {"initial_error": error[open_], "initial_velocity": velocity[open_]}
        divers = diver if gain is None else Divers.like(diver, proportional_gain=gains[open_])
        cases = Cases(divers, steps * diver.delay / m, m, surface, transient=transient, **start)
        runs = solver.summarize(diver, cases, seed) if solver else summarize(cases, threads)
        for name, values in runs.items():
            last[name][open_] = values
        # The swing_change of a run that has ended early is NaN.
        open_[open_] = (np.abs(runs["swing_change"]) > SURELY_SETTLED) & ~is_lost(diver, runs)
        left, steps = np.count_nonzero(open_), steps * GROWTH
        if not left or steps >= MAX_STEPS or left * steps > allowed:
            break
    return last | {"step": np.full(error.shape, diver.delay / m)}


def first_horizon_of(diver: Diver, is_random: bool) -> float:
    """In s. Under a random law this is the whole time over which a diver is judged."""
    return (RANDOM_HORIZON if is_random else FIRST_HORIZON) * max(1 / diver.rate, diver.delay)


def _steps_per_delay(diver: Diver, longest_step: float) -> int:
    """100, as `simulate` has it, unless the step would be far from the diver's own time scales."""
    # The drag damps fastest at the speed to which a full compensator would lift at the surface.
    lift = diver.constants.specific_weight * (diver.suit_gas + diver.compensator_capacity)
    drag = diver.linear_drag + 2 * math.sqrt(diver.quadratic_drag * max(lift, diver.weight_excess))
    step = min(max(diver.delay / 100, 0.001 / diver.rate), 0.01 / diver.rate, longest_step)
    return math.ceil(max(diver.delay / step - 1e-9, diver.delay * drag / diver.effective_mass))
