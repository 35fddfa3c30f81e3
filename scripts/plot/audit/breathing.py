"""The response to breaths of growing size, and where its peak lies."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import GREY, GUIDE, INK
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

LITRES = 1000
SPRING: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.2}


def draw(result: Result, page: Page) -> None:
    ax, look = page.panels("ab", 3.0, width_ratios=[1.25, 1]), page.playing("baseline")
    title(ax["a"], "a", f"Response of {look.tag}, by size of breath")
    title(ax["b"], "b", "Frequency of the peak")
    if "gain" not in result:
        leave_empty(*ax.values())
        return

    hertz, litres = result["frequency"], LITRES * result["volume"]
    colours = colormaps["viridis"](np.linspace(0.85, 0.1, litres.size))
    keys = ax["a"].loglog(
        hertz, result["linear_gain"] / LITRES, color=INK, linewidth=2.4, label="Linear loop"
    )
    for row in np.unique(np.linspace(0, litres.size - 1, 4).round().astype(int)):
        label = f"{litres[row]:.3g} L"
        keys += ax["a"].plot(hertz, result["gain"][row] / LITRES, color=colours[row], label=label)
    ax["a"].set(xlabel="Breathing frequency (Hz)", ylabel="Depth amplitude per breath (m/L)")
    ax["b"].semilogx(litres, result["peak_frequency"], color=GREY, linewidth=0.8, zorder=1)
    ax["b"].scatter(litres, result["peak_frequency"], 20, colours, zorder=3)
    ax["b"].set(xlabel="Amplitude of the breath (L)", ylabel="Frequency (Hz)")
    ax["b"].set_xlim(litres[0] / 1.5, litres[-1] * 1.5)

    for name, label, style in (
        ("resonance", r"Least $|\chi(i\omega)|$", GUIDE),
        ("damped_frequency", "The paper's formula", SPRING),
    ):
        if name in result and np.isfinite(result[name]):
            ax["a"].axvline(result[name], **style)
            ax["b"].axhline(result[name], **style)
            keys.append(key(f"{label}, {result[name]:.4f} Hz", **style))
    ax["b"].set_ylim(0, 1.05 * ax["b"].get_ylim()[1])
    for axis in ax["a"].xaxis, ax["a"].yaxis, ax["b"].xaxis:
        plain_log_ticks(axis, sparse=axis is not ax["a"].xaxis)
    page.legend(keys)


if __name__ == "__main__":
    run_plot(draw, snakemake)
