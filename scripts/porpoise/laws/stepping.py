"""One run under a law, in stretches, each of which is compared with the plain function.

Numba changes the meaning of some Python in silence: integers wrap around, and some errors are not
raised. A sample of a run's own moments shows that, whatever the form of the code.
"""

import math
import random
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, repeat
from time import perf_counter
from typing import Any

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.kernel.compiling import JIT
from porpoise.kernel.history import FAILED, FINE, NODE, PRESENT, RING, STATUS, TIME, History, Seen
from porpoise.kernel.law_motion import INSIDE, TIME_ROUNDING, WORK, integrate_law
from porpoise.laws.compiling import Compiled, place_of_values
from porpoise.laws.faults import fault_of, in_words, listed
from porpoise.laws.parameters import as_plain, as_record
from porpoise.model import Diver

STRETCH = 2**15  # nodes
QUICK_CALL = 0.05  # s: the kernel returns about this often at least, so that Ctrl-C is noticed
# The shares of a stretch at which it is compared. They avoid the beat of a law's schedule. The
# first stretch of a single run gets more, most of them early, where the diver moves most.
LATER_MOMENTS = 0.19, 0.53, 0.77, 1
FIRST_MOMENTS = 0, 0.0011, 0.0029, 0.007, 0.013, 0.023, 0.041, 0.071, 0.11, 0.31, *LATER_MOMENTS
# The differences that rounding explains: as a share, in the gas in m3, and in a state's rate.
RELATIVE, IN_GAS, IN_RATE = 1e-6, 1e-16, 1e-11
NUDGE, NUDGES = 1e-7, 16


class RingTooShort(Exception):
    """The law looks back further than the past that is kept."""


class Stepper:
    def __init__(
        self,
        law: Compiled,
        own: tuple[tuple[str, float], ...],
        diver: Diver,
        cases: Cases,
        index: int,
        noise: tuple[Floats, float],
        ring: int,
    ) -> None:
        """`own` has the law's parameters, and `noise` a path and its points per second."""
        self.block = cases.blocks(index, index + 1)
        self._law, self._uses, self._p = law, cases.uses, as_plain(diver, own)
        steps, self._step = int(cases.values["steps"]), float(cases.values["step"])
        self._ring, self._delay = ring, round(diver.delay / self._step)
        past = self._past = np.empty((RING + min(ring, steps + 1), 3, 2 + law.states))
        past[:RING] = 0
        past[:RING, 0, :2] = self.block["initial_error"][0, 0], self.block["initial_velocity"][0, 0]
        # All of a stretch must still have its past when it is compared.
        reach, (path, rate) = math.inf if steps < ring else ring - STRETCH - 1, noise
        clock = [0, self._step, 1 / self._step, 0, ring - 1, reach, rate, path.size // 2, FINE, 0]
        self._arrays = np.array(clock, float), past.reshape(-1), path, as_record(diver, own).copy()
        self._addresses = [array.ctypes.data for array in self._arrays]
        # These views give Python's floats, whose comparisons and errors are not those of NumPy's.
        self._history = History(
            self._arrays[0].data, self._arrays[1].data, path.data, (0.0,) * law.states
        )
        self._farthest: dict[tuple[int, int], float] = {}  # of each value, each way, so far
        first = place_of_values(law.states)
        self._answers = self._history.past[first : first + 1 + law.states]

    def stretches(self, kicks: Floats, one_of_many: bool) -> Iterator[Floats]:
        """Run to the end. A stretch has the error, velocity and states in a row for each node."""
        law, work, clock = self._law, np.zeros(1, WORK), self._history.clock
        if law.fault:
            clock[TIME] = INSIDE * self._step
            raise law.fault if self._plain_answers() else self._fault()
        function = law.function.address if JIT else self._answer_in_python
        arguments = self.block, work, self._uses, function, self._arrays, law.states or None, kicks
        first, node, outcome = 0, 0, motion.RUNNING
        while outcome == motion.RUNNING:
            began = perf_counter()
            integrate_law(*arguments, min(node + law.steps_per_call, first + STRETCH - 1))
            took = perf_counter() - began
            if took > 4 * QUICK_CALL:
                law.steps_per_call = max(law.steps_per_call // 4, 1)
            elif took < QUICK_CALL and work["node"][0] - node == law.steps_per_call:
                law.steps_per_call *= 2
            if clock[STATUS] != FINE:
                raise self._fault("fails") if clock[STATUS] == FAILED else RingTooShort
            node, outcome = int(work["node"][0]), self.block["outcome"][0, 0]
            if outcome != motion.RUNNING or node == first + STRETCH - 1:
                row = RING + first % self._ring
                stretch = self._past[row : row + node - first + 1, 0]
                if JIT and outcome != motion.UNSTABLE and node > first:
                    shares = LATER_MOMENTS if first or one_of_many else FIRST_MOMENTS
                    self._compare(first, stretch[:-1], shares)  # the last is never put to the law
                yield stretch
                first += STRETCH

    def _compare(self, first: int, stretch: Floats, shares: Iterable[float]) -> None:
        """A law sees a new extreme at once, or a delay later."""
        last, clock, coarse = len(stretch) - 1, self._history.clock, max(1, self._delay // 8)
        extremes = []
        for index, values in enumerate(stretch[::coarse].T):
            for way, at in (-1, values.argmin()), (1, values.argmax()):
                if way * values[at] > self._farthest.get((index, way), -math.inf):
                    self._farthest[index, way] = way * values[at]
                    extremes.append(coarse * int(at))
        moments = {
            *extremes,
            *(at + self._delay for at in extremes),
            *(int(s * last) for s in shares),
        }
        with np.errstate(all="ignore"):
            for at in sorted({min(at, last) for at in moments}):
                clock[NODE] = node = first + at
                clock[TIME] = (node + (INSIDE + TIME_ROUNDING * node)) * self._step
                self._past[PRESENT, 0] = stretch[at]
                self._law.call(*self._addresses)
                compiled, plain = self._answers.tolist(), self._plain_answers()
                if not (plain and (_agree(plain, compiled) or self._is_rounding(plain, compiled))):
                    raise self._fault(f"returns {in_words(compiled)}")
        clock[STATUS] = FINE

    def _is_rounding(self, plain: list[float], compiled: list[float]) -> bool:
        """Whether the answer is as sensitive to a nudge of what the law sees, as on a switch."""
        draws = random.Random(0)

        def nudged(value: float) -> float:
            return value * (1 + draws.uniform(-NUDGE, NUDGE))

        def seen(lag: float) -> Seen:
            error, velocity, state, noise = self._history.seen(lag)
            return Seen(nudged(error), nudged(velocity), tuple(map(nudged, state)), nudged(noise))

        time = self._history.clock[TIME]
        tried = [self._plain_answers(nudged(time), seen) or plain for _ in range(NUDGES)]
        return _agree(plain, compiled, 10 * np.abs(np.subtract(tried, plain)).max(axis=0))

    def _plain_answers(self, time: float | None = None, seen: Any = None) -> list[float] | None:
        """None unless the plain function returns its number of finite values."""
        with suppress(Exception):
            now = self._history.clock[TIME] if time is None else time
            values = listed(self._law.plain(now, seen or self._history.seen, self._p))
            if len(values) == len(self._answers) and all(map(math.isfinite, values)):
                return [*map(float, values)]
        return None

    def _answer_in_python(self, *_: Any) -> None:
        """It stands in for the compiled law when Numba is switched off."""
        if not (values := self._plain_answers()):
            raise self._fault()
        for index, value in enumerate(values):
            self._answers[index] = value

    def _fault(self, compiled: str = "") -> InputError:
        with np.errstate(all="ignore"):
            return fault_of(self._law.plain, self._history, self._p, compiled)


def _agree(plain: list[float], compiled: list[float], slack: Iterable[float] = ()) -> bool:
    floors = chain([IN_GAS], repeat(IN_RATE))
    return plain == compiled or all(
        abs(one - other) <= RELATIVE * abs(one) + floor + more
        for one, other, floor, more in zip(
            plain, compiled, floors, chain(slack, repeat(0)), strict=False
        )
    )
