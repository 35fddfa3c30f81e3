"""Where a diver ends up, from runs that are long enough to tell."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from porpoise.diagnostics import period
from porpoise.fate import GROWTH, follow, has_settled, has_sunk
from porpoise.integrator import Run, run_case
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.model import Diver
from porpoise.solvers import PAPER, Solver
from porpoise.validation.limits import MAX_STEPS

AGREEMENT = 0.01  # between the periods of the third and the last quarter of a run


@dataclass(frozen=True)
class FinalState:
    outcome: int  # COMPLETED, SURFACED, SANK or UNSTABLE, as `motion` numbers them
    settled: bool  # whether the swing is final
    swing: float  # m, peak-to-peak: 0 at rest, and NaN unless the run was completed
    error: float  # m, at the end
    time: float  # s, at which the last run ended
    step: float  # s

    @property
    def at_rest(self) -> bool:
        return self.settled and not self.swing


def final_states(
    diver: Diver, start: Any, solver: Solver = PAPER, **options: Any
) -> Iterator[FinalState]:
    """From rest at each of these errors, in m. The options are those of `fate.follow`."""
    runs = follow(diver, np.atleast_1d(start), solver=solver, **options)
    sank = has_sunk(diver, runs) & (runs["outcome"] == motion.COMPLETED)
    at_rest = (runs["swing_change"] == 0) & ~sank
    columns = (
        np.where(sank, motion.SANK, runs["outcome"]).astype(int),
        has_settled(diver, runs) | at_rest,
        np.select([sank, at_rest], [math.nan, 0.0], runs["peak_to_peak"]),
        runs["final_error"],
        runs["last_node"] * runs["step"],
        runs["step"],
    )
    return (FinalState(*row) for row in zip(*(column.tolist() for column in columns), strict=True))


def last_run(
    diver: Diver,
    start: float,
    state: FinalState,
    solver: Solver,
    seed: int = 0,
    kicked: bool = False,
) -> Run:
    """The whole record of the run that ended in this state. Its kicks could lend it a period."""
    case = Cases(diver, state.time, round(diver.delay / state.step), initial_error=start)
    kicks = solver.disturbance(case) if kicked else np.empty(0)
    return run_case(diver, case, solver, kicks, seed)


def final_period(diver: Diver, start: float, state: FinalState, solver: Solver = PAPER) -> float:
    """In s. It is NaN unless the run has settled in a cycle that is seen to repeat."""
    for _ in range(3):  # a cycle may be too long to show twice in each quarter
        if not (state.settled and state.swing and state.time < MAX_STEPS * state.step):
            break
        late = last_run(diver, start, state, solver).sampled(1 / (50 * diver.rate))
        time, error = (np.array_split(values, 4) for values in (late.time, late.error))
        before, last = period(time[2], error[2]), period(time[3], error[3])
        if abs(last - before) <= AGREEMENT * last:
            return period(np.concatenate(time[2:]), np.concatenate(error[2:]))
        state = replace(state, time=GROWTH * state.time)
    return math.nan
