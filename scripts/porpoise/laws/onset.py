"""The critical delay under a user's law, from the growth rate of very small errors in runs."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.optimize import brentq

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.kernel.cases import Cases
from porpoise.kernel.motion import COMPLETED, UNSTABLE
from porpoise.model import Diver
from porpoise.solvers import FoundOnset
from porpoise.validation.limits import MAX_STEPS

if TYPE_CHECKING:
    from porpoise.laws.solver import LawSolver

# Errors, in m. Above LARGE quadratic drag would shift the onset, and below TINY rounding shows.
KICK, LARGE, TINY = 1e-7, 1e-4, 1e-13
FALL = 0.02  # a relay's cycle may be tiny, but it does not shrink even by this share in a run
DIVE = 14_400  # s, for which a verdict must hold
LATER = DIVE, 5210, 1370  # s: besides 0, the times of the kick. They share no likely period
ROUGHLY, ACCURACY = 0.01, 1e-3  # a share, and s: how well the onsets at those times must agree
# Times are in units of 1 / omega_0 from here on.
DELAYS = np.geomspace(0.02, 10, 46)  # each 15% longer than the last
SHORTER_DELAYS = 0.01, 0.005, 0.002, 0.001  # costly, so tried only if the first above is unstable
STEPS = 0.004, 0.02  # the shortest and the longest step of the first runs,
LEAST_STEPS = 8  # but with at least this many in a delay, since a law may switch within one
SCAN_HORIZON, RANDOM_HORIZON = 200, 2000
RANDOM_STEPS = 250_000  # at most, in one run of a random law
AGREEMENT = 2e-4  # s, between the onsets from one set of runs and from longer and finer ones
REFINEMENTS = 5
PROBE_STEPS, FINEST = 2000, 64  # a fast state gets steps that are up to this many times as short
SEEDS = range(16)
MOVES = "the law moves a diver who is at rest at the target, so errors do not stay small"


class _Finding(NamedTuple):
    delay: float  # s, roughly, or NaN if there is no onset
    words: str
    stable_from: float = 0.0


def find_onset(diver: Diver, solver: "LawSolver") -> FoundOnset:
    """The first delay at which small errors turn from dying away to growing, all through a dive."""
    diver.require_neutral()
    search = _Search(diver, solver)
    early = search.scan()
    try:
        if math.isnan(early.delay):
            raise NotApplicable(f"there is no onset: {early.words}, at delays {search.tried}")
        found = search.mean(early.delay) if solver.is_random else search.refine(early.delay)
        return found._replace(stable_from=early.stable_from)
    except NotApplicable:
        for time in LATER:
            late = search.kicked_at(time).scan()
            if late.words != early.words and not abs(late.delay / early.delay - 1) < ROUGHLY / 2:
                raise NotApplicable(
                    "there is no single onset, as it depends on when it is measured: at the start "
                    f"{early.words}, but after {time:,} s {late.words}"
                ) from None
        raise


class _Search:
    """Runs in which the diver rests at the target until a kick at `time`, in s."""

    def __init__(self, diver: Diver, solver: "LawSolver", time: int = 0, finer: int = 1) -> None:
        self._diver, self._solver, self._time, self._finer = diver, solver, time, finer
        self._least, self._horizon = float(DELAYS[0]) / diver.rate, SCAN_HORIZON / diver.rate

    def kicked_at(self, time: int) -> "_Search":
        return _Search(self._diver, self._solver, time, self._finer)

    @property
    def tried(self) -> str:
        return f"from {self._least:.2g} to {DELAYS[-1] / self._diver.rate:.3g} s"

    def steps_per_delay(self, delay: float) -> float:
        shortest, longest = (step / self._diver.rate for step in STEPS)
        step = min(max(delay / 32, shortest), longest, self._solver.judging.longest_step)
        return self._finer * max(delay / step, LEAST_STEPS)

    def scan(self) -> _Finding:
        rate, least = self._diver.rate, self._least
        *_, at_rest = self._run(least, self._horizon, self.steps_per_delay(least), kick=0)
        if not at_rest.size or np.abs(at_rest[:, 0]).max() > 100 * TINY:
            if self._time:
                return _Finding(math.nan, MOVES)
            raise NotApplicable(f"the onset is unresolved for delays {self.tried}: {MOVES}")
        if not self._time and not self._is_stable(least):
            for shorter in SHORTER_DELAYS:
                longer, self._least = self._least, shorter / rate
                if self._is_stable(self._least):
                    return self._between(self._least, longer)
        stable: list[float] = []
        for delay in (DELAYS / rate).tolist():
            if self._is_stable(delay):
                stable.append(delay)
            elif stable:
                return self._between(stable[-1], delay, stable[0] * (stable[0] > least))
        if stable and stable[0] > least:
            return _Finding(math.nan, f"the diver is stable only above {stable[0]:.3g} s")
        state = "stable" if stable else "unstable"
        return _Finding(math.nan, f"the diver is {state} throughout for small errors")

    def _between(self, low: float, high: float, stable_from: float = 0.0) -> _Finding:
        growth = partial(self.growth, horizon=self._horizon, steps=self.steps_per_delay(high))
        onset = self.root(low, high, growth)
        return _Finding(onset, f"it is near {onset:.3g} s", stable_from)

    def refine(self, onset: float) -> FoundOnset:
        """Lengthen the runs and shorten their steps, until that and a later kick change nothing."""
        horizon, steps = self._horizon, self.steps_per_delay(onset)
        for count in range(REFINEMENTS):
            before, horizon, steps = onset, 2.5 * horizon, 1.5 * steps
            growth = partial(self.growth, horizon=horizon, steps=steps)
            onset = self.root(onset - min(1e-3, onset / 2), onset + 1e-3, growth)
            agrees, coarser = abs(onset - before) <= AGREEMENT, steps / 1.5 ** min(count + 1, 2)
            if agrees and count and self._lasts(onset, ACCURACY, horizon, coarser):
                return FoundOnset(onset, abs(onset - before), horizon)
            if count or not agrees:  # this spares a law that changes the longest runs
                within = ROUGHLY * onset if count < 2 else 5 * ACCURACY
                self._require_lasting(onset, within, horizon, coarser)
        raise NotApplicable(
            f"the onset is unresolved: runs of up to {horizon:,.0f} s, with early and late kicks, "
            f"do not agree on it ({before:.4f} and {onset:.4f} s)"
        )

    def mean(self, onset: float) -> FoundOnset:
        """Over the seeds of a random law."""
        steps, onsets = self.steps_per_delay(onset), list[float]()
        horizon = min(RANDOM_HORIZON / self._diver.rate, RANDOM_STEPS * onset / steps)
        for seed in SEEDS:
            growth = partial(self.growth, horizon=horizon, steps=steps, seed=seed)
            onsets.append(self.root(0.992 * onset, 1.008 * onset, growth, straight=0.07))
            onset = float(np.mean(onsets))
        scatter = float(np.std(onsets, ddof=1))
        self._require_lasting(onset, max(7 * scatter, ROUGHLY * onset), horizon / 2, steps)
        return FoundOnset(onset, scatter / math.sqrt(len(SEEDS)), horizon)

    def _lasts(self, onset: float, within: float, horizon: float, steps: float) -> bool:
        """Whether a later kick, too, dies away just below this delay and grows just above it."""
        below, above = max(onset - within, onset / 2), onset + within
        later = (self.kicked_at(time).growth for time in LATER)
        return all(rate(below, horizon, steps) < 0 <= rate(above, horizon, steps) for rate in later)

    def _require_lasting(self, onset: float, within: float, horizon: float, steps: float) -> None:
        if not self._lasts(onset, within, horizon, steps):
            raise NotApplicable(
                f"the onset is unresolved: it is near {onset:.3g} s at the start, but not within "
                f"{within:.1g} s of that later in a dive"
            )

    def _is_stable(self, delay: float) -> bool:
        horizon = max(self._horizon, 40 * delay)
        while self.growth(delay, horizon, steps := self.steps_per_delay(delay), fall=FALL) >= 0:
            # A state that is too fast for the step also makes a run grow, but it soon overflows.
            probe = delay * (2 + PROBE_STEPS / steps)
            if self._time or self._run(delay, probe, steps, KICK, small=False)[0] != UNSTABLE:
                return False
            if self._finer >= FINEST:
                raise NotApplicable(
                    f"the onset is unresolved for delays {self.tried}: runs blow up at a delay "
                    f"of {delay:.3g} s, even with a step of {delay / steps:.2g} s"
                )
            self._finer *= 4
        return True

    def root(
        self, low: float, high: float, growth: Callable[[float], float], straight: float = 0.0
    ) -> float:
        """Where the growth rate rises through 0, between these delays or else near them.

        Over a range that is narrower than the share `straight` of the delay, it is interpolated.
        """
        growth, guess = cache(growth), (low + high) / 2
        while not growth(low) < 0 <= growth(high):
            width = 4 * (high - low)
            low, high = (
                (high, high + width) if growth(high) < 0 else (max(low - width, low / 2), low)
            )
            if not guess / 3 < low < 3 * guess:
                raise NotApplicable(
                    f"the onset is unresolved: short runs show one near {guess:.3g} s, but longer "
                    f"ones find none over delays from {guess / 3:.3g} to {3 * guess:.3g} s"
                )
        if high - low < straight * high:
            return float(np.interp(0, [growth(low), growth(high)], [low, high]))
        return float(brentq(growth, low, high, xtol=1e-5))

    def growth(
        self, delay: float, horizon: float, steps: float, seed: int = 0, fall: float = 0.0
    ) -> float:
        """The rate, in 1/s, at which a kick's motion grows. `steps` is about the number per delay.

        It is that of the velocity, since a diver may come to rest away from the target. Motion
        that is not far smaller than the kick must shrink by the share `fall` to count as decaying.
        """
        outcome, step, record = self._run(delay, horizon, steps, KICK, seed)
        if outcome != COMPLETED:
            return math.log(LARGE / KICK) / ((len(record) + 1) * step)
        size = record[:, 1] / self._diver.rate
        if np.abs(size[-size.size // 10 :]).max() < TINY:
            lasted = np.flatnonzero(np.abs(size) > TINY).max(initial=0) + 1
            return math.log(TINY / KICK) / float(lasted * step)
        # Wide, smooth windows average a cycle away. Under noise, distant ones have least scatter.
        skipped, width = (0.005, 0.03) if self._solver.is_random else (0.1, 0.45)
        weights, first = _window(int(width * size.size)), int(skipped * size.size)
        last = size.size - weights.size
        early, late = (
            np.average(size[at:][: weights.size] ** 2, weights=weights) for at in (first, last)
        )
        rise = math.log(late / max(early, TINY**2)) / 2 + fall * (math.sqrt(late) > KICK / 30)
        return rise / ((last - first) * step)

    def _run(
        self,
        delay: float,
        horizon: float,
        steps: float,
        kick: float,
        seed: int = 0,
        small: bool = True,
    ) -> tuple[int, float, Floats]:
        """The outcome, the step and the record after the kick.

        A `small` run ends once the diver moves faster than in a LARGE cycle.
        """
        step, depth = delay / math.ceil(steps), self._diver.target_depth
        if (self._time + horizon) / step >= MAX_STEPS:
            raise NotApplicable(
                f"the onset is unresolved: at a delay of {delay:.3g} s, runs would take over "
                f"{MAX_STEPS:,} steps"
            )
        # Cases takes whole steps per delay, so it is given a diver whose delay is one step.
        case = Cases(replace(self._diver, delay=step), self._time + horizon, 1, 0.0, 2 * depth)
        if small:
            case.values["max_speed"] = 4 * LARGE * self._diver.rate
        kicks, node = np.zeros(int(case.values["steps"])), int(self._time / step)
        kicks[node], diver = kick, replace(self._diver, delay=delay)
        outcome, record = self._solver.record(diver, case, kicks, seed, first=node + 1)
        return outcome, step, record


def _window(size: int) -> Floats:
    """Weights that fade to 0 at both ends so smoothly that no cycle shows through."""
    place = np.linspace(0, 1, size)
    return np.asarray(np.square(np.square(np.square(4 * place * (1 - place)))))
