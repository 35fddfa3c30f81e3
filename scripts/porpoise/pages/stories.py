"""What the front page's sliders say of a run: where the diver ends up, and if the chart shows it.

The chart has only the start of a run. The final state is that of a run which is made ever longer,
until it settles or reaches a limit: the "longest run".
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from porpoise.arrays import Floats
from porpoise.files.netcdf import Result

OFF_TARGET = 0.01  # m: a diver who is nearer than this to a depth is at that depth
LAST_SHARE = 0.1  # of the chart, which is compared with the final state; at least one period
SAME_SWING = 0.1  # the chart shows the final cycle if its last swing is within this share of it

GridPlace = tuple[int, int]  # the indices of a delay and a gain


class Story(NamedTuple):
    ending: str  # in a word or two
    text: str


@dataclass(frozen=True)
class SliderRun:
    """One point of results/explorer.nc."""

    regime: str  # what becomes of a small error: hover, porpoising or divergent
    fate: str  # settled, unsettled, surfaced, sank, lost_later, or unresolved if there is no run
    swing: float  # m, peak to peak, in the end; 0 at rest
    period: float  # s, in the end; NaN if there is none
    final_error: float  # m
    final_time: float  # s, at which the longest run ends
    target_depth: float  # m
    has_dead_band: bool
    time: Floats  # s, of the chart
    depth: Floats  # m, on the chart

    @classmethod
    def at(cls, place: GridPlace, result: Result) -> "SliderRun":
        (diver,) = result.inputs["divers"].values()
        return cls(
            regime=result.meaning("regime", place),
            fate=result.meaning("fate", place),
            swing=float(result["peak_to_peak"][place]),
            period=float(result["period"][place]),
            final_error=float(result["final_error"][place]),
            final_time=float(result["final_time"][place]),
            target_depth=diver["target_depth"],
            has_dead_band=bool(diver.get("dead_band")),
            time=result["time"],
            depth=result["depth"][place].astype(float),
        )

    @property
    def final_depth(self) -> float:
        return self.target_depth + self.final_error

    @property
    def end_of_chart(self) -> Floats:
        """The depths in the chart's last part."""
        horizon = self.time[-1]
        duration = np.fmax(LAST_SHARE * horizon, self.period)  # fmax passes over a NaN
        return np.compress(self.time >= horizon - duration, self.depth)


def story_of(run: SliderRun) -> Story:
    if run.fate == "unresolved":
        text = "There is no run: explorer.steps_per_delay does not suit this diver."
        return Story("unknown", text)
    if run.fate == "unsettled":
        text = (
            f"Even after {run.final_time:,.0f} s the run has not settled. The diver is then "
            f"{_final_place(run)}, and moves by {run.swing:.3f} m in the last part of the run."
        )
        return Story("not settled", text)
    if run.fate != "settled":
        return _lost(run)
    return _at_rest(run) if run.swing == 0 else _cycling(run)


def _lost(run: SliderRun) -> Story:
    if run.final_error < 0:
        text = f"The diver is lost, and reaches the surface at {run.final_time:,.0f} s."
    else:
        text = "The diver is lost, and sinks too deep for a full compensator to lift."
    if run.fate == "lost_later":
        text += " This happens after the chart ends."
    return Story("lost", text)


def _at_rest(run: SliderRun) -> Story:
    if abs(run.final_error) < OFF_TARGET:
        ending = "hover"
        text = "The diver comes to rest at the target."
    else:
        ending = "rest off target"
        text = f"The diver comes to rest {_final_place(run)}."
    distance = np.abs(run.end_of_chart - run.final_depth).max()
    if distance >= OFF_TARGET:
        text += (
            " This happens after the chart ends: in its last part they are still up to "
            f"{distance:.2f} m away."
        )
    return Story(ending, text)


def _cycling(run: SliderRun) -> Story:
    if run.period > 0:
        text = "The diver settles into a steady cycle."
    else:
        text = "The diver settles into a swing that has no steady period."
    last_swing = np.ptp(run.end_of_chart)
    if abs(last_swing - run.swing) > SAME_SWING * run.swing:
        change = "shrink" if last_swing > run.swing else "grow"
        text += (
            " This happens after the chart ends: in its last part the swing is "
            f"{last_swing:.3f} m, and has yet to {change}."
        )
    if run.regime == "hover" and not run.has_dead_band:
        text += " From a small enough error they would come to rest."
    return Story("porpoising", text)


def _final_place(run: SliderRun) -> str:
    side = "below" if run.final_error > 0 else "above"
    return f"{abs(run.final_error):.2f} m {side} the target, at a depth of {run.final_depth:.2f} m"
