"""Curves of points: ours, which are hollow where no right value can be had, and the paper's."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.arrays import Booleans, Floats
from porpoise.drawing.panels import key
from porpoise.drawing.style import GREY, INK, Look
from porpoise.files.netcdf import Result

HOLLOW: dict[str, Any] = {"markerfacecolor": "white", "markeredgewidth": 0.9, "linestyle": "none"}
COVERING = 0.7  # points by which a hollow marker outgrows the filled one beneath it
LOST: dict[str, Any] = {
    "marker": "x",
    "markersize": 4,
    "linestyle": "none",
    "label": "Diver is lost",
}
LOST_HEIGHT = 0.97  # of the panel
# The paper's own values. They are fine and dark, and lie over ours, so that both stay in view.
PAPERS_LINE: dict[str, Any] = {"color": INK, "linewidth": 0.5, "zorder": 6}
PAPERS: dict[str, Any] = PAPERS_LINE | {"marker": "o", "markersize": 1.3}
PAPERS_DOTS: dict[str, Any] = PAPERS | {"linestyle": "none"}
# The endings at which a swing is not the final one, and the legend's words for each.
UNSTEADY = {"undecided": "Not settled in the longest run", "undisturbed": "Undisturbed"}


def plot_points(ax: Axes, x: Floats, y: Floats, hollow: Booleans, **style: Any) -> Line2D:
    """Plot as `Axes.plot` does, but with the markers hollow at these points."""
    (line,) = ax.plot(x, y, **style)
    if hollow.any():
        (rings,) = ax.plot(x[hollow], y[hollow], **(style | HOLLOW))
        rings.set_markersize(line.get_markersize() + COVERING)
    return line


def hollow_key(words: str) -> Line2D:
    """A legend entry that says why points are hollow."""
    return key(words, color=GREY, marker="o", **HOLLOW)


def too_short(result: Result, doubt: str) -> Booleans:
    """Where this variable of doubts says that a record is too short."""
    return result.flagged(doubt, "record_too_short")


def short_record_keys(result: Result, *doubts: str) -> list[Line2D]:
    """The legend's entry for hollow points, if any of these variables has a short record."""
    has_any = any(too_short(result, doubt).any() for doubt in doubts)
    return [hollow_key("Record too short")] if has_any else []


def mark_lost(ax: Axes, places: Floats, look: Look) -> list[Line2D]:
    """Put a cross at the top of the panel at each of these places, and return its legend entry."""
    if not places.size:
        return []
    heights = np.full(places.size, LOST_HEIGHT)
    on_edge = ax.get_xaxis_transform()  # whose heights are shares of the panel
    return ax.plot(places, heights, transform=on_edge, color=look.colour, **LOST)


def unsteady(result: Result, ending: str) -> Booleans:
    """Where this variable of endings says that a swing is not the final one."""
    return np.asarray(np.any([result.flagged(ending, name) for name in UNSTEADY], axis=0))


def plot_swings(
    ax: Axes, result: Result, x: Floats, swings: Floats, ending: str, look: Look
) -> list[Line2D]:
    """Draw the swings into which some runs settle, and return the legend's entries for exceptions.

    `ending` is the variable that says how those runs end.
    """
    plot_points(ax, x, swings, unsteady(result, ending), **look.curve)
    keys = [
        hollow_key(words) for name, words in UNSTEADY.items() if result.flagged(ending, name).any()
    ]
    return keys + mark_lost(ax, x[np.isnan(swings)], look)
