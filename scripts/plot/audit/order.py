"""The error against the step, for the authors' scheme and ours."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page
from porpoise.drawing.panels import leave_empty, title
from porpoise.drawing.style import PUBLISHED
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

# Where each order is written, in points from the middle of its line.
ABOVE, BELOW = (6, 4), (-48, -12)


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 2.7)
    look = page.playing("baseline")
    start = result.inputs["settings"]["initial_error"]
    title(ax["a"], "a", f"{look.tag} from {start:g} m")
    title(ax["b"], "b", "From starts that empty the compensator")
    ours = look.curve | {"label": "The history's own slope (ours)"}
    theirs = PUBLISHED | {"linestyle": "-", "label": "The slope after $t = 0$ (the paper's)"}
    smooth = theirs | {"linestyle": ":", "label": "The paper's, from a smooth history"}
    steps = result["steps_per_delay"]
    keys = {}  # by label, since our line stands in both panels

    def line(panel: Axes, case: str, style: dict[str, Any], offset: tuple[int, int]) -> None:
        row = result["case"].tolist().index(case)
        error = result["error"][row]
        order = result["order"][row]
        if np.isfinite(order):
            (keys[style["label"]],) = panel.loglog(steps, error, **style)
            middle = steps[steps.size // 2], error[steps.size // 2]
            panel.annotate(f"order {order:.1f}", middle, offset, textcoords="offset points")

    line(ax["a"], "published", theirs, ABOVE)
    line(ax["a"], "ours", ours, ABOVE)
    line(ax["a"], "smooth", smooth, BELOW)
    line(ax["b"], "saturated", ours, BELOW)
    for panel in ax.values():
        if panel.lines:
            panel.set_ylim(np.nanmin(result["error"]) / 3, np.nanmax(result["error"]) * 3)
            panel.set_xticks(steps, map(str, steps))
            panel.set_xticks([], minor=True)
            panel.set(xlabel="Steps per delay $m$", ylabel="Largest error in depth (m)")
        else:
            leave_empty(panel, words="No order can be measured\nfor this diver")
    if keys:
        page.legend(keys.values())


if __name__ == "__main__":
    run_plot(draw, snakemake)
