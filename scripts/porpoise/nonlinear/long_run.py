"""Where a diver ends up, from runs that are long enough to tell."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from porpoise.diagnostics.periods import period
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.kernel.solver_interface import Solver
from porpoise.model import Diver
from porpoise.nonlinear.fate import GROWTH, Fate, FollowOptions, follow, has_settled, has_sunk
from porpoise.nonlinear.integrator import Run, run_case
from porpoise.nonlinear.solvers import PAPER
from porpoise.validation.limits import MAX_STEPS

START = 1.0  # m too deep, at rest: the start from which the tables give a diver's final swing
AGREEMENT = 0.01  # the share by which the periods of a run's last two quarters may differ
PERIOD_ROUNDS = 3  # of ever longer runs, since a cycle may be too long to show twice in a quarter
SAMPLES_PER_TIME_SCALE = 50  # in a time of 1 / omega_0, which gives some 200 in a swing


@dataclass(frozen=True)
class FinalState:
    """The end of the longest run that was made from one start."""

    outcome: int  # COMPLETED, SURFACED, SANK or UNSTABLE, as `motion` numbers them
    settled: bool  # whether the swing is final
    swing: float  # m, peak-to-peak: 0 at rest, and NaN unless the run was completed
    error: float  # m, at the end
    time: float  # s, at which the last run ended
    step: float  # s

    @property
    def at_rest(self) -> bool:
        return self.settled and self.swing == 0

    @property
    def fate(self) -> Fate:
        """It is UNDECIDED for a run that blew up, and RESTS for one that nothing disturbed."""
        if self.outcome == motion.SURFACED:
            return Fate.SURFACES if self.time > 0 else Fate.STARTS_IN_AIR
        if self.outcome == motion.SANK:
            return Fate.SINKS
        if not self.settled:
            return Fate.UNDECIDED
        return Fate.RESTS if self.at_rest else Fate.CYCLES


def final_states(
    diver: Diver,
    start: ArrayLike,
    solver: Solver = PAPER,
    *,
    velocity: ArrayLike = 0.0,
    **options: Unpack[FollowOptions],
) -> Iterator[FinalState]:
    """Where the diver ends up from each of these errors, in m, and by default from rest.

    The options are those of `fate.follow`.
    """
    runs = follow(diver, np.atleast_1d(start), velocity, solver=solver, **options)
    sank = has_sunk(diver, runs) & (runs["outcome"] == motion.COMPLETED)
    at_rest = (runs["swing_change"] == 0) & ~sank
    outcome = np.where(sank, motion.SANK, runs["outcome"])
    settled = has_settled(diver, runs) | at_rest
    swing = np.select([sank, at_rest], [math.nan, 0.0], runs["peak_to_peak"])
    return (
        FinalState(
            outcome=int(outcome[i]),
            settled=bool(settled[i]),
            swing=float(swing[i]),
            error=float(runs["final_error"][i]),
            time=float(runs["last_node"][i] * runs["step"][i]),
            step=float(runs["step"][i]),
        )
        for i in range(outcome.size)
    )


def last_run(
    diver: Diver,
    start: float,
    state: FinalState,
    solver: Solver,
    seed: int = 0,
    kicked: bool = False,
) -> Run:
    """Make the run that ended in this state again, and return its whole record.

    It must have been one from rest at the error `start`, with no breathing.

    The solver's small kicks are left out unless `kicked`, since they could lend the run a period.
    """
    steps_per_delay = round(diver.delay / state.step)
    case = Cases(diver, state.time, steps_per_delay, initial_error=start)
    kicks = solver.disturbance(case) if kicked else np.empty(0)
    return run_case(diver, case, solver, kicks, seed)


def final_period(diver: Diver, start: float, state: FinalState, solver: Solver = PAPER) -> float:
    """The period, in s, of the cycle in which a run has settled; NaN if none is seen to repeat."""
    if not state.settled or state.at_rest:
        return math.nan
    for _ in range(PERIOD_ROUNDS):
        if not state.time < MAX_STEPS * state.step:
            break
        interval = 1 / (SAMPLES_PER_TIME_SCALE * diver.rate)
        run = last_run(diver, start, state, solver).sampled(interval)
        # Compare the run's last two quarters.
        *_, third_time, last_time = np.array_split(run.time, 4)
        *_, third_error, last_error = np.array_split(run.error, 4)
        third_period = period(third_time, third_error)
        last_period = period(last_time, last_error)
        if abs(last_period - third_period) <= AGREEMENT * last_period:
            return period(np.append(third_time, last_time), np.append(third_error, last_error))
        state = replace(state, time=GROWTH * state.time)
    return math.nan
