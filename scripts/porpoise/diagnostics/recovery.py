"""The rate at which a diver recovers from a push, from the peaks of their depth error."""

import math

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.diagnostics.summaries import after_transient
from porpoise.validation.arguments import as_number, as_timed_record

# The last value stands for the state of rest only to within the record's last movement. So a peak
# that is measured from there must be this many times the movement in the record's last tenth.
CLEAR_OF_REST = 100
# Peaks lie on a line if it leaves less than this share of their scatter. Fewer than LEAST_ON_LINE
# could do so by chance.
OFF_LINE = 0.1
LEAST_ON_LINE = 4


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
    floor = as_number("floor", floor)
    transient = as_number("transient", transient)
    rate = _decay_of_peaks(times, values, floor, transient)
    if rate is None:  # the record may come to rest away from zero
        last_tenth = values[-max(2, values.size // 10) :]
        floor = max(floor, CLEAR_OF_REST * float(np.ptp(last_tenth)))
        rate = _decay_of_peaks(times, values - values[-1], floor, transient)
    return math.nan if rate is None else rate


def _decay_of_peaks(times: Floats, values: Floats, floor: float, transient: float) -> float | None:
    """Fit a decay rate, in 1/s, to the peaks of a record's distance from zero.

    It is NaN if there are too few peaks. It is None if they are not those of a decay to zero: they
    neither are swings about zero nor lie on a line.
    """
    size = np.abs(values)
    inner = size[1:-1]
    peaks = 1 + np.flatnonzero((inner > size[:-2]) & (inner >= size[2:]) & (inner > floor))
    peaks = after_transient(peaks, transient).astype(int)
    if peaks.size < 2:
        return math.nan
    log_heights = np.log(size[peaks])
    line = np.polyfit(times[peaks], log_heights, 1)

    # Between two swings the record changes its sign, or at least comes halfway back to zero.
    earlier, later = peaks[:-1], peaks[1:]
    troughs = np.minimum.reduceat(size, peaks)[:-1]
    comes_back = troughs < np.minimum(size[earlier], size[later]) / 2
    changes_sign = values[earlier] * values[later] < 0
    are_swings = (comes_back | changes_sign).all()

    scatter = np.std(log_heights - np.polyval(line, times[peaks]))
    are_on_line = peaks.size >= LEAST_ON_LINE and scatter < OFF_LINE * log_heights.std()
    return -float(line[0]) if are_swings or are_on_line else None
