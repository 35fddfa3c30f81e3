"""Entropy and complexity against noise, and the response to breathing."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.points import PAPERS, plot_points, plot_swings, short_record_keys, too_short
from porpoise.drawing.style import COMPLEXITY_LABEL, ENTROPY_LABEL, GUIDE, INK, NEUTRAL_LINE, Look
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

LINE_STYLES = {"hover": "-", "porpoising": "-."}  # since one diver may play both roles
LITRES = 1000  # in a cubic metre
PAPERS_CORNER: dict[str, Any] = {"color": INK, "linestyle": ":", "linewidth": 0.9}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;cd", 5.0)
    title(ax["a"], "a", "Entropy under noise")
    title(ax["b"], "b", "Complexity under noise")
    under_noise(ax["a"], result, page, "entropy", ENTROPY_LABEL)
    under_noise(ax["b"], result, page, "complexity", COMPLEXITY_LABEL)
    keys = [case_key(result, page, regime) for regime in LINE_STYLES]
    keys += short_record_keys(result, *(f"{regime}_doubt" for regime in LINE_STYLES))

    baseline = page.playing("baseline")
    litres = LITRES * result.inputs["settings"]["breathing"]["volume"]
    heading = f"Settled response of {baseline.tag} to {litres:g} L breaths"
    title(ax["c"], "c", heading if result["stable"] else f"{heading}\n(unstable even without them)")
    if np.isfinite(result["final_response"]).any():
        keys += response(ax["c"], result, baseline)
        frequency = result["final_peak_frequency"]
        title(ax["d"], "d", f"The largest response, at {frequency:.3g} Hz")
        record(ax["d"], result, baseline)
    else:
        title(ax["d"], "d", "The largest response")
        leave_empty(ax["c"], ax["d"], words="The diver is lost\nat every frequency")
    page.legend(keys, columns=3)


def case_key(result: Result, page: Page, regime: str) -> Line2D:
    look = page.playing(regime)
    label = f"{result['case'][result['regime'] == regime].item()}, {look.caption(30)}"
    if result.flagged(f"{regime}_doubt", "lost").all():
        return key(f"{label}\n(lost, so not shown)", linestyle="none")
    return key(label, **look.curve, linestyle=LINE_STYLES[regime])


def under_noise(ax: Axes, result: Result, page: Page, measure: str, label: str) -> None:
    """Draw one measure of both records against the noise."""
    values = {regime: result[f"{regime}_corrected_{measure}"] for regime in LINE_STYLES}
    if np.isnan(list(values.values())).all():
        leave_empty(ax, words="Neither diver\nleaves a record")
        return
    for regime, line_style in LINE_STYLES.items():
        hollow = too_short(result, f"{regime}_doubt")
        style = page.playing(regime).curve | {"linestyle": line_style}
        plot_points(ax, result["noise"], values[regime], hollow, **style)
        if result["as_published"]:
            ax.plot(result["noise"], result[f"{regime}_{measure}"], **PAPERS)
    top = 1.06 * ax.dataLim.ymax or 1
    ax.set(xscale="log", ylim=(0, top), xlabel="Observational noise (m)", ylabel=label)
    plain_log_ticks(ax.xaxis)


def response(ax: Axes, result: Result, look: Look) -> list[Line2D]:
    """Draw the response against the frequency, and return the legend's further entries."""
    frequency = result["frequency"]
    ax.set(xscale="log", yscale="log")
    keys = plot_swings(ax, result, frequency, result["final_response"], "response_ending", look)
    if np.isfinite(result["resonance"]):
        label = f"Resonance of the linear loop, {result['resonance']:.3g} Hz"
        keys.append(ax.axvline(result["resonance"], **GUIDE, label=label))
    if result["as_published"]:
        keys += ax.plot(frequency, result["response"], **PAPERS, label="The paper's values")
        label = f"The paper's undamped corner, {result['corner_frequency']:.4f} Hz"
        keys.append(ax.axvline(result["corner_frequency"], **PAPERS_CORNER, label=label))
    ax.set(xlabel="Breathing frequency (Hz)", ylabel="Peak-to-peak depth (m)")
    plain_log_ticks(ax.xaxis)
    plain_log_ticks(ax.yaxis)
    return keys


def record(ax: Axes, result: Result, look: Look) -> None:
    time = result["final_breathing_time"]
    ax.plot(time, result["final_breathing_error"], color=look.colour)
    ax.axhline(0, **NEUTRAL_LINE)
    ax.set(xlim=time[[0, -1]], xlabel="Time (s)", ylabel="Depth error (m)")


if __name__ == "__main__":
    run_plot(draw, snakemake)
