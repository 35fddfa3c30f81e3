"""A sweep's grid, and the chunks in which its points are computed.

Points are counted in C order over the divers and the axes, so the last axis varies fastest. A chunk
is a file with a record for each of a range of them. It has no header, since it lives only until the
chunks are joined into the sweep's NetCDF file.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from porpoise.arrays import Floats
from porpoise.config.axes import MARGINS, margins_of

if TYPE_CHECKING:
    from porpoise.config.schema import Sweep


class Measure(NamedTuple):
    unit: str
    meaning: str


# The numbers that can be computed at each point.
MEASURES = {
    "abscissa": Measure("1", "spectral abscissa"),
    "critical_delay": Measure("s", "critical delay"),
    "period": Measure("s", "period of the rightmost root"),
    "peak_to_peak": Measure("m", "peak-to-peak depth after the transient"),
    "max_ascent_rate": Measure("m s-1", "fastest ascent of the run"),
    "shallow_margin": Measure("m", "first shallow error from which the diver is lost, from rest"),
    "deep_margin": Measure("m", "first deep error from which the diver is lost, from rest"),
}

# A sweep with no horizon starts with runs of this length, and lengthens those that tell nothing.
FIRST_HORIZON = 300.0  # s
MOST_REPEATS = 4

# How a point's run ended. A file stores the place in this tuple, so add new ones at the end.
OUTCOMES = ("completed", "surfaced", "sank", "cannot_be_neutral", "unresolved")
COMPLETED = OUTCOMES.index("completed")
SURFACED = OUTCOMES.index("surfaced")
SANK = OUTCOMES.index("sank")  # it ended too deep for a full compensator to lift the diver
CANNOT_BE_NEUTRAL = OUTCOMES.index("cannot_be_neutral")  # so there was no run
UNRESOLVED = OUTCOMES.index("unresolved")  # its step was too long

AT_ONCE = 2**16  # points that are kept in memory, whatever the size of the sweep or the chunk


def measures_of(sweep: "Sweep") -> list[str]:
    return [name for name in MEASURES if name not in MARGINS] + margins_of(sweep)


def record_of(sweep: "Sweep") -> np.dtype[np.void]:
    """One point of a chunk. The byte order is fixed, as chunks may come from different machines."""
    numbers = [(name, "<f8") for name in measures_of(sweep)]
    return np.dtype([*numbers, ("outcome", "i1"), ("settled", "i1")])


def axes_of(sweep: "Sweep") -> dict[str, Floats]:
    """The values along each of a sweep's axes."""
    values: dict[str, Floats] = {}
    for name, axis in sweep["axes"].items():
        if axis["scale"] == "log":
            values[name] = np.geomspace(axis["start"], axis["stop"], axis["points"])
        else:
            values[name] = np.linspace(axis["start"], axis["stop"], axis["points"])
    return values


def pieces(start: int, stop: int, size: int) -> Iterator[range]:
    """Cut `range(start, stop)` into ranges of this size. The last may be shorter."""
    for first in range(start, stop, size):
        yield range(first, min(first + size, stop))
