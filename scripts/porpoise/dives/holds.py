"""The level holds of a dive, and what any logger can tell of the whole."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from porpoise.arrays import Floats
from porpoise.dives.profile import Dive, interval_of

WINDOW, STRIDE = 180, 10  # s
LONGEST_STEP = 10  # s, between samples
SHALLOWEST, REACH = 2.0, 2.0  # m: a hold's least depth, and how far it may be from its mean
SMOOTHING, DRIFT = 60, 1.5  # s, and the m that a running mean over that time may span
ASCENT_TIME = 30  # s


class Hold(NamedTuple):
    start: float  # s
    interval: int  # s
    depth: Floats  # m, at that interval


def holds_of(dive: Dive) -> Iterator[Hold]:
    time, steps, seconds = dive.time, np.diff(dive.time), np.arange(WINDOW)
    start = time[0] if time.size else 0.0
    while time.size and start + WINDOW <= time[-1]:
        first = int(np.searchsorted(time, start, "right")) - 1
        last = int(np.searchsorted(time, start + WINDOW))
        if (gaps := np.flatnonzero(steps[first:last] > LONGEST_STEP + 1e-6)).size:
            start += STRIDE * max(1, math.ceil((time[first + gaps[-1] + 1] - start) / STRIDE))
            continue
        near = time[first : last + 1], dive.depth[first : last + 1]
        if _is_level(np.interp(start + seconds, *near)):
            interval = max(1, round(interval_of(near[0])))
            resampled = np.interp(time[first] + interval * seconds[: WINDOW // interval], *near)
            yield Hold(float(start), interval, resampled)
            start += WINDOW
        else:
            start += STRIDE


def _is_level(depth: Floats) -> bool:
    if depth.min() < SHALLOWEST or np.abs(depth - depth.mean()).max() > REACH:
        return False
    return bool(np.ptp(np.convolve(depth, np.ones(SMOOTHING), "valid")) <= DRIFT * SMOOTHING)


def depth_step(dive: Dive) -> float:
    """The logger's resolution in m: the least gap between two depths, to a millimetre."""
    gaps = np.diff(np.unique(dive.depth.round(3)))
    return float(gaps.min().round(3)) if gaps.size else math.nan


def fastest_ascent(dive: Dive) -> float:
    """The fastest ascent over 30 s, in m/s. It is NaN for a shorter dive."""
    starts = np.concatenate([dive.time, dive.time - ASCENT_TIME])
    starts = starts[(starts >= dive.time[0]) & (starts <= dive.time[-1] - ASCENT_TIME)]
    before, after = (np.interp(starts + later, dive.time, dive.depth) for later in (0, ASCENT_TIME))
    return max(0.0, float((before - after).max())) / ASCENT_TIME if starts.size else math.nan
