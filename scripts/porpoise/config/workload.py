"""Refuse work that would never finish, before any of it starts."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from porpoise.config.consistency import Faults, build_divers
from porpoise.config.document import Key, value_at
from porpoise.errors import NotApplicable
from porpoise.hopf import critical_delay
from porpoise.limits import MAX_GRID_POINTS, MAX_STEPS, MAX_TOTAL_STEPS

_PLANES: dict[Key, tuple[str, str]] = {
    ("open_loop", "flow"): ("errors", "velocities"),
    ("stability_chart",): ("theta", "kappa_p"),
    ("envelope",): ("errors", "velocities"),
}


def overloads(config: dict[str, Any]) -> Faults:
    for key, axes in _PLANES.items():
        if (plane := value_at(config, key)) and (points := _points(plane, *axes)) > MAX_GRID_POINTS:
            yield key, f"has {points:,} grid points; allowed: {MAX_GRID_POINTS:,}"
    for key, runs, horizon, step in _batches(config):
        if horizon > MAX_STEPS * step:
            asked = f"asks for {horizon:g} s in steps of {step:.3g} s"
            yield key, f"{asked}; allowed: {MAX_STEPS:,} steps a run"
        elif runs * horizon > MAX_TOTAL_STEPS * step:
            asked = f"asks for {runs:,} runs of {horizon / step:,.0f} steps"
            yield key, f"{asked}; allowed: {MAX_TOTAL_STEPS:,} steps in all"


def _batches(config: dict[str, Any]) -> Iterator[tuple[Key, int, float, float]]:
    """Each batch of runs: its key, how many runs, their horizon and their shortest step."""
    if loop := config.get("open_loop"):
        for part in ("paths", "growth"):
            yield ("open_loop", part), 1, loop[part]["horizon"], loop["step"]
    for key, runs, delay in _closed_loop_batches(config):
        if run := value_at(config, key):
            yield key, runs, run["horizon"], delay / run["steps_per_delay"]
    if breathing := value_at(config, ("robustness", "breathing")):
        baseline = build_divers(config).get(value_at(config, ("roles", "baseline")))
        if baseline:
            step = baseline.delay / breathing["run"]["steps_per_delay"]
            yield ("robustness", "breathing", "shown_horizon"), 1, breathing["shown_horizon"], step


def _closed_loop_batches(config: dict[str, Any]) -> Iterator[tuple[Key, int, float]]:
    """Each batch's key, how many runs, and their shortest delay."""
    divers = build_divers(config)
    if not divers:
        return
    quickest = min(diver.delay for diver in divers.values())
    yield ("complexity", "divers", "run"), len(divers), quickest
    if plane := config.get("envelope"):
        yield ("envelope",), len(divers) * _points(plane, *_PLANES["envelope",]), quickest

    cast = {role: divers[name] for role, name in config.get("roles", {}).items() if name in divers}
    for role, diver in cast.items():
        yield ("regimes", role), 1, diver.delay
        yield ("robustness", "observation", role), 1, diver.delay
    if "baseline" not in cast:
        return
    if breathing := value_at(config, ("robustness", "breathing")):
        runs = _points(breathing, "frequencies")
        yield ("robustness", "breathing", "run"), runs, cast["baseline"].delay
    ramps: list[tuple[Key, Key]] = [
        (("bifurcation",), ("run",)),
        (("complexity", "ramp"), ("run",)),
        (("early_warning",), ("stationary", "run")),
        (("early_warning",), ("recovery", "run")),
    ]
    with suppress(NotApplicable):  # with no onset, no ramp is run
        onset = critical_delay(cast["baseline"])
        for ramp, run in ramps:
            if ratios := value_at(config, (*ramp, "delay_ratios")):
                yield (*ramp, *run), ratios["points"], ratios["start"] * onset


def _points(section: dict[str, Any], *axes: str) -> int:
    return math.prod(int(section[axis]["points"]) for axis in axes)
