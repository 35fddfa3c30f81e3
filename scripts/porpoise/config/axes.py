"""What a sweep's axes stand for. Jobs read this too, so it loads no schema."""

import math
from typing import Any

START_KEYS = ("initial_error", "initial_velocity")
JOINT_AXES = {"valve_rate": ("inflate_rate", "vent_rate")}  # each sets all of its keys


def keys_of(axis: str) -> tuple[str, ...]:
    return JOINT_AXES.get(axis, (axis,))


def size_of(settings: dict[str, Any]) -> int:
    return math.prod(int(axis["points"]) for axis in settings["axes"].values())
