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
from porpoise.drawing.style import GREY, GUIDE, INK, TINY_TEXT, Look, scaled
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot
from porpoise.sweeps.ticks import label_of, set_up_axis


class Heading(NamedTuple):
    words: str
    unit: str = ""


# The variables that can have a panel, in the usual order of the panels.
HEADINGS = {
    "abscissa": Heading("Spectral abscissa"),
    "critical_delay": Heading("Critical delay", "s"),
    "period": Heading("Linear period", "s"),
    "peak_to_peak": Heading("Late peak-to-peak", "m"),
    "max_ascent_rate": Heading("Fastest ascent", "m/s"),
    "outcome": Heading("Outcome"),
    "shallow_margin": Heading("Shallow margin", "m"),
    "deep_margin": Heading("Deep margin", "m"),
}
# These describe the end of a run, so they mislead where it has not settled.
OF_THE_END = ("peak_to_peak", "outcome")
UNSETTLED_MARK: dict[str, Any] = {"color": INK, "marker": "x", "markersize": 4, "linestyle": "none"}

# By the number of axes, the most points that a panel can show along one side.
MOST_POINTS = {1: 4000, 2: 600, 3: 300, 4: 300}
MOST_MARKED = 40  # points: a curve with more is drawn without markers
MOST_COLUMNS = 4  # of maps
CAPTION_WIDTH = 60  # characters in a line of the legend's entry for a diver

# A map's place along the divers, if they are a list, and along each axis after the second.
Cut = tuple[int, ...]


def shown(sizes: dict[str, int]) -> dict[str, slice]:
    """Which places to read along each axis, since a sweep may be too large to read whole.

    The first two axes are thinned to what a panel can show. A third axis gives three evenly spaced
    slices, and a third and a fourth give two by two.
    """
    axes = [name for name in sizes if name != "diver"]
    places = dict.fromkeys(sizes, slice(None))
    for axis in axes[:2]:
        stride = math.ceil(sizes[axis] / MOST_POINTS[len(axes)])
        places[axis] = slice(0, None, stride)
    gaps = 2 if len(axes) == 3 else 1  # between the slices along one axis
    for axis in axes[2:]:
        stride = max(1, (sizes[axis] - 1) // gaps)
        places[axis] = slice(0, gaps * stride + 1, stride)
    return places


def draw(result: Result, page: Page) -> None:
    """Draw the variables of `show`, or else each that varies, with the others in the legend."""
    settings = result.inputs["settings"]
    axes = list(settings["axes"])
    constant = []
    names = settings.get("show")
    if not names:
        constant = [name for name in HEADINGS if name in result and is_constant(result[name])]
        names = [name for name in HEADINGS if name in result and name not in constant]
        names = names or ["outcome"]  # a page needs a panel

    looks = [page.looks[name] for name in result.inputs["divers"]]
    keys: list[Artist] = [key(look.caption(CAPTION_WIDTH), linestyle="none") for look in looks]
    if len(axes) == 1:
        curve_keys = draw_curves(result, page, axes[0], names, looks)
        keys = curve_keys if "diver" in result else keys + curve_keys[1:]
    elif len(axes) == 2 and "diver" not in result:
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
    words = f"Runs of {settings['horizon']:g} s" if "horizon" in settings else "Runs"
    if start:
        words += f" from {' and '.join(start)}"
    if "horizon" not in settings:
        words += ", until the diver is lost or has settled"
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


def draw_curves(
    result: Result, page: Page, axis: str, names: list[str], looks: list[Look]
) -> list[Artist]:
    """A sweep of one axis, with a panel for each variable. Returns the keys, the divers' first."""
    x = result[axis]
    panels = titled_panels(page, names, row_height=2.0)
    for name, ax in panels.items():
        set_up_axis(ax, "x", result, axis)
        ax.set_xlabel(label_of(result, axis))
        if name == "abscissa" and crosses_zero(result[name]):
            ax.axhline(0, **GUIDE)

    curve_keys: list[Artist] = []
    other_keys: list[Artist] = []
    for row, look in enumerate(looks):
        own = row if "diver" in result else ...
        is_unsettled = unsettled(result)[own]
        marker = look.marker if x.size <= MOST_MARKED else ""
        style: dict[str, Any] = {"color": look.colour, "marker": marker, "markersize": 3}
        curve_keys.append(key(look.caption(CAPTION_WIDTH), **style))
        for name, ax in panels.items():
            if name == "outcome":
                heights = outcome_rows(ax, result)[own] + (row + 1) / (len(looks) + 1) - 0.5
                ax.plot(x, heights, look.marker, color=look.colour, markersize=3)
            else:
                heights = result[name][own]
                ax.plot(x, heights, **style)
            if name in OF_THE_END:
                ax.plot(x[is_unsettled], heights[is_unsettled], **UNSETTLED_MARK)

        limits = zeros_of(result["abscissa"][own], x)
        line: dict[str, Any] = GUIDE | {"color": look.colour}
        for limit, ax in product(limits, panels.values()):
            ax.axvline(limit, **line)
        if limits.size:
            unit = result.variables[axis].attributes["units"].removeprefix("1")
            places = " and ".join(f"{limit:.3g} {unit}".strip() for limit in limits)
            whose = f" of {look.tag}" if "diver" in result else ""
            other_keys.append(key(f"Limit of stability{whose}, near {places}", **line))
    if shows_unsettled(result, names):
        other_keys.append(key("Not settled", **UNSETTLED_MARK))
    return curve_keys + other_keys


def zeros_of(values: Floats, x: Floats) -> Floats:
    """Where the straight lines between neighbouring values cross zero."""
    before, after = values[:-1], values[1:]
    crosses = ((before < 0) & (after >= 0)) | ((before >= 0) & (after < 0))
    share = before[crosses] / (before[crosses] - after[crosses])
    return np.asarray(x[:-1][crosses] + share * np.diff(x)[crosses])


def outcome_rows(ax: Axes, result: Result) -> Floats:
    """Give the panel a row for each outcome that occurs, and return each point's row."""
    outcomes = outcomes_met(result)
    labels = [outcome.replace("cannot_be_", "cannot be\n") for outcome in outcomes]
    ax.set_yticks(range(len(outcomes)), labels)
    ax.set_ylim(len(outcomes) - 0.5, -0.5)
    is_in_row = [result.flagged("outcome", outcome) for outcome in outcomes]
    return np.asarray(np.argmax(is_in_row, axis=0), float)


def draw_planes(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    """A sweep of two axes, with a map for each variable."""
    x_axis, y_axis = axes
    whole_plane: Cut = ()
    for name, ax in titled_panels(page, names, row_height=2.5).items():
        draw_maps(page, {whole_plane: ax}, result, name, axes)
        ax.set(xlabel=label_of(result, x_axis), ylabel=label_of(result, y_axis))


def draw_slices(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    """A map for each diver and each slice of any further axes, in rows for each variable."""
    x_axis, y_axis, *sliced_axes = axes
    cut_along = ["diver", *sliced_axes] if "diver" in result else sliced_axes
    cuts = list(product(*(range(result[name].size) for name in cut_along)))
    if sliced_axes:
        columns = math.prod(result[axis].size for axis in sliced_axes)
    else:
        columns = math.ceil(len(cuts) / math.ceil(len(cuts) / MOST_COLUMNS))
    rows = [cuts[first : first + columns] for first in range(0, len(cuts), columns)]
    layout = [
        [f"{name}{cut}" for cut in row] + ["."] * (columns - len(row))
        for name in names
        for row in rows
    ]
    # In inches, for the labels around the grid, and for each row with or without its headings.
    height = 1.2 + (1.45 if len(rows) == 1 else 2.2) * len(layout)
    panels = page.panels(layout, height, sharex=True, sharey=True)

    for letter, name in zip(ascii_lowercase, names, strict=False):
        own = {cut: panels[f"{name}{cut}"] for cut in cuts}
        draw_maps(page, own, result, name, axes)
        add_title(own[cuts[0]], letter, name)
        for row in rows:
            own[row[0]].set_ylabel(label_of(result, y_axis, before_unit="\n"))
        if name == names[0] or len(rows) > 1:
            for cut, ax in own.items():
                places = dict(zip(cut_along, cut, strict=True))
                head_column(ax, page, result, places, is_above_title=cut in rows[0])
    for cut in rows[-1]:
        panels[f"{names[-1]}{cut}"].set_xlabel(label_of(result, x_axis, before_unit="\n"))


def head_column(
    ax: Axes, page: Page, result: Result, places: dict[str, int], is_above_title: bool
) -> None:
    """Above a map, give its diver and the value of each axis at which it is sliced."""
    lines = []
    for axis, place in places.items():
        if axis == "diver":
            lines.append(page.looks[result[axis][place]].tag)
        else:
            lines += [label_of(result, axis), f"{result[axis][place]:.3g}"]
    ax.annotate(
        "\n".join(lines),
        xy=(0.5, 1),
        xycoords="axes fraction",
        xytext=(0, 22 if is_above_title else 4),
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
        if "diver" in result:  # which is the first dimension
            at_cut = (cut[0], slice(None), slice(None), *cut[1:])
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
    if "abscissa" in names and crosses_zero(result["abscissa"]):
        yield key("Limit of stability", **GUIDE)


if __name__ == "__main__":
    run_plot(draw, snakemake, shown)
