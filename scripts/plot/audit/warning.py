"""Exact variance and autocorrelation beside bands over seeds, and the fitted recovery rate."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import (
    DELAY_LABEL,
    INK,
    NO_ONSET,
    PUBLISHED,
    STABLE,
    UNSTABLE,
    Look,
    signed,
)
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

EXACT: dict[str, Any] = {"color": INK, "linewidth": 1.1, "zorder": 3}
FULL: dict[str, Any] = {"facecolor": UNSTABLE, "alpha": 0.55}
WEAK: dict[str, Any] = {"facecolor": STABLE, "alpha": 0.4}
SQUARE_CENTIMETRES = 1e4  # in a square metre


class IndicatorPanel(NamedTuple):
    indicator: str
    noises: list[str]  # the first is drawn as FULL, with its exact curve, and a second as WEAK
    heading: str


PANELS = {
    "a": IndicatorPanel("variance", ["published"], "Variance, same kick every step"),
    "b": IndicatorPanel("variance", ["fixed", "weak"], "Variance, same noise intensity"),
    "c": IndicatorPanel("autocorrelation", ["fixed", "weak"], "Autocorrelation, same intensity"),
}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;cd", 5.0)
    title(ax["d"], "d", "Fitted recovery rate\nagainst the rightmost root")
    if "delay" not in result:
        for letter, panel in PANELS.items():
            title(ax[letter], letter, panel.heading)
        leave_empty(*ax.values(), words=NO_ONSET)
        return

    ax["b"].sharey(ax["a"])
    for letter, panel in PANELS.items():
        rows = [result["noise"].tolist().index(noise) for noise in panel.noises]
        indicator(ax[letter], result, panel.indicator, rows)
        trend = signed(result[f"exact_{panel.indicator}_kendall"][rows[0]], 2)
        title(ax[letter], letter, f"{panel.heading}\nKendall {trend} for the exact curve")
    if result["exact_variance"].all():  # or there is no noise
        ax["a"].set_yscale("log")
        plain_log_ticks(ax["a"].yaxis)
    recovery(ax["d"], result, page.playing("baseline"))
    seeds = f"90% of {result.inputs['settings']['seeds']} seeds"
    page.legend(
        [
            key("Exact, linear loop", **EXACT),
            Patch(**FULL, label=f"{seeds}, the configured noise"),
            Patch(**WEAK, label=f"{seeds}, 1/100 of it, rescaled"),
        ]
    )


def indicator(ax: Axes, result: Result, name: str, rows: list[int]) -> None:
    """Draw an indicator's exact curve, and its band over the seeds for these kinds of noise."""
    scale = SQUARE_CENTIMETRES if name == "variance" else 1
    ax.plot(result["delay"], scale * result[f"exact_{name}"][rows[0]], **EXACT)
    for row, style in zip(rows, (FULL, WEAK), strict=False):
        low, _, high = scale * result[name][:, row]
        ax.fill_between(result["delay"], low, high, **style)
    label = "Variance of depth (cm$^2$)" if name == "variance" else "Lag-one autocorrelation"
    ax.set(xlabel=DELAY_LABEL, ylabel=label)


def recovery(ax: Axes, result: Result, look: Look) -> None:
    if np.isnan(result["rate_error"]).all():
        leave_empty(ax, words="No decay of swings\ncould be fitted")
        return
    styles = PUBLISHED | {"linestyle": "-"}, look.curve
    for error, size, style in zip(result["rate_error"], result["kick_size"], styles, strict=True):
        label = f"{size:g} m kick" if abs(size) >= 0.1 else f"{1000 * size:g} mm kick"
        ax.semilogy(result["delay"], error, **style, label=label)
    ax.set(xlabel=DELAY_LABEL, ylabel="Relative error")
    ax.yaxis.set_minor_formatter("")
    ax.legend(loc="upper left")


if __name__ == "__main__":
    run_plot(draw, snakemake)
