"""The control laws side by side: for each diver a run, the margins, and the swing against delay."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes

from porpoise.drawing.page import Page, run_plot
from porpoise.drawing.panels import key
from porpoise.drawing.style import (
    DELAY_LABEL,
    DIVER_STYLES,
    GREY,
    INK,
    NEUTRAL_LINE,
    PALE,
    plain,
    signed,
)
from porpoise.netcdf import Result

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

ONSET: dict[str, Any] = {
    "marker": "^",
    "markersize": 5,
    "linestyle": "none",
    "clip_on": False,
    "in_layout": False,
}
UNSETTLED: dict[str, Any] = {"marker": "o", "markersize": 3, "linestyle": "none", "mfc": "white"}
LOST: dict[str, Any] = {
    "marker": "x",
    "markersize": 4,
    "linestyle": "none",
    "clip_on": False,
    "in_layout": False,
}
SMALL = 7  # points


def draw(result: Result, page: Page) -> None:
    laws, divers = [plain(name, 20) for name in result["law"]], result["diver"]
    colours = [INK, *(DIVER_STYLES[i % len(DIVER_STYLES)][0] for i in range(len(laws) - 1))]
    layout = [[f"{part}{j}" for part in ("run", "margins", "swing")] for j in range(divers.size)]
    lane = 0.1 + 0.15 * max(name.count("\n") + 1 for name in laws)  # inches
    height = divers.size * (0.75 + lane * max(len(laws), 4))
    ax = page.panels(layout, height, width_ratios=[1.35, 1, 1.05])
    for j, name in enumerate(divers):
        rows = [
            {n: result[n][i, j] for n, v in result.variables.items() if len(v.dimensions) > 1}
            | {"colour": colour, "is_random": result["is_random"][i]}
            for i, colour in enumerate(colours)
        ]
        draw_runs(ax[f"run{j}"], result["time"], rows, laws)
        draw_margins(ax[f"margins{j}"], rows)
        draw_swings(ax[f"swing{j}"], rows, result.inputs["divers"][name]["delay"])
        ax[f"run{j}"].set_title(page.looks[name].caption(36), fontweight="bold", gid="title")
    page.legend(
        [
            key("Onset", color=GREY, **ONSET),
            key("The diver's own delay", **NEUTRAL_LINE),
            key("Not settled", color=GREY, **UNSETTLED),
            key("Lost", color=GREY, **LOST),
        ]
    )
    result.note(
        "Runs start at rest 1 m too deep, and share one scale for each diver; deeper is down. "
        "Beside each run is its final peak-to-peak swing, with ~ if it has not settled. Laws other "
        "than the paper's are judged over at least 4 h. A slower change can pass as final."
    )
    concerned: dict[str, list[str]] = {}
    for (i, j), cautions in np.ndenumerate(result["caution"]):
        for caution in filter(None, cautions.split("; ")):
            concerned.setdefault(caution, []).append(f"{divers[j]} under {result['law'][i]}")
    for caution, cases in concerned.items():
        result.note(f"{', '.join(cases)}: {caution}.")
    if random := result["law"][result["is_random"] > 0].tolist():
        result.note(
            f"{', '.join(random)}: a random law never settles. Its run and its curve are of one "
            "seed, and results/laws.tsv gives the seeds, times and errors of its other values."
        )


def draw_runs(ax: Axes, time: Any, rows: list[dict[str, Any]], laws: list[str]) -> None:
    """Each law has a lane of its own."""
    kept = [np.abs(row["error"]).max() for row in rows if row["lost"] == 0]
    reach = max([1.0, *kept])
    for lane, row in enumerate(rows):
        ax.axhline(lane, color=PALE, linewidth=0.4)
        inside = np.where(np.abs(row["error"]) <= 1.1 * reach, row["error"], np.nan)
        ax.plot(time, lane + 0.46 * inside / reach, color=row["colour"], linewidth=0.9)
        weight = "bold" if row["peak_to_peak"] == 0 or row["lost"] == 1 else "normal"
        place: dict[str, Any] = {"transform": ax.get_yaxis_transform(), "va": "center_baseline"}
        ax.text(1.03, lane, ending(row), fontsize=SMALL, fontweight=weight, **place)
    ax.set(xlim=(0, time[-1]), ylim=(len(rows) - 0.45, -0.55), xlabel="Time (s)")
    ax.set_yticks(range(len(rows)), laws)
    for label, row in zip(ax.get_yticklabels(), rows, strict=True):
        label.set_color(row["colour"])
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def ending(row: dict[str, Any]) -> str:
    if not row["peak_to_peak"] > 0:
        unknown = "?" if np.isfinite(row["error"]).any() else "no run"
        return "lost" if row["lost"] == 1 else "at rest" if row["peak_to_peak"] == 0 else unknown
    return f"{'' if row['settled'] else '~'}{row['peak_to_peak']:.2f} m"


def draw_margins(ax: Axes, rows: list[dict[str, Any]]) -> None:
    margins = np.array([[row["shallow_margin"], row["deep_margin"]] for row in rows])
    low, high = np.nan_to_num(margins[:, 0]).min(), np.nan_to_num(margins[:, 1]).max()
    for lane, (row, pair) in enumerate(zip(rows, margins, strict=True)):
        ax.barh([lane, lane], np.nan_to_num(pair), height=0.55, color=row["colour"])
        for value, side in zip(pair, (-1, 1), strict=True):
            ax.annotate(
                margin_text(value),
                (np.nan_to_num(value), lane),
                xytext=(2 * side, 0),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="center_baseline",
                fontsize=SMALL,
            )
    room = 0.5 * (high - low) or 1
    ax.axvline(0, color="white", linewidth=0.6)
    ax.set(xlim=(low - room, high + room), ylim=(len(rows) - 0.45, -0.55), yticks=[])
    ax.set_xlabel("Margins (m), deeper is positive")
    ax.spines["left"].set_visible(False)


def margin_text(margin: float) -> str:
    if not abs(margin) > 0:
        return "0" if margin == 0 else "?"
    return signed(margin, 1 if abs(margin) >= 1 else 2)


def draw_swings(ax: Axes, rows: list[dict[str, Any]], own_delay: float) -> None:
    ax.axvline(own_delay, **NEUTRAL_LINE)
    edges = ax.get_xaxis_transform()
    for index, row in enumerate(rows):
        delay, swing, colour = row["delay"], row["swing"], row["colour"]
        # The paper's curve is wide, so that it still shows under a law that changes little.
        ax.plot(delay, swing, color=colour, linewidth=1 if index else 2.2)
        unsettled = (row["swing_settled"] == 0) & (row["is_random"] == 0)
        ax.plot(delay[unsettled], swing[unsettled], color=colour, **UNSETTLED)
        lost = delay[np.isnan(swing)]
        ax.plot(lost, np.full(lost.size, 1 - 0.05 * index), color=colour, transform=edges, **LOST)
        ax.plot(row["critical_delay"], -0.035, color=colour, transform=edges, **ONSET)
    ax.set(xlim=(0, None), ylim=(0, max(0.1, ax.get_ylim()[1])), xlabel=DELAY_LABEL)
    ax.set_ylabel("Final swing (m)")
    ax.tick_params(axis="x", pad=5)


if __name__ == "__main__":
    run_plot(draw, snakemake)
