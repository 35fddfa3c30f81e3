"""Amplitude, period and stability along the branch of periodic orbits."""

from typing import NamedTuple

import numpy as np

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import GUIDE, NEUTRAL_LINE, PUBLISHED
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot


class BranchPanel(NamedTuple):
    variable: str
    heading: str
    label: str


PANELS = {
    "a": BranchPanel("amplitude", "Amplitude", "$A$, half of peak-to-peak (m)"),
    "b": BranchPanel("ratio", "Amplitude over excess", r"$A\,/\,(\tau - \tau_c)$ (m/s)"),
    "c": BranchPanel("period", "Period", "Period (s)"),
    "d": BranchPanel(
        "multiplier", "Stability: under 1, the cycle attracts", "Leading Floquet multiplier"
    ),
}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;cd", 4.6)
    look = page.playing("baseline")
    headings = {letter: panel.heading for letter, panel in PANELS.items()}
    if "exponent" in result:
        headings["a"] = f"Amplitude: exponent {result['exponent']:.2f} near onset"
    for letter, heading in headings.items():
        title(ax[letter], letter, heading)
    if "excess" not in result or np.isnan(result["amplitude"]).all():
        leave_empty(*ax.values(), words="No branch of cycles was found")
        return

    excess = result["excess"]
    for letter, panel in PANELS.items():
        ax[letter].semilogx(excess, result[panel.variable], color=look.colour)
        ax[letter].set(xlabel=r"Delay excess $\tau - \tau_c$ (s)", ylabel=panel.label)
    ax["a"].loglog(excess, result["law"], **GUIDE)
    ax["a"].plot(result["run_excess"], result["run_amplitude"], **PUBLISHED)
    ax["b"].axhline(result["slope"], **GUIDE)
    ax["b"].plot(result["run_excess"], result["run_ratio"], **PUBLISHED)
    ax["d"].axhline(1, **NEUTRAL_LINE)
    ax["d"].set_ylim(0, None)
    for axis in ax["a"].yaxis, *(each.xaxis for each in ax.values()):
        plain_log_ticks(axis, sparse=True)
    page.legend(
        [
            key(f"Periodic orbits of {look.tag}", color=look.colour),
            key(rf"Averaging: {result['slope']:.6g} m/s $\times$ excess", **GUIDE),
            key("Runs by the paper's method", **PUBLISHED),
        ]
    )


if __name__ == "__main__":
    run_plot(draw, snakemake)
