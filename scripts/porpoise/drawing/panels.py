"""Parts that several figures have."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from matplotlib.transforms import offset_copy
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.drawing.style import (
    INK,
    SMALL_TEXT,
    STABLE,
    TINT,
    TINY_TEXT,
    UNSTABLE,
    scaled,
    signed,
)

LETTER_WIDTH = 2.0  # of a title's font size: the room for a letter such as (a) before it
CROWDED = 0.035  # of a panel's side: markers closer than this touch
INSET_CLEARANCE = 0.1  # of a panel's side, between an inset and the nearest marker


class Box(NamedTuple):
    """A place in a panel, in shares of its width and height."""

    left: float
    bottom: float
    width: float
    height: float


class Edges(NamedTuple):
    """The outline of a grid of cells, in the units of its axes."""

    left: float
    right: float
    bottom: float
    top: float


def title(ax: Axes, letter: str, text: str) -> None:
    """Give a panel its title, with a bold letter before it. The id lets `Page` make it fit."""
    heading = ax.set_title(text, gid="title")
    indent = LETTER_WIDTH * float(heading.get_fontsize())
    heading.set_transform(
        offset_copy(heading.get_transform(), ax.get_figure(root=True), x=indent, units="points")
    )
    ax.annotate(
        f"({letter})",
        xy=(0, 1),
        xycoords=heading,
        xytext=(-indent, 0),
        textcoords="offset points",
        va="top",
        fontsize=heading.get_fontsize(),
        fontweight="bold",
    )


def key(label: str, **style: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=label, **style)


def plain_log_ticks(axis: Axis, sparse: bool = False) -> None:
    """Label a logarithmic axis in plain numbers, such as 0.01, 0.03, 0.1.

    The more decades it spans, the fewer labels each gets. A short axis should be `sparse`.
    """
    low, high = axis.get_view_interval()
    many_decades = 100 if sparse else 3000
    if high > many_decades * low:
        labelled = [1.0]
    elif high > 10 * low:
        labelled = [1, 3]
    else:
        labelled = [1, 1.5, 2, 3, 5, 7]
    axis.set_major_locator(LogLocator(subs=labelled))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def shade(ax: Axes, x: Floats, y: Floats, where: NDArray[np.bool_ | np.int8], colour: str) -> Edges:
    """Tint the cells of an even grid at which `where[row, column]` is set. x and y are centres."""
    half_width = (x[1] - x[0]) / 2
    half_height = (y[1] - y[0]) / 2
    edges = Edges(x[0] - half_width, x[-1] + half_width, y[0] - half_height, y[-1] + half_height)
    ax.imshow(
        where,
        cmap=ListedColormap([to_rgba("white"), to_rgba(colour, TINT)]),
        vmin=0,
        vmax=1,
        extent=edges,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    return edges


def signed_bars(
    ax: Axes, labels: list[str], values: Floats, stabilizing_sign: int, decimals: int
) -> None:
    """Draw a bar for each value, from the top down, with its number beside it.

    A value whose sign is `stabilizing_sign` gets the colour of stability.
    """
    rows = np.arange(values.size)
    colours = np.where(values * stabilizing_sign > 0, STABLE, UNSTABLE)
    ax.barh(rows, values, height=0.65, color=colours.tolist())
    # Each number stands on the free side of the zero line.
    for row, value in zip(rows, values, strict=True):
        ax.annotate(
            _bar_label(value, decimals),
            (0, row),
            xytext=(-4 if value > 0 else 4, 0),
            textcoords="offset points",
            ha="right" if value > 0 else "left",
            va="center_baseline",
            fontsize=scaled(SMALL_TEXT),
        )
    reach = 1.05 * np.abs(values).max(initial=0) or 1  # the axis needs a width if all are 0
    ax.axvline(0, color=INK, linewidth=0.6)
    ax.set(xlim=(-reach, reach), ylim=(values.size - 0.4, -0.6))
    ax.set_yticks(rows, labels)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def _bar_label(value: float, decimals: int) -> str:
    if round(value, decimals):
        return signed(value, decimals)
    return "≈ 0" if value else "0"


def leave_empty(*axes: Axes, words: str) -> None:
    """For panels that have no meaning for these divers. A few words in each say why."""
    for ax in axes:
        ax.set(xticks=[], yticks=[], gid="empty")  # the id lets `save` tell a page of it
        ax.spines[:].set_visible(False)
        ax.set_facecolor("#f4f4f4")
        ax.text(0.5, 0.5, words, ha="center", va="center", transform=ax.transAxes)


def zoom_on_crowd(
    ax: Axes, points: Floats, places: Sequence[tuple[float, float, float, float]]
) -> Axes | None:
    """Add an empty inset that magnifies the largest group of markers that touch each other.

    `points` has an x and a y in each row. The inset goes in the first of the `places`, each a
    `Box`, that hides no marker. There is none if no markers touch or no place is free. The panel's
    limits must be set already.
    """
    points = points[np.isfinite(points).all(axis=1)]
    origin, far_corner = np.transpose([ax.get_xlim(), ax.get_ylim()])
    panel_size = far_corner - origin
    shares = (points - origin) / panel_size
    touching = np.linalg.norm(shares[:, None] - shares, axis=2) < CROWDED
    crowd = max((points[neighbours] for neighbours in touching), key=len, default=points)
    if len(np.unique(crowd, axis=0)) < 2:
        return None
    free = [box for box in map(Box._make, places) if not _hides_any(box, shares)]
    if not free:
        return None

    # A crowd that lies along one axis still needs some room along the other.
    extent = np.ptp(crowd, axis=0)
    least_margin = (extent / panel_size).max() * panel_size / 4
    margin = np.maximum(extent / 2, least_margin)
    left, bottom = crowd.min(axis=0) - margin
    right, top = crowd.max(axis=0) + margin
    inset = ax.inset_axes(free[0], xlim=(left, right), ylim=(bottom, top))
    inset.spines[:].set(visible=True, color=INK)
    inset.tick_params(labelsize=scaled(TINY_TEXT), length=2, pad=1.5)
    inset.ticklabel_format(
        style="plain", useOffset=False
    )  # a factor such as 1e-5 would cover the title
    inset.xaxis.set_major_locator(MaxNLocator(2))  # more could collide
    inset.yaxis.set_major_locator(MaxNLocator(3))
    inset.set_title("Close points", loc="center", fontsize=scaled(TINY_TEXT), pad=3)
    return inset


def _hides_any(box: Box, points: Floats) -> bool:
    """Whether an inset here would cover or crowd any of these points, in shares of the panel."""
    size = np.array([box.width, box.height])
    centre = np.array([box.left, box.bottom]) + size / 2
    return bool((np.abs(points - centre) < size / 2 + INSET_CLEARANCE).all(axis=1).any())
