"""Runs under a user's law."""

import math
import secrets
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError, NotApplicable, require
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases
from porpoise.kernel.law_motion import correlate
from porpoise.laws.compiling import Compiled
from porpoise.laws.growth import KICK
from porpoise.laws.onset import DIVE, find_onset
from porpoise.laws.stepping import STRETCH, RingTooShort, Stepper
from porpoise.model import Diver
from porpoise.solvers import FoundOnset, Judging
from porpoise.validation.arguments import as_whole
from porpoise.validation.limits import MAX_STEPS

NOISE_STEP = 0.05  # s, or this share of the noise's memory if that is less
NOISE_LEAD = 60  # s by which the path outlasts a run, before time 0 as well as after
KICK_INTERVAL = 610  # s
# A user's law runs one start at a time, and a random one for each seed, so they get fewer starts,
# and their long runs get longer steps.
OWN = Judging(least_time=DIVE, shortest_step=0.007, starts=(48, 48), at_once=1)
# A random run never settles, so it is run once, and the diver is kept unless lost.
RANDOM = OWN._replace(
    first_horizon=80, rounds=1, allowed_growth=math.inf, seeds=range(4), starts=(16, 16)
)


class NoiseTooFine(InputError, NotApplicable):
    """A caller who chose the horizon has made an error. One who did not just gets no answer."""


class LawSolver:
    """A law with the present values of the constants that it reads. Make one for each call."""

    step_advice = (
        "this diver or for a state of the law, unless that state really grows without bound. "
        "Raise steps_per_delay, or slow the state down"
    )

    def __init__(self, law: Compiled, parameters: Mapping[str, float], noise_memory: float) -> None:
        law.refresh()
        self._law, self._parameters, self._memory = law, tuple(parameters.items()), noise_memory
        self.is_random = law.is_random
        # A longer step would take the noise for a stronger one.
        self.judging = RANDOM._replace(longest_step=noise_memory / 10) if law.is_random else OWN

    def record(
        self, diver: Diver, case: Cases, kicks: Floats, seed: int | None, first: float = 0
    ) -> tuple[int, Floats]:
        """The record starts at the node `first`."""
        block, record = self._run(diver, case, 0, kicks, seed, first)
        return int(block["outcome"][0, 0]), record

    def summarize(self, diver: Diver, cases: Cases, seed: int, threads: int) -> dict[str, Floats]:
        """A run ends once the diver has sunk, as the law need have no meaning far below that."""
        cases.values["max_error"], kicks = diver.escape_errors[1], self.disturbance(cases)
        blocks = (self._run(diver, cases, i, kicks, seed, math.inf)[0] for i in range(cases.size))
        runs = np.concatenate([*blocks])
        summary = {name: runs[name][:, 0] for name in motion.SUMMARY}
        # The kicks keep a diver who is at rest moving by a little, which must not grow.
        swing = (runs["high"] - runs["low"])[:, 0]
        stays_small = (swing < 100 * KICK) & (summary["outcome"] == motion.COMPLETED)
        summary["swing_change"][stays_small] = 0
        return {name: values.reshape(cases.shape) for name, values in summary.items()}

    def disturbance(self, case: Cases) -> Floats:
        """An error that has rounded to zero would stay so, even once rest has become unstable."""
        kicks = np.zeros(int(case.values["steps"]))
        interval = math.ceil(KICK_INTERVAL / case.values["step"])
        kicks[:: 2 * interval], kicks[interval :: 2 * interval] = KICK, -KICK
        return kicks

    def onset(self, diver: Diver) -> FoundOnset:
        return find_onset(diver, self)

    def _run(
        self, diver: Diver, cases: Cases, index: int, kicks: Floats, seed: int | None, first: float
    ) -> tuple[Any, Floats]:
        """The run's block, and its error and velocity from the node `first` on."""
        allowed = "0 under a law of your own, since the dead band is part of the paper's law"
        require(not diver.dead_band, "dead_band", diver.dead_band, allowed)
        noise, ring = self._noise(cases.values["steps"] * cases.values["step"], seed), 2 * STRETCH
        while True:
            run = Stepper(self._law, self._parameters, diver, cases, index, noise, ring)
            with suppress(RingTooShort):
                parts = [
                    stretch[int(min(max(first - number * STRETCH, 0), STRETCH)) :, :2].copy()
                    for number, stretch in enumerate(
                        run.stretches(kicks, one_of_many=first == math.inf)
                    )
                ]
                return run.block, np.concatenate(parts) if parts[1:] else parts[0]
            ring *= 8

    def _noise(self, horizon: float, seed: int | None) -> tuple[Floats, float]:
        """The path, and its points per second."""
        if not self.is_random:
            return np.full(3, math.nan), 0
        step = NOISE_STEP * min(1, self._memory)
        if (points := (horizon + NOISE_LEAD) / step) > MAX_STEPS:
            raise NoiseTooFine(f"noise_memory is {self._memory:g} s, too short for {horizon:g} s")
        seed = secrets.randbits(64) if seed is None else as_whole("seed", seed, 0)
        rounded = 1024 * math.ceil(points / 1024)  # so that runs of nearly one length share a path
        return _noise_path(seed, math.exp(-step / self._memory), rounded), 1 / step


@lru_cache(maxsize=2)
def _noise_path(seed: int, kept: float, points: int) -> Floats:
    """With this many points on each side of time 0. A longer path extends a shorter one."""
    after, before = (
        np.random.default_rng(stream).standard_normal(points + 1)
        for stream in np.random.SeedSequence(seed).spawn(2)
    )
    before[0] = after[0]
    correlate(after, kept)
    correlate(before, kept)
    return np.concatenate([before[:0:-1], after])
