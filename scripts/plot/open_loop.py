"""The saddle's phase portrait, and the growth of a small error."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, plain_log_ticks, title
from porpoise.drawing.style import (
    AIR,
    ERROR_LABEL,
    GREY,
    GUIDE,
    NEUTRAL_MARK,
    VELOCITY_LABEL,
    Look,
    plain,
)
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab", 3.1)
    portrait(ax["a"], result, page.playing("baseline"))
    keys: list[Artist] = [*growth(ax["b"], result, page.looks)]
    start = result.inputs["settings"]["growth"]["initial_error"]
    title(ax["b"], "b", f"Growth of an error of {start:g} m, for each plant")
    keys.append(key(rf"${start:g}\,\exp(\lambda_+ t)$", **GUIDE))
    if result["path_in_view"].any():
        keys.append(key("Start, at rest", color=GREY, marker="o", linestyle="none"))
    keys.append(key("Neutral state", **NEUTRAL_MARK))
    if np.isnan(result["acceleration"]).any():
        keys.append(Patch(**AIR, label="Above the surface"))
    page.legend(keys, columns=5)


def portrait(ax: Axes, result: Result, look: Look) -> None:
    """Draw the flow in the plane of error and velocity, and the paths from their starts."""
    error, velocity = result["error"], result["velocity"]
    rate_of_error = np.broadcast_to(velocity[:, None], result["acceleration"].shape)
    ax.streamplot(
        error,
        velocity,
        rate_of_error,
        result["acceleration"],
        color="#b4b4b4",
        linewidth=0.5,
        arrowsize=0.6,
        density=0.9,
        zorder=1,
    )
    for path in zip(result["path_error"], result["path_velocity"], strict=True):
        ax.plot(*path, color=look.colour, marker="o", markevery=[0])
    ax.plot(0, 0, **NEUTRAL_MARK)
    surface = -result.inputs["divers"][look.name]["target_depth"]
    if error[0] < surface:
        ax.axvspan(error[0], surface, **AIR, zorder=3)
    ax.set(xlim=error[[0, -1]], ylim=velocity[[0, -1]], xlabel=ERROR_LABEL, ylabel=VELOCITY_LABEL)
    title(ax, "a", f"Flow with the gas held fixed, {look.tag}")


def growth(ax: Axes, result: Result, looks: dict[str, Look]) -> list[Line2D]:
    """Draw one curve for each plant, labelled with all the divers who share it."""
    curves = []
    time = result["growth_time"]
    for row, name in enumerate(result["diver"]):
        if sharing := result["diver"][result["plant"] == name].tolist():
            label = plain(", ".join(sharing), 40)
            curves += ax.plot(
                time, result["growth"][row], **looks[name].curve, markevery=0.15, label=label
            )
            ax.plot(
                time, result["linear_growth"][row], "--", color=looks[name].colour, linewidth=0.8
            )
    ax.set(
        yscale="log", xlim=time[[0, -1]], xlabel="Time (s)", ylabel="Size of the depth error (m)"
    )
    # The limits follow the runs, since the straight lines of the theory soon leave them.
    ax.set_ylim(np.nanmin(result["growth"]) / 1.3, 4 * np.nanmax(result["growth"]))
    plain_log_ticks(ax.yaxis)
    return curves


if __name__ == "__main__":
    run_plot(draw, snakemake)
