"""The amplitude of porpoising against delay, and the paper's fit near onset."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.drawing.doubts import doubtful, hollow_keys, plot_points
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import leave_empty, title
from porpoise.drawing.style import DELAY_LABEL, GREY, GUIDE, Look, onset_label
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


# The amplitude's axis reaches at least this far, in m. A run counts as at rest if it moves by under
# 1 mm, and on a finer scale that remainder would look like a steady cycle below the onset.
LEAST_TOP = 0.01


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 2.9)
    look = page.playing("baseline")
    title(ax["a"], "a", amplitude_title(result))
    title(ax["b"], "b", "Squared amplitude past onset")
    if "amplitude" not in result:
        leave_empty(*ax.values())
        return

    keys = []
    if np.isfinite(result["amplitude"]).any():
        keys += branch(ax["a"], result, look)
    else:
        leave_empty(ax["a"])
    if "fit" in result:
        keys.append(fit(ax["b"], result, look))
    else:
        leave_empty(ax["b"])
    if keys:
        page.legend([*keys, *hollow_keys(result, {"doubt": "amplitude"})])


def amplitude_title(result: Result) -> str:
    if "doubt" not in result:
        return "Amplitude"
    has_point = np.isfinite(result["amplitude"])
    is_steady = result.flagged("doubt", "none")
    if not is_steady.any():
        return "Amplitude"
    return "Steady amplitude" if is_steady[has_point].all() else "Amplitude, steady where filled"


def branch(ax: Axes, result: Result, look: Look) -> list[Line2D]:
    hollow = doubtful(result, "doubt", "delay")
    curve = plot_points(
        ax, result["delay"], result["amplitude"], hollow, **look.curve, label=look.caption(40)
    )
    onset = result["critical_delay"]
    onset_line = ax.axvline(onset, **GUIDE, label=onset_label(onset))
    if np.nanmax(result["amplitude"]) < LEAST_TOP:
        ax.set_ylim(-0.05 * LEAST_TOP, LEAST_TOP)  # with the usual margin under zero
    ax.set(xlabel=DELAY_LABEL, ylabel="Amplitude $A$, half of peak-to-peak (m)")
    return [curve, onset_line]


def fit(ax: Axes, result: Result, look: Look) -> Line2D:
    fitted = np.isfinite(result["fit"])
    excess = result["excess"][fitted]
    label = f"Fit: slope {result['fit_slope']:.4g} m²/s, $R^2$ = {result['fit_r2']:.4f}"
    (line,) = ax.plot(excess, result["fit"][fitted], color=GREY, label=label)
    squared = result["squared_amplitude"][fitted]
    hollow = doubtful(result, "doubt", "delay")[fitted]
    plot_points(ax, excess, squared, hollow, **look.curve, linestyle="none")
    ax.set(xlim=(0, None), xlabel=r"Delay excess $\tau - \tau_c$ (s)", ylabel="$A^2$ (m²)")
    return line


if __name__ == "__main__":
    run_plot(draw, snakemake)
