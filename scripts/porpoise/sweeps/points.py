"""A sweep's grid, and the chunks in which its points are computed.

Points are counted in C order over the axes, so the last axis varies fastest. A chunk is a file of
`POINT` records for a range of them. It has no header, since it lives only until the chunks are
joined into the sweep's NetCDF file.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from porpoise.arrays import Floats

if TYPE_CHECKING:
    from porpoise.config.schema import Sweep


class Measure(NamedTuple):
    unit: str
    meaning: str


# The numbers that are computed at each point.
MEASURES = {
    "abscissa": Measure("1", "spectral abscissa"),
    "critical_delay": Measure("s", "critical delay"),
    "period": Measure("s", "period of the rightmost root"),
    "peak_to_peak": Measure("m", "peak-to-peak depth after the transient"),
    "max_ascent_rate": Measure("m s-1", "fastest ascent of the run"),
}

# How a point's run ended. A file stores the place in this tuple, so add new ones at the end.
OUTCOMES = ("completed", "surfaced", "sank", "cannot_be_neutral", "unresolved")
COMPLETED = OUTCOMES.index("completed")
SURFACED = OUTCOMES.index("surfaced")
SANK = OUTCOMES.index("sank")  # it ended too deep for a full compensator to lift the diver
CANNOT_BE_NEUTRAL = OUTCOMES.index("cannot_be_neutral")  # so there was no run
UNRESOLVED = OUTCOMES.index("unresolved")  # its step was too long

# One point of a chunk. The byte order is fixed, since chunks may come from different machines.
POINT = np.dtype([*((name, "<f8") for name in MEASURES), ("outcome", "i1"), ("settled", "i1")])
AT_ONCE = 2**16  # points that are kept in memory, whatever the size of the sweep or the chunk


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
