"""Hover, porpoising and runaway, each as a depth history and a phase portrait."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.arrays import Floats
from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, title
from porpoise.drawing.style import (
    AIR,
    ERROR_LABEL,
    GREY,
    NEUTRAL_LINE,
    NEUTRAL_MARK,
    VELOCITY_LABEL,
    Look,
)
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

PANELS = [["a", "b"], ["c", "d"], ["e", "f"]]  # a row for each regime
UNPHYSICAL: dict[str, Any] = {"color": GREY, "linestyle": (0, (2, 1.5)), "linewidth": 1.0}


def draw(result: Result, page: Page) -> None:
    ax = page.panels(PANELS, 6.2, width_ratios=[1.6, 1])
    for row, regime in enumerate(result["regime"]):
        look = page.playing(regime)
        left, right = PANELS[row]
        history(ax[left], result, regime, result["target_depth"][row], look)
        portrait(ax[right], result, regime, result["target_depth"][row], look)
        title(ax[left], left, f"{result['case'][row]}, {look.caption(42)}")
        title(ax[right], right, "Phase portrait")

    keys: list[Artist] = [
        key("Start", color=GREY, marker="o", linestyle="none"),
        key("Neutral depth", **NEUTRAL_LINE),
        key("Neutral state", **NEUTRAL_MARK),
    ]
    if result["min_depth"].min() < 0:
        keys += [Patch(**AIR, label="Above the surface"), key("Not physical", **UNPHYSICAL)]
    page.legend(keys, columns=5)


def history(ax: Axes, result: Result, regime: str, target: float, look: Look) -> None:
    depth = result[f"{regime}_depth"]
    trace(ax, result[f"{regime}_time"], depth, depth, look)
    ax.axhline(target, **NEUTRAL_LINE)
    if depth.min() < 0:
        ax.set_ylim(ax.get_ylim())  # fix the limits, or the hatching would widen them
        ax.axhspan(ax.get_ylim()[0], 0, **AIR, zorder=0)
    ax.invert_yaxis()
    ax.set(xlabel="Time (s)", ylabel="Depth (m)")


def portrait(ax: Axes, result: Result, regime: str, target: float, look: Look) -> None:
    depth = result[f"{regime}_depth"]
    trace(ax, result[f"{regime}_error"], result[f"{regime}_velocity"], depth, look)
    ax.plot(0, 0, **NEUTRAL_MARK)
    if depth.min() < 0:
        ax.set_xlim(ax.get_xlim())
        ax.axvspan(ax.get_xlim()[0], -target, **AIR, zorder=0)
    ax.set(xlabel=ERROR_LABEL, ylabel=VELOCITY_LABEL)


def trace(ax: Axes, x: Floats, y: Floats, depth: Floats, look: Look) -> None:
    """Draw a run from its start: in colour under water, and grey and dashed in the air."""
    ax.plot(x, np.where(depth >= 0, y, np.nan), color=look.colour, linewidth=1.1)
    ax.plot(x, np.where(depth < 0, y, np.nan), **UNPHYSICAL)
    ax.plot(x[0], y[0], "o", color=look.colour)


if __name__ == "__main__":
    run_plot(draw, snakemake)
