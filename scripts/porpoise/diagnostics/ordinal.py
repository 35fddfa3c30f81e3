"""Permutation entropy and statistical complexity, through ordpy."""

import math

import numpy as np
import ordpy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.errors import NotApplicable
from porpoise.validation.arguments import as_record, as_whole

# The points on the curves that bound the complexity. ordpy's on the lower one are sparse near
# H = 1, where the hovering divers are, so it needs many.
LOWER_POINTS = 4000
UPPER_POINTS = 720  # at least


def complexity_entropy(record: ArrayLike, *, dimension: int, lag: int) -> tuple[float, float]:
    """Return a record's permutation entropy and statistical complexity.

    Parameters
    ----------
    record : array_like
        One series of values, such as depths in m.
    dimension : int
        The number of samples in an ordinal pattern.
    lag : int
        The spacing of those samples, counted in samples.

    Returns
    -------
    entropy, complexity : float
        The normalized entropy H and the complexity C, each from 0 to 1.

    Raises
    ------
    NotApplicable
        If the record is shorter than one pattern.
    InputError
        If the record is not one series of finite numbers.
    """
    record = as_record("record", record)
    dimension = as_whole("dimension", dimension, 2)
    lag = as_whole("lag", lag, 1)
    _pattern_span(record, dimension, lag)
    patterns = ordpy.ordinal_sequence(record, dx=dimension, taux=lag)
    # Each pattern is read as the digits of one number. ordpy would count them by sorting them as
    # rows, which is most of its time.
    place_values = dimension ** np.arange(dimension)[::-1]
    _, counts = np.unique(patterns @ place_values, return_counts=True)
    entropy, complexity = ordpy.complexity_entropy(counts / counts.sum(), dx=dimension, probs=True)
    return float(entropy), float(complexity)


def tie_share(record: ArrayLike, *, dimension: int, lag: int) -> float:
    """The share of windows that hold equal values.

    ordpy ranks equal values by time, so it takes a constant record for a perfectly ordered one.
    """
    values = np.asarray(record, dtype=float)
    windows = sliding_window_view(values, _pattern_span(values, dimension, lag))[:, ::lag]
    has_tie = (np.diff(np.sort(windows)) == 0).any(axis=1)
    return float(has_tie.mean())


def complexity_bounds(dimension: int, entropy: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest complexity that a record of each entropy can have."""
    # Each curve has a row of entropy and complexity for each of its points.
    lower = ordpy.minimum_complexity_entropy(dx=dimension, size=LOWER_POINTS)
    # The upper one is an arc for each pattern. If those are few, their ends do not trace it.
    points_per_arc = max(1, UPPER_POINTS // math.factorial(dimension))
    arcs = ordpy.maximum_complexity_entropy(dx=dimension, m=points_per_arc)
    by_entropy = arcs[:, 0].argsort(kind="stable")
    white_noise = [1.0, 0.0]
    upper = np.vstack([arcs[by_entropy], white_noise])
    return np.interp(entropy, *lower.T), np.interp(entropy, *upper.T)


def window_length(dimension: int, lag: int) -> int:
    """The number of samples that one pattern spans."""
    return (dimension - 1) * lag + 1


def _pattern_span(record: Floats, dimension: int, lag: int) -> int:
    """Return the `window_length`. The record is refused if it is shorter."""
    span = window_length(dimension, lag)
    if record.size < span:
        raise NotApplicable(
            f"a record of {record.size} samples is shorter than one pattern, {span}"
        )
    return span
