"""Each diver's spread of onsets beside their spread of delays, and the keys that matter most."""

from string import ascii_lowercase

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from porpoise.arrays import Floats
from porpoise.drawing.page import LINE_HEIGHT, Page
from porpoise.drawing.panels import key, leave_empty, plain_log_ticks, signed_bars, title
from porpoise.drawing.style import (
    GREY,
    INK,
    PARAMETER_LABELS,
    PLUS_OR_MINUS,
    STABLE,
    TINT,
    UNSTABLE,
    Look,
)
from porpoise.experiments.draws import is_possible
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

BINS = 40
MOST_KEYS = 5  # shown for each diver
WIDE_RANGE = 20  # delays that differ by more than this factor are drawn on a logarithmic axis
TITLE_WIDTH = 50  # characters
ROW_HEIGHT = 1.45  # inches


def draw(result: Result, page: Page) -> None:
    rows = len(page.looks)
    layout = [list(ascii_lowercase[2 * row : 2 * row + 2]) for row in range(rows)]
    further_lines = sum(look.caption(TITLE_WIDTH).count("\n") for look in page.looks.values())
    height = 0.4 + ROW_HEIGHT * rows + LINE_HEIGHT * further_lines
    ax = page.panels(layout, height, width_ratios=[1.7, 1])
    for row, look in enumerate(page.looks.values()):
        left, right = layout[row]
        delays(ax[left], result, row, look)
        title(ax[left], left, f"{look.caption(TITLE_WIDTH)}\n{shares(result, row)}")
        influences(ax[right], result, row)
        title(ax[right], right, "Keys that matter most")
    ax[left].set_xlabel("Delay (s)")
    ax[right].set_xlabel(r"Change in $\tau_c / \tau$ across" "\nthe key's spread (%)")
    page.legend(
        [
            Patch(facecolor=GREY, alpha=TINT, label=r"Critical delay $\tau_c$ (shaded)"),
            key(r"Reaction delay $\tau$", color=INK, linewidth=0.9),
            Patch(color=STABLE, label=r"Raising it raises $\tau_c / \tau$"),
            Patch(color=UNSTABLE, label=r"Raising it lowers $\tau_c / \tau$"),
        ],
        heading=spreads_in_words(result),
    )


def spreads_in_words(result: Result) -> str:
    """Such as "Assumed spreads: delay, linear drag ±20%; suit gas ±30%, uniform"."""
    groups = []
    for spread in dict.fromkeys(result["spread"]):
        names = ", ".join(result["key"][result["spread"] == spread]).replace("_", " ")
        groups.append(f"{names} {PLUS_OR_MINUS}{100 * spread:g}%")
    if not groups:
        return ""
    return f"Assumed spreads: {'; '.join(groups)}, uniform"


def shares(result: Result, row: int) -> str:
    if np.isnan(result["share_stable"][row]):
        return "No draw is possible"
    stable = percent(result["share_stable"][row])
    lost = percent(result["share_lost"][row])
    draws = result["possible_draws"][row]
    return f"Of {draws:,} draws, {stable} stable; {lost} lost from 1 m too deep"


def percent(share: float) -> str:
    """Only all or none of the draws read as 100% or 0%."""
    if 0 < share < 0.001:
        return "under 0.1%"
    if 0.999 < share < 1:
        return "over 99.9%"
    return f"{share:.0%}" if share in (0, 1) else f"{share:.1%}"


def delays(ax: Axes, result: Result, row: int, look: Look) -> None:
    """Draw a histogram of the critical delays of the diver's possible draws, and one of their own.

    If the diver's own delay is not varied it is a line, as one tall bar would flatten the rest.
    """
    own = result["delay"][row][is_possible(result)[row]]
    if not own.size:
        leave_empty(
            ax, words="In every draw the diver cannot be neutral,\nor a key is out of its range"
        )
        return
    onsets = result["critical_delay"][row]
    onsets = onsets[np.isfinite(onsets)]
    edges = bin_edges(np.concatenate([own, onsets]))
    ax.stairs(np.histogram(onsets, edges)[0], edges, fill=True, color=look.colour, alpha=TINT)
    if "delay" in result["key"]:
        ax.stairs(np.histogram(own, edges)[0], edges, color=INK, linewidth=0.9)
    else:
        ax.axvline(own[0], color=INK, linewidth=0.9)
    ax.set(xlim=edges[[0, -1]], ylabel="Draws")
    if edges[-1] > WIDE_RANGE * edges[0]:
        ax.set_xscale("log")
        plain_log_ticks(ax.xaxis)


def bin_edges(values: Floats) -> Floats:
    low, high = 0.95 * values.min(), 1.05 * values.max()
    spacing = np.geomspace if high > WIDE_RANGE * low else np.linspace
    return np.asarray(spacing(low, high, BINS + 1))


def influences(ax: Axes, result: Result, row: int) -> None:
    influence = result["influence"][row]
    ranked = np.argsort(-np.abs(influence), kind="stable")
    ranked = ranked[np.isfinite(influence[ranked])][:MOST_KEYS]
    if not ranked.size:
        leave_empty(ax, words="No onset to move" if result["key"].size else "No key is varied")
        return
    labels = [PARAMETER_LABELS[name] for name in result["key"][ranked]]
    signed_bars(ax, labels, (100 * influence[ranked]).round(1), stabilizing_sign=1, decimals=1)


if __name__ == "__main__":
    run_plot(draw, snakemake)
