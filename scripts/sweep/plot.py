"""A sweep: curves over one axis, maps over two, and slices of those beyond."""

import math
from collections.abc import Iterator
from itertools import product
from string import ascii_lowercase
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.drawing.maps import (
    FATE_COLOURS,
    HATCHED,
    NO_VALUE,
    colour_bar,
    colours_for,
    draw_map,
    hatch,
)
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, title
from porpoise.drawing.style import GREY, GUIDE, INK
from porpoise.netcdf import Result
from porpoise.sweeps.ticks import label_of, set_up_axis

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

VARIABLES = {
    "abscissa": ("Spectral abscissa", ""),
    "critical_delay": ("Critical delay", "s"),
    "period": ("Linear period", "s"),
    "peak_to_peak": ("Late peak-to-peak", "m"),
    "max_ascent_rate": ("Fastest ascent", "m/s"),
    "outcome": ("Outcome", ""),
}
OF_THE_END = ("peak_to_peak", "outcome")  # these mislead where a run has not settled
UNSETTLED_MARK: dict[str, Any] = {"color": INK, "marker": "x", "markersize": 4, "linestyle": "none"}


def shown(sizes: dict[str, int]) -> dict[str, slice]:
    """What is read: no more than a panel can show, and of further axes 3, or 2 by 2, slices."""
    most, gaps = [4000, 600, 300, 300][len(sizes) - 1], 2 if len(sizes) == 3 else 1
    places = {}
    for rank, (name, size) in enumerate(sizes.items()):
        step = math.ceil(size / most) if rank < 2 else max(1, (size - 1) // gaps)
        places[name] = slice(0, None if rank < 2 else gaps * step + 1, step)
    return places


def draw(result: Result, page: Page) -> None:
    settings = result.inputs["settings"]
    axes, flat = list(settings["axes"]), dict(flat_variables(result))
    names = [name for name in VARIABLES if name not in flat] or ["outcome"]
    start = " and ".join(
        f"{settings[name]:g} {unit}"
        for name, unit in (("initial_error", "m"), ("initial_velocity", "m/s"))
        if name not in axes
    )
    runs = f"Runs of {settings['horizon']:g} s" + (f" from {start}." if start else ".")
    same = [f"At every point shown: {'; '.join(flat.values())}."] if flat else []
    slow = ["A very slow change near onset can pass as settled."] * bool({*OF_THE_END} & {*names})
    result.notes[:0] = [" ".join([runs, *slow]), *same]

    keys: list[Any] = [key(page.playing("baseline").caption(60), linestyle="none")]
    if len(axes) == 1:
        curves(result, page, axes[0], names)
        keys += [key("Not settled", **UNSETTLED_MARK)] * is_marked(result, names)
    else:
        (planes if len(axes) == 2 else slices)(result, page, axes, names)
        keys += map_keys(result, names)
    page.legend(keys, columns=6)


def unsettled(result: Result) -> Any:
    """Where a run completed without settling. A file of an earlier release does not say."""
    completed = result.flagged("outcome", "completed")
    return completed & (result["settled"] == 0 if "settled" in result else False)


def is_marked(result: Result, names: list[str]) -> bool:
    return bool(unsettled(result).any() and set(names) & set(OF_THE_END))


def flat_variables(result: Result) -> Iterator[tuple[str, str]]:
    """The variables that do not vary, each with the words that replace its panel."""
    for name, (words, unit) in VARIABLES.items():
        values, first = result[name], result[name].flat[0]
        if np.allclose(values, first, rtol=1e-9, atol=0, equal_nan=True):
            value = "none" if np.isnan(first) else f"{first:.4g} {unit}".strip()
            said = fates_met(result)[0].replace("_", " ") if name == "outcome" else value
            yield name, f"{words.lower()} {said}".replace(" -", " \N{MINUS SIGN}")


def grid_of(page: Page, names: list[str], height: float) -> dict[str, Axes]:
    """A titled panel for each variable, two to a row."""
    cells = names + names[-1:] * (len(names) % 2)
    layout = [cells[first : first + 2] for first in range(0, len(cells), 2)]
    ax = page.panels(layout, height * len(layout))
    for rank, name in enumerate(names):
        heading(ax[name], rank, name)
    return ax


def heading(ax: Axes, rank: int, name: str) -> None:
    words, unit = VARIABLES[name]
    title(ax, ascii_lowercase[rank], f"{words} ({unit})" if unit else words)


def curves(result: Result, page: Page, axis: str, names: list[str]) -> None:
    x, colour = result[axis], page.playing("baseline").colour
    for name, ax in grid_of(page, names, 2.0).items():
        set_up_axis(ax, "x", result, axis)
        ax.set_xlabel(label_of(result, axis))
        if name == "outcome":
            for row, fate in enumerate(met := fates_met(result)):
                where = x[result.flagged(name, fate)]
                ax.plot(
                    where, np.full(where.size, row), "s", color=FATE_COLOURS[fate], markersize=3
                )
            ax.set_yticks(range(len(met)), [fate.replace("_be_", " be\n") for fate in met])
            ax.set_ylim(len(met) - 0.5, -0.5)
        else:
            ax.plot(x, result[name], color=colour, marker="o" if x.size <= 40 else "", markersize=3)
        if name in OF_THE_END and (marked := unsettled(result)).any():
            # The first row of the outcomes is `completed`.
            heights = np.zeros(x.size) if name == "outcome" else result[name]
            ax.plot(x[marked], heights[marked], **UNSETTLED_MARK)
        if name == "abscissa" and crosses_zero(result[name]):
            ax.axhline(0, **GUIDE)


def planes(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    for name, ax in grid_of(page, names, 2.5).items():
        paint(page, [ax], result, name, axes, [()])
        ax.set(xlabel=label_of(result, axes[0]), ylabel=label_of(result, axes[1]))


def slices(result: Result, page: Page, axes: list[str], names: list[str]) -> None:
    """A row for each variable, and a column for each slice."""
    cuts = list(product(*(range(result[axis].size) for axis in axes[2:])))
    layout = [[f"{name}{column}" for column in range(len(cuts))] for name in names]
    ax = page.panels(layout, 1.2 + 1.45 * len(names), sharex=True, sharey=True)
    for rank, (name, row) in enumerate(zip(names, layout, strict=True)):
        paint(page, [ax[cell] for cell in row], result, name, axes, cuts)
        heading(ax[row[0]], rank, name)
        ax[row[0]].set_ylabel(label_of(result, axes[1], "\n"))
    for top, bottom, cut in zip(layout[0], layout[-1], cuts, strict=True):
        ax[bottom].set_xlabel(label_of(result, axes[0], "\n"))
        fixed = (
            f"{label_of(result, a)}\n{result[a][i]:.3g}" for a, i in zip(axes[2:], cut, strict=True)
        )
        place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
        ax[top].annotate("\n".join(fixed), (0.5, 1), (0, 22), **place, ha="center", fontsize=6.5)


def paint(
    page: Page, panels: list[Axes], result: Result, name: str, axes: list[str], cuts: list[Any]
) -> None:
    x, y, colours = result[axes[0]], result[axes[1]], colours_for(name, result[name])
    for ax, cut in zip(panels, cuts, strict=True):
        for side, axis in zip("xy", axes, strict=False):
            set_up_axis(ax, side, result, axis, few=len(panels) > 1)
        draw_map(ax, plane := result[name][:, :, *cut], colours)
        if name in OF_THE_END:
            hatch(ax, unsettled(result)[:, :, *cut])
        if name == "abscissa" and crosses_zero(plane):
            ax.contour(x, y, plane.T, [0], colors=INK).set(linestyle=GUIDE["linestyle"], lw=0.8)
    if name != "outcome":
        colour_bar(page.figure, panels, result[name], colours)


def map_keys(result: Result, names: list[str]) -> Iterator[Any]:
    met = fates_met(result) if "outcome" in names else []
    for fate in met:
        yield Patch(facecolor=FATE_COLOURS[fate], label=fate.replace("_", " ").capitalize())
    if any(np.isnan(result[name]).any() for name in names):
        yield Patch(facecolor=NO_VALUE, label="No value")
    if is_marked(result, names):
        yield Patch(facecolor=GREY, **HATCHED, label="Not settled")
    if crosses_zero(result["abscissa"]):
        yield key("Limit of stability", **GUIDE)


def fates_met(result: Result) -> list[str]:
    return [fate for fate in FATE_COLOURS if result.flagged("outcome", fate).any()]


def crosses_zero(values: Any) -> bool:
    return bool((values < 0).any() and (values > 0).any())


if __name__ == "__main__":
    run_plot(draw, snakemake, shown)
