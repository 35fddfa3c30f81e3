"""The same sensitivities in two units of time."""

import numpy as np
from matplotlib.patches import Patch

from porpoise.drawing.page import Page
from porpoise.drawing.panels import signed_bars, title
from porpoise.drawing.style import STABLE, UNSTABLE
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot


def draw(result: Result, page: Page) -> None:
    order = np.argsort(-np.abs(result["abscissa"]), kind="stable")
    labels = [name.replace("_", " ").capitalize() for name in result["parameter"][order]]
    ax = page.panels("ab", 1.2 + 0.2 * order.size)
    tag = page.playing("baseline").tag
    signed_bars(ax["a"], labels, result["abscissa"][order], stabilizing_sign=-1, decimals=3)
    signed_bars(ax["b"], labels, result["growth_rate"][order], stabilizing_sign=-1, decimals=4)
    ax["b"].tick_params(labelleft=False)
    ax["b"].locator_params(axis="x", nbins=5)
    title(ax["a"], "a", rf"{tag}, with time in units of $1/\omega_0$")
    title(ax["b"], "b", "With time in seconds")
    ax["a"].set_xlabel("Change in the abscissa\nper unit of log")
    ax["b"].set_xlabel("Change in the growth rate (1/s)\nper unit of log")
    page.legend(
        [
            Patch(facecolor=STABLE, label="Stabilizes"),
            Patch(facecolor=UNSTABLE, label="Destabilizes"),
        ]
    )


if __name__ == "__main__":
    run_plot(draw, snakemake)
