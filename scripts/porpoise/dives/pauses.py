"""Whether a long pause in a record lies between two dives, or is a gap in one.

A pause is a time of over ten minutes with no sample under water. It lies between two dives if the
record shows the diver at the surface, or heading there and back, or if it lasts for hours. Any
other pause is a gap, in which the logger missed part of one dive.

Time is in s and must rise, and depth is in m.
"""

import numpy as np

from porpoise.arrays import Floats

LEAST_DEPTH = 1.0  # m: a shallower sample is not under water
SURFACED = 2.0  # m: many loggers record nothing shallower
LONGEST_INTERVAL = 600.0  # s: a longer time with no sample under water is a pause
LONGEST_GAP = 7200.0  # s: no diver stays down for so long while the logger is silent
TREND = 30.0  # s, for which the diver's last and first movements are carried on into a pause
LEAST_SAMPLES = 4  # under water, for each pause: with fewer, the record is no series of profiles
LEAST_BEATS = 10  # equal intervals between samples, which show that a logger has taken them


def dive_spans(time: Floats, depth: Floats) -> list[tuple[float, float]]:
    """The first and the last time under water of each dive in a record."""
    under = np.flatnonzero(depth >= LEAST_DEPTH)
    if not under.size:
        return []
    is_pause = np.diff(time[under]) > LONGEST_INTERVAL
    interval = float(np.median(np.diff(time))) if is_pause.any() else 0.0
    starts, ends = [time[under[0]]], []
    for last, following in zip(under[:-1][is_pause], under[1:][is_pause], strict=True):
        if _lies_between_dives(time, depth, last, following, interval):
            ends.append(time[last])
            starts.append(time[following])
    if under.size <= LEAST_SAMPLES * len(ends):
        return [(starts[0], time[under[-1]])]
    return list(zip(starts, [*ends, time[under[-1]]], strict=True))


def _lies_between_dives(
    time: Floats, depth: Floats, last: int, following: int, interval: float
) -> bool:
    """Whether the diver surfaced between these two samples, which are the ends of a pause.

    `interval` is the usual time between samples.
    """
    if time[following] - time[last] >= LONGEST_GAP:
        return True
    if depth[last : following + 1].min() < SURFACED:
        return True
    # A coarse logger, or one that starts at a few metres, shows only the way up and the way down.
    # In a gap on a steady slope the two trends cancel.
    at_ends = depth[[last, following]]
    further_out = np.interp([time[last] - TREND, time[following] + TREND], time, depth)
    # The logger stopped or started up to one interval away from its nearest sample.
    carried_on = TREND + interval
    further_in = at_ends + (at_ends - further_out) * carried_on / TREND
    return bool(further_in.mean() < SURFACED)


def has_gap(time: Floats, depth: Floats) -> bool:
    """Whether a dive lacks samples at depth, for longer than LONGEST_INTERVAL.

    Only a logger's record can lack any. A profile that was drawn from a few waypoints has long
    intervals too, but no regular beat.
    """
    intervals = np.diff(time)
    if not (intervals[depth[1:] >= SURFACED] > LONGEST_INTERVAL).any():
        return False
    _, counts = np.unique(np.round(intervals), return_counts=True)
    return bool(counts.max() >= LEAST_BEATS)
