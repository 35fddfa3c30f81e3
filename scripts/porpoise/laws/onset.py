"""The critical delay under a user's law, from the growth rate of very small errors in runs."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.kernel.cases import Cases
from porpoise.kernel.motion import COMPLETED, UNSTABLE
from porpoise.laws.solver import Solver
from porpoise.model import Diver

# Errors, in m. Above LARGE quadratic drag would shift the onset, and below TINY rounding shows.
START, LARGE, TINY = 1e-7, 1e-4, 1e-11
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


class FoundOnset(NamedTuple):
    delay: float  # s
    error: float  # s: the standard error over seeds, or the change under the last refinement
    horizon: float  # s, of the last runs
    stable_from: float  # s: small errors grow at shorter delays too, unless this is 0


def find_onset(diver: Diver, solver: Solver) -> FoundOnset:
    """The first delay at which small errors turn from dying away to growing."""
    diver.require_neutral()
    search = _Search(diver, solver)
    low, high, stable_from = search.scan()
    steps, horizon = search.steps_per_delay(high), SCAN_HORIZON / diver.rate
    onset = search.root(low, high, partial(search.growth, horizon=horizon, steps=steps))
    if solver.is_random:
        horizon = min(RANDOM_HORIZON / diver.rate, RANDOM_STEPS * onset / steps)
        onsets = [onset]
        for seed in SEEDS:
            growth = partial(search.growth, horizon=horizon, steps=steps, seed=seed)
            guess = float(np.mean(onsets[1:] or onsets))
            onsets.append(search.root(0.992 * guess, 1.008 * guess, growth, straight=0.07))
        error = np.std(onsets[1:], ddof=1) / math.sqrt(len(SEEDS))
        return FoundOnset(float(np.mean(onsets[1:])), float(error), horizon, stable_from)
    for _ in range(REFINEMENTS):
        before, horizon, steps = onset, 2.5 * horizon, 1.5 * steps
        growth = partial(search.growth, horizon=horizon, steps=steps)
        onset = search.root(onset - min(1e-3, onset / 2), onset + 1e-3, growth)
        if abs(onset - before) <= AGREEMENT and horizon * diver.rate > 5 * SCAN_HORIZON:
            return FoundOnset(onset, abs(onset - before), horizon, stable_from)
    raise NotApplicable(
        f"the onset is unresolved: over delays from {low:.3g} to {high:.3g} s, runs of up to "
        f"{horizon:,.0f} s do not agree on it ({before:.4f} and {onset:.4f} s)"
    )


class _Search:
    def __init__(self, diver: Diver, solver: Solver) -> None:
        self._diver, self._solver, self._finer = diver, solver, 1
        self._least = float(DELAYS[0]) / diver.rate

    @property
    def _tried(self) -> str:
        return f"from {self._least:.2g} to {DELAYS[-1] / self._diver.rate:.3g} s"

    def steps_per_delay(self, delay: float) -> float:
        shortest, longest = (step / self._diver.rate for step in STEPS)
        step = min(max(delay / 32, shortest), longest, self._solver.longest_step)
        return self._finer * max(delay / step, LEAST_STEPS)

    def scan(self) -> tuple[float, float, float]:
        """The delays on both sides of the onset, and `stable_from`."""
        rate, least = self._diver.rate, self._least
        *_, at_rest = self._run(least, SCAN_HORIZON / rate, self.steps_per_delay(least), start=0)
        if np.abs(at_rest[:, 0]).max() > TINY:
            raise NotApplicable(
                f"the onset is unresolved for delays {self._tried}: the law moves a diver who is "
                "at rest at the target, so errors do not stay small"
            )
        if not self._is_stable(least):
            for shorter in SHORTER_DELAYS:
                longer, self._least = self._least, shorter / rate
                if self._is_stable(self._least):
                    return self._least, longer, 0.0
        stable: list[float] = []
        for delay in (DELAYS / rate).tolist():
            if self._is_stable(delay):
                stable.append(delay)
            elif stable:
                return stable[-1], delay, stable[0] * (stable[0] > least)
        if not stable:
            verdict = f"unstable throughout for small errors, at every delay tried {self._tried}"
        elif stable[0] == least:
            verdict = f"stable throughout for small errors, at every delay tried {self._tried}"
        else:
            verdict = f"unstable below {stable[0]:.3g} s and stable above, for delays {self._tried}"
        raise NotApplicable(f"there is no onset: the diver is {verdict}")

    def _is_stable(self, delay: float) -> bool:
        horizon = max(SCAN_HORIZON / self._diver.rate, 40 * delay)
        while self.growth(delay, horizon, steps := self.steps_per_delay(delay)) >= 0:
            # A state that is too fast for the step also makes a run grow, but it soon overflows.
            probe = delay * (2 + PROBE_STEPS / steps)
            if self._run(delay, probe, steps, START, limit=self._diver.target_depth)[0] != UNSTABLE:
                return False
            if self._finer >= FINEST:
                raise NotApplicable(
                    f"the onset is unresolved for delays {self._tried}: runs blow up at a delay "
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

    def growth(self, delay: float, horizon: float, steps: float, seed: int = 0) -> float:
        """The rate, in 1/s, at which a small error grows. `steps` is about the number per delay."""
        outcome, step, record = self._run(delay, horizon, steps, START, seed)
        if outcome != COMPLETED:
            return math.log(LARGE / START) / (len(record) * step)
        stride = max(1, len(record) // 20_000)
        size = np.hypot(record[::stride, 0], record[::stride, 1] / self._diver.rate)
        if (lasted := np.flatnonzero(size > TINY)[-1] + 1) < 0.9 * size.size:
            return math.log(TINY / START) / float(lasted * stride * step)
        # A smooth window averages a cycle away fastest. Under noise an even one has least scatter.
        place = np.linspace(0, 1, size.size + 1)[1:-1]
        edge = 0.05 if self._solver.is_random else 1
        weights = np.exp(-edge / (place * (1 - place)))
        rises = np.diff(np.log(np.maximum(size, TINY / 1000)))
        return float(np.average(rises, weights=weights)) / (stride * step)

    def _run(
        self,
        delay: float,
        horizon: float,
        steps: float,
        start: float,
        seed: int = 0,
        limit: float = LARGE,
    ) -> tuple[int, float, Floats]:
        """The outcome, the step and the record of a run that ends if the error passes `limit`."""
        step = delay / math.ceil(steps)
        depth = self._diver.target_depth
        # Cases takes whole steps per delay, so it is given a diver whose delay is one step.
        stepper = replace(self._diver, delay=step)
        case = Cases(stepper, horizon, 1, depth - limit, depth + limit, initial_error=start)
        block, diver = case.blocks(0, 1), replace(self._diver, delay=delay)
        record = self._solver.record(diver, case, block, np.empty(0), seed)
        return int(block["outcome"][0, 0]), step, record[: int(block["last_node"][0, 0]) + 1]
