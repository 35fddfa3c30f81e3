"""The parts of the divers that a job is given."""

from collections.abc import Container, Iterable
from dataclasses import fields
from typing import Any

from porpoise.model import Diver, Plant

LOOK_KEYS = ("label", "colour", "color")  # the keys of a diver that only change how they are shown
# Those of their control. The others, of their body and gear, make a `Plant`.
CONTROL_KEYS = {field.name for field in fields(Diver)} - {field.name for field in fields(Plant)}


def parameters_of(
    names: Iterable[str], config: dict[str, Any], without: Iterable[str] = ()
) -> dict[str, dict[str, Any]]:
    """These divers' physical parameters, by name.

    A job goes `without` the keys that it has no use for, so that an edit to one does not rerun it.
    """
    left_out = {*LOOK_KEYS, *without}
    parameters = {}
    for name in names:
        keys = config["divers"][name]
        parameters[name] = {key: value for key, value in keys.items() if key not in left_out}
        # A result must say which it had, since one without this key had `surface`.
        parameters[name].setdefault("polytropic_reference", Plant.polytropic_reference)
    return parameters


def every_diver_in(config: dict[str, Any]) -> dict[str, Any]:
    """The inputs of a job that runs every diver, and has no roles and no settings."""
    divers = parameters_of(config["divers"], config)
    return {"divers": divers, "constants": config["constants"], "roles": {}}


def styles_of(names: Container[str], config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """How each of these divers is drawn: their label, their place and any colour of their own.

    The place in the config sets the marker, and the colour of a diver who has none.
    """
    styles = {}
    for place, (name, keys) in enumerate(config["divers"].items()):
        if name not in names:
            continue
        style = {"label": keys["label"], "place": place}
        colour = keys.get("colour", keys.get("color"))
        if colour:
            style["colour"] = colour
        styles[name] = style
    return styles
