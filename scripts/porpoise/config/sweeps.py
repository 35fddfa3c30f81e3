"""Checks of a sweep's axes, whose units and ranges are those of the keys that they vary."""

import operator
from typing import Any

from porpoise.config.axes import JOINT_AXES, START_KEYS, keys_of, size_of
from porpoise.config.consistency import Faults
from porpoise.config.validate import allowed, rule_for
from porpoise.validation.limits import MAX_CHUNKS, MAX_SWEEP_POINTS

_BOUNDS = {"minimum": operator.ge, "exclusiveMinimum": operator.gt, "maximum": operator.le}


def rule_of_axis(name: str) -> dict[str, Any]:
    key = keys_of(name)[0]
    return rule_for(("sweeps" if name in START_KEYS else "divers", "NAME", key))


def sweep_faults(config: dict[str, Any]) -> Faults:
    for name, sweep in config.get("sweeps", {}).items():
        key, axes = ("sweeps", name, "axes"), sweep["axes"]
        if not 1 <= len(axes) <= 4:
            yield key, f"has {len(axes)} axes; allowed: 1 to 4"
        for axis, grid in axes.items():
            rule = rule_of_axis(axis)
            for end in "start", "stop":
                if not all(_BOUNDS[kind](grid[end], rule[kind]) for kind in _BOUNDS & rule.keys()):
                    yield (*key, axis, end), f"is {grid[end]:g}; allowed: {allowed(rule)}"
            if grid["scale"] == "log" and grid["start"] <= 0:
                yield (*key, axis, "start"), f"is {grid['start']:g}, but a log axis must be above 0"
            for twice in axes.keys() & JOINT_AXES.get(axis, ()):
                yield (*key, twice), f"is set by the axis {axis} too"

        if (points := size_of(sweep)) > MAX_SWEEP_POINTS:
            yield key, f"has {points:,} points; allowed: {MAX_SWEEP_POINTS:,}"
        elif points > MAX_CHUNKS * sweep["chunk_points"]:
            problem = f"is {sweep['chunk_points']}, which makes over {MAX_CHUNKS:,} chunks"
            yield ("sweeps", name, "chunk_points"), problem
