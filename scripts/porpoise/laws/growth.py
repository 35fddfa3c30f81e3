"""How fast a very small error grows under a user's law, from a run in which a diver is kicked.

A kick is a sudden, tiny change of depth.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.kernel.cases import Cases
from porpoise.kernel.motion import COMPLETED, UNSTABLE
from porpoise.kernel.solver_interface import Solver
from porpoise.model import Diver
from porpoise.validation.limits import MAX_STEPS

# Errors, in m. The kick lies well between the other two, so that it has room to grow or to decay.
KICK = 1e-7
LARGE = 1e-4  # above this, quadratic drag would shift the onset
TINY = 1e-13  # below this, rounding shows
AT_REST = 100 * TINY  # rounding alone moves a diver by less
DECAYED = KICK / 30  # motion that is smaller has surely died away, and is no tiny cycle
LARGE_SPEED = 4 * LARGE  # times omega_0, this is faster than a cycle of that size

STEPS_PER_DELAY = 32  # with which RK4 gives the onset of a smooth law to well under 1 ms
SHORTEST_STEP = 0.004  # in units of 1 / omega_0, which bounds the cost of short delays
LONGEST_STEP = 0.02  # in the same unit, which still resolves the diver's own motion
LEAST_STEPS = 8  # in a delay, however short, since a law may switch within one
OVERFLOW_STEPS = 2000  # within which a state that is too fast for the step overflows


class _Windows(NamedTuple):
    """The two parts of a run whose motion is compared, in shares of it. The second ends the run."""

    skipped: float  # before the first, while faster modes die away
    width: float


SMOOTH_WINDOWS = _Windows(skipped=0.1, width=0.45)  # wide ones average a cycle away
RANDOM_WINDOWS = _Windows(skipped=0.005, width=0.03)  # under noise, distant ones scatter least


class _Response(NamedTuple):
    """A run from its kick on."""

    outcome: int
    step: float  # s
    error: Floats  # m
    velocity: Floats  # m/s


@dataclass(frozen=True)
class Probe:
    """Runs in which the diver rests at the target until a kick.

    In its methods, `delay` and `horizon` are in s, and `steps` is about the number in a delay.
    """

    diver: Diver
    solver: Solver
    kick_time: int = 0  # s
    finer: int = 1  # its steps are this many times as short as usual

    def steps_per_delay(self, delay: float) -> float:
        """The number for a first, rough run."""
        rate = self.diver.rate
        step = max(delay / STEPS_PER_DELAY, SHORTEST_STEP / rate)
        step = min(step, LONGEST_STEP / rate, self.solver.judging.longest_step)
        return self.finer * max(delay / step, LEAST_STEPS)

    def stays_at_rest(self, delay: float, horizon: float) -> bool:
        """Whether the law leaves a diver at the target if there is no kick."""
        error = self._run(delay, horizon, self.steps_per_delay(delay), kick=0).error
        return bool(error.size) and not np.abs(error).max() > AT_REST

    def blows_up(self, delay: float, steps: float) -> bool:
        """Whether a run soon overflows, as when a state of the law is too fast for the step."""
        horizon = delay * (2 + OVERFLOW_STEPS / steps)  # the law first needs time to see the kick
        return self._run(delay, horizon, steps, small=False).outcome == UNSTABLE

    def growth(
        self, delay: float, horizon: float, steps: float, seed: int = 0, fall: float = 0.0
    ) -> float:
        """The rate, in 1/s, at which the motion after the kick grows.

        It is that of the velocity, since a diver may come to rest away from the target. A steady
        cycle has a rate of about 0, of either sign. `fall` makes it count as growth: unless the
        motion has DECAYED, it must then shrink by that share during the run for a negative rate.
        """
        run = self._run(delay, horizon, steps, seed=seed)
        if run.outcome != COMPLETED:  # it has grown LARGE
            return math.log(LARGE / KICK) / ((run.velocity.size + 1) * run.step)
        size = run.velocity / self.diver.rate  # m: the velocity, scaled to compare with errors
        last_tenth = size[-size.size // 10 :]
        if np.abs(last_tenth).max() < TINY:  # it has died away into rounding
            lasted = np.flatnonzero(np.abs(size) > TINY).max(initial=0) + 1
            return math.log(TINY / KICK) / float(lasted * run.step)

        # Otherwise compare the mean square of the motion in an early and a late window.
        windows = RANDOM_WINDOWS if self.solver.is_random else SMOOTH_WINDOWS
        weights = _fading_weights(int(windows.width * size.size))
        first = int(windows.skipped * size.size)
        last = size.size - weights.size
        early = np.average(size[first : first + weights.size] ** 2, weights=weights)
        late = np.average(size[last:] ** 2, weights=weights)
        rise = math.log(late / max(early, TINY**2)) / 2  # in the logarithm of the amplitude
        if math.sqrt(late) > DECAYED:
            rise += fall
        return rise / ((last - first) * run.step)

    def _run(
        self,
        delay: float,
        horizon: float,
        steps: float,
        kick: float = KICK,
        seed: int = 0,
        small: bool = True,
    ) -> _Response:
        """Kick a diver who has this delay, and follow them for `horizon` seconds.

        A `small` run ends once the diver moves faster than in a LARGE cycle. Its outcome is then
        UNSTABLE, since it borrows the limit on the speed that otherwise catches a blow-up.
        """
        step = delay / math.ceil(steps)
        end = self.kick_time + horizon
        if end / step >= MAX_STEPS:
            raise NotApplicable(
                f"the onset is unresolved: at a delay of {delay:.3g} s, runs would take over "
                f"{MAX_STEPS:,} steps"
            )
        # Cases takes whole steps per delay, so it is given a diver whose delay is one step.
        one_step = replace(self.diver, delay=step)
        case = Cases(one_step, end, steps_per_delay=1, max_depth=2 * self.diver.target_depth)
        if small:
            case.values["max_speed"] = LARGE_SPEED * self.diver.rate
        kicks = np.zeros(int(case.values["steps"]))
        kicked_node = int(self.kick_time / step)
        kicks[kicked_node] = kick
        diver = replace(self.diver, delay=delay)
        outcome, record = self.solver.record(diver, case, kicks, seed, first=kicked_node + 1)
        return _Response(outcome, step, error=record[:, 0], velocity=record[:, 1])


def _fading_weights(size: int) -> Floats:
    """Weights that fade to 0 at both ends so smoothly that no cycle shows through."""
    place = np.linspace(0, 1, size)
    arch = 4 * place * (1 - place)
    return np.asarray(np.square(np.square(np.square(arch))))  # far quicker than arch**8
