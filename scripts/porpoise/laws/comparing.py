"""Check that a compiled law gives the same answers as its plain Python, during a run.

Numba changes the meaning of some Python in silence: integers wrap around, and some errors are not
raised. A sample of a run's own moments shows that, whatever the form of the code.

A law's "answers" are the gas that it wants and the rates of its states. A "stretch" is a part of a
run, as `stepping` hands it over.
"""

import math
import random
from collections.abc import Sequence

import numpy as np

from porpoise.arrays import Floats
from porpoise.kernel.history import FINE, Seen
from porpoise.kernel.law_motion import GAS
from porpoise.laws.calling import Caller
from porpoise.laws.faults import in_words

# The shares of a stretch at which it is compared. They are uneven, so as not to fall in step with
# a law's own schedule. The thorough ones add early moments, where the diver moves most.
USUAL_SHARES = 0.19, 0.53, 0.77, 1
THOROUGH_SHARES = 0, 0.0011, 0.0029, 0.007, 0.013, 0.023, 0.041, 0.071, 0.11, 0.31, *USUAL_SHARES
LOOKS_PER_DELAY = 8  # in the search for extremes, which would be slow at every node

# The differences between two answers that rounding explains.
RELATIVE_TOLERANCE = 1e-6
GAS_TOLERANCE = 1e-16  # m3
RATE_TOLERANCE = 1e-11  # in a state's rate

# Near a switch, rounding can change an answer by far more. The law's inputs are then nudged.
NUDGE = 1e-7  # the greatest share by which an input is changed
NUDGES = 16  # enough that one of them almost surely crosses the switch
NUDGE_ALLOWANCE = 10  # the answers may differ by this many times the largest effect of a nudge


class Crosscheck:
    """The comparison of one run, which is given its stretches of nodes in turn."""

    def __init__(self, caller: Caller, steps_per_delay: int) -> None:
        self._caller = caller
        self._steps_per_delay = steps_per_delay
        # The extremes of the run so far, by the column of the stretch.
        self._lowest: dict[int, float] = {}
        self._highest: dict[int, float] = {}

    def check(self, first_node: int, stretch: Floats, thorough: bool) -> None:
        """Raise the law's fault if its two forms differ at a sample of this stretch's moments.

        The stretch has the error, the velocity and the states in a row for each node. The sample
        includes each new extreme of the run, and the moment one delay later, since a law is most
        likely to take an untried branch when it first sees such a value.
        """
        last = len(stretch) - 1
        rows = {int(share * last) for share in (THOROUGH_SHARES if thorough else USUAL_SHARES)}
        for row in self._new_extremes(stretch):
            rows |= {row, min(row + self._steps_per_delay, last)}

        with np.errstate(all="ignore"):
            for row in sorted(rows):
                self._caller.go_back_to(first_node + row, stretch[row])
                self._check_present()
        self._caller.clock.status = FINE  # a nudged law may have looked further back than the run

    def _new_extremes(self, stretch: Floats) -> list[int]:
        """The rows at which a value goes further, either way, than in any earlier stretch."""
        stride = max(1, self._steps_per_delay // LOOKS_PER_DELAY)
        rows = []
        for column, values in enumerate(stretch[::stride].T):
            low, high = int(values.argmin()), int(values.argmax())
            if values[low] < self._lowest.get(column, math.inf):
                self._lowest[column] = values[low]
                rows.append(stride * low)
            if values[high] > self._highest.get(column, -math.inf):
                self._highest[column] = values[high]
                rows.append(stride * high)
        return rows

    def _check_present(self) -> None:
        compiled = self._caller.compiled_answers()
        plain = self._caller.plain_answers()
        if plain is not None:
            if plain == compiled or _agree(plain, compiled, slack=[0.0] * len(plain)):
                return
            if _agree(plain, compiled, slack=self._sensitivity(plain)):
                return
        raise self._caller.fault(f"returns {in_words(compiled)}")

    def _sensitivity(self, plain: list[float]) -> list[float]:
        """How far rounding could move each answer, judged by nudging all that the law sees."""
        draws = random.Random(0)

        def nudged(value: float) -> float:
            return value * (1 + draws.uniform(-NUDGE, NUDGE))

        def nudged_seen(lag: float) -> Seen:
            error, velocity, state, noise = self._caller.history.seen(lag)
            return Seen(nudged(error), nudged(velocity), tuple(map(nudged, state)), nudged(noise))

        time = self._caller.clock.time
        tried = [
            self._caller.plain_answers(nudged(time), nudged_seen) or plain for _ in range(NUDGES)
        ]
        largest_effect = np.abs(np.subtract(tried, plain)).max(axis=0)
        return list(NUDGE_ALLOWANCE * largest_effect)


def _agree(plain: list[float], compiled: list[float], slack: Sequence[float]) -> bool:
    """Whether each pair of answers is equal to within rounding, and its own slack."""
    for index, answer in enumerate(plain):
        floor = GAS_TOLERANCE if index == GAS else RATE_TOLERANCE
        tolerance = RELATIVE_TOLERANCE * abs(answer) + floor + slack[index]
        if not abs(answer - compiled[index]) <= tolerance:
            return False
    return True
