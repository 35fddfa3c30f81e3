"""Call a law at one moment of a run, either compiled or as plain Python, on the same memory."""

import math
from collections.abc import Callable, MutableSequence
from contextlib import suppress
from typing import NamedTuple, cast

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError
from porpoise.kernel.history import CLOCK, PRESENT, VALUES, Clock, History, Seen, place_of_answers
from porpoise.kernel.law_motion import FIRST_RATE, INSIDE, TIME_ROUNDING, LawArrays
from porpoise.laws.compiling import Compiled
from porpoise.laws.faults import fault_of, listed
from porpoise.laws.parameters import OwnParameters, as_plain, as_record
from porpoise.model import Diver


class Noise(NamedTuple):
    """What a law sees as ``noise``."""

    path: Floats  # evenly spaced points, whose middle one is at time 0
    points_per_second: float


class Caller:
    """A law with its arguments for one run.

    Its "answers" are the gas that it wants, followed by the rates of its own states. They are
    those at the clock's time. `past` is the table of rows, parts and values of `kernel.history`.
    """

    def __init__(
        self,
        law: Compiled,
        own: OwnParameters,
        diver: Diver,
        clock: Clock,
        past: Floats,
        noise: Noise,
    ) -> None:
        self.clock = clock
        self._law = law
        self._past = past
        flat_past = past.reshape(-1)

        # For the compiled law. The record is copied, since the law could write to it.
        record = as_record(diver, own).copy()
        clock_record = np.frombuffer(memoryview(clock), CLOCK)
        self.arrays = LawArrays(clock_record, flat_past, noise.path, record)
        self._addresses = [array.ctypes.data for array in self.arrays]

        # For the plain function.
        zeros = (0.0,) * law.states
        self.history = History(clock, _as_floats(flat_past), _as_floats(noise.path), zeros)
        self._p = as_plain(diver, own)

        first = place_of_answers(law.states)
        self._answers = flat_past[first : first + FIRST_RATE + law.states]

    def go_back_to(self, node: int, values: Floats) -> None:
        """Set the present as it was at the first stage after this node, which had these values."""
        self.clock.node = node
        # That stage is a hair after the node, as in `law_motion._stage`.
        self.clock.time = (node + (INSIDE + TIME_ROUNDING * node)) * self.clock.step
        self._past[PRESENT, VALUES] = values

    def compiled_answers(self) -> list[float]:
        self._law.call(*self._addresses)
        answers: list[float] = self._answers.tolist()
        return answers

    def plain_answers(
        self, time: float | None = None, seen: Callable[[float], Seen] | None = None
    ) -> list[float] | None:
        """The plain function's answers, or None unless they are the right number of finite values.

        `time` and `seen` replace the law's first two arguments.
        """
        if time is None:
            time = self.clock.time
        with suppress(Exception):  # `fault` finds out what the error was
            answers = listed(self._law.plain(time, seen or self.history.seen, self._p))
            if len(answers) == len(self._answers) and all(map(math.isfinite, answers)):
                return [float(answer) for answer in answers]
        return None

    def answer_in_python(self, *_arrays: object) -> None:
        """Do the compiled law's work, for when Numba is switched off."""
        answers = self.plain_answers()
        if answers is None:
            raise self.fault()
        self._answers[:] = answers

    def fault(self, compiled: str = "") -> InputError:
        """The error to raise for a law that has failed at the clock's time.

        `compiled` completes the words "the compiled law", as in "fails" or "returns 0.5".
        """
        with np.errstate(all="ignore"):
            return fault_of(self._law.plain, self.history, self._p, compiled)


def _as_floats(array: Floats) -> MutableSequence[float]:
    """A view whose items are Python's floats, since NumPy's compare and fail in other ways."""
    return cast(MutableSequence[float], array.data)
