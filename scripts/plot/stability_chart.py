"""The stability chart, and the frequency and period along its Hopf boundary."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.contour import QuadContourSet
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import Box, key, leave_empty, plain_log_ticks, title, zoom_on_crowd
from porpoise.drawing.style import GREY, GUIDE, INK, STABILITY_COLOURS, THETA_LABEL, Look
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


INSET_PLACES = [Box(0.64, 0.62, 0.32, 0.31), Box(0.64, 0.28, 0.32, 0.31)]  # upper or middle right
ZERO_LEVEL: dict[str, Any] = {"color": "#999999", "linewidth": 2.0}
# Beyond the map. Left white, it would have the colour of an abscissa near zero.
NOT_COMPUTED: dict[str, Any] = {"facecolor": "white", "edgecolor": "#cccccc", "hatch": "xxx"}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;ac", 3.6, width_ratios=[1.75, 1], gridspec_kw={"wspace": 0.06})
    chart(ax["a"], result, page)
    boundary(ax["b"], ax["c"], result)
    ring: dict[str, Any] = {"color": GREY, "marker": "o", "markersize": 6, "linestyle": "none"}
    keys: list[Artist] = [
        key(diver_label(result, row, look), **style)
        for row, (look, style) in enumerate(markers(result, page))
    ]
    keys.append(key("Filled: diver is stable", **ring))
    keys.append(key("Open: diver is unstable", **ring, markerfacecolor="white"))
    if changes_sign(result["abscissa"]):
        keys.append(key("Zero of the abscissa", **ZERO_LEVEL))
    if shows_hopf_curve(ax["a"], result):
        keys.append(key("Closed-form Hopf curve", **GUIDE))
    if reaches_beyond_the_map(result):
        keys.append(Patch(**NOT_COMPUTED, linewidth=0, label="Not computed"))
    page.legend(keys)


def diver_label(result: Result, row: int, look: Look) -> str:
    label = look.caption(34)
    if "differs_from_slice" in result and result["differs_from_slice"][row]:
        stability = "stable" if result["root_real"][row] < 0 else "unstable"
        label += f"\n(off this slice, and {stability})"
    return label


def changes_sign(abscissa: NDArray[np.float64]) -> bool:
    return bool(abscissa.min() < 0 < abscissa.max())


def shows_hopf_curve(ax: Axes, result: Result) -> bool:
    """Whether any of the curve lies within the chart's limits."""
    points = np.column_stack([result["hopf_theta"], result["hopf_kappa_p"]])
    curve = points[np.isfinite(points).all(axis=1)]
    return bool(curve.size) and Path(curve).intersects_bbox(ax.viewLim, filled=False)


def chart(ax: Axes, result: Result, page: Page) -> None:
    shading = layers(ax, result, page)
    levels = list(shading.levels)
    every_other = levels[levels.index(0) % 2 :: 2]  # with zero among them
    bar = page.figure.colorbar(shading, ax=ax, aspect=30, pad=0.01, ticks=every_other)
    bar.set_label(r"Spectral abscissa, max Re $\mu$")

    points = np.column_stack([result["diver_theta"], result["diver_kappa_p"]])
    ax.set_xlim(span(result["theta"], result["diver_theta"]))
    ax.set_ylim(span(result["kappa_p"], result["diver_kappa_p"]))
    if inset := zoom_on_crowd(ax, points, INSET_PLACES):
        layers(inset, result, page)
    ax.set(xlabel=THETA_LABEL, ylabel=r"Proportional gain $\kappa_p$")
    groups = rf"$\zeta$ = {result['zeta']:.4f}, $\kappa_d$ = {result['kappa_d']:.4f}"
    title(ax, "a", f"Slice of {page.playing('baseline').tag}: {groups}")


def span(grid: NDArray[np.float64], own: NDArray[np.float64]) -> tuple[float, float]:
    """The map's range, widened to show any diver who lies outside it."""
    margin = 0.03 * np.ptp([*grid, *own])
    return min(grid[0], own.min() - margin), max(grid[-1], own.max() + margin)


def reaches_beyond_the_map(result: Result) -> bool:
    """Whether the chart had to be widened for a diver."""
    return any(
        span(result[group], result[f"diver_{group}"]) != (result[group][0], result[group][-1])
        for group in ("theta", "kappa_p")
    )


def layers(ax: Axes, result: Result, page: Page) -> QuadContourSet:
    """Draw the map, the Hopf curve and the divers, on the chart or on its inset."""
    plane = result["theta"], result["kappa_p"]
    abscissa = result["abscissa"]
    if reaches_beyond_the_map(result):
        ax.patch.set(**NOT_COMPUTED)
    # Each side of zero has its own spacing, or the narrow stable range would be one shade.
    below = np.negative(MaxNLocator(6).tick_values(0, max(-abscissa.min(), 0.01))[1:])
    above = MaxNLocator(6).tick_values(0, max(abscissa.max(), 0.01))
    levels = np.union1d(below, above)
    # The scale reaches past the levels, so that no shade is too dark for the markers.
    norm = TwoSlopeNorm(0, 1.3 * levels[0], 1.1 * levels[-1])
    shading = ax.contourf(*plane, abscissa, levels, cmap=STABILITY_COLOURS, norm=norm)
    if changes_sign(abscissa):
        ax.contour(
            *plane, abscissa, [0], colors=ZERO_LEVEL["color"], linewidths=ZERO_LEVEL["linewidth"]
        )
    ax.plot(result["hopf_theta"], result["hopf_kappa_p"], **GUIDE, zorder=3)
    for row, (_, style) in enumerate(markers(result, page)):
        ax.plot(result["diver_theta"][row], result["diver_kappa_p"][row], **style)
    return shading


def markers(result: Result, page: Page) -> Iterator[tuple[Look, dict[str, Any]]]:
    """Each diver's look and marker. It is filled if they are stable, whatever the shading says."""
    for look, abscissa in zip(page.looks.values(), result["root_real"], strict=True):
        fill = look.colour if abscissa < 0 else "white"
        yield look, look.point | {"markerfacecolor": fill, "markeredgewidth": 1.3, "markersize": 5}


def boundary(upper: Axes, lower: Axes, result: Result) -> None:
    """Draw the frequency and the period of the oscillation that sets in along the Hopf curve."""
    title(upper, "b", "Along the Hopf curve")
    if not (result["hopf_theta"] > 0).any():
        leave_empty(upper, lower)
        return
    upper.sharex(lower)
    upper.plot(result["hopf_theta"], result["hopf_frequency"], color=INK)
    upper.set(ylim=(0, None), ylabel=r"Onset frequency $\Omega_H$")
    upper.tick_params(labelbottom=False)
    lower.plot(result["hopf_theta"], result["hopf_period"], color=INK)
    lower.set(yscale="log", xlabel=THETA_LABEL, ylabel="Period $T$ (s)")
    plain_log_ticks(lower.yaxis)


if __name__ == "__main__":
    run_plot(draw, snakemake)
