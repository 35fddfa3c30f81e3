"""The parts of the divers that a job is given."""

from dataclasses import fields
from typing import Any

from porpoise.model import Plant


def parameters_of(names: Any, config: dict[str, Any], *, controller: bool = True) -> dict[str, Any]:
    """These divers' parameters, without their labels."""
    plant = {field.name for field in fields(Plant)}
    return {
        name: {
            key: value
            for key, value in config["divers"][name].items()
            if key != "label" and (controller or key in plant)
        }
        for name in names
    }


def styles_of(names: Any, config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The label of each of these divers, and the place in the config that sets their colour."""
    return {
        diver: {"label": keys["label"], "place": place}
        for place, (diver, keys) in enumerate(config["divers"].items())
        if diver in names
    }
