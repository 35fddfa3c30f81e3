"""A sweep: curves over one axis, maps over two, and slices of those beyond."""

import math
from collections.abc import Iterator
from itertools import product
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.drawing.maps import (
    FATE_COLOURS,
    HATCHED,
    NO_VALUE,
    SAME_VALUE,
    colour_bar,
    colours_for,
    draw_map,
    hatch,
)
from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, title
from porpoise.drawing.style import GREY, GUIDE, INK, TINY_TEXT, scaled
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot
from porpoise.sweeps.ticks import label_of, set_up_axis


class Heading(NamedTuple):
    words: str
    unit: str = ""


# The variables that can have a panel, in the order of the panels.
HEADINGS = {
    "abscissa": Heading("Spectral abscissa"),
    "critical_delay": Heading("Critical delay", "s"),
    "period": Heading("Linear period", "s"),
    "peak_to_peak": Heading("Late peak-to-peak", "m"),
    "max_ascent_rate": Heading("Fastest ascent", "m/s"),
    "outcome": Heading("Outcome"),
}
# These describe the end of a run, so they mislead where it has not settled.
OF_THE_END = ("peak_to_peak", "outcome")
UNSETTLED_MARK: dict[str, Any] = {"color": INK, "marker": "x", "markersize": 4, "linestyle": "none"}

# By the number of axes, the most points that a panel can show along one side.
MOST_POINTS = {1: 4000, 2: 600, 3: 300, 4: 300}
MOST_MARKED = 40  # points: a curve with more is drawn without markers
CAPTION_WIDTH = 60  # characters in a line of the legend's entry for the diver

# A slice's place along each axis after the second. It is empty for a sweep of two axes.
Cut = tuple[int, ...]


def shown(sizes: dict[str, int]) -> dict[str, slice]:
    """Which places to read along each axis, since a sweep may be too large to read whole.

    The first two axes are thinned to what a panel can show. A third axis gives three evenly spaced
    slices, and a third and a fourth give two by two.
    """
    axes = list(sizes)
    places = {}
    for axis in axes[:2]:
        stride = math.ceil(sizes[axis] / MOST_POINTS[len(axes)])
        places[axis] = slice(0, None, stride)
    gaps = 2 if len(axes) == 3 else 1  # between the slices along one axis
    for axis in axes[2:]:
        stride = max(1, (sizes[axis] - 1) // gaps)
        places[axis] = slice(0, gaps * stride + 1, stride)
    return places


def draw(result: Result, page: Page) -> None:
    """Draw each variable that varies. The legend gives the value of each one that does not."""
    axes = list(result.inputs["settings"]["axes"])
    constant = [name for name in HEADINGS if is_constant(result[name])]
    names = [name for name in HEADINGS if name not in constant]
    if not names:
        names = ["outcome"]  # a page needs a panel

    keys: list[Artist] = [key(page.playing("baseline").caption(CAPTION_WIDTH), linestyle="none")]
    if len(axes) == 1:
        draw_curves(result, page, axes[0], names)
        if shows_unsettled(result, names):
            keys.append(key("Not settled", **UNSETTLED_MARK))
    elif len(axes) == 2:
        draw_planes(result, page, axes, names)
        keys += map_keys(result, names)
    else:
        draw_slices(result, page, axes, names)
        keys += map_keys(result, names)
    heading = [runs_in_words(result)]
    if constant:
        values = "; ".join(constant_in_words(result, name) for name in constant)
        heading.append(f"At every point shown: {values}")
    page.legend(keys, columns=6, heading="\n".join(heading))


def runs_in_words(result: Result) -> str:
    """How long the runs are, and as much of their start as no axis varies."""
    settings = result.inputs["settings"]
    start = []
    if "initial_error" not in settings["axes"]:
        start.append(f"{settings['initial_error']:g} m")
    if "initial_velocity" not in settings["axes"]:
        start.append(f"{settings['initial_velocity']:g} m/s")
    words = f"Runs of {settings['horizon']:g} s"
    if start:
        words += f" from {' and '.join(start)}"
    return words.replace(" -", " \N{MINUS SIGN}")


def is_constant(values: Floats) -> bool:
    return np.allclose(values, values.flat[0], rtol=SAME_VALUE, atol=0, equal_nan=True)


def constant_in_words(result: Result, name: str) -> str:
    """What replaces the panel of a variable that does not vary, such as "critical delay 3 s"."""
    heading = HEADINGS[name]
    value = result[name].flat[0]
    if name == "outcome":
        said = outcomes_met(result)[0].replace("_", " ")
    elif np.isnan(value):
        said = "none"
    else:
        said = f"{value:.4g} {heading.unit}".strip()
    return f"{heading.words.lower()} {said}".replace(" -", " \N{MINUS SIGN}")


def unsettled(result: Result) -> NDArray[np.bool_]:
    """Where a run completed without settling."""
    completed = result.flagged("outcome", "completed")
    return np.asarray(completed & (result["settled"] == 0))


def shows_unsettled(result: Result, names: list[str]) -> bool:
    """Whether the panel of any of these variables marks a run that has not settled."""
    return any(name in OF_THE_END for name in names) and bool(unsettled(result).any())


def outcomes_met(result: Result) -> list[str]:
    return [outcome for outcome in FATE_COLOURS if result.flagged("outcome", outcome).any()]


def crosses_zero(values: Floats) -> bool:
    return bool((values < 0).any() and (values > 0).any())


def titled_panels(page: Page, names: list[str], row_height: float) -> dict[str, Axes]:
    """A panel for each variable, two to a row. An odd one out fills the last row."""
    cells = list(names)
    if len(cells) % 2:
        cells.append(cells[-1])
    layout = [cells[first : first + 2] for first in range(0, len(cells), 2)]
    panels = page.panels(layout, row_height * len(layout))
    for letter, name in zip(ascii_lowercase, names, strict=False):
        add_title(panels[name], letter, name)
    return panels


def add_title(ax: Axes, letter: str, name: str) -> None:
    words, unit = HEADINGS[name]
    title(ax, letter, f"{words} ({unit})" if unit else words)


def draw_curves(result: Result, page: Page, axis: str, names: list[str]) -> None:
    """A sweep of one axis, with a panel for each variable."""
    x = result[axis]
    colour = page.playing("baseline").colour
    marker = "o" if x.size <= MOST_MARKED else ""
    is_unsettled = unsettled(result)
    for name, ax in titled_panels(page, names, row_height=2.0).items():
        set_up_axis(ax, "x", result, axis)
        ax.set_xlabel(label_of(result, axis))
        if name == "outcome":
            draw_outcome_rows(ax, result, x)
            heights = np.zeros(x.size)  # an unsettled run has completed, which is the first row
        else:
            heights = result[name]
            ax.plot(x, heights, color=colour, marker=marker, markersize=3)
        if name in OF_THE_END and is_unsettled.any():
            ax.plot(x[is_unsettled], heights[is_unsettled], **UNSETTLED_MARK)
        if name == "abscissa" and crosses_zero(heights):
            ax.axhline(0, **GUIDE)


def draw_outcome_rows(ax: Axes, result: Result, x: Floats) -> None:
    """A row for each outcome that occurs, from the top down, with a square at each point."""
    outcomes = outcomes_met(result)
    for row, outcome in enumerate(outcomes):
        where = x[result.flagged("outcome", outcome)]
        ax.plot(where, np.full(where.size, row), "s", color=FATE_COLOURS[outcome], markersize=3)
    labels = [outcome.replace("cannot_be_", "cannot be\n") for outcome in outcomes]
    ax.set_yticks(range(len(outcomes)), labels)
    ax.set_ylim(len(outcomes) - 0.5, -0.5)


def draw_planes(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    """A sweep of two axes, with a map for each variable."""
    x_axis, y_axis = axes
    whole_plane: Cut = ()
    for name, ax in titled_panels(page, names, row_height=2.5).items():
        draw_maps(page, {whole_plane: ax}, result, name, axes)
        ax.set(xlabel=label_of(result, x_axis), ylabel=label_of(result, y_axis))


def draw_slices(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    """A sweep of three or four axes, with a row for each variable and a column for each slice."""
    x_axis, y_axis, *sliced_axes = axes
    cuts = list(product(*(range(result[axis].size) for axis in sliced_axes)))
    layout = [[f"{name}{column}" for column in range(len(cuts))] for name in names]
    height = 1.2 + 1.45 * len(names)  # inches, for the labels around the grid and for each row
    panels = page.panels(layout, height, sharex=True, sharey=True)
    rows = [[panels[cell] for cell in cells] for cells in layout]

    for letter, name, row in zip(ascii_lowercase, names, rows, strict=False):
        draw_maps(page, dict(zip(cuts, row, strict=True)), result, name, axes)
        add_title(row[0], letter, name)
        row[0].set_ylabel(label_of(result, y_axis, before_unit="\n"))
    for cut, top, bottom in zip(cuts, rows[0], rows[-1], strict=True):
        bottom.set_xlabel(label_of(result, x_axis, before_unit="\n"))
        head_column(top, result, dict(zip(sliced_axes, cut, strict=True)))


def head_column(ax: Axes, result: Result, places: dict[str, int]) -> None:
    """Above a column's top panel, give the value of each axis at which that column is sliced."""
    lines = []
    for axis, place in places.items():
        lines += [label_of(result, axis), f"{result[axis][place]:.3g}"]
    ax.annotate(
        "\n".join(lines),
        xy=(0.5, 1),
        xycoords="axes fraction",
        xytext=(0, 22),  # clear of the panel's title
        textcoords="offset points",
        ha="center",
        fontsize=scaled(TINY_TEXT),
    )


def draw_maps(
    page: Page, panels: dict[Cut, Axes], result: Result, name: str, axes: list[str]
) -> None:
    """Draw one variable's slices, each in its panel, with one colour bar for them all."""
    x_axis, y_axis = axes[:2]
    colours = colours_for(name, result[name])
    for cut, ax in panels.items():
        set_up_axis(ax, "x", result, x_axis, is_narrow=len(panels) > 1)
        set_up_axis(ax, "y", result, y_axis)
        at_cut: tuple[slice | int, ...] = (slice(None), slice(None), *cut)
        plane = result[name][at_cut]
        draw_map(ax, plane, colours)
        if name in OF_THE_END:
            hatch(ax, unsettled(result)[at_cut])
        if name == "abscissa" and crosses_zero(plane):
            limit = ax.contour(result[x_axis], result[y_axis], plane.T, levels=[0], colors=INK)
            limit.set(linestyle=GUIDE["linestyle"], linewidth=0.8)
    if name != "outcome":  # whose colours are in the legend
        colour_bar(page.figure, list(panels.values()), result[name], colours)


def map_keys(result: Result, names: list[str]) -> Iterator[Artist]:
    """The legend's entries for whatever the maps of these variables show."""
    if "outcome" in names:
        for outcome in outcomes_met(result):
            label = outcome.replace("_", " ").capitalize()
            yield Patch(facecolor=FATE_COLOURS[outcome], label=label)
    if any(np.isnan(result[name]).any() for name in names):
        yield Patch(facecolor=NO_VALUE, label="No value")
    if shows_unsettled(result, names):
        yield Patch(facecolor=GREY, **HATCHED, label="Not settled")
    if crosses_zero(result["abscissa"]):
        yield key("Limit of stability", **GUIDE)


if __name__ == "__main__":
    run_plot(draw, snakemake, shown)
