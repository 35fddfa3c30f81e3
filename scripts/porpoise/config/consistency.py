"""Checks that span several keys, which the schema cannot make.

The config that they are given has only the sections and the divers that passed the schema. A check
that needs a missing section is left out, since that section's own fault is reported already.
"""

from typing import Any

from porpoise.config.document import START_KEYS, TOP, Document, Faults, value_at
from porpoise.config.rules import has_keys_of, mappings_under, rule_for
from porpoise.config.schema import DiverKeys, EarlyWarning, RunKeys
from porpoise.errors import InputError
from porpoise.model import Constants, Diver


def inconsistencies(config: dict[str, Any], divers: dict[str, Diver], document: Document) -> Faults:
    """The faults among values that are each allowed, but do not fit together."""
    yield from _divers_who_cannot_be_neutral(divers)
    yield from _conflicting_colours(config)
    yield from _undefined_roles(config, document)
    yield from _runs_without_one_start(config)
    yield from _stop_margin_past_zero_pressure(config)
    yield from _shown_delays_off_the_grid(config)


def _divers_who_cannot_be_neutral(divers: dict[str, Diver]) -> Faults:
    for name, diver in divers.items():
        try:
            diver.require_neutral()
        except InputError as error:
            yield ("divers", name), str(error)


def _conflicting_colours(config: dict[str, Any]) -> Faults:
    divers: dict[str, DiverKeys] = config.get("divers", {})
    for name, keys in divers.items():
        if "colour" in keys and "color" in keys and keys["colour"] != keys["color"]:
            yield ("divers", name, "color"), "differs from colour. Use one spelling throughout"


def _undefined_roles(config: dict[str, Any], document: Document) -> Faults:
    if "divers" not in config:
        return
    # A diver with a faulty key is missing from the config, but is still defined in the document.
    defined = list(document.values["divers"])
    for role, name in config.get("roles", {}).items():
        if name not in defined:
            yield ("roles", role), f"is {name!r}, who is not defined; allowed: {defined}"


def _runs_without_one_start(config: dict[str, Any]) -> Faults:
    either = " or ".join(START_KEYS)
    for key in mappings_under(config, TOP):
        if has_keys_of(rule_for(key), RunKeys):
            starts = value_at(config, key).keys() & START_KEYS
            if not starts:
                yield key, f"has no start; it needs {either}"
            elif len(starts) > 1:
                yield key, f"has two starts; give either {either}"


def _stop_margin_past_zero_pressure(config: dict[str, Any]) -> Faults:
    """A run may rise above the surface by the margin, and the pressure must stay positive there."""
    if "constants" not in config or "integration" not in config:
        return
    margin = config["integration"]["stop_margin"]
    head = Constants(**config["constants"]).surface_head
    if margin >= head:
        problem = f"is {margin:g}; allowed: under {head:.4g} m, the height of zero pressure"
        yield ("integration", "stop_margin"), problem


def _shown_delays_off_the_grid(config: dict[str, Any]) -> Faults:
    """The delays that are shown are given by their places in the grid `delay_ratios`."""
    if "early_warning" not in config:
        return
    settings: EarlyWarning = config["early_warning"]
    shown = settings["shown"]["delays"]
    points = settings["delay_ratios"]["points"]
    if max(shown) >= points:
        problem = f"is {shown}; allowed: 0 to {points - 1}, as delay_ratios has {points} points"
        yield ("early_warning", "shown", "delays"), problem
