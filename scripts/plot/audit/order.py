"""The error against the step, for the authors' scheme and ours."""

from typing import TYPE_CHECKING

import numpy as np

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import leave_empty, title
from porpoise.drawing.style import PUBLISHED
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def draw(result: Result, page: Page) -> None:
    ax, look = page.panels("ab", 2.7), page.playing("baseline")
    start = result.inputs["settings"]["initial_error"]
    title(ax["a"], "a", f"{look.tag} from {start:g} m")
    title(ax["b"], "b", "From starts that empty the compensator")
    ours = look.curve | {"label": "The history's own slope (ours)"}
    theirs = PUBLISHED | {"linestyle": "-", "label": "The slope after $t = 0$ (the paper's)"}
    steps, keys = result["steps_per_delay"], {}
    for letter, style, error, order in zip(
        "aab", (theirs, ours, ours), result["error"], result["order"], strict=True
    ):
        if np.isfinite(order):
            (keys[style["label"]],) = ax[letter].loglog(steps, error, **style)
            ax[letter].annotate(
                f"order {order:.1f}",
                (steps[2], error[2]),
                (6, 4) if style is theirs else (-48, -12),
                textcoords="offset points",
            )
    for panel in ax.values():
        if panel.lines:
            panel.set_ylim(np.nanmin(result["error"]) / 3, np.nanmax(result["error"]) * 3)
            panel.set_xticks(steps, map(str, steps))
            panel.set_xticks([], minor=True)
            panel.set(xlabel="Steps per delay $m$", ylabel="Largest error in depth (m)")
        else:
            leave_empty(panel)
    if keys:
        page.legend(keys.values())


if __name__ == "__main__":
    run_plot(draw, snakemake)
