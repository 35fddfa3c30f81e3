"""Measures of a depth record. One that does not exist for the record is NaN."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.validation.arguments import as_number, as_record, as_timed_record

FALSE_ALARM = 1e-3  # the chance that white noise has a peak that `period` takes for a cycle
MOST_CROSSINGS = 8  # upward ones, in one cycle of a record that has ripples
PADDING = 16  # times the record's length, for the spectrum between its own frequencies


def after_transient(record: ArrayLike, transient: float) -> Floats:
    """The record of n values from index int(transient n) on."""
    require(0 <= transient < 1, "transient", transient, "at least 0 and below 1")
    values = np.asarray(record, dtype=float)
    return values[int(transient * values.size) :]


def amplitude(record: ArrayLike) -> float:
    """Return half of a record's peak-to-peak range.

    Parameters
    ----------
    record : array_like
        One series of values, such as depths in m.

    Returns
    -------
    float
        The amplitude, in the record's unit.

    Raises
    ------
    InputError
        If the record is not one series of finite numbers.
    """
    return float(np.ptp(_filled(record))) / 2


def variance(record: ArrayLike) -> float:
    """Return a record's variance, with no degree of freedom removed.

    Parameters
    ----------
    record : array_like
        One series of values, such as depths in m.

    Returns
    -------
    float
        The variance, in the square of the record's unit.

    Raises
    ------
    InputError
        If the record is not one series of finite numbers.
    """
    return float(np.var(_filled(record)))


def _filled(record: ArrayLike) -> Floats:
    values = as_record("record", record)
    require(values.size > 0, "record", record, "one value or more")
    return values


def autocorrelation(record: ArrayLike) -> float:
    """Return Pearson's correlation of a record with itself one sample later.

    Parameters
    ----------
    record : array_like
        One series of values, such as depths in m.

    Returns
    -------
    float
        The correlation. It is NaN if the record is constant or has fewer than three values.

    Raises
    ------
    InputError
        If the record is not one series of finite numbers.
    """
    values = as_record("record", record)
    if values.size < 3 or np.ptp(values[:-1]) == 0 or np.ptp(values[1:]) == 0:
        return math.nan
    return float(np.corrcoef(values[:-1], values[1:])[0, 1])


def period(time: ArrayLike, record: ArrayLike) -> float:
    """Return the period of the cycle in a record.

    This is the mean time between upward crossings of the record's mean. If the cycle has ripples
    that cross the mean too, it is the time after which the pattern of crossings repeats. If noise
    adds crossings, it is the period of the spectrum's peak.

    Parameters
    ----------
    time : array_like
        The time of each value, in s or as dates or durations.
    record : array_like
        One series of values, such as depths in m.

    Returns
    -------
    float
        The period, in s. It is NaN if the record is too short to show that its cycle repeats, or if
        no cycle stands out from the noise.

    Raises
    ------
    InputError
        If a value is not finite, or the times run backward or differ in number from the values.

    Examples
    --------
    >>> import numpy as np, porpoise
    >>> time = np.arange(0, 200, 0.1)
    >>> round(porpoise.period(time, np.cos(2 * np.pi * time / 20 + 1)), 1)
    20.0
    """
    times, values = as_timed_record(time, "record", record)
    below = values < values.mean() if values.size else values < 0
    places = np.flatnonzero(below[:-1] & ~below[1:])
    if places.size < 3:  # a cycle must be seen twice
        return math.nan
    spans, step = np.diff(times[places]), np.median(np.diff(times))
    # A long excursion at either end belongs to a longer cycle, unless the record is quiet there.
    ends = slice(places[0] + 1), slice(places[-1], None)
    active = [np.ptp(times[end]) for end in ends if np.ptp(values[end]) > np.ptp(values) / 4]
    longest = max([spans.max(), *active])
    covered = longest <= 1.5 * spans.max()
    peaks = np.maximum.reduceat(values, places)[:-1] - values.mean()
    rises = np.diff(peaks)  # a ripple has a low peak among high ones, unlike a decay or a growth
    alike = (np.abs(rises) < np.maximum(peaks[1:], peaks[:-1]) / 2).all()
    alike |= rises.size > 1 and bool((rises > 0).all() or (rises < 0).all())
    if covered and alike and np.ptp(spans) <= max(1.5 * step, np.median(spans) / 4):
        return float(spans.mean())
    if _is_rough(values, places):
        return _period_of_peak(times, values)
    # A cycle with ripples crosses the mean several times, in a pattern that repeats.
    for count in range(2, min(MOST_CROSSINGS, spans.size // 2) + 1) if covered else ():
        cycle = np.mean(times[places[count:]] - times[places[:-count]])
        shift, rise = (np.abs(each[count:] - each[:-count]).max() for each in (spans, peaks))
        if shift <= max(1.5 * step, cycle / 500) and rise <= peaks.max() / 20:
            return float(cycle)
    long_enough = spans.size >= 4 and times[-1] - times[0] >= 4 * longest
    return float(spans.mean()) if long_enough else math.nan


def _is_rough(values: Floats, places: NDArray[np.intp]) -> bool:
    """Whether fourth differences outweigh first ones here. For a well sampled curve they cannot."""
    if values.size < 5:
        return False
    fourth = np.diff(values, 4)[np.clip(places - 2, 0, values.size - 5)]
    return bool(np.abs(fourth).sum() > np.abs(np.diff(values)[places]).sum())


def _period_of_peak(times: Floats, values: Floats) -> float:
    even, step = np.linspace(times[0], times[-1], times.size, retstep=True)
    index, values = np.arange(times.size), np.interp(even, times, values)
    values = values - np.polyval(np.polyfit(index, values, 1), index)
    power = np.abs(np.fft.rfft(values, PADDING * values.size)) ** 2
    peak = int(power.argmax())
    if peak < 2.5 * PADDING:  # too few cycles to tell from a drift
        return math.nan
    # Against each side, since a record that merely wanders is strong at the low end. Noise has an
    # exponential power, whose median is ln 2 of its mean.
    sides = power[peak // 3 : peak - PADDING], power[peak : max(2 * peak, peak + 8 * PADDING)]
    around = max(map(np.median, sides)) / math.log(2)
    if power[peak] < around * math.log(values.size / FALSE_ALARM):
        return math.nan
    before, top, after = np.append(power, power[-2])[peak - 1 : peak + 2]
    vertex = peak + (before - after) / (2 * (before - 2 * top + after))
    return float(step * PADDING * values.size / vertex)


def recovery_rate(time: ArrayLike, error: ArrayLike, *, floor: float, transient: float) -> float:
    """Return the rate at which an error dies away.

    The rate is fitted as a line through the logarithms of the peaks of the error's size. A record
    that comes to rest away from zero is measured from there.

    Parameters
    ----------
    time : array_like
        The time of each value, in s or as dates or durations.
    error : array_like
        The depth error, in m.
    floor : float
        Peaks that are no higher than this, in m, are left out as rounding noise.
    transient : float
        The share of the remaining peaks to drop from the start, where faster modes still show.

    Returns
    -------
    float
        The decay rate, in 1/s. It is NaN if there are too few peaks, or they are those of noise.

    Raises
    ------
    InputError
        If a value is not finite, or the times run backward or differ in number from the values.
    """
    times, values = as_timed_record(time, "error", error)
    floor, transient = as_number("floor", floor), as_number("transient", transient)
    rate = _decay_of_peaks(times, values, floor, transient)
    if rate is None:
        # The last value stands for the state of rest only to within the record's last movement.
        blur = 100 * float(np.ptp(values[-max(2, values.size // 10) :]))
        rate = _decay_of_peaks(times, values - values[-1], max(floor, blur), transient)
    return math.nan if rate is None else rate


def _decay_of_peaks(times: Floats, values: Floats, floor: float, transient: float) -> float | None:
    """None if the peaks neither are swings about zero nor lie on a line."""
    size = np.abs(values)
    inner = size[1:-1]
    peaks = 1 + np.flatnonzero((inner > size[:-2]) & (inner >= size[2:]) & (inner > floor))
    peaks = after_transient(peaks, transient).astype(int)
    if peaks.size < 2:
        return math.nan
    heights = np.log(size[peaks])
    line = np.polyfit(times[peaks], heights, 1)
    dips = np.minimum.reduceat(size, peaks)[:-1] < np.minimum(size[peaks[:-1]], size[peaks[1:]]) / 2
    swings = (dips | (values[peaks[:-1]] * values[peaks[1:]] < 0)).all()
    straight = (
        peaks.size > 3 and np.std(heights - np.polyval(line, times[peaks])) < heights.std() / 10
    )
    return -float(line[0]) if swings or straight else None
