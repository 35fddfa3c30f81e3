"""What the rest of the library needs of a control law, be it the paper's or a user's own.

A solver makes runs under one law. The paper's is in `nonlinear.solvers`, and a user's in
`laws.solver`. This module loads neither them nor Numba, so a call that needs only a closed form
starts quickly.
"""

from typing import TYPE_CHECKING, NamedTuple, Protocol

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.model import Diver

if TYPE_CHECKING:
    from porpoise.kernel.cases import Cases


class Judging(NamedTuple):
    """How long, how finely and how often to run a diver, to tell their fate under a law."""

    # A run that has not settled is made again for longer, up to this number of rounds in all.
    rounds: int
    first_horizon: float  # the first runs' length, in units of 1 / omega_0 or of a longer delay
    least_time: float  # s, for which a diver must be kept, however soon the run settles
    # A diver counts as kept if the swing in the longest run grows by no more than this share.
    allowed_growth: float

    shortest_step: float  # in units of 1 / omega_0, unless the delay is shorter
    longest_step: float  # s
    seeds: range  # each start is judged under each of these

    # The scan for a margin tries this many initial errors on a logarithmic grid, and this many on a
    # linear one.
    log_starts: int
    even_starts: int
    starts_at_once: int  # the number that cost no more than one


class FoundOnset(NamedTuple):
    """A critical delay, with what is known of its accuracy."""

    delay: float  # s
    error: float = 0.0  # s: the standard error over seeds, or the change under the last refinement
    horizon: float = 0.0  # s, of the last runs
    # If small errors grow at short delays too, the least delay tried at which they do not; else 0.
    stable_from: float = 0.0  # s


class Solver(Protocol):
    """Runs under one control law."""

    judging: Judging
    step_advice: str  # for `cases.blow_up`: what a step can be too long for, and the remedy
    may_change: bool  # whether the law may act otherwise late in a dive than early
    is_random: bool  # whether the law uses noise, so that a run depends on its seed

    def record(
        self, diver: Diver, case: "Cases", kicks: Floats, seed: int | None, first: int = 0
    ) -> tuple[int, Floats]:
        """Make one run. Return its outcome, and its error and velocity at each node from `first`.

        Unless it is empty, `kicks` has a change of depth, in m, for each step.
        """

    def summarize(self, diver: Diver, cases: "Cases", seed: int, threads: int) -> dict[str, Floats]:
        """Make runs that are to tell a diver's fate, and return the fields of `block.Summary`."""

    def disturbance(self, case: "Cases") -> Floats:
        """The kicks that `summarize` gives a run."""

    def onset(self, diver: Diver) -> FoundOnset:
        """The diver's critical delay. It raises `NotApplicable` if there is none."""


class ControlLaw(Protocol):
    """A user's own law. The decorator `porpoise.law` makes one, of the class `Law`."""

    def _solver(self) -> Solver: ...


def as_solver(law: ControlLaw) -> Solver:
    """Check a user's argument ``law``, and return its solver."""
    require(hasattr(law, "_solver"), "law", law, "a function decorated with @porpoise.law")
    return law._solver()
