"""Measures of a depth record. One that does not exist for the record is NaN."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import require


def after_transient(record: ArrayLike, transient: float) -> NDArray[np.float64]:
    """The record of n values from index int(transient n) on."""
    require(0 <= transient < 1, "transient", transient, "at least 0 and below 1")
    values = np.asarray(record, dtype=float)
    return values[int(transient * values.size) :]


def amplitude(record: ArrayLike) -> float:
    """Half of peak-to-peak."""
    return float(np.ptp(np.asarray(record, dtype=float))) / 2


def period(time: ArrayLike, record: ArrayLike) -> float:
    """The mean time between upward crossings of the record's mean, without interpolation."""
    values = np.asarray(record, dtype=float)
    below = values < values.mean()
    crossings = np.asarray(time, dtype=float)[:-1][below[:-1] & ~below[1:]]
    return float(np.diff(crossings).mean()) if crossings.size > 1 else math.nan


def variance(record: ArrayLike) -> float:
    """The variance, with ddof 0."""
    return float(np.var(np.asarray(record, dtype=float)))


def autocorrelation(record: ArrayLike) -> float:
    """Pearson's correlation of the record with itself one sample on."""
    values = np.asarray(record, dtype=float)
    if values.size < 3 or np.ptp(values[:-1]) == 0 or np.ptp(values[1:]) == 0:
        return math.nan
    return float(np.corrcoef(values[:-1], values[1:])[0, 1])


def recovery_rate(time: ArrayLike, error: ArrayLike, *, floor: float, transient: float) -> float:
    """The decay rate of the peaks of |error|, from a straight line through their logarithms.

    Peaks no higher than `floor` are left out as rounding noise, and then the first `transient`
    share of the rest, in which faster modes still show.
    """
    size = np.abs(np.asarray(error, dtype=float))
    inner = size[1:-1]
    peaks = 1 + np.flatnonzero((inner > size[:-2]) & (inner >= size[2:]) & (inner > floor))
    times = after_transient(np.asarray(time, dtype=float)[peaks], transient)
    if times.size < 2:
        return math.nan
    return -float(np.polyfit(times, np.log(after_transient(size[peaks], transient)), 1)[0])
