"""One whole run of the nonlinear model.

The step is delay / steps_per_delay, and the history is constant at the initial state.
"""

import math
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import TYPE_CHECKING

import numpy as np

from porpoise.calls.arguments import as_duration, as_law, as_number
from porpoise.errors import require
from porpoise.kernel import motion
from porpoise.kernel.cases import Cases, blow_up
from porpoise.kernel.flow import Flow
from porpoise.kernel.motion import Floats
from porpoise.model import Diver, Plant

if TYPE_CHECKING:
    from porpoise.laws.definition import Law


class Outcome(IntEnum):
    """How a run ended."""

    COMPLETED = motion.COMPLETED  # lasted to the horizon
    SURFACED = motion.SURFACED  # rose to min_depth
    SANK = motion.SANK  # sank past max_depth


@dataclass(frozen=True, eq=False)
class Run:
    """Every node of one run, from t = 0 to the node at which it ended."""

    step: float  # s
    target_depth: float  # m
    error: Floats  # m
    velocity: Floats  # m/s, downward positive
    outcome: Outcome

    @property
    def time(self) -> Floats:
        return self.step * np.arange(self.error.size, dtype=float)

    @property
    def depth(self) -> Floats:
        return self.target_depth + self.error

    def sampled(self, interval: float) -> "Run":
        """Every k-th node, where k steps come nearest to `interval` seconds."""
        k = stride(self.step, as_duration("interval", interval))
        return Run(
            k * self.step, self.target_depth, self.error[::k], self.velocity[::k], self.outcome
        )


def stride(step: float, interval: float) -> int:
    """The number of steps between samples."""
    return max(1, round(interval / step))


def simulate(
    diver: Diver,
    horizon: float,
    *,
    steps_per_delay: int = 100,
    initial_error: float = 0.0,
    initial_velocity: float = 0.0,
    breathing_volume: float = 0.0,
    breathing_frequency: float = 0.0,
    noise: float = 0.0,
    seed: int | None = None,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
    law: "Law | None" = None,
) -> Run:
    """Follow a diver for ceil(horizon / step) steps, or until the depth leaves the limits.

    Breathing adds `breathing_volume` (m3) times sin(2 pi `breathing_frequency` t) to the gas.
    `noise` (m) is the standard deviation of a kick to the depth after every step, so its
    intensity depends on the step.
    """
    noise = as_number("noise", noise)
    require(noise >= 0, "noise", noise, "0 or more")
    case = Cases(
        diver,
        horizon,
        steps_per_delay,
        min_depth,
        max_depth,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        breathing_volume=breathing_volume,
        breathing_frequency=breathing_frequency,
    )
    require(case.size == 1, "the number of starts", case.size, "1; simulate_ensemble takes more")
    step, steps, block = float(case.values["step"]), int(case.values["steps"]), case.blocks(0, 1)
    kicks = noise * np.random.default_rng(seed).standard_normal(steps) if noise else np.empty(0)
    if law is None:
        past = np.empty((steps + 1, 3, 1))
        motion.integrate(block, 1, case.uses, case.steps_per_delay, past, kicks)
        record = past[:, :2, 0]
    else:
        record = as_law(law)._solver().record(diver, case, block, kicks, seed)
    outcome, last = int(block["outcome"][0, 0]), int(block["last_node"][0, 0])
    if outcome == motion.UNSTABLE:
        raise blow_up(step, under_law=law is not None)
    error, velocity = record[: last + 1].T
    return Run(step, diver.target_depth, error, velocity, Outcome(outcome))


def drift(
    plant: Plant,
    horizon: float,
    *,
    step: float = 0.01,
    initial_error: float = 0.0,
    initial_velocity: float = 0.0,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
) -> Run:
    """Follow the open loop: the gas stays at its neutral load."""
    return simulate(
        _passive(plant, delay=as_duration("step", step)),
        horizon,
        steps_per_delay=1,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        min_depth=min_depth,
        max_depth=max_depth,
    )


def open_loop_acceleration(plant: Plant, error: Floats, velocity: Floats) -> Floats:
    """The open loop's acceleration at these states, in m/s2."""
    flow = Flow(_passive(plant, delay=1.0))
    return np.asarray(flow.acceleration(error, velocity, flow.gas(0.0, 0.0)))


def _passive(plant: Plant, delay: float) -> Diver:
    """A diver with no gains, for whom the delay only sets the step."""
    return Diver(
        **{field.name: getattr(plant, field.name) for field in fields(Plant)},
        delay=delay,
        proportional_gain=0.0,
        derivative_gain=0.0,
        compensator_capacity=plant.suit_gas + plant.neutral_gas,
    )
