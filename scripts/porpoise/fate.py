"""When a diver is lost, and when a run has settled.

A diver is **lost** who reaches the surface, or sinks past the depth from which a full compensator
can lift them, at however late a time. One who comes to rest or to a steady cycle is **kept**.
"""

import math
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.calls.limits import MAX_STEPS
from porpoise.ensemble import summarize
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases, blow_up
from porpoise.kernel.motion import Floats
from porpoise.model import Diver

# On a run's `unrest`. A cycle that changes by a little may be one that the diver is slowly leaving,
# so a verdict waits for the strict bound. In its longest run the other will do, as will closing in.
SETTLED, SURELY_SETTLED = 1e-2, 1e-4
FIRST_HORIZON = 40  # in units of 1 / omega_0, or of the delay if that is longer
ROUNDS, GROWTH = 5, 4  # each round runs the undecided starts this many times as long
ROUND_STEPS = 2_000_000_000  # a later round may take this many, or as many as GROWTH first rounds


class Verdict(IntEnum):
    KEPT = 0
    LOST = 1
    UNDECIDED = 2  # still drifting away or growing at the end of the longest run


def has_sunk(diver: Diver, runs: dict[str, Floats]) -> NDArray[np.bool_]:
    """Of runs as `summarize` gives them, like the two below."""
    return np.asarray(runs["final_error"] > diver.escape_errors[1])


def is_lost(diver: Diver, runs: dict[str, Floats]) -> NDArray[np.bool_]:
    return np.asarray((runs["outcome"] == motion.SURFACED) | has_sunk(diver, runs))


def has_settled(diver: Diver, runs: dict[str, Floats], bound: float = SETTLED) -> NDArray[np.bool_]:
    return np.asarray((np.abs(runs["unrest"]) <= bound) & ~is_lost(diver, runs))


def verdicts(
    diver: Diver,
    error: ArrayLike,
    velocity: ArrayLike = 0.0,
    *,
    steps_per_delay: int | None = None,
    first_horizon: float = 0.0,
    surface: float = 0.0,
    threads: int = 1,
) -> NDArray[np.int8]:
    """Follow each start until it is lost or has settled. `surface` is a depth, in m."""
    error, velocity = np.broadcast_arrays(np.asarray(error, float), np.asarray(velocity, float))
    found = np.full(error.shape, Verdict.UNDECIDED, np.int8)
    m = steps_per_delay or _steps_per_delay(diver)
    horizon = max(first_horizon, FIRST_HORIZON * max(1 / diver.rate, diver.delay))
    steps = min(horizon * m / diver.delay, MAX_STEPS - 1)
    allowed = max(ROUND_STEPS, GROWTH * steps * error.size)
    for rounds_left in reversed(range(ROUNDS)):
        open_ = found == Verdict.UNDECIDED
        start: dict[str, Any] = {"initial_error": error[open_], "initial_velocity": velocity[open_]}
        cases = Cases(diver, steps * diver.delay / m, m, surface, transient=0.5, **start)
        runs = summarize(cases, threads)
        if (runs["outcome"] == motion.UNSTABLE).any():
            raise blow_up(diver.delay / m)
        lost, kept = is_lost(diver, runs), has_settled(diver, runs, SURELY_SETTLED)
        left, steps = np.count_nonzero(~lost & ~kept), steps * GROWTH
        last = not (left and rounds_left and steps < MAX_STEPS and left * steps <= allowed)
        kept = runs["unrest"] <= SETTLED if last else kept
        found[open_] = np.select([lost, kept], [Verdict.LOST, Verdict.KEPT], Verdict.UNDECIDED)
        if last:
            break
    return found


def _steps_per_delay(diver: Diver) -> int:
    """100, as `simulate` has it, unless the step would be far from the diver's own time scales."""
    # The drag damps fastest at the speed to which a full compensator would lift at the surface.
    lift = diver.constants.specific_weight * (diver.suit_gas + diver.compensator_capacity)
    drag = diver.linear_drag + 2 * math.sqrt(diver.quadratic_drag * max(lift, diver.weight_excess))
    step = min(max(diver.delay / 100, 0.001 / diver.rate), 0.01 / diver.rate)
    return math.ceil(max(diver.delay / step - 1e-9, diver.delay * drag / diver.effective_mass))
