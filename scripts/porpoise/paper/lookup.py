"""Find the computed value of a claim in its figure's result."""

import math

from porpoise.errors import InputError
from porpoise.netcdf import Result
from porpoise.paper.printed import Claim

UNIT_FACTORS = {("m3", "L"): 1000, ("m", "cm"): 100}
ENDS = {"first": 0, "quiet": 0, "last": -1, "loud": -1}

Place = str | int | None  # along a variable's one dimension: a label, an index, or no dimension


def locate(figure: str, name: str) -> tuple[str, Place]:
    """The variable of the figure's result file that holds a claim, and the place in it."""
    match figure, *name.split("."):
        case "stability_chart", "short" | "long" as point, quantity:
            return f"quoted_{quantity}", point
        case "bifurcation", "last_delay" | "last_amplitude":
            return name.removeprefix("last_"), -1
        case "complexity", "white_noise" | "sine" as signal, quantity:
            return f"reference_{quantity}", signal
        case "complexity", "ramp_end", quantity:
            return quantity if quantity == "delay" else f"ramp_{quantity}", -1
        case "early_warning" | "robustness", end, quantity if end in ENDS:
            return quantity, ENDS[end]
        case "early_warning" | "sensitivity", quantity, label:
            return quantity, label
        case "robustness", "response_at_quarter_hertz":
            return "quoted_response", None
        case _, *label, quantity if label:  # a diver's name may contain dots
            return quantity, ".".join(label)
        case _:
            return name, None


def source_of(claim: Claim) -> tuple[str, str, Place]:
    """The figure whose result holds the claim, the variable, and the place in it."""
    figure, _, name = claim.id.partition(".")
    return figure, *locate(figure, name)


def value_of(claim: Claim, results: dict[str, Result]) -> float:
    """In the claim's unit, or NaN if the figures' results hold no such number."""
    figure, name, place = source_of(claim)
    result, unit = results.get(figure, Result()), claim.unit
    if (
        name not in result
        or result[name].ndim != (place is not None)
        or result[name].dtype != float
    ):
        return math.nan
    variable = result.variables[name]
    if isinstance(place, str):
        labels = result[variable.dimensions[0]].tolist()
        if place not in labels:
            return math.nan
        place = labels.index(place)
    stored = variable.attributes["units"]
    if stored != unit and (stored, unit) not in UNIT_FACTORS:
        raise InputError(
            f"the claim on {name} has the unit {unit!r}, but the result is in {stored!r}"
        )
    return float(variable.values[() if place is None else place]) * UNIT_FACTORS.get(
        (stored, unit), 1
    )
