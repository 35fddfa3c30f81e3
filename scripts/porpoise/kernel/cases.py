"""From divers and their starts to the blocks that the loop in `motion` takes, with all checks."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Booleans, Floats
from porpoise.errors import ResolutionError, require
from porpoise.kernel.block import BLOCK, FIELDS, LANES, PARAMETERS, Blocks, Extensions
from porpoise.model import Diver
from porpoise.validation.arguments import as_duration, as_number, as_numbers, as_whole, common_shape
from porpoise.validation.limits import MAX_STEPS

RK4_STABILITY_LIMIT = 2.785  # on the step times a rate of decay
CACHE_LINE = 64  # bytes
# The end of the sentence "a step of 2 s is too long for ...".
STEP_ADVICE = "this diver. Raise steps_per_delay (or, for the open loop, lower step)"


class _Settings(NamedTuple):
    """The arguments of `Cases` that all its runs share."""

    horizon: float
    steps_per_delay: int
    min_depth: float
    max_depth: float
    transient: float
    within_horizon: bool


class Cases:
    """The checked parameters of one run or of many.

    The arguments are those of `simulate_ensemble`. `conditions` are its initial state and its
    breathing, which broadcast with the divers.

    Attributes
    ----------
    values : dict
        The fields of `block.Parameters`; one that is missing is 0. Each is a number, or an array
        that broadcasts to `shape`. They are expanded only a batch at a time, to save memory.
    shape, size
        The shape of the array of runs, and their number.
    uses : Extensions
        The extensions that any of the runs needs.
    """

    def __init__(
        self,
        divers: Diver | Sequence[Diver],
        horizon: float,
        steps_per_delay: int,
        min_depth: float = 0.0,
        max_depth: float = math.inf,
        *,
        transient: float = 0.0,
        within_horizon: bool = False,
        **conditions: ArrayLike,
    ) -> None:
        horizon = as_duration("horizon", horizon)
        transient = as_number("transient", transient)
        steps_per_delay = as_whole("steps_per_delay", steps_per_delay, 1)
        min_depth = as_number("min_depth", min_depth)
        max_depth = as_number("max_depth", max_depth, finite=False)
        require(min_depth < max_depth, "min_depth", min_depth, "less than max_depth")
        require(0 <= transient < 1, "transient", transient, "at least 0 and below 1")
        settings = _Settings(
            horizon, steps_per_delay, min_depth, max_depth, transient, within_horizon
        )

        self.values: dict[str, Any]
        self.shape: tuple[int, ...]
        if isinstance(divers, Diver):
            self.values = _parameters_of(divers, settings)
            # The divers of a sweep are one `Divers`, whose parameters are arrays.
            shapes = [v.shape for v in self.values.values() if isinstance(v, np.ndarray)]
            self.shape = np.broadcast_shapes(*shapes) if shapes else ()
        else:
            members = np.array(divers, dtype=object)
            by_diver = [_parameters_of(diver, settings) for diver in members.flat]
            self.shape = members.shape
            self.values = {
                name: np.reshape([own.get(name, 0.0) for own in by_diver], self.shape)
                for name in PARAMETERS
            }
        for name, given in conditions.items():
            self._add_condition(name, given)

        self.steps_per_delay = steps_per_delay
        self.size = math.prod(self.shape)
        self.uses = extensions(self.values)

    def _add_condition(self, name: str, given: ArrayLike) -> None:
        if type(given) in (float, int):  # NumPy's overhead would show in the time of one run
            self.values[name] = as_number(name, given)
        else:
            array = as_numbers(name, given)
            self.values[name] = array
            self.shape = common_shape(**{"the others": self.shape, name: array.shape})

    def blocks(self, start: int, stop: int) -> Blocks:
        """The runs from `start` up to `stop`, counted in C order, one to a lane."""
        runs = stop - start
        count = math.ceil(runs / LANES)
        table = aligned_zeros((count, len(FIELDS), LANES))
        # The numbers that all runs share are written in one go, which is quicker for a single run.
        shared = [0.0] * len(PARAMETERS)
        for row, name in enumerate(PARAMETERS):
            value = self.values.get(name, 0.0)
            if isinstance(value, np.ndarray):
                lanes = np.zeros(count * LANES)
                lanes[:runs] = np.broadcast_to(value, self.shape).flat[start:stop]
                table[:, row] = lanes.reshape(count, LANES)
            else:
                shared[row] = value
        table[:, : len(PARAMETERS), :runs] += np.array(shared)[:, None]
        return np.ndarray(count, BLOCK, buffer=table)


def _parameters_of(diver: Diver, settings: _Settings) -> dict[str, Any]:
    """Check a diver, and return all the parameters of their run except its conditions."""
    require(isinstance(diver, Diver), "a diver", diver, "a Diver")
    diver.require_neutral()
    min_depth = settings.min_depth
    vacuum = -diver.constants.surface_head
    require(min_depth > vacuum, "min_depth", min_depth, f"above {vacuum:.4g}, where P = 0")

    # `x // 1` rounds down and `-(-x // 1)` rounds up, both a number and the arrays of a sweep.
    step = diver.delay / settings.steps_per_delay
    exact_steps = settings.horizon / step
    steps = exact_steps // 1 if settings.within_horizon else -(-exact_steps // 1)
    too_long = _any(steps > MAX_STEPS)
    require(not too_long, "horizon", settings.horizon, f"at most {MAX_STEPS:,} steps")

    return coefficients(diver) | {
        "min_error": min_depth - diver.target_depth,
        "max_error": settings.max_depth - diver.target_depth,
        "max_speed": _max_speed(diver, step),
        "step": step,
        "steps": steps,
        "transient_steps": settings.transient * (steps + 1) // 1,
    }


def coefficients(diver: Diver) -> dict[str, float]:
    """The coefficients of the equation of motion, per unit mass to save each stage a division."""
    neutral_gas = diver.neutral_gas
    all_gas = diver.suit_gas + neutral_gas
    buoyancy = diver.weight_excess / diver.effective_mass * diver.target_head / all_gas
    return {
        # The weight is written as the lift at neutral, and rounded like it, so that rest is exact.
        "weight": all_gas * buoyancy / diver.target_head,
        "buoyancy": buoyancy,
        "linear_drag": diver.linear_drag / diver.effective_mass,
        "quadratic_drag": diver.quadratic_drag / diver.effective_mass,
        "target_head": diver.target_head,
        "suit_gas": diver.suit_gas,
        "neutral_gas": neutral_gas,
        "proportional_gain": diver.proportional_gain,
        "derivative_gain": diver.derivative_gain,
        "compensator_capacity": diver.compensator_capacity,
        "dead_band": diver.dead_band,
        "inflate_rate": diver.inflate_rate,
        "vent_rate": diver.vent_rate,
        "warming": 1 - 1 / diver.polytropic_index,
    }


def extensions(values: Mapping[str, float | Floats]) -> Extensions:
    """The extensions that these coefficients call for."""
    has_valves = _any(values["inflate_rate"] < math.inf) or _any(values["vent_rate"] < math.inf)
    return Extensions(
        dead_band=_any(values["dead_band"] > 0) or None,
        valves=has_valves or None,
        warming=_any(values["warming"] > 0) or None,
    )


def _any(condition: bool | Booleans) -> bool:
    """Like `np.any`, whose overhead would add a tenth to the time of a single run."""
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def _max_speed(diver: Diver, step: float) -> float:
    """The speed, in m/s, from which the drag damps the velocity too fast for RK4 with this step."""
    most_damping = RK4_STABILITY_LIMIT * diver.effective_mass / step  # N s/m
    # With no quadratic drag, this makes the result huge and of the right sign, and not an error.
    nearly_zero = 1e-200
    # At a speed v, the drag damps by linear_drag + 2 quadratic_drag v.
    return (most_damping - diver.linear_drag) / (2 * diver.quadratic_drag + nearly_zero)


def blow_up(step: float, advice: str = STEP_ADVICE) -> ResolutionError:
    """The error to raise for a run whose outcome is UNSTABLE."""
    return ResolutionError(f"the run blew up: a step of {step:g} s is too long for {advice}")


def aligned_zeros(shape: tuple[int, ...]) -> Floats:
    """Zeros that start on a cache line, so that no vector straddles two."""
    size_in_bytes = np.dtype(float).itemsize * math.prod(shape)
    memory = np.zeros(size_in_bytes + CACHE_LINE, np.uint8)
    to_next_line = -memory.ctypes.data % CACHE_LINE
    return np.ndarray(shape, float, buffer=memory, offset=to_next_line)
