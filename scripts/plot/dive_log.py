"""A picture of each dive of a log: its profile and holds, and the flagged ones enlarged."""

import gc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from porpoise.arrays import Floats
from porpoise.dives.holds import WINDOW
from porpoise.dives.rows import Row, holds_by_dive, rows_of, with_verdict
from porpoise.drawing.fonts import one_font_warning
from porpoise.drawing.page import Page, render
from porpoise.drawing.style import GREY, INK, PALE, plain
from porpoise.files import netcdf
from porpoise.files.atomic import replacing
from porpoise.files.netcdf import Result
from porpoise.pipeline.running import running
from porpoise.progress import tracked

MOST_ENLARGED = 9  # holds
COLUMNS = 3  # of enlarged holds
PROFILE_HEIGHT = 2.3  # inches
ENLARGED_HEIGHT = 1.5  # inches, of each row
DPI = 130  # lower than that of other figures, since a logbook has thousands of dives
MINUTE = 60  # s
# By its verdict, how the span of a hold is shaded.
SPANS: dict[str, dict[str, Any]] = {
    "rhythm": {"label": "Rhythm", "facecolor": "#fbdcc0", "edgecolor": "#e08a4e", "hatch": "xx"},
    "none": {"label": "None found", "facecolor": "#d5e8f3", "edgecolor": GREY},
    "untestable": {"label": "Untestable", "facecolor": "white", "edgecolor": PALE, "hatch": "////"},
}


class LoggedDive(NamedTuple):
    row: Row  # of the table `profile`
    holds: list[Row]
    time: Floats  # s
    depth: Floats  # m


def figures_of(log: Result, style: dict[str, Any] | None = None) -> Iterator[tuple[int, Figure]]:
    """The number and the figure of each dive that has samples. `style` is a study's own style."""
    holds = holds_by_dive(log)
    first_sample = 0  # one dive's samples follow another's
    for row in tracked(rows_of(log, "profile"), "dives"):
        if not row["samples"]:
            continue
        samples = slice(first_sample, first_sample + row["samples"])
        first_sample = samples.stop
        own_holds = holds.get((row["file"], row["dive"]), [])
        dive = LoggedDive(row, own_holds, log["time"][samples], log["depth"][samples])
        # An earlier figure holds megabytes in reference cycles, and a job seldom collects those.
        gc.collect()
        no_divers = Result(inputs={"roles": {}})
        yield row["dive"], render(partial(draw, dive), no_divers, styles={}, own_style=style)


def draw(dive: LoggedDive, result: Result, page: Page) -> None:
    """The whole dive, and under it the largest of its flagged holds, in order of time."""
    flagged = with_verdict(dive.holds, "rhythm")
    largest = sorted(flagged, key=lambda hold: -hold["peak_to_peak"])[:MOST_ENLARGED]
    enlarged = sorted(largest, key=lambda hold: hold["start"])

    panels = lay_out(page, len(enlarged))
    draw_profile(panels["dive"], dive)
    for index, hold in enumerate(enlarged):
        draw_enlarged(panels[str(index)], dive, hold, starts_row=index % COLUMNS == 0)
    styles_met = [style for verdict, style in SPANS.items() if with_verdict(dive.holds, verdict)]
    heading = ""
    if len(flagged) > len(enlarged):
        heading = f"The largest {len(enlarged)} of {len(flagged)} flagged holds are enlarged"
    if styles_met:
        page.legend((Patch(linewidth=0.5, **style) for style in styles_met), heading=heading)


def lay_out(page: Page, enlarged_count: int) -> dict[str, Axes]:
    """A wide panel "dive", and under it rows of panels "0", "1" and so on."""
    cells = [str(index) for index in range(enlarged_count)]
    while len(cells) % COLUMNS:
        cells.append(".")  # Matplotlib's name for an empty cell
    rows = [cells[first : first + COLUMNS] for first in range(0, len(cells), COLUMNS)]
    heights = [PROFILE_HEIGHT] + [ENLARGED_HEIGHT] * len(rows)
    return page.panels([["dive"] * COLUMNS, *rows], sum(heights), height_ratios=heights)


def draw_profile(ax: Axes, dive: LoggedDive) -> None:
    """The depth against time, with each hold shaded by its verdict."""
    ax.plot(dive.time / MINUTE, dive.depth, color=INK, linewidth=0.8)
    bottom = 1.05 * dive.depth.max()
    for verdict, style in SPANS.items():
        holds = with_verdict(dive.holds, verdict)
        spans = [(hold["start"] / MINUTE, WINDOW / MINUTE) for hold in holds]
        ax.broken_barh(spans, (0, bottom), linewidth=0.5, zorder=0, **style)
    label = "Depth (m)" if dive.row["depth_unit"] == "m" else "Depth (unit unknown)"
    ax.set(ylim=(bottom, 0), xlabel="Time (min)", ylabel=label)
    ax.set_title(plain(f"{dive.row['file']}, dive {dive.row['dive']}", 90), gid="title")


def draw_enlarged(ax: Axes, dive: LoggedDive, hold: Row, starts_row: bool) -> None:
    """The samples of one hold, under the size, the period and the p of its rhythm."""
    first, stop = np.searchsorted(dive.time, [hold["start"], hold["start"] + WINDOW])
    minutes = dive.time[first:stop] / MINUTE
    ax.plot(minutes, dive.depth[first:stop], ".-", color=INK, linewidth=0.7, markersize=2)
    rhythm = f"{hold['peak_to_peak']:.2f} m at {hold['period']:.0f} s, p = {hold['p']:.2g}"
    ax.set_title(rhythm, gid="title")
    ax.set(xlabel="Time (min)", ylabel="Depth (m)" if starts_row else "")
    ax.locator_params(nbins=4)
    ax.invert_yaxis()


if __name__ == "__main__":
    with running(snakemake) as values, one_font_warning({}):
        folder = Path(snakemake.output[0])
        folder.mkdir(parents=True, exist_ok=True)
        log = netcdf.read(Path(snakemake.input[0]))
        for number, figure in figures_of(log, values.get("style")):
            with replacing(folder / f"{number}.png") as draft:
                figure.savefig(draft, format="png", dpi=DPI)
