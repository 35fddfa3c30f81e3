"""Size the work before any of it starts: refuse what would never finish, and share out the rest.

The sizes follow from the types in `schema`. A `Horizon` is a run, which is made at each point of
the nearest grids around it. Grids side by side span a plane.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from porpoise.config.consistency import Faults
from porpoise.config.document import Key, value_at
from porpoise.config.validate import is_grid, keys_under, rule_for
from porpoise.errors import NotApplicable
from porpoise.hopf import critical_delay
from porpoise.model import Diver
from porpoise.validation.limits import MAX_GRID_POINTS, MAX_STEPS, MAX_TOTAL_STEPS

STEPS_PER_THREAD = 200_000_000  # about a second, which is what a job spends on starting


class Batch(NamedTuple):
    key: Key
    runs: int
    horizon: float
    step: float  # the shortest


def overloads(config: dict[str, Any], divers: dict[str, Diver]) -> Faults:
    for key in _mappings(config):
        if (points := _points(config, _grids(key))) > MAX_GRID_POINTS:
            yield key, f"has {points:,} grid points; allowed: {MAX_GRID_POINTS:,}"
    for key, runs, horizon, step in _batches(config, divers):
        if horizon > MAX_STEPS * step:
            asked = f"asks for {horizon:g} s in steps of {step:.3g} s"
            yield key, f"{asked}; allowed: {MAX_STEPS:,} steps a run"
        elif runs * horizon > MAX_TOTAL_STEPS * step:
            asked = f"asks for {runs:,} runs of {horizon / step:,.0f} steps"
            yield key, f"{asked}; allowed: {MAX_TOTAL_STEPS:,} steps in all"


def threads_for(figure: str, config: dict[str, Any], divers: dict[str, Diver]) -> int:
    """How many threads the figure's ensemble can keep busy. Snakemake caps them at its cores."""
    own = tuple(figure.split("/"))
    batches = _batches(config, divers, own) if value_at(config, own) else ()
    steps = sum(runs * time / step for key, runs, time, step in batches if _has(key, "threaded"))
    return max(1, int(steps / STEPS_PER_THREAD))


def _batches(config: dict[str, Any], divers: dict[str, Diver], under: Key = ()) -> Iterator[Batch]:
    for place in _mappings(config, under):
        for key in keys_under(place):
            if rule_for(key).get("is_horizon") and (batch := _batch(config, divers, key)):
                yield batch


def _batch(config: dict[str, Any], divers: dict[str, Diver], key: Key) -> Batch | None:
    """The work of the run whose horizon is at this key, unless no diver makes that run."""
    horizon, place = value_at(config, key), key[:-1]
    around = [place[:length] for length in range(len(place), 0, -1)]
    grids = next(filter(None, map(_grids, around)), [])
    if key[-1] == "horizon":
        key, runs, stepping = place, _points(config, grids), around
    else:  # one more run, with the step of the run beside it
        runs, stepping = 1, [(*place, "run"), *around]

    delays = _delays(config, divers, key, grids)
    for settings in (value_at(config, holder) or {} for holder in stepping):
        if "step" in settings:
            return Batch(key, runs, horizon, settings["step"])
        if "steps_per_delay" in settings and delays:
            return Batch(
                key, runs * len(delays), horizon, min(delays) / settings["steps_per_delay"]
            )
    return None


def _delays(
    config: dict[str, Any], divers: dict[str, Diver], key: Key, grids: list[Key]
) -> list[float]:
    """The shortest delay of each diver who makes this run: all, one role, or the baseline."""
    roles = config.get("roles", {})
    names = (
        list(divers) if _has(key, "every_diver") else [roles.get(key[-1], roles.get("baseline"))]
    )
    chosen = [divers[name] for name in names if name in divers]
    ratios = [value_at(config, grid)["start"] for grid in grids if _has(grid, "of_onset")]
    try:
        return [ratios[0] * critical_delay(diver) if ratios else diver.delay for diver in chosen]
    except NotApplicable:  # with no onset, no ramp is run
        return []


def _mappings(config: dict[str, Any], key: Key = ()) -> Iterator[Key]:
    """The keys of the valid horizons. A sweep is sized only when it is asked for."""
    if isinstance(value_at(config, key), dict) and "properties" in rule_for(key):
        yield key
        for inner in keys_under(key):
            yield from _mappings(config, inner)


def _grids(key: Key) -> list[Key]:
    return [grid for grid in keys_under(key) if is_grid(rule_for(grid)) and not _has(grid, "alone")]


def _points(config: dict[str, Any], grids: list[Key]) -> int:
    return math.prod(int(value_at(config, grid)["points"]) for grid in grids)


def _has(key: Key, mark: str) -> bool:
    return mark in rule_for(key).get("marks", ())
