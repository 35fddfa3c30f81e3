"""Why a point of a figure may not be what the figure's words say that it is.

A compute script tests each point, and stores its `Doubt` in a flag variable. It explains each kind
of doubt once, in a note. The plot script draws the doubtful points hollow.
"""

from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np

from porpoise.arrays import Floats
from porpoise.netcdf import Result


class Doubt(IntEnum):
    """What is wrong with a point. A figure's legend shows the name, with spaces for underscores."""

    NONE = 0
    NOT_SETTLED = 1
    REACHES_THE_SURFACE = 2  # during the run
    LOST = 3  # by sinking, or by reaching the surface after the run
    STOPPED = 4  # by integration.stop_margin, though the diver is not lost
    UNDISTURBED = 5
    RECORD_TOO_SHORT = 6
    STEP_TOO_LONG = 7
    NOT_NEARING_ONSET = 8
    NOT_THE_FINAL_RATE = 9


def add_doubts(result: Result, name: str, axis: str, doubts: Sequence[Doubt]) -> None:
    result.flags(name, axis, doubts, Doubt, "why the point is not what the figure's words say")


def doubtful_places(
    result: Result, name: str, axis: str, singular: str, plural: str
) -> Iterator[tuple[Doubt, str]]:
    """Yield each kind of doubt in this variable, and its places on the axis in words.

    The words are such as "a delay of 3.49 s", or "8 delays from 7.12 to 13.4 s".
    """
    unit = result.variables[axis].attributes["units"]
    for doubt in Doubt:
        places: Floats = result[axis][result[name] == doubt]
        if doubt is Doubt.NONE or not places.size:
            continue
        first, last = (_three_digits(place) for place in places[[0, -1]])
        if places.size == 1:
            yield doubt, f"a {singular} of {first} {unit}"
        elif places.size == 2:
            yield doubt, f"{plural} of {first} and {last} {unit}"
        else:
            yield doubt, f"{places.size:,} {plural} from {first} to {last} {unit}"


def _three_digits(value: float) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")
