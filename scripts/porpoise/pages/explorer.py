"""The data behind the front page's sliders: results/explorer.nc as JSON, for explorer.js to draw.

That result has a run of one diver at each place on a grid of delays and gains.
"""

from base64 import b64encode
from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.files.netcdf import Result
from porpoise.pages.stories import GridPlace, SliderRun, story_of

LEVELS = 2**16 - 1  # the steps from a run's shallowest depth to its deepest; as in explorer.js
VISIBLE_SWING = 0.03  # of the chart's range of depth: a smaller cycle looks like rest

Mask = NDArray[np.bool_]  # over the delays and the gains


class PackedTrace(TypedDict):
    """A run's depths, packed small enough for a page to hold some 800 of them."""

    low: float  # m, at level 0
    high: float  # m, at the last level
    depths: str  # base64 of each sample's level, as two bytes with the low one first


class ShownRun(PackedTrace):
    regime: str
    period: str
    swing: str
    story: str
    lost: bool


class ExplorerData(TypedDict):
    delays: list[float]  # s
    gains: list[float]  # m3/m
    onsets: list[str]  # the critical delay at each gain, in words
    own: GridPlace  # the indices of the diver's own delay and gain
    target: float  # m, the target depth
    horizon: float  # s, the length of the chart
    interval: float  # s, between the samples of a trace
    edge: list[list[float]]  # the delay and the gain of each point on the stable region's edge
    runs: list[list[ShownRun]]  # by delay, and then by gain
    cases: dict[str, GridPlace]  # by the words on their buttons


def explorer_data(result: Result) -> ExplorerData:
    (diver,) = result.inputs["divers"].values()
    delays = result["delay"].tolist()
    gains = result["proportional_gain"].tolist()
    own = (delays.index(diver["delay"]), gains.index(diver["proportional_gain"]))
    runs = [
        [_shown(SliderRun.at((i, j), result)) for j in range(len(gains))]
        for i in range(len(delays))
    ]
    # Where a gain has no critical delay, the stable region has no width.
    edge = np.nan_to_num(np.column_stack([result["critical_delay"], result["edge_gain"]]))
    return {
        "delays": delays,
        "gains": gains,
        "onsets": [
            f"{onset:.2f} s" if onset > 0 else "no stable delay" for onset in result["onset"]
        ],
        "own": own,
        "target": diver["target_depth"],
        "horizon": float(result["time"][-1]),
        "interval": float(result["time"][1]),
        "edge": [[float(f"{value:.5g}") for value in point] for point in edge],
        "runs": runs,
        "cases": _cases(result, runs, own),
    }


def _shown(run: SliderRun) -> ShownRun:
    story = story_of(run)
    return {
        "regime": story.ending,
        "period": f"{run.period:.1f} s" if run.period > 0 else "none",
        "swing": f"{run.swing:.3f} m" if run.fate == "settled" else "none",
        "story": story.text,
        "lost": story.ending == "lost",
        **_packed(run.depth),
    }


def _packed(depth: Floats) -> PackedTrace:
    """Round each depth to a level. The NaNs after the end of a run are left out."""
    depth = depth[np.isfinite(depth)]
    if not depth.size:
        return {"low": 0, "high": 0, "depths": ""}
    low, high = float(depth.min()), float(depth.max())
    span = high - low if high > low else 1  # a constant depth is at level 0 with any span
    levels = np.round((depth - low) / span * LEVELS).astype("<u2")
    return {"low": low, "high": high, "depths": b64encode(levels.tobytes()).decode()}


def _cases(result: Result, runs: list[list[ShownRun]], own: GridPlace) -> dict[str, GridPlace]:
    """Return the buttons that lead to runs worth seeing, each with its place on the grid.

    A case that the grid lacks gets no button. No place is the diver's own, which has a button
    already, but each is near it if there is a choice.
    """
    endings = np.array([[run["regime"] for run in row] for row in runs])
    endings[own] = ""
    cycles = endings == "porpoising"
    lost = endings == "lost"
    swing = result["peak_to_peak"]
    depth = result["depth"]

    stable = result.flagged("regime", "hover")
    stable_at_shorter_delay = np.zeros_like(stable)
    stable_at_shorter_delay[1:] = stable[:-1]
    past_onset = cycles & ~stable & stable_at_shorter_delay
    # Over time, which is axis 2. fmax and fmin pass over the NaNs after the end of a run.
    depth_range = np.fmax.reduce(depth, axis=2) - np.fmin.reduce(depth, axis=2)
    visible = swing > VISIBLE_SWING * depth_range

    # The less that a diver strays from where they end, the sooner they look at rest.
    straying = np.abs(depth - depth[:, :, -1:]).mean(axis=2)

    # Each case has its choices, the best first.
    choices = {
        "Soon at rest": [
            _least(straying, among=endings == "hover"),
            _least(straying, among=endings == "rest off target"),
        ],
        "Just past onset": [past_onset & visible, past_onset],
        "A large cycle": [_least(-swing, among=cycles)],
        "Lost": [
            lost & result.flagged("fate", fate) for fate in ("surfaced", "sank", "lost_later")
        ],
    }
    cases = {}
    for name, ranked in choices.items():
        available = [choice for choice in ranked if choice.any()]
        if available:
            cases[name] = _nearest(available[0], own)
    return cases


def _least(values: Floats, among: Mask) -> Mask:
    """The places, among the given ones, at which the value is least."""
    return np.asarray(among & (values == values[among].min(initial=np.inf)))


def _nearest(choice: Mask, own: GridPlace) -> GridPlace:
    """The place that is nearest in gain, and among those in delay."""
    own_delay, own_gain = own
    places = [(delay, gain) for delay, gain in np.argwhere(choice).tolist()]
    return min(places, key=lambda place: (abs(place[1] - own_gain), abs(place[0] - own_delay)))
