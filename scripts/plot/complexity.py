"""The complexity-entropy plane, and both measures along a delay ramp."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from porpoise.drawing.doubts import HOLLOW, doubtful, hollow_keys, plot_points
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import Box, key, leave_empty, title, zoom_on_crowd
from porpoise.drawing.style import (
    COMPLEXITY_LABEL,
    DELAY_LABEL,
    ENTROPY_LABEL,
    GREY,
    GUIDE,
    INK,
    Look,
    onset_label,
)
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


INSET_PLACE = Box(0.68, 0.7, 0.29, 0.25)
HEADROOM = 1.62  # the panel's height over the band's, which leaves room for the inset
BAND: dict[str, Any] = {"facecolor": "#f0f0f0", "edgecolor": GREY, "linewidth": 0.7}
CORRECTED: dict[str, Any] = {"color": GREY, "linewidth": 0.7}
REFERENCES = {"white_noise": ("White noise", "x"), "sine": ("Sine, with the same noise", "*")}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;ac", 3.7, width_ratios=[1.5, 1])
    markers = plane(ax["a"], result, page)
    ax["a"].set(xlim=(0, 1.03), ylim=(0, HEADROOM * result["max_complexity"].max()))
    ax["a"].set(xlabel=ENTROPY_LABEL, ylabel=COMPLEXITY_LABEL)
    title(ax["a"], "a", "Complexity-entropy plane")
    points = np.array([marker.get_xydata() for marker in markers]).reshape(-1, 2)
    if inset := zoom_on_crowd(ax["a"], points, [INSET_PLACE]):
        plane(inset, result, page)

    keys: list[Artist] = [*markers, Patch(**BAND, label="Possible values")]
    baseline = page.playing("baseline")
    title(ax["b"], "b", f"Delay ramp of {baseline.tag}")
    if "delay" in result and np.isfinite(result["ramp_entropy"]).any():
        ramp(ax["b"], ax["c"], result, baseline)
        keys.append(key(onset_label(result["critical_delay"]), **GUIDE))
        if "ramp_corrected_entropy" in result:
            interval = result.inputs["settings"]["sample_interval"]
            keys.append(
                key(f"Sampled every {interval:g} s exactly,\nand not at whole steps", **CORRECTED)
            )
    else:
        leave_empty(ax["b"], ax["c"])
    drawn = {
        "doubt": "entropy",
        "reference_doubt": "reference_entropy",
        "ramp_doubt": "ramp_entropy",
    }
    page.legend([*keys, *hollow_keys(result, drawn)])


def plane(ax: Axes, result: Result, page: Page) -> list[Line2D]:
    """Draw the band of possible values and a marker for each record, and return the markers."""
    ax.fill_between(
        result["bound_entropy"], result["min_complexity"], result["max_complexity"], **BAND
    )
    markers = []
    hollow = doubtful(result, "doubt", "diver")
    for row, look in enumerate(page.looks.values()):
        point = result["entropy"][row], result["complexity"][row]
        style = look.point | HOLLOW if hollow[row] else look.point
        markers += ax.plot(*point, **style, label=look.caption(34))

    hollow = doubtful(result, "reference_doubt", "reference")
    for row, name in enumerate(result["reference"]):
        label, marker = REFERENCES[name]
        point = result["reference_entropy"][row], result["reference_complexity"][row]
        style = {"color": INK, "marker": marker, "markersize": 6, "linestyle": "none", "zorder": 5}
        if hollow[row]:
            style |= HOLLOW | {"marker": marker.upper()}  # an "x" has no inside, but an "X" has
        markers += ax.plot(*point, **style, label=label)
    return markers


def ramp(upper: Axes, lower: Axes, result: Result, look: Look) -> None:
    upper.sharex(lower)
    hollow = doubtful(result, "ramp_doubt", "delay")
    for ax, name, label in (
        (upper, "entropy", ENTROPY_LABEL),
        (lower, "complexity", COMPLEXITY_LABEL),
    ):
        plot_points(ax, result["delay"], result[f"ramp_{name}"], hollow, **look.curve)
        if f"ramp_corrected_{name}" in result:
            ax.plot(result["delay"], result[f"ramp_corrected_{name}"], **CORRECTED, zorder=1)
        ax.axvline(result["critical_delay"], **GUIDE)
        ax.set_ylabel(label)
    upper.tick_params(labelbottom=False)
    lower.set_xlabel(DELAY_LABEL)


if __name__ == "__main__":
    run_plot(draw, snakemake)
