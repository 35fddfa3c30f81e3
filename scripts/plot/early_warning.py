"""Fluctuations, autocorrelation, variance and recovery rate on the way to onset."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, title
from porpoise.drawing.points import (
    PAPERS,
    PAPERS_DOTS,
    PAPERS_LINE,
    mark_lost,
    plot_points,
    short_record_keys,
    too_short,
)
from porpoise.drawing.style import GUIDE, NEUTRAL_LINE, NO_ONSET, Look, signed
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

INDICATORS = {"b": "autocorrelation", "c": "variance", "d": "recovery_rate"}
CENTIMETRES, MILLIMETRES = 100, 1000  # in a metre
PREDICTED_LABEL = "Predicted rate (1/s),\n$-\\omega_0$ max Re $\\mu$"


def draw(result: Result, page: Page) -> None:
    look = page.playing("baseline")
    keys = [key(look.caption(70), **look.curve)]
    if "delay" not in result:
        (ax,) = page.panels("a", 1.5).values()
        ax.set_title("Early warning of onset", gid="title")
        leave_empty(ax, words=NO_ONSET)
        page.legend(keys)
        return

    rows = [f"a{row}" for row in range(result["shown_delay"].size)]
    layout = [[row] * len(INDICATORS) for row in rows] + [list(INDICATORS)]
    heights = [1.0] * len(rows) + [2.8]
    panels = page.panels(layout, 3.4 + 0.75 * len(rows), height_ratios=heights)
    title(panels["a0"], "a", records_title(result))
    for letter, name in INDICATORS.items():
        heading = name.replace("_", " ").capitalize()
        title(panels[letter], letter, "\n".join([heading, *trend(result, name)]))

    records([panels[row] for row in rows], result, look)
    indicator(panels["b"], result, "autocorrelation", 1, look)
    lost_keys = indicator(panels["c"], result, "variance", CENTIMETRES**2, look)
    interval = result.inputs["settings"]["stationary"]["sample_interval"]
    panels["b"].set_ylabel(f"Autocorrelation at a lag of {interval:g} s")
    panels["c"].set_ylabel("Variance of depth (cm$^2$)")
    recovery(panels["d"], result, look)

    if result["as_published"]:
        keys.append(key("The paper's values", **PAPERS))
    keys.append(key("Identity", **GUIDE))
    page.legend([*keys, *lost_keys, *short_record_keys(result, "record_doubt")])


def records_title(result: Result) -> str:
    spread = MILLIMETRES * np.sqrt(result["noise_intensity"])
    if not spread:
        return "Depth with no noise"
    return f"Depth fluctuations under random kicks of {spread:.2g} mm/√s"


def nears_onset(result: Result) -> bool:
    """Whether a larger abscissa always means a delay that is nearer to onset."""
    return bool((np.diff(result["abscissa"]) > 0).all())


def trend(result: Result, name: str) -> list[str]:
    """The further lines of an indicator's title: its trend, and the paper's."""
    row = result["indicator"].tolist().index(name)
    tau = result["corrected_kendall"][row]
    if np.isnan(tau):
        return []
    if not result["significant"][row]:
        lines = [f"Kendall {signed(tau, 2)},", "not significant"]
    elif nears_onset(result):
        lines = [f"Kendall {signed(tau, 2)} toward onset"]
    else:
        lines = [f"Kendall {signed(tau, 2)}", "with the abscissa"]
    if result["as_published"]:
        lines.append(f"The paper's: {signed(result['kendall'][row], 2)}")
    return lines


def indicator(ax: Axes, result: Result, name: str, scale: float, look: Look) -> list[Line2D]:
    """Draw an indicator, times `scale`. Return the legend's entry for a lost diver, if need be."""
    values = scale * result[f"corrected_{name}"]
    is_lost = result.flagged("record_doubt", "lost")
    if np.isnan(values).all():
        leave_empty(ax, words="The diver is lost" if is_lost.all() else "No fluctuations")
        return []
    distance = -result["abscissa"]
    plot_points(ax, distance, values, too_short(result, "record_doubt"), **look.curve)
    if result["as_published"]:
        ax.plot(distance, scale * result[name], **PAPERS)
    meaning = "Distance to onset" if nears_onset(result) else "Rate of decay"
    ax.set(xlim=(1.06 * distance.max(), 0), xlabel=f"{meaning},\n$-$max Re $\\mu$")
    ax.locator_params(axis="x", nbins=3)
    return mark_lost(ax, distance[is_lost], look)


def recovery(ax: Axes, result: Result, look: Look) -> None:
    predicted = result["predicted_rate"]
    ax.plot(predicted, result["corrected_recovery_rate"], **look.curve, linestyle="none")
    if result["as_published"]:
        ax.plot(predicted, result["recovery_rate"], **PAPERS_DOTS)
    ax.axline((0, 0), slope=1, **GUIDE, zorder=1)
    ax.set(xlim=(0, None), ylim=(0, None), xlabel=PREDICTED_LABEL)
    ax.set_ylabel(f"Rate after a {MILLIMETRES * result['small_kick']:g} mm kick (1/s)")
    ax.locator_params(axis="x", nbins=3)  # more labels could collide


def records(axes: list[Axes], result: Result, look: Look) -> None:
    for row, ax in enumerate(axes):
        if row:
            ax.sharex(axes[0])
            ax.sharey(axes[0])
        time = result["shown_time"][row]
        error = CENTIMETRES * result["corrected_shown_error"][row]
        ax.plot(time, error, color=look.colour, linewidth=1.0)
        if result["as_published"]:
            papers_error = CENTIMETRES * result["shown_error"][row]
            ax.plot(time, papers_error, **PAPERS_LINE)
        ax.axhline(0, **NEUTRAL_LINE)
        ax.margins(x=0)
        ax.tick_params(labelbottom=ax is axes[-1])
        delay = rf"$\tau$ = {result['shown_delay'][row]:.2f} s"
        ax.text(1.01, 0.5, delay, va="center", transform=ax.transAxes)
    reach = max(map(abs, axes[0].get_ylim()))
    axes[0].set_ylim(-reach, reach)
    axes[len(axes) // 2].set_ylabel("Depth error (cm)")
    axes[-1].set_xlabel("Time (s)")


if __name__ == "__main__":
    run_plot(draw, snakemake)
