"""What a reader must know about a result's values, as its flags and its notes."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import Any

import numpy as np

from porpoise.arrays import Booleans
from porpoise.files.netcdf import Result
from porpoise.linear.caveats import caveats
from porpoise.pipeline.job import Job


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


def note_caveats(job: Job[Any], result: Result, names: Iterable[str] = ()) -> None:
    """Note these divers' caveats, or the baseline's. Divers with the same one share a note."""
    concerned: dict[str, list[str]] = {}
    for name in names or [job.name_of("baseline")]:
        for caveat in caveats(job.diver(name)):
            concerned.setdefault(caveat, []).append(name)
    for caveat, divers in concerned.items():
        result.note(f"{', '.join(divers)}: {caveat}.")
