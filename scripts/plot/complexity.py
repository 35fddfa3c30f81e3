"""The complexity-entropy plane, and both measures along a delay ramp."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from porpoise.drawing.page import Page
from porpoise.drawing.panels import Box, key, leave_empty, title, zoom_on_crowd
from porpoise.drawing.points import (
    HOLLOW,
    PAPERS,
    PAPERS_LINE,
    mark_lost,
    plot_points,
    short_record_keys,
    too_short,
)
from porpoise.drawing.style import (
    COMPLEXITY_LABEL,
    DELAY_LABEL,
    ENTROPY_LABEL,
    GREY,
    GUIDE,
    INK,
    NO_ONSET,
    TINY_TEXT,
    Look,
    onset_label,
    plain,
    scaled,
)
from porpoise.files.netcdf import Result
from porpoise.pipeline.plotting import run_plot

INSET_PLACE = Box(0.68, 0.7, 0.29, 0.25)
HEADROOM = 1.62  # the panel's height over the band's, which leaves room for the inset
BAND: dict[str, Any] = {"facecolor": "#f0f0f0", "edgecolor": GREY, "linewidth": 0.7}
NAMES_WIDTH = 45  # characters, beyond which the divers at one point are only counted
SAME_POINT = 1e-5  # in entropy. Divers at rest record only the noise, which is the same for all
REFERENCES = {"white_noise": ("White noise", "x"), "sine": ("Sine, with the same noise", "*")}


def draw(result: Result, page: Page) -> None:
    ax = page.panels("ab;ac", 3.7, width_ratios=[1.5, 1])
    markers = plane(ax["a"], result, page)
    ax["a"].set(xlim=(0, 1.03), ylim=(0, HEADROOM * result["max_complexity"].max()))
    ax["a"].set(xlabel=ENTROPY_LABEL, ylabel=COMPLEXITY_LABEL)
    title(ax["a"], "a", "Complexity-entropy plane")
    points = np.array([marker.get_xydata() for marker in markers]).reshape(-1, 2)
    name_shared_points(ax["a"], result)
    if inset := zoom_on_crowd(ax["a"], points, [INSET_PLACE]):
        plane(inset, result, page)

    keys: list[Artist] = [*diver_keys(result, page)]
    keys += [key(label, **reference_style(marker)) for label, marker in REFERENCES.values()]
    keys.append(Patch(**BAND, label="Possible values"))
    doubts = ["doubt", "reference_doubt"]
    baseline = page.playing("baseline")
    title(ax["b"], "b", f"Delay ramp of {baseline.tag}")
    if "delay" in result:
        keys += ramp(ax["b"], ax["c"], result, baseline)
        doubts.append("ramp_doubt")
    else:
        leave_empty(ax["b"], ax["c"], words=NO_ONSET)
    if result["as_published"] or np.isfinite(result["published_entropy"]).any():
        keys.append(key("The paper's values", **PAPERS))
    page.legend([*keys, *short_record_keys(result, *doubts)])


def diver_keys(result: Result, page: Page) -> Iterator[Line2D]:
    for look, is_lost in zip(page.looks.values(), result.flagged("doubt", "lost"), strict=True):
        if is_lost:
            yield key(f"{look.caption(34)}\n(lost, so not shown)", linestyle="none")
        else:
            yield key(look.caption(34), **look.point)


def reference_style(marker: str) -> dict[str, Any]:
    return {"color": INK, "marker": marker, "markersize": 6, "linestyle": "none", "zorder": 5}


def plane(ax: Axes, result: Result, page: Page) -> list[Line2D]:
    """Draw the band of possible values and a marker for each record, and return the markers."""
    ax.fill_between(
        result["bound_entropy"], result["min_complexity"], result["max_complexity"], **BAND
    )
    markers = []
    entropy = result["corrected_entropy"]
    for row, look in enumerate(page.looks.values()):
        style = look.point | HOLLOW if too_short(result, "doubt")[row] else look.point
        markers += ax.plot(entropy[row], result["corrected_complexity"][row], **style)

        papers_point = result["published_entropy"][row], result["published_complexity"][row]
        if np.isfinite(papers_point).all():
            markers += ax.plot(*papers_point, **PAPERS_LINE, marker=look.marker, markersize=2.2)

    for row, name in enumerate(result["reference"]):
        _, marker = REFERENCES[name]
        style = reference_style(marker)
        if too_short(result, "reference_doubt")[row]:
            style |= HOLLOW | {"marker": marker.upper()}  # an "x" has no inside, but an "X" has
        point = result["reference_entropy"][row], result["reference_complexity"][row]
        markers += ax.plot(*point, **style)
    return markers


def name_shared_points(ax: Axes, result: Result) -> None:
    """Name the divers at each point where their markers hide each other."""
    entropy, complexity = result["corrected_entropy"], result["corrected_complexity"]
    for row in range(entropy.size):
        sharing = np.flatnonzero(np.abs(entropy - entropy[row]) < SAME_POINT)
        if sharing.size > 1 and sharing[0] == row:
            names = ", ".join(result["diver"][sharing])
            ax.annotate(
                plain(names, NAMES_WIDTH)
                if len(names) <= NAMES_WIDTH
                else f"{sharing.size} divers",
                (entropy[row], complexity[row]),
                xytext=(-22, 0),
                textcoords="offset points",
                ha="right",
                va="center",
                fontsize=scaled(TINY_TEXT),
                arrowprops={"arrowstyle": "-", "linewidth": 0.5, "color": GREY, "shrinkB": 4},
            )


def ramp(upper: Axes, lower: Axes, result: Result, look: Look) -> list[Line2D]:
    """Draw both measures against the delay, and return the legend's further entries."""
    is_lost = result.flagged("ramp_doubt", "lost")
    if is_lost.all():
        leave_empty(upper, lower, words="The diver is lost\nat every delay")
        return []
    upper.sharex(lower)
    delay = result["delay"]
    hollow = too_short(result, "ramp_doubt")
    for ax, name, label in (
        (upper, "entropy", ENTROPY_LABEL),
        (lower, "complexity", COMPLEXITY_LABEL),
    ):
        plot_points(ax, delay, result[f"ramp_corrected_{name}"], hollow, **look.curve)
        if result["as_published"]:
            ax.plot(delay, result[f"ramp_{name}"], **PAPERS)
        ax.axvline(result["critical_delay"], **GUIDE)
        lost_keys = mark_lost(ax, delay[is_lost], look)
        ax.set_ylabel(label)
    upper.tick_params(labelbottom=False)
    lower.set_xlabel(DELAY_LABEL)
    return [key(onset_label(result["critical_delay"]), **GUIDE), *lost_keys]


if __name__ == "__main__":
    run_plot(draw, snakemake)
