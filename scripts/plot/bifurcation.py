"""The amplitude of porpoising against delay, and the paper's fit near onset."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import leave_empty, title
from porpoise.drawing.style import DELAY_LABEL, GREY, GUIDE, onset_label
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(result: Result, page: Page) -> None:
    ax, look = page.panels("ab", 2.9), page.playing("baseline")
    title(ax["a"], "a", "Steady amplitude")
    title(ax["b"], "b", "Squared amplitude near onset")
    if "amplitude" not in result:
        leave_empty(*ax.values())
        return

    onset = result["critical_delay"]
    keys = ax["a"].plot(result["delay"], result["amplitude"], **look.curve, label=look.caption(40))
    keys.append(ax["a"].axvline(onset, **GUIDE, label=onset_label(onset)))
    ax["a"].set(xlabel=DELAY_LABEL, ylabel="Amplitude $A$, half of peak-to-peak (m)")

    if "fit" in result:
        fitted = np.isfinite(result["fit"])
        excess, slope, r2 = result["excess"][fitted], result["fit_slope"], result["fit_r2"]
        label = f"Fit: slope {slope:.4g} m²/s, $R^2$ = {r2:.4f}"
        keys += ax["b"].plot(excess, result["fit"][fitted], color=GREY, label=label)
        ax["b"].plot(excess, result["squared_amplitude"][fitted], **look.curve, linestyle="none")
        ax["b"].set(xlim=(0, None), xlabel=r"Delay excess $\tau - \tau_c$ (s)", ylabel="$A^2$ (m²)")
    else:
        leave_empty(ax["b"])
    page.legend(keys)


if __name__ == "__main__":
    run_plot(draw, snakemake)
