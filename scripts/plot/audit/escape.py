"""The basin between its exact edges, the envelope's grid at one of them, and each diver's range."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from porpoise.arrays import Floats
from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, shade, title
from porpoise.drawing.style import GUIDE, INK, NEUTRAL_MARK, SMALL_TEXT, TINT, Look, scaled, signed
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

OUTWARD = {"shallow": -1, "deep": 1}  # each side's sign of the error
EDGE: dict[str, Any] = {"color": INK, "linewidth": 1.1}
SADDLE: dict[str, Any] = {"color": INK, "marker": "X", "markersize": 6, "linestyle": "none"}
BOUND: dict[str, Any] = SADDLE | {"markerfacecolor": "white", "markeredgewidth": 0.6}
NODE: dict[str, Any] = {"color": INK, "marker": "o", "markersize": 2, "linestyle": "none"}
LOST_NODE: dict[str, Any] = NODE | {"markerfacecolor": "white", "markeredgewidth": 0.4}


def draw(result: Result, page: Page) -> None:
    look = page.playing("baseline")
    bars_height = 0.5 + 0.26 * len(page.looks)  # inches
    ax = page.panels(
        "ab;cc", 3.3 + bars_height, width_ratios=[2, 1], height_ratios=[2.8, bars_height]
    )
    basin(ax["a"], result, look, "initial_error", "recovers")
    envelope_window(ax["a"], result)
    ax["a"].plot(0, 0, **NEUTRAL_MARK)
    ax["a"].set_ylabel("Initial downward velocity (m/s)")
    title(ax["a"], "a", f"Starts from which {look.tag} recovers")

    basin(ax["b"], result, look, "close_error", "close_recovers")
    envelope_nodes(ax["b"], result)
    ax["b"].locator_params(axis="x", nbins=4)
    title(ax["b"], "b", "The shallow edge")

    ranges(ax["c"], result, page)
    title(ax["c"], "c", "Each diver's margins, from rest")

    keys = [
        Patch(facecolor=look.colour, alpha=TINT, label="Recovers, by runs"),
        key("Neutral state", **NEUTRAL_MARK),
        key("Stable manifold", **EDGE),
        key("Saddle, compensator empty or full", **SADDLE),
    ]
    if np.isfinite([outer_bounds(result, side) for side in OUTWARD]).any():
        keys.append(key("Outer bound that is no edge", **BOUND))
    keys += [key("Window of the envelope figure", **GUIDE), key("Its nodes, open if lost", **NODE)]
    page.legend(keys, columns=3)


def envelope_window(ax: Axes, result: Result) -> None:
    """Outline the starts that the envelope figure covers, and widen the panel to show them."""
    errors, velocities = result["node_error"], result["node_velocity"]
    corner = errors[0], velocities[0]
    ax.add_artist(Rectangle(corner, np.ptp(errors), np.ptp(velocities), fill=False, **GUIDE))
    left, right = ax.get_xlim()
    ax.set_xlim(left=min(left, errors[0] - 0.01 * (right - left)))


def basin(ax: Axes, result: Result, look: Look, axis: str, name: str) -> None:
    """Shade the starts at which the variable `name` is set, and draw the exact edges over them."""
    velocity = result["initial_velocity"]
    left, right, bottom, top = shade(ax, result[axis], velocity, result[name], look.colour)
    for side in OUTWARD:
        ax.plot(result[f"{side}_edge"], velocity, **EDGE)
        ax.plot(result[side][result["diver"] == look.name], [0], **SADDLE)
    margin = 0.02 * (top - bottom)
    ax.set(xlim=(left, right), ylim=(bottom - margin, top + margin))
    ax.set_xlabel("Initial depth error (m)")


def envelope_nodes(ax: Axes, result: Result) -> None:
    error, velocity = np.meshgrid(result["node_error"], result["node_velocity"])
    safe = result["node_recovers"] == 1
    ax.plot(error[safe], velocity[safe], **NODE)
    ax.plot(error[~safe], velocity[~safe], **LOST_NODE)


def outer_bounds(result: Result, side: str) -> Floats:
    """Each diver's outer bound on this side, where it is not the basin's edge, and else NaN."""
    return np.where(np.isnan(result[side]), result[f"{side}_bound"], np.nan)


def ranges(ax: Axes, result: Result, page: Page) -> None:
    """Draw a bar for each diver, from their shallow margin to their deep one."""
    shallow, deep = result["shallow_by_runs"], result["deep_by_runs"]
    rows = np.arange(deep.size)
    looks = page.looks.values()
    colours = [look.colour for look in looks]
    ax.barh(rows, deep - shallow, height=0.6, left=shallow, color=colours, alpha=TINT)
    for side, way in OUTWARD.items():
        ax.plot(result[side], rows, **SADDLE)
        ax.plot(outer_bounds(result, side), rows, **BOUND)
        ends = result[f"{side}_by_runs"]
        known = np.isfinite(ends)
        for row, end in zip(rows[known], ends[known], strict=True):
            ax.annotate(
                signed(end, 2) if end else "0",
                (end, row),
                (6 * way, 0),
                textcoords="offset points",
                ha="left" if way > 0 else "right",
                va="center_baseline",
                fontsize=scaled(SMALL_TEXT),
                bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
            )
    for limit in result["node_error"][[0, -1]]:
        ax.axvline(limit, **GUIDE)
    ax.use_sticky_edges = False
    ax.margins(x=0.14)
    ax.set(ylim=(rows.size - 0.4, -0.6), xlabel="Initial depth error (m)")
    ax.set_yticks(rows, [look.tag for look in looks])


if __name__ == "__main__":
    run_plot(draw, snakemake)
