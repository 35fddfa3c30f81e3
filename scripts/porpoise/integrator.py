"""Runs of the nonlinear model: one whole record, or a summary of many.

The step is delay / steps_per_delay, and the history is constant at the initial state.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise import motion
from porpoise.cases import build_cases
from porpoise.errors import ResolutionError, require
from porpoise.model import Diver, Plant
from porpoise.motion import Floats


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
        require(0 < interval < math.inf, "interval", interval, "finite and above 0")
        k = max(1, round(interval / self.step))
        return Run(
            k * self.step, self.target_depth, self.error[::k], self.velocity[::k], self.outcome
        )


@dataclass(frozen=True, eq=False)
class Ensemble:
    """One value per run, in the shape to which the arguments broadcast."""

    outcome: NDArray[np.int64]  # Outcome values
    end_time: Floats  # s
    final_error: Floats  # m
    peak_to_peak: Floats  # m, after the transient; NaN for a run that ended early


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
) -> Run:
    """Follow a diver for ceil(horizon / step) steps, or until the depth leaves the limits.

    Breathing adds `breathing_volume` (m3) times sin(2 pi `breathing_frequency` t) to the gas.
    `noise` (m) is the standard deviation of a kick to the depth after every step, so its
    intensity depends on the step.
    """
    require(0 <= noise < math.inf, "noise", noise, "finite and 0 or more")
    case = build_cases(
        diver,
        horizon,
        steps_per_delay,
        min_depth,
        max_depth,
        within_horizon=False,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        breathing_volume=breathing_volume,
        breathing_frequency=breathing_frequency,
    )[()]
    kicks = noise * np.random.default_rng(seed).standard_normal(case.steps if noise else 0)
    x, v, a = (np.empty(case.steps + 1) for _ in range(3))
    last, outcome = motion.integrate(case, int(steps_per_delay), kicks, x, v, a)
    if outcome == motion.UNSTABLE:
        raise _blow_up(case.step)
    return Run(float(case.step), diver.target_depth, x[: last + 1], v[: last + 1], Outcome(outcome))


def simulate_ensemble(
    divers: Diver | Sequence[Diver],
    horizon: float,
    *,
    steps_per_delay: int = 100,
    initial_error: ArrayLike = 0.0,
    initial_velocity: ArrayLike = 0.0,
    breathing_volume: ArrayLike = 0.0,
    breathing_frequency: ArrayLike = 0.0,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
    transient: float = 0.5,
    within_horizon: bool = False,
) -> Ensemble:
    """Many noise-free runs of `simulate`, of which only a summary is kept.

    The divers and the array arguments broadcast together. `transient` is the share of each
    record that `peak_to_peak` skips. `within_horizon` rounds the number of steps down.
    """
    require(0 <= transient < 1, "transient", transient, "at least 0 and below 1")
    cases = build_cases(
        divers,
        horizon,
        steps_per_delay,
        min_depth,
        max_depth,
        within_horizon,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        breathing_volume=breathing_volume,
        breathing_frequency=breathing_frequency,
    )
    summary: tuple[NDArray[Any], ...] = motion.integrate_many(
        cases.ravel(), int(steps_per_delay), float(transient), int(cases.steps.max(initial=0))
    )
    outcome, last, final_error, peak_to_peak = (part.reshape(cases.shape) for part in summary)
    if (failed := outcome == motion.UNSTABLE).any():
        raise _blow_up(cases.step[failed].min())
    return Ensemble(outcome, last * cases.step, final_error, peak_to_peak)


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
    require(0 < step < math.inf, "step", step, "finite and above 0")
    return simulate(
        _passive(plant, delay=step),
        horizon,
        steps_per_delay=1,
        initial_error=initial_error,
        initial_velocity=initial_velocity,
        min_depth=min_depth,
        max_depth=max_depth,
    )


def open_loop_acceleration(plant: Plant, error: Floats, velocity: Floats) -> Floats:
    """The open loop's acceleration at these states, in m/s2."""
    case = build_cases(_passive(plant, delay=1.0), horizon=1.0, steps_per_delay=1)[()]
    neutral_load = motion.carried_gas(case, 0.0, 0.0, 0.0)
    return np.asarray(motion.acceleration(case, error, velocity, neutral_load))


def _passive(plant: Plant, delay: float) -> Diver:
    """A diver with no gains, for whom the delay only sets the step."""
    return Diver(
        **{field.name: getattr(plant, field.name) for field in fields(Plant)},
        delay=delay,
        proportional_gain=0.0,
        derivative_gain=0.0,
        compensator_capacity=plant.weight_excess / plant.authority,
    )


def _blow_up(step: float) -> ResolutionError:
    return ResolutionError(
        f"the run blew up: a step of {step:g} s is too long for this diver. "
        "Raise steps_per_delay (or, for the open loop, lower step)"
    )
