"""The starts that each diver recovers from."""

import math
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, shade, title
from porpoise.drawing.style import AIR, GREY, INK, NEUTRAL_MARK, TINT, Look, plain
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


# The starts whose class is not their fate: the legend's words, and the marker.
MISCLASSED = {
    "not_lost": ("Counts as runaway, but is not lost", "o"),
    "lost_later": ("Counts as bounded, but is lost later", "v"),
    "undecided": ("Not settled in the longest run", "s"),
}
RING: dict[str, Any] = {"color": INK, "markerfacecolor": "none", "linestyle": "none"}
POINTS_PER_INCH = 72
TITLE_WIDTH = 84  # characters across the page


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
        mark_misclassed(ax[letter], result, index, panel_width=page.figure.get_figwidth() / columns)
        lines = [look.caption(TITLE_WIDTH // columns)]
        lines += [plain(line, TITLE_WIDTH // columns) for line in shares(result, index)]
        title(ax[letter], letter, "\n".join(lines))
        if index + columns >= count:
            ax[letter].set_xlabel("Initial depth error (m)")
        if index % columns == 0:
            ax[letter].set_ylabel("Initial downward\nvelocity (m/s)")

    keys: list[Artist] = [
        Patch(facecolor=GREY, alpha=TINT, label="Bounded (shaded)"),
        Patch(facecolor="white", edgecolor=GREY, linewidth=0.6, label="Runaway"),
    ]
    if any(in_air(result, name).any() for name in page.looks):
        keys.append(Patch(**AIR, label="Starts above the surface: not physical"))
    keys.append(key("Neutral state", **NEUTRAL_MARK))
    for sequel, (label, marker) in MISCLASSED.items():
        if "sequel" in result and result.flagged("sequel", sequel).any():
            keys.append(key(label, **RING, marker=marker, markeredgewidth=0.6))
    page.legend(keys)


def shares(result: Result, index: int) -> list[str]:
    """The lines of a title that give the bounded share, and correct it where it would mislead."""
    of_grid = result["bounded_fraction"][index]
    if "sequel" not in result:
        return [f"{of_grid:.1%} of the grid bounded"]
    in_water = result["bounded_fraction_in_water"][index]
    kept = result["kept_fraction_in_water"][index]
    if np.isnan(in_water):
        return ["No start is in the water"]

    if in_air(result, result["diver"][index]).any():
        bounded = f"Bounded: {of_grid:.1%} of all, {in_water:.1%} in the water"
        never_lost = f"Never lost: {kept:.1%} in the water"
    else:
        bounded = f"{of_grid:.1%} bounded"
        never_lost = f"{kept:.1%} are never lost"
    return [bounded] if kept == in_water else [bounded, never_lost]


def in_air(result: Result, name: str) -> NDArray[np.bool_]:
    """Which of the initial errors put this diver on or above the surface."""
    if "sequel" in result:
        index = result["diver"].tolist().index(name)
        return np.asarray(result.flagged("sequel", "in_air")[index, 0])
    return np.asarray(result["initial_error"] <= -result.inputs["divers"][name]["target_depth"])


def basin(ax: Axes, result: Result, index: int, look: Look) -> None:
    error, velocity = result["initial_error"], result["initial_velocity"]
    bounded = result.flagged("fate", "bounded")[index]
    left, right, bottom, top = shade(ax, error, velocity, bounded, look.colour)
    if (impossible := error[in_air(result, look.name)]).size:
        half_cell = (error[1] - error[0]) / 2
        ax.axvspan(left, impossible[-1] + half_cell, **AIR)
    ax.plot(0, 0, **NEUTRAL_MARK)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    ax.spines[:].set_visible(True)


def mark_misclassed(ax: Axes, result: Result, index: int, panel_width: float) -> None:
    """Put a hollow marker on each start whose class is not its fate. The width is in inches."""
    if "sequel" not in result:
        return
    error, velocity = np.meshgrid(result["initial_error"], result["initial_velocity"])
    cell = POINTS_PER_INCH * panel_width / max(error.shape)
    size = min(max(0.4 * cell, 0.5), 4)  # in points, so that neighbours do not touch
    for sequel, (_, marker) in MISCLASSED.items():
        starts = result.flagged("sequel", sequel)[index]
        if starts.any():
            (rings,) = ax.plot(error[starts], velocity[starts], **RING, marker=marker)
            rings.set(markersize=size, markeredgewidth=size / 7)


if __name__ == "__main__":
    run_plot(draw, snakemake)
