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

from porpoise.arrays import Floats
from porpoise.drawing.style import GREY, INK, STABILITY_COLOURS

NO_VALUE = "#ececec"  # the colour of a cell whose value is NaN
# In the order of the numbers by which a sweep stores its outcomes.
FATE_COLOURS = {
    "completed": "#7fb8d8",
    "surfaced": "#d55e00",
    "sank": "#332288",
    "cannot_be_neutral": GREY,
    "unresolved": INK,
}

HATCHED: dict[str, Any] = {"edgecolor": "white", "hatch": "/////", "lw": 0}

SAME_VALUE = 1e-9  # values that differ by less than this share differ only by rounding
# A period or a critical delay grows without bound at the edge of the region where it exists. Its
# colours end at this many times the median, so that the rest of the map is not all one colour.
MOST_MEDIANS = 4


def colours_for(name: str, values: Floats) -> Colorizer:
    """One colour scale for all slices of the variable with this name."""
    if name == "outcome":
        palette = ListedColormap(list(FATE_COLOURS.values()))
        between_numbers = np.arange(len(FATE_COLOURS) + 1) - 0.5
        return Colorizer(palette, BoundaryNorm(between_numbers, palette.N))

    if np.isnan(values).all():
        return Colorizer("viridis", Normalize(0, 1))
    low, high = np.nanmin(values), np.nanmax(values)
    if np.isclose(low, high, rtol=SAME_VALUE, atol=0):
        # The map has one value, and gaps. A scale still needs two different ends.
        margin = (abs(low) or 1) / 10
        low, high = low - margin, high + margin
    if name == "abscissa":
        return Colorizer(STABILITY_COLOURS, _centred_on_zero(low, high))
    if name in ("period", "critical_delay"):
        high = min(high, MOST_MEDIANS * np.nanmedian(values))
    return Colorizer("viridis", Normalize(low, high))


def _centred_on_zero(low: float, high: float) -> TwoSlopeNorm:
    """A scale with half of its colours on each side of zero. An empty side mirrors the other."""
    reach = max(-low, high) or 1
    return TwoSlopeNorm(
        vcenter=0, vmin=low if low < 0 else -reach, vmax=high if high > 0 else reach
    )


def draw_map(ax: Axes, values: Floats, colours: Colorizer) -> None:
    """Fill a panel with `values[x, y]`. The panel's limits must be set already.

    The first and the last points lie on the panel's edges, so half of their cells is outside it.
    """
    half_width, half_height = (0.5 / (size - 1) for size in values.shape)
    ax.imshow(
        values.T,
        colorizer=colours,
        extent=(-half_width, 1 + half_width, -half_height, 1 + half_height),
        transform=ax.transAxes,  # as shares of the panel the cells are even, on a log axis too
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    ax.set_facecolor(NO_VALUE)
    ax.spines[:].set_visible(True)


def hatch(ax: Axes, where: NDArray[np.bool_]) -> None:
    """Hatch the cells of a map at which `where[x, y]` is true.

    Each unbroken run of such cells in a column becomes a rectangle. A filled contour would be
    simpler, but would miss a lone cell.
    """
    # With a false cell added at both ends of each column, every run has a start and an end.
    padded = np.pad(where, [(0, 0), (1, 1)])
    changes = np.diff(padded.astype(int))
    left, bottom = np.nonzero(changes > 0)
    _, top = np.nonzero(changes < 0)
    if not left.size:
        return
    right = left + 1
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    # The indices become [rectangle, corner, x or y]. A cell starts half a cell before its point.
    rectangles = np.transpose(corners, (2, 0, 1)) - 0.5
    as_shares_of_panel = rectangles / np.subtract(where.shape, 1)
    outline = Path.make_compound_path_from_polys(as_shares_of_panel)
    patch = PathPatch(outline, transform=ax.transAxes, snap=False, facecolor="none", **HATCHED)
    ax.add_artist(patch)


def colour_bar(figure: Figure, panels: list[Axes], values: Floats, colours: Colorizer) -> None:
    """Add one bar beside these maps. It ends in an arrow if some values are above its scale."""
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
        # A side of zero that has no values is left off the bar.
        bottom = low if (values < 0).any() else 0
        top = high if (values > 0).any() else 0
        bar.ax.set_ylim(bottom, top)
    bar.ax.yaxis.set_major_locator(MaxNLocator(nbins=4))
