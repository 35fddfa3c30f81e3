"""Checks of a sweep's axes and size.

An axis has the unit and the range of the key that it varies, so the schema alone cannot check it.
"""

from typing import Any

from porpoise.config.axes import (
    JOINT_AXES,
    MAX_AXES,
    START_KEYS,
    keys_of,
    points_per_chunk,
    runs_per_point,
    size_of,
)
from porpoise.config.document import Faults, Key
from porpoise.config.rules import ANY_NAME, Rule, allowed, rule_for
from porpoise.config.schema import Sweep
from porpoise.config.values import AxisKeys
from porpoise.validation.limits import MAX_CHUNKS, MAX_SWEEP_POINTS


def rule_of_axis(name: str) -> Rule:
    """The rule for the key that an axis varies. The keys of a joint axis share one range."""
    section = "sweeps" if name in START_KEYS else "divers"
    return rule_for((section, ANY_NAME, keys_of(name)[0]))


def sweep_faults(config: dict[str, Any]) -> Faults:
    """The faults of all sweeps, other than those that depend on a sweep's diver."""
    sweeps: dict[str, Sweep] = config.get("sweeps", {})
    for name, sweep in sweeps.items():
        yield from _axes_faults(("sweeps", name, "axes"), sweep)
        yield from _size_faults(("sweeps", name), sweep)


def _axes_faults(key: Key, sweep: Sweep) -> Faults:
    axes = sweep["axes"]
    if not 1 <= len(axes) <= MAX_AXES:
        yield key, f"has {len(axes)} axes; allowed: 1 to {MAX_AXES}"
    for name, axis in axes.items():
        yield from _range_faults((*key, name), axis, rule_of_axis(name))
        for also_set in JOINT_AXES.get(name, ()):
            if also_set in axes:
                yield (*key, also_set), f"is set by the axis {name} too"


def _range_faults(key: Key, axis: AxisKeys, rule: Rule) -> Faults:
    ends = {"start": axis["start"], "stop": axis["stop"]}
    for end, value in ends.items():
        if not _is_in_range(value, rule):
            yield (*key, end), f"is {value:g}; allowed: {allowed(rule)}"
    if axis["scale"] == "log" and axis["start"] <= 0:
        yield (*key, "start"), f"is {axis['start']:g}, but a log axis must be above 0"


def _is_in_range(value: float, rule: Rule) -> bool:
    if "minimum" in rule and value < rule["minimum"]:
        return False
    if "exclusiveMinimum" in rule and value <= rule["exclusiveMinimum"]:
        return False
    return "maximum" not in rule or value <= rule["maximum"]


def _size_faults(key: Key, sweep: Sweep) -> Faults:
    points = size_of(sweep)
    most = MAX_SWEEP_POINTS // runs_per_point(sweep)
    if points > most:
        condition = ", with the margins that it shows" if runs_per_point(sweep) > 1 else ""
        yield (*key, "axes"), f"has {points:,} points; allowed: {most:,}{condition}"
    elif points > MAX_CHUNKS * points_per_chunk(sweep):
        problem = f"is {sweep['chunk_points']}, which makes over {MAX_CHUNKS:,} chunks"
        yield (*key, "chunk_points"), problem
