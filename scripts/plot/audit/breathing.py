"""The response to breaths of growing size, and where its peak lies."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from porpoise.arrays import Floats
from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import GREY, GUIDE, INK
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

LITRES = 1000  # in a cubic metre
MOST_CURVES = 4  # of the sizes of breath, in (a)
SPRING: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.2}
# The two predictions of the peak's frequency: each variable's label and line.
PREDICTIONS = {
    "resonance": (r"Least $|\chi(i\omega)|$", GUIDE),
    "damped_frequency": ("The paper's formula", SPRING),
}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 3.0, width_ratios=[1.25, 1])
    title(ax["a"], "a", f"Response of {page.playing('baseline').tag}, by size of breath")
    title(ax["b"], "b", "Frequency of the peak")
    if "gain" not in result:
        leave_empty(*ax.values(), words="The diver does not hover")
        return

    colours = colormaps["viridis"](np.linspace(0.85, 0.1, result["volume"].size))
    keys = responses(ax["a"], result, colours)
    peaks(ax["b"], result, colours)
    for name, (label, style) in PREDICTIONS.items():
        if name in result and np.isfinite(result[name]):
            ax["a"].axvline(result[name], **style)
            ax["b"].axhline(result[name], **style)
            keys.append(key(f"{label}, {result[name]:.4f} Hz", **style))

    _, top = ax["b"].get_ylim()
    ax["b"].set_ylim(0, 1.05 * top)
    plain_log_ticks(ax["a"].xaxis)
    plain_log_ticks(ax["a"].yaxis, sparse=True)
    plain_log_ticks(ax["b"].xaxis, sparse=True)
    page.legend(keys)


def responses(ax: Axes, result: Result, colours: Floats) -> list[Line2D]:
    """Draw the linear loop's response and that to a few sizes of breath, and return the curves."""
    hertz = result["frequency"]
    litres = LITRES * result["volume"]
    linear = result["linear_gain"] / LITRES
    curves = ax.loglog(hertz, linear, color=INK, linewidth=2.4, label="Linear loop")
    evenly_chosen = np.linspace(0, litres.size - 1, MOST_CURVES).round().astype(int)
    for row in np.unique(evenly_chosen):
        label = f"{litres[row]:.3g} L"
        curves += ax.plot(hertz, result["gain"][row] / LITRES, color=colours[row], label=label)
    ax.set(xlabel="Breathing frequency (Hz)", ylabel="Depth amplitude per breath (m/L)")
    return curves


def peaks(ax: Axes, result: Result, colours: Floats) -> None:
    litres = LITRES * result["volume"]
    ax.semilogx(litres, result["peak_frequency"], color=GREY, linewidth=0.8, zorder=1)
    ax.scatter(litres, result["peak_frequency"], s=20, c=colours, zorder=3)
    ax.set(xlabel="Amplitude of the breath (L)", ylabel="Frequency (Hz)")
    ax.set_xlim(litres[0] / 1.5, litres[-1] * 1.5)


if __name__ == "__main__":
    run_plot(draw, snakemake)
