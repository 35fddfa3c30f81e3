"""From divers and starts to the checked records that the kernels of `motion` take."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from porpoise.errors import require
from porpoise.limits import MAX_STEPS
from porpoise.model import Diver
from porpoise.motion import CASE, DIVER_FIELDS


def build_cases(
    divers: Diver | Sequence[Diver],
    horizon: float,
    steps_per_delay: int,
    min_depth: float = 0.0,
    max_depth: float = math.inf,
    within_horizon: bool = False,
    **conditions: ArrayLike,
) -> Any:
    """A record array of `CASE`, in the shape to which the divers and the conditions broadcast."""
    require(0 < horizon < math.inf, "horizon", horizon, "finite and above 0")
    whole = isinstance(steps_per_delay, Integral) and steps_per_delay >= 1
    require(whole, "steps_per_delay", steps_per_delay, "a whole number, 1 or more")
    require(min_depth < max_depth, "min_depth", min_depth, "less than max_depth")

    members = np.array(divers, dtype=object)
    own = np.zeros(members.shape, CASE)
    for index, diver in np.ndenumerate(members):
        diver.require_neutral()
        vacuum, step = -diver.constants.surface_head, diver.delay / steps_per_delay
        require(min_depth > vacuum, "min_depth", min_depth, f"above {vacuum:.4g}, where P = 0")
        require(horizon <= MAX_STEPS * step, "horizon", horizon, f"at most {MAX_STEPS:,} steps")
        case = own[index]
        for name in DIVER_FIELDS:
            case[name] = getattr(diver, name)
        case["surface_pressure"] = diver.constants.surface_pressure
        case["min_error"] = min_depth - diver.target_depth
        case["max_error"] = max_depth - diver.target_depth
        case["step"] = step
        case["steps"] = (math.floor if within_horizon else math.ceil)(horizon / step)

    shape = np.broadcast_shapes(own.shape, *map(np.shape, conditions.values()))
    cases = np.broadcast_to(own, shape).copy()
    for name, values in conditions.items():
        cases[name] = values
        require(bool(np.isfinite(cases[name]).all()), name, values, "finite")
    return cases.view(np.recarray)
