"""Compile a law into a function that `kernel.law_motion` can call through its address."""

import math
import warnings
from types import FunctionType
from typing import Any

import numpy as np
from numba import cfunc, literal_unroll, types
from numba.extending import overload
from numba.np.numpy_support import carray

from porpoise.kernel.history import FAILED, PRESENT, STATUS, TIME, History
from porpoise.laws.faults import not_compiled
from porpoise.laws.namespace import jitted

_POINTER = types.CPointer(types.float64)  # type: ignore[no-untyped-call]


def compile_law(function: FunctionType, states: int, parameters: np.dtype[Any]) -> Any:
    """It is never cached on disk, since Numba's cache misses an edit to a law's constants."""
    law, zeros, first = jitted(function), (0.0,) * states, place_of_values(states)

    def evaluate(clock: Any, past: Any, noise: Any, record: Any) -> None:
        try:
            p = carray(record, 1, parameters)[0]
            values = law(clock[TIME], History(clock, past, noise, zeros).seen, p)
            if _store(values, past, first, 1 + states):
                return
        except Exception:
            pass
        clock[STATUS] = max(clock[STATUS], FAILED)

    try:
        with warnings.catch_warnings(action="ignore"):
            signature = types.void(_POINTER, _POINTER, _POINTER, types.voidptr)
            return cfunc(signature, error_model="numpy")(evaluate)
    except Exception as error:  # Numba's errors have no common base
        raise not_compiled(function, error) from None


def place_of_values(states: int) -> int:
    """Where in the flat `past` the gas goes, followed by the states' rates."""
    return (3 * PRESENT + 1) * (2 + states) + 1


def _store(values: Any, past: Any, first: int, count: int) -> bool:
    """Write what a law has returned. False unless that is `count` finite numbers."""
    raise NotImplementedError("only compiled code calls this")


@overload(_store, jit_options={"forceinline": True})
def _store_when_compiled(values: Any, past: Any, first: Any, count: Any) -> Any:
    def one(values: Any, past: Any, first: Any, count: Any) -> Any:
        past[first] = values
        return count == 1 and math.isfinite(past[first])

    def several(values: Any, past: Any, first: Any, count: Any) -> Any:
        if len(values) != count:
            return False
        finite = True
        for value in literal_unroll(values):
            past[first] = value
            finite, first = finite and math.isfinite(past[first]), first + 1
        return finite

    def listed(values: Any, past: Any, first: Any, count: Any) -> Any:
        finite = len(values) == count
        for index in range(count if finite else 0):
            past[first + index] = values[index]
            finite = finite and math.isfinite(values[index])
        return finite

    if isinstance(values, types.Tuple):  # of mixed types, such as (0, 0.5)
        return several
    return listed if isinstance(values, types.UniTuple | types.List | types.Array) else one
