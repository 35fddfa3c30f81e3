"""The real holds beside the config's divers: by period and size, and on the complexity plane."""

from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.dives.rows import Row, rows_of, tested, with_verdict
from porpoise.drawing.page import Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import COMPLEXITY_LABEL, ENTROPY_LABEL, GREY, INK
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

Style = dict[str, Any]  # Matplotlib's keywords for a line

DOT: Style = {"linestyle": "none", "marker": "o", "markeredgewidth": 0.6}
# The marks of real holds, by their verdict.
REAL = {
    "none": DOT | {"color": GREY, "markersize": 3, "markerfacecolor": "none"},
    "rhythm": DOT | {"color": INK, "markersize": 3, "zorder": 5},
}
POSSIBLE = "#ececec"  # the colour of the region that entropy and complexity can reach

PERIOD_LIMITS = (8, 47)  # s, which is a little wider than the periods that are tried
# The axis of sizes leaves this factor of room around the marks. It always spans the sizes around
# the least that is flagged, and never goes below what a logger could show.
SIZE_ROOM = 1.5
SIZES_ALWAYS_SHOWN = (0.1, 1)  # m
LEAST_SIZE_SHOWN = 1e-3  # m


class MarkedHolds(NamedTuple):
    """Holds that are drawn with the same mark."""

    holds: list[Row]
    style: Style


def draw(result: Result, page: Page) -> None:
    """Panel (a) has periods and sizes. A complexity plane follows for each length of pattern."""
    holds = tested(rows_of(result, "hold"))
    models = tested(rows_of(result, "model"))
    dimensions = sorted({int(hold["dimension"]) for hold in holds})
    panels = page.panels("abc"[: 1 + len(dimensions)], 2.9)
    title(panels["a"], "a", "The best candidate")
    if not holds:
        leave_empty(panels["a"], words="No hold could be tested")
        return

    groups = grouped(page, holds, models)
    draw_periods_and_sizes(panels["a"], groups)
    for letter, dimension in zip("bc", dimensions, strict=False):
        draw_complexity_plane(panels[letter], result, groups, dimension)
        title(panels[letter], letter, f"Patterns of {dimension} samples")
    page.legend(legend_keys(page, models), columns=3)


def grouped(page: Page, holds: list[Row], models: list[Row]) -> list[MarkedHolds]:
    """The real holds by their verdict, and then the model's by their diver and interval."""
    groups = [MarkedHolds(with_verdict(holds, verdict), style) for verdict, style in REAL.items()]
    for name, look in page.looks.items():
        own = [row for row in models if row["diver"] == name]
        for interval in {row["interval"] for row in own}:
            at_interval = [row for row in own if row["interval"] == interval]
            groups.append(MarkedHolds(at_interval, look.point | mark_for(interval)))
    return groups


def mark_for(interval: float) -> Style:
    """A model's mark grows with the interval. It is hollow, so that several show within another."""
    return {"markersize": 3 + 2.5 * interval, "markerfacecolor": "none", "markeredgewidth": 0.9}


def legend_keys(page: Page, models: list[Row]) -> list[Artist]:
    keys: list[Artist] = [
        key("Hold, none found", **REAL["none"]),
        key("Hold, rhythm", **REAL["rhythm"]),
    ]
    divers_drawn = {row["diver"] for row in models}
    for name, look in page.looks.items():
        if name in divers_drawn:
            keys.append(key(look.caption(34), **look.point))
    for interval in sorted({row["interval"] for row in models}):
        style = DOT | mark_for(interval)
        keys.append(key(f"Model, logged every {interval:g} s", **style, color=INK))
    keys.append(Patch(color=POSSIBLE, label="Possible values"))
    return keys


def draw_periods_and_sizes(ax: Axes, groups: list[MarkedHolds]) -> None:
    for group in groups:
        scatter(ax, group.holds, "period", "peak_to_peak", group.style)
    ax.set(xlim=PERIOD_LIMITS, yscale="log", xlabel="Period (s)", ylabel="Peak-to-peak (m)")
    sizes = [hold["peak_to_peak"] for group in groups for hold in group.holds]
    bottom = max(min(sizes) / SIZE_ROOM, LEAST_SIZE_SHOWN)
    top = SIZE_ROOM * max(sizes)
    ax.set_ylim(min(bottom, *SIZES_ALWAYS_SHOWN), max(top, *SIZES_ALWAYS_SHOWN))
    plain_log_ticks(ax.yaxis)


def draw_complexity_plane(
    ax: Axes, result: Result, groups: list[MarkedHolds], dimension: int
) -> None:
    """The holds whose patterns have this many samples, over the region of possible values."""
    place = result["dimension"].tolist().index(dimension)
    least, greatest = result["min_complexity"][place], result["max_complexity"][place]
    ax.fill_between(result["bound_entropy"], least, greatest, color=POSSIBLE, linewidth=0)
    for group in groups:
        holds = [hold for hold in group.holds if hold["dimension"] == dimension]
        scatter(ax, holds, "entropy", "complexity", group.style)
    ax.set(xlabel=ENTROPY_LABEL, ylabel=COMPLEXITY_LABEL)


def scatter(ax: Axes, holds: list[Row], x: str, y: str, style: Style) -> None:
    """Mark each hold at its values in the columns `x` and `y`."""
    ax.plot([hold[x] for hold in holds], [hold[y] for hold in holds], **style)


if __name__ == "__main__":
    run_plot(draw, snakemake)
