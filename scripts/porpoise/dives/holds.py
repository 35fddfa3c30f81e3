"""The level holds of a dive, and two measures of the whole dive that any logger can give.

A hold is three minutes in which the diver stays at about one depth. Only there can a slow cycle be
told from the dive's own ups and downs.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from porpoise.arrays import Booleans, Floats
from porpoise.dives.profile import Dive, interval_of

WINDOW = 180  # s: the length of a hold
STRIDE = 10  # s, from one start that is tried to the next
LONGEST_STEP = 10  # s, between two samples of a hold
TIME_ROUNDING = 1e-6  # s, by which a step may seem longer than it is

# What makes a window level.
SHALLOWEST = 2.0  # m: a diver who is ever shallower is not holding a depth
REACH = 2.0  # m: the furthest that the depth may be from its mean
SMOOTHING = 60  # s, of a running mean, which hides any cycle and leaves the drift
DRIFT = 1.5  # m: the most that this running mean may span

LEAST_CHANGE = 1e-6  # m: a depth that changes by less is constant
# A constant stretch is that of a frozen sensor if it lasts this long, and if the changes in the
# rest of the hold would give it by chance less often than this.
SHORTEST_FREEZE = 20  # s
FREEZE_BY_CHANCE = 1e-6

ASCENT_TIME = 30  # s, over which the rate of an ascent is measured
DEPTH_DECIMALS = 3  # a millimetre, which is finer than any logger


class Hold(NamedTuple):
    start: float  # s
    interval: int  # s
    depth: Floats  # m, at that interval


def holds_of(dive: Dive) -> Iterator[Hold]:
    """Slide a window along a dive, and take each one that is level and has no gap in its samples.

    Holds do not overlap. Each is resampled at its own usual interval, in whole seconds.
    """
    if not dive.time.size:
        return
    each_second = np.arange(WINDOW)
    start = dive.time[0]
    while start + WINDOW <= dive.time[-1]:
        # The samples in the window, from the last at or before it to the first at or after it.
        first = int(np.searchsorted(dive.time, start, "right")) - 1
        last = int(np.searchsorted(dive.time, start + WINDOW))
        time, depth = dive.time[first : last + 1], dive.depth[first : last + 1]

        gaps = np.flatnonzero(np.diff(time) > LONGEST_STEP + TIME_ROUNDING)
        if gaps.size:
            # A gap may last for years, so all the strides to its end are taken at once.
            end_of_gap = time[gaps[-1] + 1]
            start += STRIDE * max(1, math.ceil((end_of_gap - start) / STRIDE))
        elif _is_level(np.interp(start + each_second, time, depth)):
            interval = max(1, round(interval_of(time)))
            even_times = time[0] + interval * np.arange(WINDOW // interval)
            yield Hold(float(start), interval, np.interp(even_times, time, depth))
            start += WINDOW
        else:
            start += STRIDE


def _is_level(depth: Floats) -> bool:
    """Whether a window's depths, at one a second, are those of a hold."""
    if depth.min() < SHALLOWEST or np.abs(depth - depth.mean()).max() > REACH:
        return False
    running_sum = np.convolve(depth, np.ones(SMOOTHING), "valid")
    return bool(np.ptp(running_sum) <= DRIFT * SMOOTHING)


def frozen_samples(hold: Hold) -> Booleans:
    """Which samples only repeat the last true depth of a sensor that has frozen.

    A calm diver's depth is often constant too on a coarse logger, but then it seldom changes.
    """
    changes = np.abs(np.diff(hold.depth)) >= LEAST_CHANGE
    stretch = np.append(
        0, np.cumsum(changes)
    )  # for each sample, the number of its constant stretch
    repeats = np.bincount(stretch) - 1
    share_of_changes = changes.sum() / np.maximum(changes.size - repeats, 1)  # outside each stretch
    by_chance = (1 - share_of_changes) ** repeats
    is_frozen = (repeats * hold.interval >= SHORTEST_FREEZE) & (by_chance < FREEZE_BY_CHANCE)
    return np.asarray(is_frozen[stretch] & np.append(False, ~changes))


def depth_step(dive: Dive) -> float:
    """The logger's resolution in m: the least gap between two depths. It is NaN if all are one."""
    levels = np.unique(dive.depth.round(DEPTH_DECIMALS))
    if levels.size < 2:
        return math.nan
    return float(np.diff(levels).min().round(DEPTH_DECIMALS))


def fastest_ascent(dive: Dive) -> float:
    """The fastest ascent over 30 s, in m/s. It is NaN for a shorter dive."""
    # Depth is linear between samples, so the fastest stretch either starts or ends at a sample.
    starts = np.concatenate([dive.time, dive.time - ASCENT_TIME])
    starts = starts[(starts >= dive.time[0]) & (starts <= dive.time[-1] - ASCENT_TIME)]
    if not starts.size:
        return math.nan
    before = np.interp(starts, dive.time, dive.depth)
    after = np.interp(starts + ASCENT_TIME, dive.time, dive.depth)
    greatest_rise = max(0.0, float((before - after).max()))
    return greatest_rise / ASCENT_TIME
