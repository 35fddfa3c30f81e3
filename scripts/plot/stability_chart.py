"""The stability chart, and the frequency and period along its Hopf boundary."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import TwoSlopeNorm
from matplotlib.contour import QuadContourSet
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from porpoise.drawing.page import Page
from porpoise.drawing.panels import Box, key, leave_empty, plain_log_ticks, title, zoom_on_crowd
from porpoise.drawing.style import GREY, INK, NO_ONSET, STABILITY_COLOURS, THETA_LABEL, Look
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

INSET_PLACES = [Box(0.64, 0.62, 0.32, 0.31), Box(0.64, 0.28, 0.32, 0.31)]  # upper or middle right
ZERO_LEVEL: dict[str, Any] = {"color": "#bbbbbb", "linewidth": 2.6}
# The baseline's Hopf curve is dashed and lies on top, so that one close to it still shows.
BASELINES_CURVE: dict[str, Any] = {"linestyle": (0, (3, 2)), "linewidth": 1.3, "zorder": 3.5}
OTHERS_CURVE: dict[str, Any] = {"linewidth": 0.9, "zorder": 3}
TURN = 8  # line widths, after which the next of several divers with one curve takes over


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;ac", 3.6, width_ratios=[1.75, 1], gridspec_kw={"wspace": 0.06})
    chart(ax["a"], result, page)
    boundary(ax["b"], ax["c"], result, page.playing("baseline"))
    ring: dict[str, Any] = {"color": GREY, "marker": "o", "markersize": 6, "linestyle": "none"}
    keys = [key(look.caption(34), **style) for look, style in markers(result, page)]
    keys.append(key("Filled: diver is stable", **ring))
    keys.append(key("Open: diver is unstable", **ring, markerfacecolor="white"))
    baseline = page.playing("baseline")
    with_curve = set(result["diver"][np.isfinite(result["curve_theta"]).any(axis=1)])
    if baseline.name in with_curve:
        keys.append(key(f"Hopf curve of {baseline.tag}", color=baseline.colour, **BASELINES_CURVE))
    if with_curve - {baseline.name}:
        keys.append(key("Other divers' own Hopf curves", color=INK, **OTHERS_CURVE))
    if changes_sign(result["abscissa"]):
        keys.append(key("Zero of the abscissa", **ZERO_LEVEL))
    page.legend(keys)


def changes_sign(abscissa: NDArray[np.float64]) -> bool:
    return bool(abscissa.min() < 0 < abscissa.max())


def chart(ax: Axes, result: Result, page: Page) -> None:
    shading = layers(ax, result, page)
    levels = list(shading.levels)
    every_other = levels[levels.index(0) % 2 :: 2]  # with zero among them
    bar = page.figure.colorbar(shading, ax=ax, aspect=30, pad=0.01, ticks=every_other)
    groups = rf"$\zeta$ = {result['zeta']:.4f}, $\kappa_d$ = {result['kappa_d']:.4f}"
    bar.set_label(rf"Spectral abscissa, max Re $\mu$" f"\nat {groups}")

    points = np.column_stack([result["diver_theta"], result["diver_kappa_p"]])
    ax.set(xlim=result["theta"][[0, -1]], ylim=result["kappa_p"][[0, -1]])
    if inset := zoom_on_crowd(ax, points, INSET_PLACES):
        layers(inset, result, page)
    ax.set(xlabel=THETA_LABEL, ylabel=r"Proportional gain $\kappa_p$")
    title(ax, "a", f"Stability chart, shaded for {page.playing('baseline').tag}")


def layers(ax: Axes, result: Result, page: Page) -> QuadContourSet:
    """Draw the map, the Hopf curves and the divers, on the chart or on its inset."""
    plane = result["theta"], result["kappa_p"]
    abscissa = result["abscissa"]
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
    for row, (look, style) in enumerate(markers(result, page)):
        curve = result["curve_theta"][row], result["curve_kappa_p"]
        if look == page.playing("baseline"):
            ax.plot(*curve, color=look.colour, **BASELINES_CURVE)
        else:
            ax.plot(*curve, color=look.colour, linestyle=line_of(result, row), **OTHERS_CURVE)
        ax.plot(result["diver_theta"][row], result["diver_kappa_p"][row], **style)
    return shading


def line_of(result: Result, row: int) -> str | tuple[int, tuple[int, int]]:
    """The style of a diver's curve: solid, or in turns with the divers who have the same one."""
    same_zeta = result["diver_zeta"] == result["diver_zeta"][row]
    sharing = np.flatnonzero(same_zeta & (result["diver_kappa_d"] == result["diver_kappa_d"][row]))
    if sharing.size == 1:
        return "solid"
    return TURN * sharing.tolist().index(row), (TURN, TURN * (sharing.size - 1))


def markers(result: Result, page: Page) -> Iterator[tuple[Look, dict[str, Any]]]:
    """Each diver's look and marker. It is filled if they are stable, whatever the shading says."""
    for look, abscissa in zip(page.looks.values(), result["root_real"], strict=True):
        fill = look.colour if abscissa < 0 else "white"
        yield look, look.point | {"markerfacecolor": fill, "markeredgewidth": 1.3, "markersize": 5}


def boundary(upper: Axes, lower: Axes, result: Result, look: Look) -> None:
    """Draw the frequency and the period with which porpoising sets in along a diver's curve."""
    title(upper, "b", f"Hopf curve of {look.tag}")
    row = result["diver"].tolist().index(look.name)
    theta = result["curve_theta"][row]
    if np.isnan(theta).all():
        leave_empty(upper, lower, words=NO_ONSET)
        return
    upper.sharex(lower)
    upper.plot(theta, result["curve_frequency"][row], color=look.colour)
    upper.set(ylim=(0, None), ylabel=r"Onset frequency $\Omega_H$")
    upper.tick_params(labelbottom=False)
    lower.plot(theta, result["curve_period"][row], color=look.colour)
    lower.set(yscale="log", xlabel=THETA_LABEL, ylabel="Period $T$ (s)")
    lower.locator_params(axis="x", nbins=4)
    plain_log_ticks(lower.yaxis)


if __name__ == "__main__":
    run_plot(draw, snakemake)
