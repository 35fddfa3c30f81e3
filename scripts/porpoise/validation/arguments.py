"""Arguments as people hold them, turned into double precision or refused by name."""

import math
from contextlib import suppress
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from porpoise.errors import InputError, require, short_repr

if TYPE_CHECKING:
    from porpoise.solvers import Solver


def as_numbers(name: str, values: ArrayLike, *, finite: bool = True) -> NDArray[np.float64]:
    """Of any shape. Numbers held as text are read."""
    array = _unmasked(name, values)
    timed = array.dtype == object and any(isinstance(v, _TIMES) for v in array.flat)
    numbers = None
    if array.dtype.kind in "biufOSUT" and not timed:
        with suppress(TypeError, ValueError):
            numbers = array.astype(float, copy=False)
    if numbers is None:
        raise InputError(f"{name} is {short_repr(values)}; it must be real numbers, in SI units")
    if finite and not np.isfinite(numbers).all():
        raise InputError(f"{name} is {short_repr(values)}; it must be finite, with no gaps")
    return numbers


def as_number(name: str, value: Any, *, finite: bool = True) -> float:
    if type(value) in (float, int) and (math.isfinite(value) or not finite):
        return float(value)  # one run should not wait on NumPy
    numbers = as_numbers(name, value, finite=finite)
    require(numbers.size == 1, name, value, "one number")
    return float(numbers.item())


def as_whole(name: str, value: Any, least: int) -> int:
    whole = isinstance(value, Integral) and not isinstance(value, _TIMES) and int(value) >= least
    require(whole, name, value, f"a whole number, {least} or more")
    return int(value)


def as_record(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """One series, which may come as a single row or column."""
    numbers = as_numbers(name, values)
    if sum(size != 1 for size in numbers.shape) > 1:
        raise InputError(f"{name} has the shape {numbers.shape}; it must be one series")
    return numbers.ravel()


def as_seconds(name: str, times: ArrayLike, *, dates: bool = False) -> NDArray[np.float64]:
    """Durations of any shape, in s. Dates, if they are allowed, are counted from the first."""
    array = _unmasked(name, times)
    with suppress(TypeError, ValueError, AttributeError):  # what is no time must be numbers
        if array.size and array.dtype == object and hasattr(array.flat[0], "total_seconds"):
            array = np.reshape([span.total_seconds() for span in array.flat], array.shape)
        elif dates and array.size and hasattr(array.flat[0], "year"):
            spans = [(date - array.flat[0]).total_seconds() for date in array.flat]
            array = np.reshape(spans, array.shape)
        elif array.size and array.dtype.kind in ("Mm" if dates else "m"):
            since = array - array.flat[0] if array.dtype.kind == "M" else array
            array = np.asarray(since / np.timedelta64(1, "s"))
    return as_numbers(name, array)


def as_duration(name: str, value: Any) -> float:
    """In s, and above 0."""
    seconds = as_number(name, value if type(value) in (float, int) else as_seconds(name, value))
    require(seconds > 0, name, value, "finite and above 0")
    return seconds


def as_timed_record(
    time: ArrayLike, name: str, values: ArrayLike
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    times = as_record("time", as_seconds("time", time, dates=True))
    record = as_record(name, values)
    if times.size != record.size:
        raise InputError(f"time has {times.size} values and {name} {record.size}; they must match")
    if (back := np.flatnonzero(np.diff(times) < 0)).size:
        raise InputError(f"time runs backward after index {back[0]}; sort the record by time")
    return times, record


def as_solver(law: Any) -> "Solver":
    """A user's law, checked without importing `Law`, which calls that take none should not load."""
    require(hasattr(law, "_solver"), "law", law, "a function decorated with @porpoise.law")
    solver: Solver = law._solver()
    return solver


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise InputError(f"these shapes do not broadcast together: {listed}") from None


_TIMES = (np.datetime64, np.timedelta64)  # which NumPy would turn into counts of their unit


def _unmasked(name: str, values: Any) -> NDArray[Any]:
    try:
        array = np.ma.asarray(values) if isinstance(values, list | tuple) else values
        if not np.ma.is_masked(array if isinstance(array, np.ndarray) else np.asanyarray(array)):
            return np.asarray(array)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} is {short_repr(values)}; it must be an array of numbers"
        ) from None
    raise InputError(f"{name} has masked values; leave those samples out, or fill them")
