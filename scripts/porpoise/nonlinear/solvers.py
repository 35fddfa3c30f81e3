"""The solver for the paper's control law, and the choice between it and a user's own."""

import math

import numpy as np

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.block import LANE, LANES
from porpoise.kernel.cases import STEP_ADVICE, Cases
from porpoise.kernel.solver_interface import ControlLaw, FoundOnset, Judging, Solver, as_solver
from porpoise.linear.hopf import critical_delay
from porpoise.model import Diver
from porpoise.nonlinear.ensemble import summarize

__all__ = ["PAPER", "PaperSolver", "Solver", "solver_of"]


class PaperSolver:
    """The `Solver` for the paper's law, which never changes and has its onset in closed form.

    `solver_interface` says what each attribute and method is for.
    """

    is_random = False
    may_change = False
    step_advice = STEP_ADVICE
    judging = Judging(
        rounds=5,
        first_horizon=40,  # some ten swings
        least_time=0.0,
        allowed_growth=1e-2,
        shortest_step=0.001,
        longest_step=math.inf,
        seeds=range(1),
        log_starts=3 * LANES,
        even_starts=2 * LANES,
        starts_at_once=LANES,
    )

    def record(
        self, diver: Diver, case: Cases, kicks: Floats, seed: int | None, first: int = 0
    ) -> tuple[int, Floats]:
        runs = 1
        blocks = case.blocks(0, runs)
        # With a row for every node, the ring of the past becomes the whole record.
        nodes = int(case.values["steps"]) + 1
        past = np.empty((nodes, motion.VALUES_PER_NODE, runs))
        motion.integrate(blocks, runs, case.uses, case.steps_per_delay, past, kicks)
        outcome = int(blocks["outcome"][0, LANE])
        last_node = int(blocks["last_node"][0, LANE])
        return outcome, past[first : last_node + 1, motion.ERROR : motion.VELOCITY + 1, LANE]

    def summarize(self, diver: Diver, cases: Cases, seed: int, threads: int) -> dict[str, Floats]:
        return summarize(cases, threads)

    def disturbance(self, case: Cases) -> Floats:
        return np.empty(0)

    def onset(self, diver: Diver) -> FoundOnset:
        return FoundOnset(critical_delay(diver))


PAPER = PaperSolver()


def solver_of(law: ControlLaw | None) -> Solver:
    """The solver for a user's argument ``law``, where None stands for the paper's."""
    return PAPER if law is None else as_solver(law)
