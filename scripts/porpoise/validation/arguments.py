"""Arguments as people hold them, turned into double precision or refused by name.

Each function takes the argument's name, for its message, and raises `InputError`.
"""

import math
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.arrays import Floats
from porpoise.errors import InputError, require, short_repr

_TIMES = (np.datetime64, np.timedelta64)  # which NumPy would turn into counts of their unit

# NumPy's letters for the kinds of array.
_DURATIONS = "m"
_DATES = "M"
_MAY_HOLD_NUMBERS = "biufOSUT"  # Booleans, integers, floats, objects and text, but not complex


def as_numbers(name: str, values: object, *, finite: bool = True) -> Floats:
    """An array of real numbers, of any shape. Numbers held as text are read."""
    array = _as_array(name, values)
    holds_times = array.dtype == object and any(isinstance(item, _TIMES) for item in array.flat)
    numbers = None
    if array.dtype.kind in _MAY_HOLD_NUMBERS and not holds_times:
        with suppress(TypeError, ValueError):
            numbers = array.astype(float, copy=False)
    if numbers is None:
        raise InputError(f"{name} is {short_repr(values)}; it must be real numbers, in SI units")
    if finite and not np.isfinite(numbers).all():
        raise InputError(f"{name} is {short_repr(values)}; it must be finite, with no gaps")
    return numbers


def as_number(name: str, value: object, *, finite: bool = True) -> float:
    """One real number, which may come in an array of its own."""
    # A plain number skips NumPy, whose overhead would show in the time of one run.
    if (type(value) is float or type(value) is int) and (math.isfinite(value) or not finite):
        return float(value)
    numbers = as_numbers(name, value, finite=finite)
    require(numbers.size == 1, name, value, "one number")
    return float(numbers.item())


def as_whole(name: str, value: int, least: int) -> int:
    """An integer of any type, which must be `least` or more."""
    given: object = value  # users may pass anything
    is_whole = isinstance(given, Integral) and not isinstance(given, _TIMES)
    require(is_whole and int(value) >= least, name, value, f"a whole number, {least} or more")
    return int(value)


def as_record(name: str, values: ArrayLike) -> Floats:
    """One series, which may come as a single row or column."""
    numbers = as_numbers(name, values)
    if sum(size != 1 for size in numbers.shape) > 1:
        raise InputError(f"{name} has the shape {numbers.shape}; it must be one series")
    return numbers.ravel()


def as_seconds(name: str, times: object, *, dates: bool = False) -> Floats:
    """Durations of any shape, in s. Dates, if they are allowed, are counted from the first."""
    array = _as_array(name, times)
    if array.size:
        # If this fails, they are no times, and `as_numbers` takes them or says what is wrong.
        with suppress(TypeError, ValueError, AttributeError):
            array = _times_in_seconds(array, dates)
    return as_numbers(name, array)


def _times_in_seconds(array: NDArray[Any], dates: bool) -> NDArray[Any]:
    """Convert the times of Python, pandas and NumPy. Anything else is returned as it is."""
    first = array.flat[0]
    if array.dtype == object and hasattr(first, "total_seconds"):
        return np.reshape([span.total_seconds() for span in array.flat], array.shape)
    if dates and hasattr(first, "year"):
        return np.reshape([(date - first).total_seconds() for date in array.flat], array.shape)
    if array.dtype.kind == _DURATIONS:
        return np.asarray(array / np.timedelta64(1, "s"))
    if dates and array.dtype.kind == _DATES:
        return np.asarray((array - first) / np.timedelta64(1, "s"))
    return array


def as_duration(name: str, value: object) -> float:
    """One duration above 0, in s."""
    is_plain = type(value) in (float, int)
    seconds = as_number(name, value if is_plain else as_seconds(name, value))
    require(seconds > 0, name, value, "finite and above 0")
    return seconds


def as_timed_record(time: ArrayLike, name: str, values: ArrayLike) -> tuple[Floats, Floats]:
    """Times in s that never run backward, and a series with a value for each."""
    times = as_record("time", as_seconds("time", time, dates=True))
    record = as_record(name, values)
    if times.size != record.size:
        raise InputError(f"time has {times.size} values and {name} {record.size}; they must match")
    backward = np.flatnonzero(np.diff(times) < 0)
    if backward.size:
        raise InputError(f"time runs backward after index {backward[0]}; sort the record by time")
    return times, record


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape to which arguments of these names and shapes broadcast."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"these shapes do not broadcast together: {listed}") from None


def _as_array(name: str, values: object) -> NDArray[Any]:
    """A plain array. Masked values are refused, since NumPy would use what lies under the mask."""
    try:
        # A list may hold masked values, which only `np.ma` would notice.
        is_list = isinstance(values, list | tuple)
        array = np.ma.asarray(values) if is_list else np.asanyarray(values)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is {short_repr(values)}; it must be an array of numbers"
        ) from None
    if np.ma.is_masked(array):
        raise InputError(f"{name} has masked values; leave those samples out, or fill them")
    return np.asarray(array)
