"""Size the work before any of it starts: refuse what would never finish, and share out the rest.

No figure is named here, since the sizes follow from the types in `schema`. Each key of the type
`Horizon` stands for a run. That run is made at each point of the nearest grids around it, and grids
side by side span a plane. For example, `bifurcation.run.horizon` is run at each point of
`bifurcation.delay_ratios`. The marks of `values.means` add what the types do not say.

Sweeps are not sized here. `sweeps.py` limits their points, and their steps are counted only when
they are asked for.
"""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from porpoise.config.document import TOP, Faults, Key, value_at
from porpoise.config.rules import is_grid, keys_under, mappings_under, rule_for
from porpoise.errors import InputError, NotApplicable
from porpoise.linear.hopf import critical_delay
from porpoise.model import Diver
from porpoise.validation.limits import MAX_GRID_POINTS, MAX_STEPS, MAX_TOTAL_STEPS

STEPS_PER_THREAD = 200_000_000  # about a second, which is what a job spends on starting


class Batch(NamedTuple):
    """All the runs that one horizon of the config stands for."""

    key: Key  # at which a fault is reported, and whose marks apply
    runs: int
    horizon: float  # s
    step: float  # s, the shortest of any of the runs


def overloads(config: dict[str, Any], divers: dict[str, Diver]) -> Faults:
    """The planes that have too many points, and the batches that have too many steps."""
    for key in mappings_under(config, TOP):
        points = _points(config, _grids_in(key))
        if points > MAX_GRID_POINTS:
            yield key, f"has {points:,} grid points; allowed: {MAX_GRID_POINTS:,}"
    for batch in _batches(config, divers, TOP):
        if batch.horizon > MAX_STEPS * batch.step:
            asked = f"asks for {batch.horizon:g} s in steps of {batch.step:.3g} s"
            yield batch.key, f"{asked}; allowed: {MAX_STEPS:,} steps a run"
        elif batch.runs * batch.horizon > MAX_TOTAL_STEPS * batch.step:
            asked = f"asks for {batch.runs:,} runs of {batch.horizon / batch.step:,.0f} steps"
            yield batch.key, f"{asked}; allowed: {MAX_TOTAL_STEPS:,} steps in all"


def threads_for(figure: str, config: dict[str, Any], divers: dict[str, Diver]) -> int:
    """How many threads the figure's runs can keep busy. Snakemake caps them at its cores."""
    section = tuple(figure.split("/"))  # the settings of "audit/escape" are at audit.escape
    steps = sum(
        batch.runs * batch.horizon / batch.step
        for batch in _batches(config, divers, section)
        if _is_marked(batch.key, "threaded")
    )
    return max(1, int(steps / STEPS_PER_THREAD))


def _batches(config: dict[str, Any], divers: dict[str, Diver], under: Key) -> Iterator[Batch]:
    """A batch for each horizon under this key, at any depth."""
    for mapping in mappings_under(config, under):
        for key in keys_under(mapping):
            if not rule_for(key).get("is_horizon"):
                continue
            if batch := _batch(config, divers, key):
                yield batch


def _batch(config: dict[str, Any], divers: dict[str, Diver], horizon_key: Key) -> Batch | None:
    """The work of the run whose horizon is at this key, or None if no diver makes that run."""
    horizon = value_at(config, horizon_key)
    parent = horizon_key[:-1]
    enclosing = [parent[:length] for length in range(len(parent), 0, -1)]  # the nearest first
    grids = _nearest_grids(enclosing)
    if horizon_key[-1] == "horizon":
        key = parent
        runs = _points(config, grids)
        may_set_step = enclosing
    else:
        # A key such as `shown_horizon` is one more run, with the step of the `run` beside it.
        key = horizon_key
        runs = 1
        may_set_step = [(*parent, "run"), *enclosing]

    delays = _shortest_delays(config, divers, key, grids)
    # The nearest mapping that has a `step` or a `steps_per_delay` sets the step.
    for mapping in may_set_step:
        settings = value_at(config, mapping) or {}
        if "step" in settings:
            return Batch(key, runs, horizon, settings["step"])
        if "steps_per_delay" in settings and delays:
            shortest_step = min(delays) / settings["steps_per_delay"]
            return Batch(key, runs * len(delays), horizon, shortest_step)
    return None


def _shortest_delays(
    config: dict[str, Any], divers: dict[str, Diver], run: Key, grids: list[Key]
) -> list[float]:
    """For each diver who makes this run, the shortest delay at which they make it."""
    runners = _divers_of_run(config, divers, run)
    # A ramp is a grid of delays, each given as a multiple of the diver's critical delay.
    ramps = [grid for grid in grids if _is_marked(grid, "of_onset")]
    if not ramps:
        return [diver.delay for diver in runners]
    least_ratio = value_at(config, ramps[0])["start"]
    try:
        return [least_ratio * critical_delay(diver) for diver in runners]
    except (NotApplicable, InputError):  # with no onset, or no state of rest, no ramp is run
        return []


def _divers_of_run(config: dict[str, Any], divers: dict[str, Diver], run: Key) -> list[Diver]:
    """Who makes a run: every diver, the one whose role it is named after, or else the baseline."""
    if _is_marked(run, "every_diver"):
        return list(divers.values())
    roles = config.get("roles", {})
    name = roles.get(run[-1], roles.get("baseline"))
    return [divers[name]] if name in divers else []


def _nearest_grids(enclosing: list[Key]) -> list[Key]:
    """The grids of the first of these mappings that has any."""
    for mapping in enclosing:
        if grids := _grids_in(mapping):
            return grids
    return []


def _grids_in(mapping: Key) -> list[Key]:
    """The grids directly in a mapping, other than those that span neither a plane nor runs."""
    grids = [key for key in keys_under(mapping) if is_grid(rule_for(key))]
    return [grid for grid in grids if not _is_marked(grid, "alone")]


def _points(config: dict[str, Any], grids: list[Key]) -> int:
    """The number of points that these grids span together, which is 1 for no grid."""
    return math.prod(int(value_at(config, grid)["points"]) for grid in grids)


def _is_marked(key: Key, mark: str) -> bool:
    return mark in rule_for(key).get("marks", ())
