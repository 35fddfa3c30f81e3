"""How a figure shows that a run or a point is not what the figure was meant to show.

The compute scripts store their doubts in flag variables, and explain them in the figure's notes.
A doubtful point is drawn hollow. A result from an earlier release has no such variables, so it has
no hollow points, and its titles claim less.
"""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.drawing.panels import key
from porpoise.drawing.style import GREY, plain
from porpoise.netcdf import Result

HOLLOW: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 0.9, "linestyle": "none"}
COVERING = 0.7  # points by which a hollow marker outgrows the filled one beneath it


def case_name(result: Result, regime: str) -> str:
    """What the run that is cast as this regime shows, such as "Hover case" or "Sinks"."""
    if "case" not in result:
        return f"Run for {regime}"
    return str(result["case"][result["regime"] == regime].item())


def doubtful(result: Result, name: str, axis: str) -> NDArray[np.bool_]:
    """Where along this axis the flag variable `name` has a doubt."""
    if name not in result:
        return np.zeros(result[axis].size, bool)
    return ~result.flagged(name, "none")


def plot_points(ax: Axes, x: Floats, y: Floats, hollow: NDArray[np.bool_], **style: Any) -> Line2D:
    """Plot as `Axes.plot` does, but with the markers hollow at these points."""
    (line,) = ax.plot(x, y, **style)
    if hollow.any():
        (rings,) = ax.plot(x[hollow], y[hollow], **(style | HOLLOW))
        rings.set_markersize(line.get_markersize() + COVERING)
    return line


def hollow_keys(result: Result, drawn: dict[str, str]) -> list[Line2D]:
    """A legend entry that says why points are hollow, or none if no point is.

    `drawn` maps each variable of doubts to the variable that is drawn. Where that is NaN there is
    no point, so that doubt is left to the notes.
    """
    reasons = {}
    for name, values in drawn.items():
        if name in result:
            has_point = np.isfinite(result[values]) & ~result.flagged(name, "none")
            for index in np.flatnonzero(has_point).tolist():
                reasons[result[name][index]] = result.meaning(name, (index,)).replace("_", " ")
    if not reasons:
        return []
    label = plain(f"Hollow: {', or '.join(reasons.values())}", 45)
    return [key(label, color=GREY, marker="o", **HOLLOW)]
