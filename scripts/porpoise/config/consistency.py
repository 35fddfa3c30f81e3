"""Checks that span several keys. Each is made if the sections that it needs are valid."""

from collections.abc import Iterator
from typing import Any

from porpoise.config.document import Document, Key
from porpoise.errors import InputError
from porpoise.model import Constants, Diver

Faults = Iterator[tuple[Key, str]]


def inconsistencies(config: dict[str, Any], divers: dict[str, Diver], document: Document) -> Faults:
    for name, diver in divers.items():
        try:
            diver.require_neutral()
        except InputError as error:
            yield ("divers", name), str(error)

    for name, keys in config.get("divers", {}).items():
        if "colour" in keys and "color" in keys and keys["colour"] != keys["color"]:
            yield ("divers", name, "color"), "differs from colour. Use one spelling throughout"

    if "divers" in config:
        names = document.values["divers"]  # a diver with a faulty key is still defined
        for role, name in config.get("roles", {}).items():
            if name not in names:
                yield ("roles", role), f"is {name!r}, who is not defined; allowed: {list(names)}"

    if {"constants", "integration"} <= config.keys():
        margin = config["integration"]["stop_margin"]
        head = Constants(**config["constants"]).surface_head
        if margin >= head:
            problem = f"is {margin:g}; allowed: under {head:.4g} m, the height of zero pressure"
            yield ("integration", "stop_margin"), problem

    if ramp := config.get("early_warning"):
        shown, points = ramp["shown"]["delays"], ramp["delay_ratios"]["points"]
        if max(shown) >= points:
            problem = f"is {shown}; allowed: 0 to {points - 1}, as delay_ratios has {points} points"
            yield ("early_warning", "shown", "delays"), problem
