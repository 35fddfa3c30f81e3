"""One of a sweep's variables over two axes, with its colour bar."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorizer import Colorizer
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize, TwoSlopeNorm
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from porpoise.drawing.style import GREY, INK, STABILITY_COLOURS

NO_VALUE = "#ececec"
FATE_COLOURS = {
    "completed": "#7fb8d8",
    "surfaced": "#d55e00",
    "sank": "#332288",
    "cannot_be_neutral": GREY,
    "unresolved": INK,
}

HATCHED: dict[str, Any] = {"edgecolor": "white", "hatch": "/////", "lw": 0}

Values = NDArray[Any]


def colours_for(name: str, values: Values) -> Colorizer:
    """One scale for all of a variable's slices."""
    if name == "outcome":
        bounds = np.arange(len(FATE_COLOURS) + 1) - 0.5
        palette = ListedColormap(list(FATE_COLOURS.values()))
        return Colorizer(palette, BoundaryNorm(bounds, palette.N))
    low, high = np.nanmin(values), np.nanmax(values)
    if np.isclose(low, high, rtol=1e-9, atol=0):  # one value, and gaps
        low, high = low - (abs(low) or 1) / 10, high + (abs(low) or 1) / 10
    if name == "abscissa":
        reach = max(-low, high) or 1
        ends = low if low < 0 else -reach, high if high > 0 else reach
        return Colorizer(STABILITY_COLOURS, TwoSlopeNorm(0, *ends))
    if name in ("period", "critical_delay"):
        high = min(high, 4 * np.nanmedian(values))  # these diverge at the edges of their regions
    return Colorizer("viridis", Normalize(low, high))


def draw_map(ax: Axes, values: Values, colours: Colorizer) -> None:
    """`values[x, y]` runs from edge to edge of the panel, whose limits must be set already."""
    half_x, half_y = (0.5 / (size - 1) for size in values.shape)
    ax.imshow(
        values.T,
        colorizer=colours,
        extent=(-half_x, 1 + half_x, -half_y, 1 + half_y),
        transform=ax.transAxes,  # where the cells are even, on a log axis too
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    ax.set_facecolor(NO_VALUE)
    ax.spines[:].set_visible(True)


def hatch(ax: Axes, where: NDArray[np.bool_]) -> None:
    """These cells of a map, exactly: a contour would miss a lone one."""
    turns = np.diff(np.pad(where, [(0, 0), (1, 1)]).astype(int))
    (column, bottom), (_, top) = np.nonzero(turns > 0), np.nonzero(turns < 0)
    if column.size:
        corners = [(column, bottom), (column + 1, bottom), (column + 1, top), (column, top)]
        boxes = (np.transpose(corners, (2, 0, 1)) - 0.5) / np.subtract(where.shape, 1)
        cells = Path.make_compound_path_from_polys(boxes)
        ax.add_artist(
            PathPatch(cells, transform=ax.transAxes, snap=False, facecolor="none", **HATCHED)
        )


def colour_bar(figure: Figure, panels: list[Axes], values: Values, colours: Colorizer) -> None:
    low, high = colours.get_clim()
    bar = figure.colorbar(
        panels[0].images[0],
        ax=panels,
        aspect=16,
        pad=0.02,
        extend="max" if (values > high).any() else "neither",
    )
    bar.ax.set_yscale("linear")  # though the colours may have a scale for each side of zero
    if isinstance(colours.norm, TwoSlopeNorm):
        bar.ax.set_ylim(low if (values < 0).any() else 0, high if (values > 0).any() else 0)
    bar.ax.yaxis.set_major_locator(MaxNLocator(4))
