"""A record's size and memory, and the part of it that follows its transient."""

import math

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.errors import require
from porpoise.validation.arguments import as_record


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
    """The record as an array, which must not be empty."""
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
