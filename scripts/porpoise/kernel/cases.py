"""From divers and starts to the checked blocks that the kernel of `motion` takes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import ResolutionError, require
from porpoise.kernel.motion import BLOCK, FIELDS, LANES, PARAMETERS, Extensions
from porpoise.model import Diver
from porpoise.validation.arguments import as_duration, as_number, as_numbers, as_whole, common_shape
from porpoise.validation.limits import MAX_STEPS

RK4_STABILITY_LIMIT = 2.785  # on step x decay rate
CACHE_LINE = 64  # bytes
STEP_ADVICE = "this diver. Raise steps_per_delay (or, for the open loop, lower step)"


class Cases:
    """The parameters of many runs. They broadcast to `shape`, and are expanded only in batches."""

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
        horizon, transient = as_duration("horizon", horizon), as_number("transient", transient)
        steps_per_delay = as_whole("steps_per_delay", steps_per_delay, 1)
        min_depth = as_number("min_depth", min_depth)
        max_depth = as_number("max_depth", max_depth, finite=False)
        require(min_depth < max_depth, "min_depth", min_depth, "less than max_depth")
        require(0 <= transient < 1, "transient", transient, "at least 0 and below 1")

        def of(diver: Diver) -> dict[str, Any]:
            require(isinstance(diver, Diver), "a diver", diver, "a Diver")
            diver.require_neutral()
            vacuum, step = -diver.constants.surface_head, diver.delay / steps_per_delay
            require(min_depth > vacuum, "min_depth", min_depth, f"above {vacuum:.4g}, where P = 0")
            steps = horizon / step // 1 if within_horizon else -(-horizon / step // 1)
            require(not _any(steps > MAX_STEPS), "horizon", horizon, f"at most {MAX_STEPS:,} steps")
            return coefficients(diver) | {
                "min_error": min_depth - diver.target_depth,
                "max_error": max_depth - diver.target_depth,
                "max_speed": _max_speed(diver, step),
                "step": step,
                "steps": steps,
                "transient_steps": transient * (steps + 1) // 1,
            }

        if isinstance(divers, Diver):
            self.values = of(divers)
            shapes = [v.shape for v in self.values.values() if isinstance(v, np.ndarray)]
            self.shape = np.broadcast_shapes(*shapes) if shapes else ()
        else:
            members = np.array(divers, dtype=object)
            each, self.shape = [of(diver) for diver in members.flat], members.shape
            self.values = {
                name: np.reshape([own.get(name, 0.0) for own in each], members.shape)
                for name in PARAMETERS
            }
        for name, given in conditions.items():
            if type(given) in (float, int):
                self.values[name] = as_number(name, given)
            else:
                array = self.values[name] = as_numbers(name, given)
                self.shape = common_shape(**{"the others": self.shape, name: array.shape})
        self.steps_per_delay = steps_per_delay
        self.size, self.uses = math.prod(self.shape), extensions(self.values)

    def blocks(self, start: int, stop: int) -> NDArray[Any]:
        """The runs from `start` up to `stop`, counted in C order, one to a lane."""
        count = math.ceil((stop - start) / LANES)
        table = aligned_zeros((count, len(FIELDS), LANES))
        shared = []
        for row, name in enumerate(PARAMETERS):
            if isinstance(value := self.values.get(name, 0.0), np.ndarray):
                lanes = np.zeros(count * LANES)
                lanes[: stop - start] = np.broadcast_to(value, self.shape).flat[start:stop]
                table[:, row], value = lanes.reshape(count, LANES), 0.0
            shared.append(value)
        table[:, : len(shared), : stop - start] += np.array(shared)[:, None]
        return np.ndarray(count, BLOCK, table)


def coefficients(diver: Diver) -> dict[str, float]:
    """The coefficients of the equation of motion, per unit mass to save each stage a division."""
    neutral = diver.suit_gas + (neutral_gas := diver.neutral_gas)
    buoyancy = diver.weight_excess / diver.effective_mass * diver.target_head / neutral
    return {
        # Written as the lift at neutral, and rounded like it, so that rest is exact.
        "weight": neutral * buoyancy / diver.target_head,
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


def extensions(values: dict[str, Any]) -> Extensions:
    """The extensions that these coefficients call for."""
    valves = (values["inflate_rate"] < math.inf) | (values["vent_rate"] < math.inf)
    return Extensions(
        dead_band=_any(values["dead_band"] > 0) or None,
        valves=_any(valves) or None,
        warming=_any(values["warming"] > 0) or None,
    )


def _any(condition: Any) -> bool:
    """Like `np.any`, whose overhead would add a tenth to the time of a single run."""
    return bool(condition.any() if isinstance(condition, np.ndarray) else condition)


def _max_speed(diver: Diver, step: float) -> float:
    """The speed at which the drag's local decay rate leaves RK4's interval of stability."""
    room = RK4_STABILITY_LIMIT * diver.effective_mass / step - diver.linear_drag
    return room / (2 * diver.quadratic_drag + 1e-200)  # with no quadratic drag, this is +-huge


def blow_up(step: float, advice: str = STEP_ADVICE) -> ResolutionError:
    return ResolutionError(f"the run blew up: a step of {step:g} s is too long for {advice}")


def aligned_zeros(shape: tuple[int, ...]) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    memory = np.zeros(8 * math.prod(shape) + CACHE_LINE, np.uint8)
    return np.ndarray(shape, float, memory, offset=-memory.ctypes.data % CACHE_LINE)
