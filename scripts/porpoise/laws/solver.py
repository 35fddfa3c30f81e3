"""The solver through which the library makes runs under a user's law.

`solver_interface` says what each method of a solver is for, and what each field of `Judging` means.
"""

import math
import secrets
from collections.abc import Mapping
from functools import lru_cache

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import InputError, NotApplicable, require
from porpoise.kernel import motion
from porpoise.kernel.block import LANE, SUMMARY
from porpoise.kernel.cases import Cases
from porpoise.kernel.law_motion import correlate
from porpoise.kernel.solver_interface import FoundOnset, Judging
from porpoise.laws.calling import Noise
from porpoise.laws.compiling import Compiled
from porpoise.laws.growth import KICK
from porpoise.laws.onset import DIVE, find_onset
from porpoise.laws.stepping import STRETCH, RingTooShort, Stepper
from porpoise.model import Diver
from porpoise.nonlinear.solvers import PAPER
from porpoise.validation.arguments import as_whole
from porpoise.validation.limits import MAX_STEPS

# A law's noise is a random path that is drawn before the run. Its "memory" is its correlation time.
NOISE_STEP = 0.05  # s between the points of the path, or this share of its memory if that is less
NOISE_LEAD = 60  # s by which the path outlasts a run, before time 0 as well as after
NOISE_ROUNDING = 1024  # points, so that runs of nearly one length share a path
STEPS_PER_MEMORY = 10  # at least: a longer step would take the noise for a stronger one

# A run that is to tell a diver's fate gets a tiny kick to the depth now and then.
KICK_INTERVAL = 610  # s: no round number, so that a law's own schedule is unlikely to share it
KICKED_REST = 100 * KICK  # m: a diver who swings by less is at rest, but for the kicks

RING_GROWTH = 8  # a ring that proves too short is made this many times as long

# A user's law runs one start at a time, so it gets fewer starts than the paper's, and its long runs
# get longer steps.
OWN = PAPER.judging._replace(
    least_time=DIVE, shortest_step=0.007, log_starts=48, even_starts=48, starts_at_once=1
)
# A random run never settles. So it is made just once for each seed, and a diver who is not lost is
# kept, however the swing has grown.
RANDOM = OWN._replace(
    rounds=1,
    first_horizon=80,
    allowed_growth=math.inf,
    seeds=range(4),
    log_starts=16,
    even_starts=16,
)


class NoiseTooFine(InputError, NotApplicable):
    """The noise's path would have too many points.

    A caller who chose the horizon has made an error. One who did not just gets no answer.
    """


class LawSolver:
    """The `Solver` for a user's law.

    It has the present values of the constants that the law reads, so make one for each call.
    """

    may_change = True
    step_advice = (
        "this diver or for a state of the law, unless that state really grows without bound. "
        "Raise steps_per_delay, or slow the state down"
    )

    def __init__(self, law: Compiled, parameters: Mapping[str, float], noise_memory: float) -> None:
        law.refresh()
        self._law = law
        self._parameters = tuple(parameters.items())
        self._noise_memory = noise_memory
        self.is_random = law.is_random
        self.judging: Judging = OWN
        if self.is_random:
            self.judging = RANDOM._replace(longest_step=noise_memory / STEPS_PER_MEMORY)

    def record(
        self, diver: Diver, case: Cases, kicks: Floats, seed: int | None, first: int = 0
    ) -> tuple[int, Floats]:
        """Make one run. Return its outcome, and its error and velocity from the node `first` on."""
        run = self._run(diver, case, 0, kicks, seed, record_from=first)
        record = run.parts[0] if len(run.parts) == 1 else np.concatenate(run.parts)
        return run.outcome, record

    def summarize(self, diver: Diver, cases: Cases, seed: int, threads: int) -> dict[str, Floats]:
        """Make the runs one after another, each with small kicks, and return their summaries."""
        # A run ends once the diver has sunk, as the law need have no meaning far below that.
        _, deep_escape = diver.escape_errors
        cases.values["max_error"] = deep_escape
        kicks = self.disturbance(cases)
        runs = (
            self._run(diver, cases, index, kicks, seed, record_from=None)
            for index in range(cases.size)
        )
        blocks = np.concatenate([run.blocks for run in runs])
        summary = {name: blocks[name][:, LANE] for name in SUMMARY}

        # The kicks never let the diver lie quite still, so rest is judged more loosely here.
        late_swing = blocks["high"][:, LANE] - blocks["low"][:, LANE]
        at_rest = (late_swing < KICKED_REST) & (summary["outcome"] == motion.COMPLETED)
        summary["swing_change"][at_rest] = 0  # which stands for rest
        return {name: values.reshape(cases.shape) for name, values in summary.items()}

    def disturbance(self, case: Cases) -> Floats:
        """Tiny kicks, down and up in turn, with one value for each step.

        Without them an error that has rounded to zero would stay so, even once the law has made
        rest unstable.
        """
        kicks = np.zeros(int(case.values["steps"]))
        interval = math.ceil(KICK_INTERVAL / case.values["step"])
        kicks[:: 2 * interval] = KICK
        kicks[interval :: 2 * interval] = -KICK
        return kicks

    def onset(self, diver: Diver) -> FoundOnset:
        return find_onset(diver, self)

    def _run(
        self,
        diver: Diver,
        cases: Cases,
        index: int,
        kicks: Floats,
        seed: int | None,
        *,
        record_from: int | None,
    ) -> Stepper:
        """Make one of the cases' runs, and keep its error and velocity from a node on, if any.

        How far the law looks back shows only as it runs. If that is further than the past that is
        kept, the run starts again with more.
        """
        allowed = "0 under a law of your own, since the dead band is part of the paper's law"
        require(not diver.dead_band, "dead_band", diver.dead_band, allowed)
        noise = self._noise(cases.values["steps"] * cases.values["step"], seed)
        ring_length = 2 * STRETCH
        while True:
            stepper = Stepper(self._law, self._parameters, diver, cases, index, noise, ring_length)
            try:
                stepper.run(kicks, record_from)
            except RingTooShort:
                ring_length *= RING_GROWTH
            else:
                return stepper

    def _noise(self, horizon: float, seed: int | None) -> Noise:
        """The noise for a run of this many seconds."""
        if not self.is_random:  # the law uses none, but `seen` still needs a path to look in
            return Noise(np.full(3, math.nan), points_per_second=0)
        memory = self._noise_memory
        step = NOISE_STEP * min(1, memory)
        points = (horizon + NOISE_LEAD) / step
        if points > MAX_STEPS:
            raise NoiseTooFine(f"noise_memory is {memory:g} s, too short for {horizon:g} s")
        seed = secrets.randbits(64) if seed is None else as_whole("seed", seed, 0)
        rounded = NOISE_ROUNDING * math.ceil(points / NOISE_ROUNDING)
        path = _noise_path(seed, math.exp(-step / memory), rounded)
        return Noise(path, points_per_second=1 / step)


@lru_cache(maxsize=2)
def _noise_path(seed: int, kept: float, points: int) -> Floats:
    """A path with this many points on each side of time 0, each keeping a share of the last.

    Each side grows outward from time 0 with its own draws, so a longer path extends a shorter one.
    """
    after, before = (
        np.random.default_rng(stream).standard_normal(points + 1)
        for stream in np.random.SeedSequence(seed).spawn(2)
    )
    before[0] = after[0]
    correlate(after, kept)
    correlate(before, kept)
    return np.concatenate([before[:0:-1], after])
