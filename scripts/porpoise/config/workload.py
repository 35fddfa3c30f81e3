"""Size the work before any of it starts: refuse what would never finish, and share out the rest."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from porpoise.config.consistency import Faults
from porpoise.config.document import Key, value_at
from porpoise.errors import NotApplicable
from porpoise.hopf import critical_delay
from porpoise.limits import MAX_GRID_POINTS, MAX_STEPS, MAX_TOTAL_STEPS
from porpoise.model import Diver

_PLANES: dict[Key, tuple[str, str]] = {
    ("open_loop", "flow"): ("errors", "velocities"),
    ("stability_chart",): ("theta", "kappa_p"),
    ("envelope",): ("errors", "velocities"),
}
# Each section that has delay_ratios, and the key of a run within it.
_RAMPS: list[tuple[Key, Key]] = [
    (("bifurcation",), ("run",)),
    (("complexity", "ramp"), ("run",)),
    (("early_warning",), ("stationary", "run")),
    (("early_warning",), ("recovery", "run")),
]

_ENSEMBLES: set[Key] = {("envelope",), ("bifurcation", "run"), ("robustness", "breathing", "run")}
STEPS_PER_THREAD = 200_000_000  # about a second, which is what a job spends on starting

Batch = tuple[Key, int, float, float]  # its key, how many runs, their horizon, their shortest step


def overloads(config: dict[str, Any], divers: dict[str, Diver]) -> Faults:
    for key, axes in _PLANES.items():
        if (plane := value_at(config, key)) and (points := _points(plane, *axes)) > MAX_GRID_POINTS:
            yield key, f"has {points:,} grid points; allowed: {MAX_GRID_POINTS:,}"
    for key, runs, horizon, step in _batches(config, divers):
        if horizon > MAX_STEPS * step:
            asked = f"asks for {horizon:g} s in steps of {step:.3g} s"
            yield key, f"{asked}; allowed: {MAX_STEPS:,} steps a run"
        elif runs * horizon > MAX_TOTAL_STEPS * step:
            asked = f"asks for {runs:,} runs of {horizon / step:,.0f} steps"
            yield key, f"{asked}; allowed: {MAX_TOTAL_STEPS:,} steps in all"


def threads_for(figure: str, config: dict[str, Any], divers: dict[str, Diver]) -> int:
    """As many as the figure's ensemble can keep busy. Snakemake caps that at the cores it has."""
    steps = sum(
        runs * horizon / step
        for key, runs, horizon, step in _batches(config, divers)
        if key in _ENSEMBLES and key[0] == figure
    )
    return max(1, int(steps / STEPS_PER_THREAD))


def _batches(config: dict[str, Any], divers: dict[str, Diver]) -> Iterator[Batch]:
    if loop := config.get("open_loop"):
        for part in ("paths", "growth"):
            yield ("open_loop", part), 1, loop[part]["horizon"], loop["step"]
    if not divers:
        return

    quickest = min(diver.delay for diver in divers.values())
    yield from _batch(config, ("complexity", "divers", "run"), len(divers), quickest)
    if plane := config.get("envelope"):
        runs = len(divers) * _points(plane, *_PLANES["envelope",])
        yield from _batch(config, ("envelope",), runs, quickest)

    cast = {role: divers[name] for role, name in config.get("roles", {}).items() if name in divers}
    for role, diver in cast.items():
        yield from _batch(config, ("regimes", role), 1, diver.delay)
        yield from _batch(config, ("robustness", "observation", role), 1, diver.delay)
    if "baseline" in cast:
        yield from _baseline_batches(config, cast["baseline"])


def _baseline_batches(config: dict[str, Any], baseline: Diver) -> Iterator[Batch]:
    key = ("robustness", "breathing")
    if breathing := value_at(config, key):
        step = baseline.delay / breathing["run"]["steps_per_delay"]
        yield (*key, "run"), _points(breathing, "frequencies"), breathing["run"]["horizon"], step
        yield (*key, "shown_horizon"), 1, breathing["shown_horizon"], step
    with suppress(NotApplicable):  # with no onset, no ramp is run
        onset = critical_delay(baseline)
        for ramp, run in _RAMPS:
            if ratios := value_at(config, (*ramp, "delay_ratios")):
                yield from _batch(config, (*ramp, *run), ratios["points"], ratios["start"] * onset)


def _batch(config: dict[str, Any], key: Key, runs: int, shortest_delay: float) -> Iterator[Batch]:
    """The batch whose horizon and steps_per_delay are at this key, if that section is valid."""
    if run := value_at(config, key):
        yield key, runs, run["horizon"], shortest_delay / run["steps_per_delay"]


def _points(section: dict[str, Any], *axes: str) -> int:
    return math.prod(int(section[axis]["points"]) for axis in axes)
