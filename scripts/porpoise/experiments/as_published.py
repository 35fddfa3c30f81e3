"""Whether a result is computed from the paper's inputs.

Each figure draws the right values. Where the paper has others, which come from a shortcut in its
method, a figure that has the paper's inputs draws those too. A compute script records here whether
it has them, and the figure, `porpoise accept` and results/numbers.tex all go by that record.
"""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from porpoise.config.published import published
from porpoise.files.netcdf import Result
from porpoise.model import Diver

DEFAULTS = {field.name: field.default for field in fields(Diver)}
IDLE_KEYS = {"polytropic_reference"}  # which means nothing to the paper's isothermal gas


def add_as_published(result: Result, figure: str) -> None:
    """Record whether the figure's settings, and the divers in its roles, are the paper's."""
    roles = result.inputs["roles"]
    has_papers_roles = roles.items() <= published()["roles"].items()
    is_papers = has_papers_roles and set(roles.values()) <= papers_divers(result, figure).keys()
    meaning = "1 if the settings and the divers in the roles are the paper's, else 0"
    result.add("as_published", "", np.int8(is_papers), "1", meaning)


def add_divers_as_published(result: Result, names: Sequence[str]) -> None:
    """Record that the values of these divers are computed from the paper's inputs."""
    is_papers = np.isin(result["diver"], names).astype(np.int8)
    meaning = "1 if the diver's values are computed from the paper's inputs, else 0"
    result.add("diver_as_published", "diver", is_papers, "1", meaning)


def papers_divers(result: Result, figure: str) -> dict[str, int]:
    """The result's divers who are the paper's, each with their place in the paper's list.

    There are none unless the figure's settings are the paper's too.
    """
    papers = published()
    papers["settings"] = papers[figure]
    settings = result.inputs.keys() - {"divers", "roles"}
    if any(result.inputs[section] != papers[section] for section in settings):
        return {}

    places = {}
    for place, (name, keys) in enumerate(papers["divers"].items()):
        own = result.inputs["divers"].get(name)
        # A key that the paper's diver lacks may spell out its default.
        if own and all(own[key] == (DEFAULTS | keys)[key] for key in own.keys() - IDLE_KEYS):
            places[name] = place
    return places
