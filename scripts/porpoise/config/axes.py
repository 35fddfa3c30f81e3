"""Which keys a sweep's axes vary, how many points they span, and what those cost.

Jobs import this file too. It loads the schema only for the type checker, or each edit of the schema
would make those jobs run again.
"""

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from porpoise.config.schema import Sweep

MAX_AXES = 4  # in one sweep: its figure shows two as a map, and two more as slices
# These axes vary the start of a run. Every other axis varies the diver.
START_KEYS = ("initial_error", "initial_velocity")
# A joint axis sets several of a diver's keys to the same value.
JOINT_AXES = {"valve_rate": ("inflate_rate", "vent_rate")}
MARGINS = ("shallow_margin", "deep_margin")  # which are computed only if they are shown
RUNS_PER_MARGIN = 500  # about so many runs find one
# Why a sweep or a spread may not vary the key `rigid_volume`.
NO_EFFECT = (
    "would change nothing, as the rigid volume's buoyancy is part of weight_excess. "
    "Vary weight_excess instead: a litre more of rigid volume is about 10 N less"
)


def keys_of(axis: str) -> tuple[str, ...]:
    """The keys that an axis sets. Unless it is a joint axis, that is the key of its own name."""
    return JOINT_AXES.get(axis, (axis,))


def divers_of(sweep: "Sweep") -> list[str]:
    return [sweep["diver"]] if isinstance(sweep["diver"], str) else sweep["diver"]


def margins_of(sweep: "Sweep") -> list[str]:
    return [name for name in MARGINS if name in sweep.get("show", [])]


def size_of(sweep: "Sweep") -> int:
    """The number of points in a sweep's grid, for all its divers together."""
    return len(divers_of(sweep)) * math.prod(axis["points"] for axis in sweep["axes"].values())


def runs_per_point(sweep: "Sweep") -> int:
    return 1 + RUNS_PER_MARGIN * len(margins_of(sweep))


def points_per_chunk(sweep: "Sweep") -> int:
    return max(1, sweep["chunk_points"] // runs_per_point(sweep))
