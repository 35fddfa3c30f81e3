"""A picture of each dive of a log: its profile and holds, and the flagged ones enlarged."""

import gc
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from porpoise import netcdf
from porpoise.arrays import Floats
from porpoise.dives.holds import WINDOW
from porpoise.dives.rows import holds_by_dive, rows_of
from porpoise.drawing.fonts import one_font_warning
from porpoise.drawing.page import Page, render
from porpoise.drawing.style import GREY, INK, PALE, plain
from porpoise.files.atomic import replacing
from porpoise.netcdf import Result
from porpoise.pipeline.running import running
from porpoise.progress import tracked

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

MOST_ENLARGED, COLUMNS = 9, 3
DPI = 130  # a logbook has thousands
SPANS: dict[str, dict[str, Any]] = {
    "rhythm": {"label": "Rhythm", "facecolor": "#fbdcc0", "edgecolor": "#e08a4e", "hatch": "xx"},
    "none": {"label": "None found", "facecolor": "#d5e8f3", "edgecolor": GREY},
    "untestable": {"label": "Untestable", "facecolor": "white", "edgecolor": PALE, "hatch": "////"},
}
MEANING = "A rhythm need not be porpoising: swell and slow breathing give the same."


def figures_of(log: Result, style: dict[str, str] | None = None) -> Iterator[tuple[int, Figure]]:
    holds, ends = holds_by_dive(log), np.cumsum(log["profile_samples"])
    for dive, end in zip(tracked(rows_of(log, "profile"), "dives"), ends, strict=True):
        if dive["samples"]:
            gc.collect()  # a figure is megabytes in cycles, which a job's relaxed collector leaves
            own = slice(end - dive["samples"], end)
            profile = dive, holds.get((dive["file"], dive["dive"]), [])
            drawing = partial(draw, *profile, log["time"][own], log["depth"][own])
            yield dive["dive"], render(drawing, Result(inputs={"roles": {}}), {}, style)


def draw(
    dive: dict[str, Any], holds: list[Any], time: Floats, depth: Floats, result: Result, page: Page
) -> None:
    flagged = [hold for hold in holds if hold["verdict"] == "rhythm"]
    largest = sorted(flagged, key=lambda hold: -hold["peak_to_peak"])[:MOST_ENLARGED]
    enlarged = sorted(largest, key=lambda hold: hold["start"])
    cells = [str(index) for index in range(len(enlarged))] + ["."] * (-len(enlarged) % COLUMNS)
    rows = [cells[first : first + COLUMNS] for first in range(0, len(cells), COLUMNS)]
    heights = [2.3] + [1.5] * len(rows)
    ax = page.panels([["dive"] * COLUMNS, *rows], sum(heights), height_ratios=heights)

    ax["dive"].plot(time / 60, depth, color=INK, linewidth=0.8)
    bottom = 1.05 * depth.max()
    for verdict, style in SPANS.items():
        spans = [(hold["start"] / 60, WINDOW / 60) for hold in holds if hold["verdict"] == verdict]
        ax["dive"].broken_barh(spans, (0, bottom), linewidth=0.5, zorder=0, **style)
    ax["dive"].set(ylim=(bottom, 0), xlabel="Time (min)", ylabel="Depth (m)")
    ax["dive"].set_title(plain(f"{dive['file']}, dive {dive['dive']}", 90), gid="title")
    for cell, hold in zip(cells, enlarged, strict=False):
        inside = slice(*np.searchsorted(time, [hold["start"], hold["start"] + WINDOW]))
        ax[cell].plot(
            time[inside] / 60, depth[inside], ".-", color=INK, linewidth=0.7, markersize=2
        )
        words = f"{hold['peak_to_peak']:.2f} m at {hold['period']:.0f} s, p = {hold['p']:.1g}"
        ax[cell].set_title(words, gid="title")
        ax[cell].set(xlabel="Time (min)", ylabel="" if int(cell) % COLUMNS else "Depth (m)")
        ax[cell].locator_params(nbins=4)
        ax[cell].invert_yaxis()

    if met := [style for name, style in SPANS.items() if any(h["verdict"] == name for h in holds)]:
        page.legend(Patch(linewidth=0.5, **style) for style in met)
    for note in filter(None, [dive["note"], *(hold["note"] for hold in holds)]):
        result.note(f"{note[0].upper()}{note[1:]}.")
    if flagged:
        result.note(MEANING)
    if len(flagged) > len(enlarged):
        result.note(f"The largest {len(enlarged)} of {len(flagged)} flagged holds are enlarged.")


if __name__ == "__main__":
    with running(snakemake) as values, one_font_warning({}):
        (folder := Path(snakemake.output[0])).mkdir(parents=True, exist_ok=True)
        log = netcdf.read(Path(snakemake.input[0]))
        for number, figure in figures_of(log, values.get("style")):
            with replacing(folder / f"{number}.png") as draft:
                figure.savefig(draft, format="png", dpi=DPI)
