"""The control laws side by side: for each diver a run, the margins, and the swing against delay."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from porpoise.arrays import Floats
from porpoise.drawing.page import LINE_HEIGHT, Page
from porpoise.drawing.panels import key
from porpoise.drawing.style import (
    DELAY_LABEL,
    DIVER_STYLES,
    GREY,
    INK,
    NEUTRAL_LINE,
    PALE,
    plain,
    scaled,
    signed,
)
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

# The marks in the panel of swings, as Matplotlib's keyword arguments.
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
HEADING = "Runs from 1 m too deep, deeper downward, each with its final swing (~ if not settled)"
SMALL_FONT = 7  # points
NAME_WIDTH = 20  # characters in a line of a law's name
TITLE_WIDTH = 36  # and of a diver's title

# In the panels of runs and of margins, each law has a lane of height 1.
LANE_PADDING = 0.1  # inches
LEAST_LANES = 4  # a row of panels is as high as this many, so that the curves of swings have room
ROW_PADDING = 0.75  # inches, for a row's title and axis labels
RUN_HEIGHT = 0.46  # lanes, to which the largest error of a kept diver reaches
CUT_OFF = 1.1  # times that error, where the run of a lost diver is cut off


class DiverUnderLaw(NamedTuple):
    """One diver under one law. `laws.trial.VARIABLES` describes the values; NaN is unknown."""

    law: str  # its name, as it is shown
    colour: str
    is_random: bool
    critical_delay: float
    peak_to_peak: float
    shallow_margin: float
    deep_margin: float
    settled: float  # 1 or 0
    lost: float  # 1 or 0
    error: Floats
    delay: Floats
    swing: Floats
    swing_settled: Floats


def cases_of(result: Result, diver: int) -> list[DiverUnderLaw]:
    """The diver with this index under each law. The paper's comes first."""
    cases = []
    for law in range(result["law"].size):
        colour = INK if law == 0 else DIVER_STYLES[(law - 1) % len(DIVER_STYLES)][0]
        of_law = lane_label(result, law), colour, bool(result["is_random"][law])
        stored = [result[name][law, diver] for name in DiverUnderLaw._fields[len(of_law) :]]
        cases.append(DiverUnderLaw(*of_law, *stored))
    return cases


def lane_label(result: Result, law: int) -> str:
    name = plain(result["law"][law], NAME_WIDTH)
    return f"{name}\n(random)" if result["is_random"][law] else name


def draw(result: Result, page: Page) -> None:
    """A row of three panels for each diver."""
    divers = result["diver"]
    layout = [[f"run{row}", f"margins{row}", f"swing{row}"] for row in range(divers.size)]
    ax = page.panels(layout, divers.size * row_height(result), width_ratios=[1.35, 1, 1.05])
    for row, name in enumerate(divers):
        cases = cases_of(result, row)
        draw_runs(ax[f"run{row}"], result["time"], cases)
        draw_margins(ax[f"margins{row}"], cases)
        draw_swings(ax[f"swing{row}"], cases, result.inputs["divers"][name]["delay"])
        title = page.looks[name].caption(TITLE_WIDTH)
        ax[f"run{row}"].set_title(title, fontweight="bold", gid="title")
    page.legend(
        [
            key("Onset", color=GREY, **ONSET),
            key("The diver's own delay", **NEUTRAL_LINE),
            key("Not settled", color=GREY, **UNSETTLED),
            key("Lost", color=GREY, **LOST),
        ],
        heading=HEADING,
    )


def row_height(result: Result) -> float:
    """The height of one diver's panels, in inches."""
    lines = max(lane_label(result, law).count("\n") + 1 for law in range(result["law"].size))
    lane_height = LANE_PADDING + LINE_HEIGHT * lines
    return ROW_PADDING + lane_height * max(len(result["law"]), LEAST_LANES)


def lane_limits(cases: list[DiverUnderLaw]) -> tuple[float, float]:
    """The bottom and the top of a panel of lanes. The first lane is at the top."""
    return len(cases) - 0.45, -0.55


def draw_runs(ax: Axes, time: Floats, cases: list[DiverUnderLaw]) -> None:
    """Each law's run in a lane of its own, all on one scale, with its ending beside it."""
    largest_errors = [np.abs(case.error).max() for case in cases if case.lost == 0]
    scale = max([1.0, *largest_errors])  # m; every run starts at 1
    for lane, case in enumerate(cases):
        ax.axhline(lane, color=PALE, linewidth=0.4)
        shown = np.where(np.abs(case.error) <= CUT_OFF * scale, case.error, np.nan)
        ax.plot(time, lane + RUN_HEIGHT * shown / scale, color=case.colour, linewidth=0.9)
        stops_swinging = case.peak_to_peak == 0 or case.lost == 1
        ax.text(
            1.03,
            lane,
            ending(case),
            fontsize=scaled(SMALL_FONT),
            fontweight="bold" if stops_swinging else "normal",
            transform=ax.get_yaxis_transform(),
            va="center_baseline",
        )
    ax.set(xlim=(0, time[-1]), ylim=lane_limits(cases), xlabel="Time (s)")
    ax.set_yticks(range(len(cases)), [case.law for case in cases])
    for label, case in zip(ax.get_yticklabels(), cases, strict=True):
        label.set_color(case.colour)
    ax.tick_params(axis="y", length=0)
    ax.spines["left"].set_visible(False)


def ending(case: DiverUnderLaw) -> str:
    """How the run ends, in a word or as its swing."""
    if case.peak_to_peak > 0:
        swing = f"{case.peak_to_peak:.2f} m"
        return swing if case.settled else f"~{swing}"
    if case.lost == 1:
        return "lost"
    if case.peak_to_peak == 0:
        return "at rest"
    return "?" if np.isfinite(case.error).any() else "no run"


def draw_margins(ax: Axes, cases: list[DiverUnderLaw]) -> None:
    """A bar from each law's shallow margin to its deep one. One that is unknown has no length."""
    for lane, case in enumerate(cases):
        lengths = np.nan_to_num([case.shallow_margin, case.deep_margin])
        ax.barh([lane, lane], lengths, height=0.55, color=case.colour)
        for margin, side in (case.shallow_margin, -1), (case.deep_margin, 1):
            ax.annotate(
                margin_text(margin),
                (np.nan_to_num(margin), lane),
                xytext=(2 * side, 0),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="center_baseline",
                fontsize=scaled(SMALL_FONT),
            )
    low = np.nan_to_num([case.shallow_margin for case in cases]).min()
    high = np.nan_to_num([case.deep_margin for case in cases]).max()
    room_for_text = 0.5 * (high - low) if high > low else 1
    ax.axvline(0, color="white", linewidth=0.6)
    ax.set(xlim=(low - room_for_text, high + room_for_text), ylim=lane_limits(cases), yticks=[])
    ax.set_xlabel("Margins (m), deeper is positive")
    ax.spines["left"].set_visible(False)


def margin_text(margin: float) -> str:
    if np.isnan(margin):
        return "?"
    if margin == 0:
        return "0"
    decimals = 1 if abs(margin) >= 1 else 2
    return signed(margin, decimals)


def draw_swings(ax: Axes, cases: list[DiverUnderLaw], own_delay: float) -> None:
    """Each law's final swing against the delay. Onsets are marked below, and losses at the top."""
    ax.axvline(own_delay, **NEUTRAL_LINE)
    on_edge = ax.get_xaxis_transform()  # whose heights are shares of the panel
    for index, case in enumerate(cases):
        colour = case.colour
        # The paper's curve is wide, so that it still shows under a law that changes little.
        ax.plot(case.delay, case.swing, color=colour, linewidth=2.2 if index == 0 else 1)
        # A random law never settles, so marks would cover its whole curve.
        unsettled = (case.swing_settled == 0) & (not case.is_random)
        ax.plot(case.delay[unsettled], case.swing[unsettled], color=colour, **UNSETTLED)
        lost_delays = case.delay[np.isnan(case.swing)]
        heights = np.full(lost_delays.size, 1 - 0.05 * index)  # a line of marks for each law
        ax.plot(lost_delays, heights, color=colour, transform=on_edge, **LOST)
        ax.plot(case.critical_delay, -0.035, color=colour, transform=on_edge, **ONSET)
    ax.set(xlim=(0, None), ylim=(0, max(0.1, ax.get_ylim()[1])), xlabel=DELAY_LABEL)
    ax.set_ylabel("Final swing (m)")
    ax.tick_params(axis="x", pad=5)


if __name__ == "__main__":
    run_plot(draw, snakemake)
