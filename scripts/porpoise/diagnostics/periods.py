"""The period of a record: the least shift after which it nearly repeats.

The record is rid of outliers, drift and ripples, and then correlated with itself at every shift up
to half of its length. The period is the least shift at which the correlation peaks nearly as high
as at any, provided that chance cannot explain that peak. If the record rises through its mean once
in each such shift, the mean time between those crossings gives the exact value.

The choice among the peaks is that of McLeod and Wyvill, "A smarter way to find pitch" (2005).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.validation.arguments import as_timed_record

# A shift nearly repeats the record if its correlation is at least this share of the best. Swings
# that alternate between the sizes 1 and 0.6 lie on this line.
NEARLY = 0.88
# A correlation counts as a repeat only if it is this many standard errors above zero. The number
# is high because the best of many shifts is taken.
BEYOND_CHANCE = 4.0
# Nor does it count below this. Filling in between samples alone gives white noise a peak of 0.13.
WEAKEST = 0.25
# The best correlation is lowered by this many standard errors, so that in a noisy record no
# multiple of the period wins by luck.
LUCK = 2.0
FENCE = 1.5  # interquartile ranges beyond each quartile: for a sine, 2.8 times its amplitude
# The record is averaged over this share of a swing. That removes ripples and noise, and leaves nine
# tenths of the swing itself.
SMOOTHING = 0.25
POINTS_PER_SWING = 16  # of the smoothed record: enough for a parabola to find the top of a peak
# The crossings give the exact value only if each time between them, and the mean of those times,
# are within these shares of the shift. Ripples and noise spoil the first, and a drift the second.
EACH_CROSSING = 0.3
MEAN_CROSSING = 0.03


class _Peaks(NamedTuple):
    """The shifts at which a record is most like itself, shortest first."""

    shift: Floats  # in swings
    correlation: Floats
    swings_compared: Floats  # the length of the overlap

    def at_least(self, standard_errors: float) -> Floats:
        """Each correlation less so many standard errors, by Fisher's transformation.

        A swing counts as two independent values, its size and its phase.
        """
        with np.errstate(divide="ignore"):  # a perfect correlation stays perfect
            transformed = np.arctanh(self.correlation)
        return np.tanh(transformed - standard_errors / np.sqrt(2 * self.swings_compared))


def period(time: ArrayLike, record: ArrayLike) -> float:
    """Return the period of the cycle in a record.

    This is the least shift after which the record nearly repeats, apart from ripples, noise, and a
    steady drift, growth or decay. For a plain cycle it is the mean time between upward crossings of
    the record's mean.

    Swings that vary somewhat in size or length count as repeats. A cycle whose swings plainly
    differ, as after a period doubling or under a dead band, has the longer period. The line lies
    where the record correlates with itself one swing later 0.88 times as well as at the best shift:
    for example, where every other swing has 60% of the size of its neighbours. Close to that line
    either answer may be given.

    Parameters
    ----------
    time : array_like
        The time of each value, in s or as dates or durations.
    record : array_like
        One series of values, such as depths in m.

    Returns
    -------
    float
        The period, in s. It is NaN if the record repeats no better than noise might, or is too
        short: even a clean sine may need a little over three cycles. The fewer swings a record
        has, the more alike they must be, so cut a large transient off a short one.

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
    crossings = _upward_crossings(times, values)
    if crossings.size < 3:  # a cycle must be seen twice
        return math.nan

    even_times, step = np.linspace(times[0], times[-1], times.size, retstep=True)
    even = np.interp(even_times, times, values)
    smooth, samples_per_swing = _smoothed(_without_drift(_clipped(even)))
    swings = _least_repeat(_correlation_peaks(smooth))
    if math.isnan(swings):
        return math.nan
    shift = float(swings * samples_per_swing * step)

    spans = np.diff(crossings)
    once_in_each = np.abs(spans / shift - 1).max() <= EACH_CROSSING
    if once_in_each and abs(spans.mean() / shift - 1) <= MEAN_CROSSING:
        return float(spans.mean())
    return shift


def _upward_crossings(times: Floats, values: Floats) -> Floats:
    """The time of the last sample before each rise through the mean, as the paper takes it."""
    if not values.size:
        return times
    below = values < values.mean()
    return np.unique(times[:-1][below[:-1] & ~below[1:]])


def _clipped(values: Floats) -> Floats:
    """The values held within Tukey's fences, so that a large transient cannot outweigh the rest."""
    low, high = np.percentile(values, [25, 75])
    if low == high:  # the record is mostly at rest, and its pulses are all that it has
        return values
    reach = FENCE * (high - low)
    return np.clip(values, low - reach, high + reach)


def _without_drift(values: Floats) -> Floats:
    """Evenly spaced values less the straight line that fits them best."""
    place = np.linspace(-1, 1, values.size)
    centred = values - values.mean()
    slope = np.sum(place * centred) / np.sum(place * place)
    return np.asarray(centred - slope * place)


def _smoothed(values: Floats) -> tuple[Floats, float]:
    """Smooth a record on the scale of its strongest swing, which is the peak of its spectrum.

    Returns the running mean at POINTS_PER_SWING points in a swing, in an arbitrary unit, and the
    number of the original samples in a swing. Both steps are done on the spectrum, which also fills
    in a coarsely sampled swing without distorting it.
    """
    size = _fast_size(values.size)
    spectrum = np.fft.rfft(values, size)
    swings = 1 + int(np.abs(spectrum[1:]).argmax())  # in the record once padded to that size
    points = swings * POINTS_PER_SWING
    spectrum = spectrum[: points // 2]
    running_mean = np.sinc(SMOOTHING * np.arange(spectrum.size) / swings)
    smooth = np.fft.irfft(spectrum * running_mean, points)

    # Near each end, the running mean reaches beyond the record.
    margin = math.ceil(SMOOTHING / 2 * POINTS_PER_SWING)
    end = points * values.size // size
    return smooth[margin : end - margin], size / swings


def _fast_size(least: int) -> int:
    """The next power of two, at which a Fourier transform is fastest."""
    return 1 << (least - 1).bit_length()


def _correlation_peaks(smooth: Floats) -> _Peaks:
    """The positive peaks of a smoothed record's correlation with itself."""
    correlation = _correlations(smooth)
    before, here, after = correlation[:-2], correlation[1:-1], correlation[2:]
    at = np.flatnonzero((here > 0) & (here > before) & (here >= after))

    # A peak lies between the points, at the top of the parabola through the nearest three.
    slope = (after[at] - before[at]) / 2
    offset = slope / (2 * here[at] - before[at] - after[at])
    shift = at + 1 + offset
    return _Peaks(
        shift=shift / POINTS_PER_SWING,
        correlation=np.minimum(here[at] + slope * offset / 2, 1),
        swings_compared=(smooth.size - shift) / POINTS_PER_SWING,
    )


def _least_repeat(peaks: _Peaks) -> float:
    """The least shift, in swings, that is nearly as good as the best. NaN if chance explains it."""
    if not peaks.shift.size:
        return math.nan
    best = peaks.at_least(LUCK).max()
    least = np.argmax(peaks.correlation >= NEARLY * best)
    if peaks.correlation[least] < WEAKEST or peaks.at_least(BEYOND_CHANCE)[least] <= 0:
        return math.nan
    return float(peaks.shift[least])


def _correlations(values: Floats) -> Floats:
    """Pearson's correlation of a record's head with its tail, for each shift up to half of it.

    Each of the two has its own mean and scale, so that a growth or a decay costs nothing.
    """
    shifts = np.arange(values.size // 2 + 1)
    overlap = values.size - shifts
    size = _fast_size(values.size + shifts.size)  # long enough that no shift wraps around
    products = np.fft.irfft(np.abs(np.fft.rfft(values, size)) ** 2, size)[shifts]

    def sum_and_scatter(ordered: Floats) -> tuple[Floats, Floats]:
        """Of the first values, as many as each overlap has. The scatter is about their mean."""
        total = np.cumsum(ordered)[overlap - 1]
        squares = np.cumsum(ordered**2)[overlap - 1] - total**2 / overlap
        return total, np.sqrt(np.maximum(squares, 0))

    head_sum, head_scatter = sum_and_scatter(values)
    tail_sum, tail_scatter = sum_and_scatter(values[::-1])
    covariance = products - head_sum * tail_sum / overlap
    scale = head_scatter * tail_scatter
    return np.divide(covariance, scale, out=np.zeros(shifts.size), where=scale > 0)
