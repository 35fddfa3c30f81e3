"""Fluctuations, autocorrelation, variance and recovery rate on the way to onset."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from porpoise.arrays import Floats
from porpoise.drawing.doubts import doubtful, hollow_keys, plot_points
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, title
from porpoise.drawing.style import GUIDE, NEUTRAL_LINE, Look, signed
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


INDICATORS = {"b": "autocorrelation", "c": "variance", "d": "recovery_rate"}
CENTIMETRES, MILLIMETRES = 100, 1000  # in a metre


def draw(result: Result, page: Page) -> None:
    look = page.playing("baseline")
    has_ramp = "delay" in result
    record_count = result["shown_delay"].size if has_ramp else 1
    rows = [f"a{row}" for row in range(record_count)]
    layout = [[row] * len(INDICATORS) for row in rows] + [list(INDICATORS)]
    heights = [1.0] * record_count + [2.8]
    ax = page.panels(layout, 3.2 + 0.75 * record_count, height_ratios=heights)

    title(ax["a0"], "a", records_title(result))
    for letter, name in INDICATORS.items():
        title(ax[letter], letter, name.replace("_", " ").capitalize() + trend(result, name))
    if not has_ramp:
        leave_empty(*ax.values())
        return

    records([ax[row] for row in rows], result, look)
    indicator(ax["b"], result, result["autocorrelation"], "Lag-one autocorrelation", look)
    indicator(ax["c"], result, CENTIMETRES**2 * result["variance"], "Variance of depth (cm²)", look)
    recovery(ax["d"], result, look)
    drawn = {
        "abscissa_doubt": "variance",
        "record_doubt": "variance",
        "recovery_doubt": "recovery_rate",
    }
    keys = [key(look.caption(70), **look.curve), key("Identity", **GUIDE)]
    page.legend([*keys, *hollow_keys(result, drawn)])


def records_title(result: Result) -> str:
    kick = MILLIMETRES * result.inputs["settings"]["stationary"]["noise"]
    if not kick:
        return "Depth with no noise"
    return f"Depth fluctuations under random kicks of {kick:g} mm a step"


def nears_onset(result: Result) -> bool:
    """Whether a larger abscissa always means a delay that is nearer to onset."""
    return not doubtful(result, "abscissa_doubt", "delay").any()


def trend(result: Result, name: str) -> str:
    """The second line of an indicator's title, if it has a trend."""
    if "kendall" not in result:
        return ""
    row = result["indicator"].tolist().index(name)
    tau = result["kendall"][row]
    if np.isnan(tau):
        return ""
    if "depends_on_step" in result and result["depends_on_step"][row]:
        corrected = result["corrected_kendall"][row]
        return f"\nKendall {signed(tau, 2)}, corrected {signed(corrected, 2)}"
    if "significant" in result and not result["significant"][row]:
        return f"\nKendall {signed(tau, 2)}, not significant"
    direction = "toward onset" if nears_onset(result) else "with the abscissa"
    return f"\nKendall {signed(tau, 2)} {direction}"


def indicator(ax: Axes, result: Result, values: Floats, label: str, look: Look) -> None:
    if np.isnan(values).all():
        leave_empty(ax)
        return
    distance = -result["abscissa"]
    hollow = doubtful(result, "record_doubt", "delay") | doubtful(result, "abscissa_doubt", "delay")
    plot_points(ax, distance, values, hollow, **look.curve)
    meaning = "Distance to onset" if nears_onset(result) else "Rate of decay"
    ax.set(xlim=(1.06 * distance.max(), 0), xlabel=rf"{meaning}, $-$max Re $\mu$", ylabel=label)


def recovery(ax: Axes, result: Result, look: Look) -> None:
    fitted = result["recovery_rate"]
    if np.isnan(fitted).all():
        leave_empty(ax)
        return
    hollow = doubtful(result, "recovery_doubt", "delay")
    plot_points(ax, result["predicted_rate"], fitted, hollow, **look.curve, linestyle="none")
    ax.axline((0, 0), slope=1, **GUIDE, zorder=1)
    # A fitted rate is below zero if the swings grew during the run.
    ax.set(xlim=(0, None), ylim=(min(0, 1.1 * np.nanmin(fitted)), None), ylabel="Fitted rate (1/s)")
    ax.set_xlabel(r"Predicted, $-\omega_0$ max Re $\mu$ (1/s)")


def records(axes: list[Axes], result: Result, look: Look) -> None:
    for row, ax in enumerate(axes):
        if row:
            ax.sharex(axes[0])
            ax.sharey(axes[0])
        error = CENTIMETRES * result["shown_error"][row]
        ax.plot(result["shown_time"][row], error, color=look.colour, linewidth=0.8)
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
