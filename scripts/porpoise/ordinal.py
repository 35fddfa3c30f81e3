"""Permutation entropy and statistical complexity, through ordpy."""

import math

import numpy as np
import ordpy
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import NotApplicable
from porpoise.validation.arguments import as_record, as_whole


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
    dimension, lag = as_whole("dimension", dimension, 2), as_whole("lag", lag, 1)
    _windows(record, dimension, lag)
    patterns = ordpy.ordinal_sequence(record, dx=dimension, taux=lag)
    # Counted as one number each: ordpy would sort them as rows, which is most of its time.
    _, counts = np.unique(patterns @ dimension ** np.arange(dimension)[::-1], return_counts=True)
    entropy, complexity = ordpy.complexity_entropy(counts / counts.sum(), dx=dimension, probs=True)
    return float(entropy), float(complexity)


def tie_share(record: ArrayLike, *, dimension: int, lag: int) -> float:
    """The share of windows that hold equal values.

    ordpy ranks equal values by time, so it takes a constant record for a perfectly ordered one.
    """
    ranked = np.sort(_windows(record, dimension, lag))
    return float((np.diff(ranked) == 0).any(axis=1).mean())


def complexity_bounds(
    dimension: int, entropy: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The least and the greatest complexity that a record of each entropy can have."""
    # ordpy's points on the lower curve are sparse near H = 1, where the hovering divers are.
    lower = ordpy.minimum_complexity_entropy(dx=dimension, size=4000)
    # The upper one is an arc for each pattern. If those are few, their ends do not trace it.
    arcs = ordpy.maximum_complexity_entropy(
        dx=dimension, m=max(1, 720 // math.factorial(dimension))
    )
    upper = np.vstack([arcs[arcs[:, 0].argsort(kind="stable")], [1.0, 0.0]])
    return np.interp(entropy, *lower.T), np.interp(entropy, *upper.T)


def _windows(record: ArrayLike, dimension: int, lag: int) -> NDArray[np.float64]:
    values = np.asarray(record, dtype=float)
    span = (dimension - 1) * lag + 1
    if values.size < span:
        raise NotApplicable(
            f"a record of {values.size} samples is shorter than one pattern, {span}"
        )
    return sliding_window_view(values, span)[:, ::lag]
