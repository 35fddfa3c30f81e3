"""The real holds beside the config's divers: by period and size, and on the complexity plane."""

from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.dives.rows import rows_of
from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, title
from porpoise.drawing.style import COMPLEXITY_LABEL, ENTROPY_LABEL, GREY, INK
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

DOT: dict[str, Any] = {"linestyle": "none", "marker": "o", "markeredgewidth": 0.6}
REAL = {
    "none": DOT | {"color": GREY, "markersize": 3, "markerfacecolor": "none"},
    "rhythm": DOT | {"color": INK, "markersize": 3, "zorder": 5},
}
POSSIBLE = "#ececec"


def draw(result: Result, page: Page) -> None:
    holds, models = (
        [row for row in rows_of(result, table) if row["verdict"] != "untestable"]
        for table in ("hold", "model")
    )
    groups = [([h for h in holds if h["verdict"] == name], style) for name, style in REAL.items()]
    keys: list[Any] = [
        key("Hold, none found", **REAL["none"]),
        key("Hold, rhythm", **REAL["rhythm"]),
    ]
    for name, look in page.looks.items():
        if own := [row for row in models if row["diver"] == name]:
            for interval in {row["interval"] for row in own}:
                style = look.point | mark_for(interval)
                groups.append(([row for row in own if row["interval"] == interval], style))
            keys.append(key(look.caption(34), **look.point))
    for interval in sorted({row["interval"] for row in models}):
        keys.append(
            key(f"Model, logged every {interval:g} s", **DOT | mark_for(interval), color=INK)
        )

    dimensions = sorted({int(hold["dimension"]) for hold in holds})
    ax = page.panels("abc"[: 1 + len(dimensions)], 2.9)
    title(ax["a"], "a", "The best candidate")
    if not holds:
        leave_empty(ax["a"])
        result.note("No hold could be tested.")
        return
    scatter(ax["a"], groups, "period", "peak_to_peak")
    ax["a"].set(xlim=(8, 47), yscale="log", xlabel="Period (s)", ylabel="Peak-to-peak (m)")
    sizes = [row["peak_to_peak"] for row in holds + models]
    ax["a"].set_ylim(min(max(min(sizes) / 1.5, 1e-3), 0.1), max(1.5 * max(sizes), 1))
    plain_log_ticks(ax["a"].yaxis)
    for letter, dimension in zip("bc", dimensions, strict=False):
        row = result["dimension"].tolist().index(dimension)
        bounds = result["min_complexity"][row], result["max_complexity"][row]
        ax[letter].fill_between(result["bound_entropy"], *bounds, color=POSSIBLE, linewidth=0)
        alike = [
            ([r for r in rows if r["dimension"] == dimension], style) for rows, style in groups
        ]
        scatter(ax[letter], alike, "entropy", "complexity")
        ax[letter].set(xlabel=ENTROPY_LABEL, ylabel=COMPLEXITY_LABEL)
        title(ax[letter], letter, f"Patterns of {dimension} samples")
    page.legend([*keys, Patch(color=POSSIBLE, label="Possible values")], columns=3)
    result.note(
        "A model diver has a mark for each interval and depth step of the tested holds, whose size "
        "shows the interval. Lying near one says nothing of a real diver's delay or gains: swell "
        "and slow breathing give rhythms too."
    )


def mark_for(interval: float) -> dict[str, Any]:
    """The marks are hollow, so that those of several intervals show within one another."""
    return {"markersize": 3 + 2.5 * interval, "markerfacecolor": "none", "markeredgewidth": 0.9}


def scatter(ax: Axes, groups: list[tuple[list[Any], dict[str, Any]]], x: str, y: str) -> None:
    for rows, style in groups:
        ax.plot([row[x] for row in rows], [row[y] for row in rows], **style)


if __name__ == "__main__":
    run_plot(draw, snakemake)
