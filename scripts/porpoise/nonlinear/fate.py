"""When a diver is lost, and when a run has settled.

A diver is **lost** who reaches the surface, or sinks past the depth from which a full compensator
can lift them, at however late a time. One who comes to rest or to a steady cycle is **kept**.

In this module `runs` is a summary of runs, with the fields of `block.Summary`, as `summarize` and
`follow` return it. Its `swing_change` is how far the extremes of depth moved between the two halves
of the measured time, as a share of the peak-to-peak depth, or "swing". It is 0 only at rest,
negative if the diver is closing in on the target, and NaN if the run ended early.
"""

import math
from enum import IntEnum
from typing import NamedTuple, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Booleans, Floats
from porpoise.errors import NotApplicable
from porpoise.kernel import motion
from porpoise.kernel.block import SUMMARY
from porpoise.kernel.cases import Cases, blow_up
from porpoise.kernel.solver_interface import Judging, Solver
from porpoise.model import Diver, Divers
from porpoise.nonlinear.solvers import PAPER
from porpoise.validation.limits import MAX_STEPS

# Bounds on a run's `swing_change`. A cycle that changes a little may be one that the diver is
# slowly leaving, so `follow` lengthens a run until it meets the stricter bound.
SETTLED = 1e-3
SURELY_SETTLED = 1e-4
FINAL_WITHIN = 0.02  # of a far longer run's swing: what "settled" promises of a swing
GROWTH = 4  # each round runs the undecided starts this many times as long
ROUND_STEPS = 2_000_000_000  # at most in a later round, unless GROWTH first rounds take more

USUAL_STEPS_PER_DELAY = 100  # as `simulate` has it
LONGEST_STEP = 0.01  # in units of 1 / omega_0, which still resolves the diver's own motion


class Fate(IntEnum):
    """What finally becomes of a diver. Results store these numbers, as their variable `ending`."""

    RESTS = 0
    CYCLES = 1
    SURFACES = 2
    SINKS = 3
    UNDECIDED = 4  # neither lost nor settled in the longest run
    STARTS_IN_AIR = 5
    UNDISTURBED = 6  # starts exactly at an unstable neutral state, and so never leaves it

    @property
    def is_lost(self) -> bool:
        return self in (Fate.SURFACES, Fate.SINKS, Fate.STARTS_IN_AIR)


class Survival(NamedTuple):
    """For each start, whether the diver is known to be kept, and known to be lost.

    Neither is true if they still drift away, or swing ever wider, at the end of the longest run.
    """

    kept: Booleans
    lost: Booleans


class FollowOptions(TypedDict, total=False):
    """The keyword arguments of `follow`, for the functions that pass them on."""

    gain: ArrayLike | None
    breathing_volume: float
    breathing_frequency: ArrayLike
    steps_per_delay: int | None
    first_horizon: float
    transient: float
    threads: int
    seed: int
    brief: bool


def has_sunk(diver: Diver, runs: dict[str, Floats]) -> Booleans:
    """Whether each run ended too deep for a full compensator to lift the diver."""
    _, deep_escape = diver.escape_errors
    return np.asarray(runs["final_error"] > deep_escape)


def is_lost(diver: Diver, runs: dict[str, Floats]) -> Booleans:
    """Whether the diver has surfaced or sunk in each run."""
    return np.asarray((runs["outcome"] == motion.SURFACED) | has_sunk(diver, runs))


def has_settled(diver: Diver, runs: dict[str, Floats]) -> Booleans:
    """Whether each run's `peak_to_peak` is final.

    It is not if the diver comes to rest only during the measured time, since it then holds motion
    that has died away.
    """
    ends_at_rest = runs["swing_change"] == 0
    always_at_rest = runs["peak_to_peak"] < motion.REST
    steady = np.abs(runs["swing_change"]) <= SETTLED
    final = np.where(ends_at_rest, always_at_rest, steady)
    return np.asarray(final & ~is_lost(diver, runs))


def is_final(swing: ArrayLike, far_later: ArrayLike) -> Booleans:
    """Whether a peak-to-peak depth, in m, agrees with that of a far longer run.

    This is what "settled" means. `has_settled` tells it from the shorter run alone.
    """
    tolerance = np.maximum(motion.REST, np.multiply(FINAL_WITHIN, far_later))
    return np.asarray(np.abs(np.subtract(swing, far_later)) <= tolerance)


def survival(
    diver: Diver,
    error: ArrayLike,
    velocity: ArrayLike = 0.0,
    solver: Solver = PAPER,
    **options: Unpack[FollowOptions],
) -> Survival:
    """Whether the diver is kept or lost from each start. The options are those of `follow`."""
    runs = follow(diver, error, velocity, solver=solver, **options)
    blown_up = runs["outcome"] == motion.UNSTABLE
    if blown_up.any():
        raise blow_up(runs["step"][blown_up].min(), solver.step_advice)
    lost = is_lost(diver, runs)
    return Survival(~lost & (runs["swing_change"] <= solver.judging.allowed_growth), lost)


def follow(
    diver: Diver,
    error: ArrayLike,
    velocity: ArrayLike = 0.0,
    *,
    gain: ArrayLike | None = None,
    breathing_volume: float = 0.0,
    breathing_frequency: ArrayLike = 0.0,
    steps_per_delay: int | None = None,
    first_horizon: float = 0.0,
    transient: float = 0.5,
    threads: int = 1,
    solver: Solver = PAPER,
    seed: int = 0,
    brief: bool = False,
) -> dict[str, Floats]:
    """Run each start for longer and longer, until it is lost or has settled.

    A start is an initial error and velocity. They broadcast with the gain and the breathing
    frequency. The result is the summary of each start's last run, with its `step` in s. That run
    has not settled if the rounds ran out, or a longer one would have cost too much.

    Parameters
    ----------
    gain
        Replaces the diver's proportional gain.
    steps_per_delay
        By default, a number that suits the diver.
    first_horizon
        The least length of the first runs, in s.
    brief
        Whether a run may end before the least time over which the solver's law is judged.
    """
    gains = diver.proportional_gain if gain is None else gain
    error, velocity, gains, frequency = np.broadcast_arrays(
        *(np.asarray(values, float) for values in (error, velocity, gains, breathing_frequency))
    )
    judging = solver.judging
    steps_per_delay = steps_per_delay or _steps_per_delay(diver, judging)
    step = diver.delay / steps_per_delay

    # Plan the rounds. All lengths from here on are in steps.
    slowest_time_scale = max(1 / diver.rate, diver.delay)
    horizon = max(first_horizon, judging.first_horizon * slowest_time_scale)
    steps = min(horizon * steps_per_delay / diver.delay, MAX_STEPS - 1)
    longest_run = steps * GROWTH ** (judging.rounds - 1)
    largest_round = max(ROUND_STEPS, GROWTH * steps * error.size)
    if not brief:
        steps = max(steps, judging.least_time * steps_per_delay / diver.delay)
    if steps >= MAX_STEPS:
        raise NotApplicable(
            f"there is no verdict, as {judging.least_time:,.0f} s would take over {MAX_STEPS:,} "
            f"steps of {step:.2g} s"
        )

    last_runs = {name: np.empty(error.shape) for name in SUMMARY}
    undecided = np.ones(error.shape, bool)
    while True:
        divers = diver if gain is None else Divers.like(diver, proportional_gain=gains[undecided])
        cases = Cases(
            divers,
            steps * diver.delay / steps_per_delay,
            steps_per_delay,
            transient=transient,
            initial_error=error[undecided],
            initial_velocity=velocity[undecided],
            breathing_volume=breathing_volume,
            breathing_frequency=frequency[undecided],
        )
        runs = solver.summarize(diver, cases, seed, threads)
        for name, values in runs.items():
            last_runs[name][undecided] = values
        still_changing = np.abs(runs["swing_change"]) > SURELY_SETTLED
        undecided[undecided] = still_changing & ~is_lost(diver, runs)

        was_longest = steps >= longest_run
        steps = min(steps * GROWTH, longest_run)
        starts_left = np.count_nonzero(undecided)
        too_costly = steps >= MAX_STEPS or starts_left * steps > largest_round
        if not starts_left or was_longest or too_costly:
            return last_runs | {"step": np.full(error.shape, step)}


def _steps_per_delay(diver: Diver, judging: Judging) -> int:
    """The usual number, unless the step would then be far from the diver's own time scales."""
    step = max(diver.delay / USUAL_STEPS_PER_DELAY, judging.shortest_step / diver.rate)
    step = min(step, LONGEST_STEP / diver.rate, judging.longest_step)
    for_motion = diver.delay / step - 1e-9  # so that rounding does not turn 100 into 101

    # A step must also be shorter than the time in which the drag damps the velocity. That is least
    # at the top speed, to which either the weight or a full compensator at the surface drives.
    most_lift = diver.constants.specific_weight * (diver.suit_gas + diver.compensator_capacity)
    most_force = max(most_lift, diver.weight_excess)
    damping = diver.linear_drag + 2 * math.sqrt(diver.quadratic_drag * most_force)  # N s/m
    for_drag = diver.delay * damping / diver.effective_mass
    return math.ceil(max(for_motion, for_drag))
