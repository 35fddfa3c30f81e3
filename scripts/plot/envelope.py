"""The starts that each diver recovers from."""

import math
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, shade, title
from porpoise.drawing.style import AIR, GREY, NEUTRAL_MARK, TINT, Look
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(result: Result, page: Page) -> None:
    count = len(page.looks)
    columns = min(count, 2) if count <= 4 else 3
    rows = math.ceil(count / columns)
    letters = ascii_lowercase[:count].ljust(rows * columns, ".")
    layout = [list(letters[row * columns : (row + 1) * columns]) for row in range(rows)]
    ax = page.panels(layout, 0.5 + rows * (2.3 if columns <= 2 else 2.0))

    for index, (letter, look) in enumerate(zip(letters, page.looks.values(), strict=False)):
        basin(ax[letter], result, index, look)
        share = f"{result['bounded_fraction'][index]:.1%} bounded"
        title(ax[letter], letter, f"{look.caption(80 // columns)}\n{share}")
        if index + columns >= count:
            ax[letter].set_xlabel("Initial depth error (m)")
        if index % columns == 0:
            ax[letter].set_ylabel("Initial downward\nvelocity (m/s)")

    keys: list[Any] = [
        Patch(facecolor=GREY, alpha=TINT, label="Bounded (shaded)"),
        Patch(facecolor="white", edgecolor=GREY, linewidth=0.6, label="Runaway"),
        key("Neutral state", **NEUTRAL_MARK),
    ]
    if result.flagged("fate", "starts_at_surface").any():
        keys.insert(2, Patch(**AIR, label="Starts above the surface: not physical"))
    page.legend(keys)


def basin(ax: Axes, result: Result, index: int, look: Look) -> None:
    error, velocity = result["initial_error"], result["initial_velocity"]
    edges = shade(ax, error, velocity, result.flagged("fate", "bounded")[index], look.colour)
    in_air = error[result.flagged("fate", "starts_at_surface")[index, 0]]
    if in_air.size:
        ax.axvspan(edges[0], in_air[-1] + (error[1] - error[0]) / 2, **AIR)
    ax.plot(0, 0, **NEUTRAL_MARK)
    ax.set(xlim=edges[:2], ylim=edges[2:])
    ax.spines[:].set_visible(True)


if __name__ == "__main__":
    run_plot(draw, snakemake)
