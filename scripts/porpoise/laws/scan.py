"""A first, rough onset under a user's law, from short runs at many delays."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache, partial

import numpy as np
from scipy.optimize import brentq

from porpoise.errors import NotApplicable
from porpoise.laws.growth import Probe

# These three are in units of 1 / omega_0.
DELAYS = np.geomspace(0.02, 10, 46)  # each 15% longer than the last
SHORTER_DELAYS = 0.01, 0.005, 0.002, 0.001  # costly, so tried only if DELAYS[0] is unstable
HORIZON = 200  # the length of a run: some 50 swings

LEAST_DELAYS = 40  # in a run, however long the delay is
FALL = 0.02  # a relay's cycle may be tiny, but it does not shrink even by this share in a run
STEP_DIVISOR = 4  # a step that proves too long is made this many times as short,
FINEST = 64  # but in all no more than this many times

# In the search for the delay at which the growth rate is 0:
WIDENING = 4  # a range that misses it is followed by one this many times as wide,
FARTHEST = 3  # but only within this factor of the first guess
ROOT_TOLERANCE = 1e-5  # s, well below the 0.2 ms to which two refinements must agree


class Stability(Enum):
    """What a scan can find. The value says it in words."""

    ONSET = "it is near {delay:.3g} s"
    STABLE = "the diver is stable throughout for small errors"
    UNSTABLE = "the diver is unstable throughout for small errors"
    STABLE_ABOVE = "the diver is stable only above {limit}"
    MOVES = "the law moves a diver who is at rest at the target, so errors do not stay small"


@dataclass(frozen=True)
class ScanResult:
    """The result of a scan."""

    verdict: Stability
    probe: Probe  # with the step that the scan came to need
    least_tried: float  # s
    delay: float = math.nan  # s, of the onset if there is one
    stable_from: float = 0.0  # s: the first stable delay of DELAYS, or 0 if that is their first

    @property
    def words(self) -> str:
        return self.verdict.value.format(delay=self.delay, limit=limit_in_words(self.stable_from))

    @property
    def tried(self) -> str:
        return _delays_in_words(self.probe, self.least_tried)

    @property
    def words_with_range(self) -> str:
        """The verdict, and the delays that were tried if it holds only for those."""
        if self.verdict in (Stability.ONSET, Stability.MOVES):
            return self.words
        return f"{self.words}, at delays {self.tried}"

    @property
    def is_below_late_scans(self) -> bool:
        """Whether the onset is shorter than any delay that a scan with a late kick tries."""
        return bool(self.delay < DELAYS[0] / self.probe.diver.rate)

    def agrees_with(self, other: "ScanResult", within: float) -> bool:
        """Whether both have the same verdict, and any onsets are `within` seconds of each other."""
        if self.verdict is not other.verdict:
            return False
        if self.verdict is Stability.ONSET:
            return abs(self.delay - other.delay) < within
        return self.stable_from == other.stable_from


def scan(probe: Probe) -> ScanResult:
    """Try ever longer delays, until a kick that has died away at one grows at the next."""
    return _Scan(probe).run()


class _Scan:
    """A scan in progress, which may shorten its probe's step and the least delay that it tries."""

    def __init__(self, probe: Probe) -> None:
        self._probe = probe
        self._rate = probe.diver.rate
        self._least = float(DELAYS[0]) / self._rate
        self._horizon = HORIZON / self._rate

    def run(self) -> ScanResult:
        delays = (DELAYS / self._rate).tolist()
        if not self._probe.stays_at_rest(delays[0], self._horizon):
            return self._finding(Stability.MOVES)
        # The onset may lie below the usual delays. Only a kick at time 0 looks there, since runs up
        # to a late kick would take too many steps.
        if self._probe.kick_time == 0 and not self._is_stable(delays[0]):
            for shorter in SHORTER_DELAYS:
                unstable = self._least
                self._least = shorter / self._rate
                if self._is_stable(self._least):
                    return self._finding(
                        Stability.ONSET, self._onset_between(self._least, unstable)
                    )

        stable: list[float] = []
        onset = math.nan
        for delay in delays:
            if self._is_stable(delay):
                stable.append(delay)
            elif stable:
                onset = self._onset_between(stable[-1], delay)
                break
        if not stable:
            return self._finding(Stability.UNSTABLE)
        stable_from = stable[0] if stable[0] > delays[0] else 0.0
        if math.isnan(onset):
            verdict = Stability.STABLE_ABOVE if stable_from else Stability.STABLE
            return self._finding(verdict, stable_from=stable_from)
        return self._finding(Stability.ONSET, onset, stable_from)

    def _finding(
        self, verdict: Stability, delay: float = math.nan, stable_from: float = 0.0
    ) -> ScanResult:
        return ScanResult(verdict, self._probe, self._least, delay, stable_from)

    def _onset_between(self, low: float, high: float) -> float:
        steps = self._probe.steps_per_delay(high)
        growth = partial(self._probe.growth, horizon=self._horizon, steps=steps)
        return rising_root(growth, low, high)

    def _is_stable(self, delay: float) -> bool:
        """Whether a kick dies away. The step is shortened if it is what makes the run grow."""
        horizon = max(self._horizon, LEAST_DELAYS * delay)
        while True:
            probe = self._probe
            steps = probe.steps_per_delay(delay)
            if probe.growth(delay, horizon, steps, fall=FALL) < 0:
                return True
            # A late probe already has the step that the early one needed.
            if probe.kick_time > 0 or not probe.blows_up(delay, steps):
                return False
            if probe.finer >= FINEST:
                raise NotApplicable(
                    f"the onset is unresolved for delays {_delays_in_words(probe, self._least)}: "
                    f"runs blow up at a delay of {delay:.3g} s, even with a step of "
                    f"{delay / steps:.2g} s"
                )
            self._probe = with_shorter_step(probe)


def with_shorter_step(probe: Probe) -> Probe:
    return replace(probe, finer=STEP_DIVISOR * probe.finer)


def limit_in_words(stable_from: float) -> str:
    """Where stability begins. That is not refined, so it is known only to the scan's spacing."""
    last_unstable = stable_from * DELAYS[0] / DELAYS[1]
    return f"a limit between {last_unstable:.3g} and {stable_from:.3g} s"


def _delays_in_words(probe: Probe, least: float) -> str:
    return f"from {least:.2g} to {DELAYS[-1] / probe.diver.rate:.3g} s"


def rising_root(
    growth: Callable[[float], float], low: float, high: float, straight: float = 0.0
) -> float:
    """The delay at which the growth rate rises through 0, between these two or else near them.

    Over a range that is narrower than the share `straight` of the delay, it is interpolated.
    """
    growth = cache(growth)
    guess = (low + high) / 2
    shortest, longest = guess / FARTHEST, FARTHEST * guess
    while not growth(low) < 0 <= growth(high):
        width = WIDENING * (high - low)
        if growth(high) < 0:
            low, high = high, high + width
        else:
            low, high = max(low - width, low / 2), low
        if not shortest < low < longest:
            raise NotApplicable(
                f"the onset is unresolved: short runs show one near {guess:.3g} s, but longer "
                f"ones find none over delays from {shortest:.3g} to {longest:.3g} s"
            )
    if high - low < straight * high:
        return float(np.interp(0, [growth(low), growth(high)], [low, high]))
    return float(brentq(growth, low, high, xtol=ROOT_TOLERANCE))
