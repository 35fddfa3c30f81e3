"""Entropy and complexity against noise, and the response to breathing."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import COMPLEXITY_LABEL, ENTROPY_LABEL, GUIDE, NEUTRAL_LINE, Look
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(result: Result, page: Page) -> None:
    ax, baseline = page.panels("ab;cd", 5.0), page.playing("baseline")
    litres = 1000 * result.inputs["settings"]["breathing"]["volume"]
    title(ax["a"], "a", "Entropy under noise")
    title(ax["b"], "b", "Complexity under noise")
    title(ax["c"], "c", f"Response of {baseline.tag} to {litres:g} L breaths")
    title(ax["d"], "d", "Breathing at the peak frequency")
    keys = []

    if "separation" in result:
        for regime, line in ("hover", "-"), ("porpoising", "-."):
            look = page.playing(regime)
            style = look.curve | {"linestyle": line}
            ax["a"].plot(result["noise"], result[f"{regime}_entropy"], **style)
            ax["b"].plot(result["noise"], result[f"{regime}_complexity"], **style)
            keys.append(key(f"{regime.capitalize()} case, {look.caption(30)}", **style))
        for letter, label in ("a", ENTROPY_LABEL), ("b", COMPLEXITY_LABEL):
            top = 1.06 * ax[letter].dataLim.ymax or 1
            ax[letter].set(
                xscale="log", ylim=(0, top), xlabel="Observational noise (m)", ylabel=label
            )
            plain_log_ticks(ax[letter].xaxis)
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
    if keys:
        page.legend(keys)


def response(ax: Axes, result: Result, look: Look) -> None:
    ax.loglog(result["frequency"], result["response"], **look.curve)
    ax.axvline(result["corner_frequency"], **GUIDE)
    ax.set(xlabel="Breathing frequency (Hz)", ylabel="Peak-to-peak depth (m)")
    plain_log_ticks(ax.xaxis)
    plain_log_ticks(ax.yaxis)


def record(ax: Axes, result: Result, look: Look) -> None:
    ax.plot(result["breathing_time"], result["breathing_error"], color=look.colour)
    ax.axhline(0, **NEUTRAL_LINE)
    ax.set(xlim=result["breathing_time"][[0, -1]], xlabel="Time (s)", ylabel="Depth error (m)")
    title(ax, "d", f"Breathing at the peak, {result['peak_frequency']:.4f} Hz")


if __name__ == "__main__":
    run_plot(draw, snakemake)
