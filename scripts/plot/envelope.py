"""The starts that each diver recovers from."""

import math
from string import ascii_lowercase
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, shade, title
from porpoise.drawing.style import AIR, GREY, INK, NEUTRAL_MARK, TINT, Look
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

RING: dict[str, Any] = {"color": INK, "marker": "o", "markerfacecolor": "none", "linestyle": "none"}
POINTS_PER_INCH = 72
TITLE_WIDTH = 81  # characters across the page


def draw(result: Result, page: Page) -> None:
    count = len(page.looks)
    columns = min(count, 2) if count <= 4 else 3
    rows = math.ceil(count / columns)
    letters = ascii_lowercase[:count].ljust(rows * columns, ".")  # a dot leaves its place empty
    layout = [list(letters[row * columns : (row + 1) * columns]) for row in range(rows)]
    row_height = 2.4 if columns <= 2 else 2.3
    ax = page.panels(layout, 0.5 + rows * row_height)

    for index, (letter, look) in enumerate(zip(letters, page.looks.values(), strict=False)):
        basin(ax[letter], result, index, look)
        mark_undecided(ax[letter], result, index, panel_width=page.figure.get_figwidth() / columns)
        lines = [look.caption(TITLE_WIDTH // columns), *shares(result, index)]
        title(ax[letter], letter, "\n".join(lines))
        if index + columns >= count:
            ax[letter].set_xlabel("Initial depth error (m)")
        if index % columns == 0:
            ax[letter].set_ylabel("Initial downward\nvelocity (m/s)")

    keys: list[Artist] = [
        Patch(facecolor=GREY, alpha=TINT, label="Starts from which the diver is kept"),
        Patch(facecolor="white", edgecolor=GREY, linewidth=0.6, label="Lost"),
    ]
    if result.flagged("final_fate", "in_air").any():
        keys.append(Patch(**AIR, label="Above the surface"))
    keys.append(key("Neutral state", **NEUTRAL_MARK))
    if result.flagged("final_fate", "undecided").any():
        keys.append(key("Not settled in the longest run", **RING, markeredgewidth=0.6))
    page.legend(keys)


def shares(result: Result, index: int) -> list[str]:
    """The lines of a title that give the diver's share, and the paper's if this is its diver."""
    kept = result["kept_fraction_in_water"][index]
    if np.isnan(kept):
        return ["No start is in the water"]
    is_lower_bound = result.flagged("final_fate", "undecided")[index].any()
    lines = [f"Kept: {'at least ' if is_lower_bound else ''}{kept:.1%} in the water"]
    if result["diver_as_published"][index]:
        lines.append(f"The paper's: {result['bounded_fraction'][index]:.1%} of all")
    return lines


def basin(ax: Axes, result: Result, index: int, look: Look) -> None:
    error, velocity = result["initial_error"], result["initial_velocity"]
    kept = result.flagged("final_fate", "kept")[index]
    left, right, bottom, top = shade(ax, error, velocity, kept, look.colour)
    in_air = error[result.flagged("final_fate", "in_air")[index, 0]]
    if in_air.size:
        half_cell = (error[1] - error[0]) / 2
        ax.axvspan(left, in_air[-1] + half_cell, **AIR)
    ax.plot(0, 0, **NEUTRAL_MARK)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    ax.spines[:].set_visible(True)


def mark_undecided(ax: Axes, result: Result, index: int, panel_width: float) -> None:
    """Put a hollow marker on each start whose fate is unknown. The width is in inches."""
    starts = result.flagged("final_fate", "undecided")[index]
    if not starts.any():
        return
    error, velocity = np.meshgrid(result["initial_error"], result["initial_velocity"])
    cell = POINTS_PER_INCH * panel_width / max(error.shape)
    size = min(max(0.4 * cell, 0.5), 4)  # in points, so that neighbours do not touch
    ax.plot(error[starts], velocity[starts], **RING, markersize=size, markeredgewidth=size / 7)


if __name__ == "__main__":
    run_plot(draw, snakemake)
