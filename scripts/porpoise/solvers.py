"""The one interface behind which the paper's control law and a user's own are run."""

import math
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from porpoise.arrays import Floats
from porpoise.ensemble import summarize
from porpoise.hopf import critical_delay
from porpoise.kernel import motion
from porpoise.kernel.cases import STEP_ADVICE, Cases
from porpoise.model import Diver
from porpoise.validation.arguments import as_solver

if TYPE_CHECKING:
    from porpoise.laws.definition import Law


class Judging(NamedTuple):
    """What it takes to tell a diver's fate under a law. The defaults are for the paper's."""

    first_horizon: float = 40  # in units of 1 / omega_0, or of the delay if that is longer
    rounds: int = 5  # of longer and longer runs
    least_time: float = 0.0  # s, for a law that may change during a dive
    shortest_step: float = 0.001  # in units of 1 / omega_0, unless the delay is shorter
    longest_step: float = math.inf  # s
    # When no longer run is affordable, a diver whose swing grows by less than this counts as kept.
    allowed_growth: float = 1e-2
    seeds: range = range(1)
    starts: tuple[int, int] = 192, 128  # of a margin's scan, evenly spaced in log and as they are
    at_once: int = motion.LANES  # starts that cost no more than one


class FoundOnset(NamedTuple):
    delay: float  # s
    error: float = 0.0  # s: the standard error over seeds, or the change under the last refinement
    horizon: float = 0.0  # s, of the last runs
    stable_from: float = 0.0  # s: small errors grow at shorter delays too, unless this is 0


class Solver(Protocol):
    judging: Judging
    step_advice: str  # what a step can be too long for, and the remedy

    def record(
        self, diver: Diver, case: Cases, kicks: Floats, seed: int | None
    ) -> tuple[int, Floats]:
        """One run's outcome, and its error and velocity in a row for each node."""

    def summarize(self, diver: Diver, cases: Cases, seed: int, threads: int) -> dict[str, Floats]:
        """The fields of `motion.SUMMARY` for runs that are to tell a diver's fate."""

    def disturbance(self, case: Cases) -> Floats:
        """The kicks that `summarize` gives a run."""

    def onset(self, diver: Diver) -> FoundOnset: ...


class PaperSolver:
    """The paper's law never changes, and its onset has a closed form."""

    judging, step_advice = Judging(), STEP_ADVICE

    def record(
        self, diver: Diver, case: Cases, kicks: Floats, seed: int | None
    ) -> tuple[int, Floats]:
        block, past = case.blocks(0, 1), np.empty((int(case.values["steps"]) + 1, 3, 1))
        motion.integrate(block, 1, case.uses, case.steps_per_delay, past, kicks)
        return int(block["outcome"][0, 0]), past[: int(block["last_node"][0, 0]) + 1, :2, 0]

    def summarize(self, diver: Diver, cases: Cases, seed: int, threads: int) -> dict[str, Floats]:
        return summarize(cases, threads)

    def disturbance(self, case: Cases) -> Floats:
        return np.empty(0)

    def onset(self, diver: Diver) -> FoundOnset:
        return FoundOnset(critical_delay(diver))


PAPER = PaperSolver()


def solver_of(law: "Law | None") -> Solver:
    return PAPER if law is None else as_solver(law)
