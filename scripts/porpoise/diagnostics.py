"""Measures of a depth record. One that does not exist for the record is NaN."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.validation.arguments import as_number, as_record, as_timed_record

FALSE_ALARM = 1e-3  # the chance that white noise has a peak that `period` takes for a cycle
REPEATS = 0.1  # a record repeats after a shift if it is nowhere off by more than this of its swing
MOST_SHIFTS = 64
ALIKE = 0.8  # the least correlation of a swing with the next, in this share of a record's swings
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

    This is the least shift after which the record repeats, apart from a steady growth or decay. If
    the swings vary in size or length but keep their shape, it is their mean length. If noise adds
    crossings of the record's mean, it is the period of the spectrum's peak.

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
    places = _upward_crossings(values, values.mean() if values.size else 0)
    if places.size < 3:  # a cycle must be seen twice
        return math.nan
    spans, step = np.diff(times[places]), np.median(np.diff(times))
    if _is_rough(values, places):
        even = np.ptp(spans) <= max(1.5 * step, np.median(spans) / 4)
        by_crossings = even and _is_covered(times, values, places)
        return float(spans.mean()) if by_crossings else _period_of_peak(times, values)
    mismatches: dict[float, float] = {}
    for shift in _shifts(times, values, places):
        mismatches[shift] = mismatch = _mismatch(times, values, shift)
        if mismatch < REPEATS:  # a multiple of the period may fit a little better by chance
            least = min(each for each in mismatches if mismatches[each] < mismatch + REPEATS)
            return _mean_gap(times[places], least, step)
    # A transient, a random law or jitter spoils the repeat. Ripples do not reach the higher level.
    for starts in places, _upward_crossings(values, (values.mean() + values.max()) / 2):
        if starts.size > 2 and _is_covered(times, values, starts) and _alike(times, values, starts):
            return float(np.diff(times[starts]).mean())
    return math.nan


def _upward_crossings(values: Floats, level: float) -> NDArray[np.intp]:
    below = values < level
    return np.flatnonzero(below[:-1] & ~below[1:])


def _is_covered(times: Floats, values: Floats, places: NDArray[np.intp]) -> bool:
    """A long excursion at either end belongs to a longer cycle, unless that end is quiet."""
    ends = slice(places[0] + 1), slice(places[-1], None)
    active = [np.ptp(times[end]) for end in ends if np.ptp(values[end]) > np.ptp(values) / 4]
    return bool(max(active, default=0) <= 1.5 * np.diff(times[places]).max())


def _shifts(times: Floats, values: Floats, places: NDArray[np.intp]) -> Floats:
    """From the steepest crossing to each other, since a ripple may cross in only some cycles."""
    rises, steps = values[places + 1] - values[places], times[places + 1] - times[places]
    exact = times[places] + steps * (values.mean() - values[places]) / rises
    shifts = np.unique(np.abs(exact - exact[rises.argmax()]))
    return np.asarray(shifts[(shifts > 0) & (shifts <= (times[-1] - times[0]) / 2)][:MOST_SHIFTS])


def _mismatch(times: Floats, values: Floats, shift: float) -> float:
    """How far the record is off a scaled copy from `shift` earlier, as a share of its swing."""
    first = np.searchsorted(times, times[0] + shift)
    now, before = values[first:], np.interp(times[first:] - shift, times, values)
    now, before = now - now.mean(), before - before.mean()
    scale = max(now @ before, 0) / (before @ before or 1)
    return float(np.abs(now - scale * before).max() / np.ptp(now)) if np.ptp(now) else math.inf


def _alike(times: Floats, values: Floats, starts: NDArray[np.intp]) -> bool:
    """Whether most swings between these places have about the next one's shape and length."""
    swings = np.interp(np.linspace(times[starts[:-1]], times[starts[1:]], 32), times, values)
    swings -= swings.mean(axis=0)
    sizes, products = np.linalg.norm(swings, axis=0), (swings[:, 1:] * swings[:, :-1]).sum(axis=0)
    as_long = np.abs(np.diff(np.log(np.diff(times[starts])))) < 0.3
    return bool(np.mean(as_long & (products > ALIKE * sizes[1:] * sizes[:-1])) >= ALIKE)


def _mean_gap(crossings: Floats, shift: float, step: float) -> float:
    """The mean time from a crossing to its repeat, which is about `shift` later."""
    if round(shift / (spans := np.diff(crossings)).mean()) <= 1:
        return float(spans.mean())
    near = max(1.5 * step, shift / 100)
    later = np.minimum(np.searchsorted(crossings, crossings + shift - near), crossings.size - 1)
    gaps = crossings[later] - crossings
    repeated = np.abs(gaps - shift) <= near
    return float(gaps[repeated].mean() if repeated.any() else shift)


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
