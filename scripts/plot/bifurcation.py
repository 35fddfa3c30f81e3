"""The settled amplitude of porpoising against delay, and its law near onset."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, title
from porpoise.drawing.points import PAPERS_DOTS, PAPERS_LINE, plot_points, plot_swings, unsteady
from porpoise.drawing.style import DELAY_LABEL, GUIDE, NO_ONSET, Look, onset_label
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

LAW_POINTS = 100
LEAST_TOP = 0.01  # m, of the amplitude's axis, which needs a height even if every run comes to rest


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 2.9)
    look = page.playing("baseline")
    title(ax["a"], "a", "Settled amplitude")
    title(ax["b"], "b", "Squared amplitude near onset")
    keys = [key(look.caption(40), **look.curve)]
    if "delay" in result:
        keys += branch(ax["a"], result, look)
        keys += near_onset(ax["b"], result, look)
    else:
        leave_empty(*ax.values(), words=NO_ONSET)
    if result["as_published"]:
        keys += papers_values(ax["a"], ax["b"], result)
    page.legend(keys, columns=3)


def branch(ax: Axes, result: Result, look: Look) -> list[Line2D]:
    amplitude = result["final_amplitude"]
    exceptions = plot_swings(ax, result, result["delay"], amplitude, "ending", look)
    onset = result["critical_delay"]
    onset_line = ax.axvline(onset, **GUIDE, label=onset_label(onset))
    top = 1.08 * max(np.nan_to_num(amplitude).max(), LEAST_TOP)
    ax.set(ylim=(-0.05 * top, top), xlabel=DELAY_LABEL)
    ax.set_ylabel("Amplitude $A$, half of peak-to-peak (m)")
    return [onset_line, *exceptions]


def near_onset(ax: Axes, result: Result, look: Look) -> list[Line2D]:
    """Draw the squared amplitudes, and the parabola that the quadratic drag gives them."""
    is_near = result["near_onset"] == 1
    shown = is_near & np.isfinite(result["final_amplitude"])
    if not shown.any():
        words = "The diver is lost past onset" if is_near.any() else "No delay is just past onset"
        leave_empty(ax, words=words)
        return []

    excess = result["excess"][shown]
    squared = result["final_amplitude"][shown] ** 2
    hollow = unsteady(result, "ending")[shown]
    plot_points(ax, excess, squared, hollow, **look.curve, linestyle="none")
    laws = []
    if "amplitude_slope" in result:
        slope = result["amplitude_slope"]
        along = np.linspace(0, excess[-1], LAW_POINTS)
        label = rf"Law of the quadratic drag: $A$ = {slope:.4g} m/s $\times\ (\tau - \tau_c)$"
        laws = ax.plot(along, (slope * along) ** 2, color=look.colour, linewidth=0.9, label=label)
    ax.set(xlim=(0, None), xlabel=r"Delay excess $\tau - \tau_c$ (s)", ylabel="$A^2$ (m$^2$)")
    return laws


def papers_values(left: Axes, right: Axes, result: Result) -> list[Line2D]:
    """Draw the amplitudes at the paper's horizon, and its straight line through their squares."""
    horizon = result.inputs["settings"]["run"]["horizon"]
    label = f"The paper's amplitude, at {horizon:,g} s"
    keys = left.plot(result["delay"], result["amplitude"], **PAPERS_DOTS, label=label)

    fitted = np.isfinite(result["fit"])
    excess = result["excess"][fitted]
    right.plot(excess, result["squared_amplitude"][fitted], **PAPERS_DOTS)
    slope = f"slope {result['fit_slope']:.4g} m$^2$/s"
    label = f"The paper's fit: {slope}, $R^2$ = {result['fit_r2']:.4f}"
    return keys + right.plot(excess, result["fit"][fitted], **PAPERS_LINE, label=label)


if __name__ == "__main__":
    run_plot(draw, snakemake)
