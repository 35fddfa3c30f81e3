"""The parts of the divers that a job is given."""

from collections.abc import Container, Iterable
from dataclasses import fields
from typing import Any

from porpoise.model import Plant

LOOK_KEYS = ("label", "colour", "color")  # the keys of a diver that only change how they are shown


def parameters_of(
    names: Iterable[str], config: dict[str, Any], *, controller: bool = True
) -> dict[str, Any]:
    """These divers' physical parameters. Without the `controller`, only those of their plants."""
    plant = {field.name for field in fields(Plant)}
    return {
        name: {
            key: value
            for key, value in config["divers"][name].items()
            if key not in LOOK_KEYS and (controller or key in plant)
        }
        for name in names
    }


def styles_of(names: Container[str], config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """How each of these divers is drawn: their label, their place and any colour of their own.

    The place in the config sets the marker, and the colour of a diver who has none.
    """
    styles = {}
    for place, (name, keys) in enumerate(config["divers"].items()):
        if name in names:
            styles[name] = {"label": keys["label"], "place": place}
            if colour := keys.get("colour", keys.get("color")):
                styles[name]["colour"] = colour
    return styles
