"""Parts that several figures have."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap, to_rgba
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import NDArray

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

CROWDED = 0.035  # of a panel's side: markers closer than this touch

Box = tuple[float, float, float, float]  # left, bottom, width, height, as shares of a panel


def title(ax: Axes, letter: str, text: str) -> None:
    ax.set_title(rf"$\bf{{({letter})}}$ {text}", gid="title")


def key(label: str, **style: Any) -> Line2D:
    """A legend entry."""
    return Line2D([], [], label=label, **style)


def plain_log_ticks(axis: Axis, sparse: bool = False) -> None:
    """Label a logarithmic axis in plain numbers, such as 0.01, 0.03, 0.1."""
    low, high = axis.get_view_interval()
    wide = high > (100 if sparse else 3000) * low
    subs = (1,) if wide else (1, 3) if high > 10 * low else (1, 1.5, 2, 3, 5, 7)
    axis.set_major_locator(LogLocator(subs=subs))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def shade(
    ax: Axes, x: NDArray[np.float64], y: NDArray[np.float64], where: NDArray[Any], colour: str
) -> tuple[float, float, float, float]:
    """Tint these cells of an even grid, and give its left, right, bottom and top edges."""
    half_x, half_y = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    edges = x[0] - half_x, x[-1] + half_x, y[0] - half_y, y[-1] + half_y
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
    ax: Axes, labels: list[str], values: NDArray[np.float64], stabilizing_sign: int, decimals: int
) -> None:
    rows = np.arange(values.size)
    colours = np.where(values * stabilizing_sign > 0, STABLE, UNSTABLE)
    ax.barh(rows, values, height=0.65, color=colours.tolist())
    # Each number stands on the free side of the zero line.
    for row, value in zip(rows, values, strict=True):
        ax.annotate(
            signed(value, decimals) if value else "0",
            (0, row),
            xytext=(-4 if value > 0 else 4, 0),
            textcoords="offset points",
            ha="right" if value > 0 else "left",
            va="center_baseline",
            fontsize=scaled(SMALL_TEXT),
        )
    reach = 1.05 * np.abs(values).max(initial=0) or 1
    ax.axvline(0, color=INK, linewidth=0.6)
    ax.set(xlim=(-reach, reach), ylim=(values.size - 0.4, -0.6))
    ax.set_yticks(rows, labels)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def leave_empty(*axes: Axes, words: str = "Does not apply: see below") -> None:
    """For panels that have no meaning for these divers. The page's footnotes say why."""
    for ax in axes:
        ax.set(xticks=[], yticks=[])
        ax.spines[:].set_visible(False)
        ax.set_facecolor("#f4f4f4")
        ax.text(0.5, 0.5, words, ha="center", va="center", transform=ax.transAxes)


def zoom_on_crowd(ax: Axes, points: NDArray[np.float64], places: list[Box]) -> Axes | None:
    """An empty inset on the largest crowd of points, in the first place that hides none of them.

    None if no points crowd or no place is free. The panel's limits must be set already.
    """
    points = points[np.isfinite(points).all(axis=1)]
    origin, far = np.transpose([ax.get_xlim(), ax.get_ylim()])
    shares = (points - origin) / (far - origin)
    touching = np.linalg.norm(shares[:, None] - shares, axis=2) < CROWDED
    crowd = max((points[row] for row in touching), key=len, default=points)
    if len(np.unique(crowd, axis=0)) < 2:
        return None
    for left, bottom, width, height in places:
        centre, size = np.array([left + width / 2, bottom + height / 2]), np.array([width, height])
        if (np.abs(shares - centre) < size / 2 + 0.1).all(axis=1).any():
            continue
        extent = np.ptp(crowd, axis=0)
        margin = np.maximum(extent / 2, (extent / (far - origin)).max() * (far - origin) / 4)
        low, high = crowd.min(axis=0) - margin, crowd.max(axis=0) + margin
        inset = ax.inset_axes(
            (left, bottom, width, height), xlim=(low[0], high[0]), ylim=(low[1], high[1])
        )
        inset.spines[:].set(visible=True, color=INK)
        inset.tick_params(labelsize=scaled(TINY_TEXT), length=2, pad=1.5)
        inset.ticklabel_format(style="plain")  # a factor such as 1e-5 would cover the title
        inset.xaxis.set_major_locator(MaxNLocator(2))  # more could collide
        inset.yaxis.set_major_locator(MaxNLocator(3))
        inset.set_title("Close points", loc="center", fontsize=scaled(TINY_TEXT), pad=3)
        return inset
    return None
