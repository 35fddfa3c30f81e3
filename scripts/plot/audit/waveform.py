"""The porpoising cycle beside a sine, its harmonics, and the entropy of four signals."""

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page
from porpoise.drawing.panels import leave_empty, plain_log_ticks, title
from porpoise.drawing.style import ENTROPY_LABEL, GREY, GUIDE, Look
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;cc", 4.3, width_ratios=[1.2, 1], height_ratios=[1.4, 1])
    look = page.playing("porpoising")
    title(ax["a"], "a", f"One cycle of {look.tag}")
    title(ax["c"], "c", "Entropy under the configured noise, a point for each seed")
    if "cycle" not in result:
        title(ax["b"], "b", "Harmonics")
        leave_empty(*ax.values(), words="No cycle was found for this diver")
        return

    time = result["cycle_time"]
    keys = ax["a"].plot(time, result["cycle"], color=look.colour, lw=2, label=look.caption(50))
    keys += ax["a"].plot(time, result["sine"], **GUIDE, label="Sine of the same size and period")
    ax["a"].set(xlim=time[[0, -1]], xlabel="Time (s)", ylabel="Depth error (m)")
    ax["b"].bar(result["harmonic"], 100 * result["share"], 0.6, color=look.colour, log=True)
    ax["b"].set(xticks=result["harmonic"], xlabel="Harmonic", ylabel="Size (% of the first)")
    ax["b"].set_ylim(1e-3, 150)
    plain_log_ticks(ax["b"].yaxis)
    title(ax["b"], "b", f"Harmonics: {result['distortion']:.1%} distortion")
    if "entropy" in result:
        entropies(ax["c"], result, look)
    else:
        leave_empty(ax["c"], words="The run gives no whole record")
    page.legend(keys)


def entropies(ax: Axes, result: Result, look: Look) -> None:
    """Draw a row of points for each signal, one for each seed, with its name at the left."""
    reference = result.inputs["complexity"]["references"]
    period = result["period"]
    size = f"{reference['sine_amplitude']:.3g} m"
    own = f"{result['amplitude']:.3g} m"
    signals = {
        "cycle": f"The cycle: {own}, {period:.3g} s",
        "matched_sine": f"Sine: {own}, {period:.3g} s",
        "retimed_reference": f"Sine: {size}, {period:.3g} s",
        "reference": f"Reference sine: {size}, {reference['sine_period']:.3g} s",
    }
    scatter = np.linspace(-0.25, 0.25, result["seed"].size)
    for row, (name, entropy) in enumerate(zip(result["signal"], result["entropy"].T, strict=True)):
        colour = look.colour if name == "cycle" else GREY
        ax.plot(entropy, row + scatter, ".", color=colour, markersize=3)
        ax.text(0, row, signals[name], va="center", transform=ax.get_yaxis_transform())
    low, high = ax.get_xlim()
    ax.set_xticks([tick for tick in ax.get_xticks() if low <= tick <= high])
    ax.set(xlim=(low - 0.42 * (high - low), high), xlabel=ENTROPY_LABEL)  # room for the names
    ax.set(ylim=(len(signals) - 0.4, -0.6), yticks=[])
    ax.spines["left"].set_visible(False)
    ax.spines["bottom"].set_bounds(low, high)


if __name__ == "__main__":
    run_plot(draw, snakemake)
