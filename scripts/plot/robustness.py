"""Entropy and complexity against noise, and the response to breathing."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.drawing.doubts import case_name, doubtful, hollow_keys, plot_points
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import AIR, COMPLEXITY_LABEL, ENTROPY_LABEL, GUIDE, NEUTRAL_LINE, Look
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


LINE_STYLES = {"hover": "-", "porpoising": "-."}  # since one diver may play both roles
LITRES = 1000  # in a cubic metre


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;cd", 5.0)
    baseline = page.playing("baseline")
    litres = LITRES * result.inputs["settings"]["breathing"]["volume"]
    title(ax["a"], "a", "Entropy under noise")
    title(ax["b"], "b", "Complexity under noise")
    title(ax["c"], "c", f"Response of {baseline.tag} to {litres:g} L breaths")
    title(ax["d"], "d", record_title(result))
    keys = []

    if "separation" in result:
        keys += under_noise(ax["a"], result, page, "entropy", ENTROPY_LABEL)
        under_noise(ax["b"], result, page, "complexity", COMPLEXITY_LABEL)
    else:
        leave_empty(ax["a"], ax["b"])

    if np.isfinite(result["response"]).any():
        response(ax["c"], result, baseline)
        keys.append(key(f"Undamped corner, {result['corner_frequency']:.4f} Hz", **GUIDE))
    else:
        leave_empty(ax["c"])

    if "breathing_time" in result:
        record(ax["d"], result, baseline)
    else:
        leave_empty(ax["d"])

    drawn = {f"{regime}_doubt": f"{regime}_entropy" for regime in LINE_STYLES}
    keys += hollow_keys(result, drawn | {"response_doubt": "response"})
    if keys:
        page.legend(keys)


def under_noise(ax: Axes, result: Result, page: Page, measure: str, label: str) -> list[Line2D]:
    """Draw one measure of both records against the noise, and return the two curves."""
    curves = []
    for regime, line_style in LINE_STYLES.items():
        look = page.playing(regime)
        curve = plot_points(
            ax,
            result["noise"],
            result[f"{regime}_{measure}"],
            doubtful(result, f"{regime}_doubt", "noise"),
            **look.curve,
            linestyle=line_style,
            label=f"{case_name(result, regime)}, {look.caption(30)}",
        )
        curves.append(curve)
    top = 1.06 * ax.dataLim.ymax or 1
    ax.set(xscale="log", ylim=(0, top), xlabel="Observational noise (m)", ylabel=label)
    plain_log_ticks(ax.xaxis)
    return curves


def response(ax: Axes, result: Result, look: Look) -> None:
    hollow = doubtful(result, "response_doubt", "frequency")
    ax.set(xscale="log", yscale="log")
    plot_points(ax, result["frequency"], result["response"], hollow, **look.curve)
    ax.axvline(result["corner_frequency"], **GUIDE)
    ax.set(xlabel="Breathing frequency (Hz)", ylabel="Peak-to-peak depth (m)")
    plain_log_ticks(ax.xaxis)
    plain_log_ticks(ax.yaxis)


def record_title(result: Result) -> str:
    if "peak_frequency" not in result:
        return "Breathing at one frequency"
    frequency = f"{result['peak_frequency']:.3g} Hz"
    was_tested = "is_peak" in result
    if was_tested and result["is_peak"]:
        return f"Breathing at the peak, {frequency}"
    return f"Breathing at {frequency}, the largest response in (c)"


def record(ax: Axes, result: Result, look: Look) -> None:
    ax.plot(result["breathing_time"], result["breathing_error"], color=look.colour)
    ax.axhline(0, **NEUTRAL_LINE)
    surface = -result.inputs["divers"][look.name]["target_depth"]
    if result["breathing_error"].min() < surface:
        ax.set_ylim(ax.get_ylim())
        ax.axhspan(ax.get_ylim()[0], surface, **AIR, zorder=0)
    ax.set(xlim=result["breathing_time"][[0, -1]], xlabel="Time (s)", ylabel="Depth error (m)")


if __name__ == "__main__":
    run_plot(draw, snakemake)
