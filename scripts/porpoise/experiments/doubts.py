"""Why a value may not be what its name says, and where along an axis, in words."""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np

from porpoise.arrays import Booleans
from porpoise.netcdf import Result


class Doubt(IntEnum):
    """What is wrong with a value."""

    NONE = 0
    NOT_SETTLED = 1
    REACHES_THE_SURFACE = 2  # during the run
    LOST = 3
    STOPPED = 4  # by integration.stop_margin, though the diver is not lost
    UNDISTURBED = 5
    RECORD_TOO_SHORT = 6


def add_doubts(result: Result, name: str, axis: str, doubts: Sequence[Doubt]) -> None:
    result.flags(name, axis, doubts, Doubt, "why the value is in doubt")


def note_places(result: Result, axis: str, where: Booleans, clause: str) -> None:
    """Note that a clause is true at these places, if there are any.

    The note begins with words such as "At 3.49 s", or "At 8 points from 7.12 to 13.4 s".
    """
    places = result[axis][where]
    if not places.size:
        return
    first, last = (_three_digits(place) for place in places[[0, -1]])
    if places.size == 1:
        words = first
    elif places.size == 2:
        words = f"{first} and {last}"
    else:
        words = f"{places.size:,} points from {first} to {last}"
    result.note(f"At {words} {result.variables[axis].attributes['units']} {clause}.")


def _three_digits(value: float) -> str:
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")
