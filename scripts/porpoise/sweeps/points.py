"""A sweep's grid, and the chunks in which its points are computed.

Points are counted in C order over the axes. A chunk is a file of `POINT` records for a range of
them, with no header: it lives only until the join.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

# Each variable's unit and meaning.
MEASURES = {
    "abscissa": ("1", "spectral abscissa"),
    "critical_delay": ("s", "critical delay"),
    "period": ("s", "period of the rightmost root"),
    "peak_to_peak": ("m", "peak-to-peak depth after the transient"),
    "max_ascent_rate": ("m s-1", "fastest ascent of the run"),
}
POINT = np.dtype([*((name, "<f8") for name in MEASURES), ("outcome", "i1"), ("settled", "i1")])
AT_ONCE = 2**16  # points that are kept in memory, whatever the size of the sweep or the chunk


# A run "sank" if it ends too deep for a full compensator. It is unresolved if its step is too long.
OUTCOMES = "completed", "surfaced", "sank", "cannot_be_neutral", "unresolved"
COMPLETED, SURFACED, SANK, CANNOT_BE_NEUTRAL, UNRESOLVED = range(5)


def axes_of(settings: dict[str, Any]) -> dict[str, NDArray[np.float64]]:
    spacing = {"linear": np.linspace, "log": np.geomspace}
    return {
        name: spacing[axis["scale"]](axis["start"], axis["stop"], axis["points"])  # type: ignore[operator]
        for name, axis in settings["axes"].items()
    }


def pieces(start: int, stop: int, size: int) -> Iterator[range]:
    for first in range(start, stop, size):
        yield range(first, min(first + size, stop))
