"""Fluctuations, autocorrelation, variance and recovery rate on the way to onset."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, title
from porpoise.drawing.style import GUIDE, NEUTRAL_LINE, Look, signed
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


DISTANCE_LABEL = r"Distance to onset, $-$max Re $\mu$"
CENTIMETRES = 100


def draw(result: Result, page: Page) -> None:
    look = page.playing("baseline")
    rows = [f"a{row}" for row in range(result["shown_delay"].size if "delay" in result else 1)]
    heights = [1.0] * len(rows) + [2.8]
    ax = page.panels(
        [*([row] * 3 for row in rows), list("bcd")], 3.2 + 0.75 * len(rows), height_ratios=heights
    )
    title(ax["a0"], "a", "Depth fluctuations under weak noise")
    for letter, name in zip("bcd", ["autocorrelation", "variance", "recovery_rate"], strict=True):
        title(ax[letter], letter, name.replace("_", " ").capitalize() + trend(result, name))
    if "delay" not in result:
        leave_empty(*ax.values())
        return

    records([ax[row] for row in rows], result, look)
    toward_onset = -1.06 * result["abscissa"].min(), 0
    ax["b"].plot(-result["abscissa"], result["autocorrelation"], **look.curve)
    ax["b"].set(xlim=toward_onset, xlabel=DISTANCE_LABEL, ylabel="Lag-one autocorrelation")
    ax["c"].plot(-result["abscissa"], CENTIMETRES**2 * result["variance"], **look.curve)
    ax["c"].set(xlim=toward_onset, xlabel=DISTANCE_LABEL, ylabel="Variance of depth (cm²)")
    ax["d"].plot(result["predicted_rate"], result["recovery_rate"], **look.curve, linestyle="none")
    ax["d"].axline((0, 0), slope=1, **GUIDE, zorder=1)
    ax["d"].set(xlim=(0, None), ylim=(0, None), ylabel="Fitted rate (1/s)")
    ax["d"].set_xlabel(r"Predicted, $-\omega_0$ max Re $\mu$ (1/s)")
    page.legend([key(look.caption(70), **look.curve), key("Identity", **GUIDE)])


def trend(result: Result, name: str) -> str:
    if "kendall" not in result:
        return ""
    tau = result["kendall"][result["indicator"] == name].item()
    return "" if np.isnan(tau) else f"\nKendall {signed(tau, 2)} toward onset"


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
