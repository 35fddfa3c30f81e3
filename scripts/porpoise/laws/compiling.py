"""Compile a law into a function that `kernel.law_motion` can call through its address."""

import math
import warnings
from contextlib import suppress
from ctypes import CFUNCTYPE, c_void_p
from functools import lru_cache
from types import FunctionType
from typing import Any

import cloudpickle
import numpy as np
from numba import cfunc, literal_unroll, types
from numba.extending import overload
from numba.np.numpy_support import carray

from porpoise.errors import InputError
from porpoise.kernel.compiling import JIT
from porpoise.kernel.history import FAILED, PRESENT, STATUS, TIME, History
from porpoise.laws.faults import definition_of, error_at, not_compiled
from porpoise.laws.namespace import fingerprint, jitted
from porpoise.laws.parameters import record_type

_POINTER = types.CPointer(types.float64)  # type: ignore[no-untyped-call]


class Compiled:
    """A plain function and its machine code, shared by a law and all that `using` makes of it.

    It is never cached on disk, since Numba's cache misses an edit to a law's constants.
    """

    def __init__(self, plain: FunctionType, states: int, parameters: tuple[str, ...]) -> None:
        self.plain, self.states, self._parameters = plain, states, parameters
        self.function: Any = None
        self.fault: InputError | None = None
        self.is_random = not JIT  # which only the compiler can rule out
        self.steps_per_call = 256  # the solver raises this for a law that is quick
        self._fingerprint: list[Any] = []

    def refresh(self) -> None:
        """Compile the law, unless its constants and helpers are as they were."""
        if not JIT or (present := fingerprint(self.plain)) == self._fingerprint:
            return
        try:
            self._compile()
            self.fault, self._fingerprint = None, present
        except InputError as fault:  # a run raises it, unless plain Python shows it more clearly
            self.fault, self._fingerprint = fault, []

    def _compile(self) -> None:
        """A law is random if it does not compile with something that is no number as its noise."""
        arguments, steady = (self.plain, self.states, record_type(self._parameters)), None
        with suppress(InputError):
            steady = _compiled(*arguments, with_noise=False)
        function = steady or _compiled(*arguments, with_noise=True)
        self.call = CFUNCTYPE(None, *[c_void_p] * 4)(function.address)
        self.function, self.is_random = function, not steady
        if "_random_state" in self.function.inspect_llvm():  # that of Numba's generators
            cause = "the law draws random numbers, which would depend on the step. Use "
            raise error_at(definition_of(self.plain), f"{cause}seen(lag).noise")

    def __deepcopy__(self, memo: Any) -> "Compiled":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        """`pickle` alone would look for the function under its name, and find the law there."""
        return _unpickled, (cloudpickle.dumps((self.plain, self.states, self._parameters)),)


@lru_cache(maxsize=16)  # so that a pool's process compiles a law once for all its tasks
def _unpickled(saved: bytes) -> Compiled:
    return Compiled(*cloudpickle.loads(saved))


def _compiled(plain: FunctionType, states: int, parameters: np.dtype[Any], with_noise: bool) -> Any:
    zeros, first = (0.0,) * states, place_of_values(states)

    def evaluate(clock: Any, past: Any, noise: Any, record: Any) -> None:
        try:
            p = carray(record, 1, parameters)[0]
            history = History(clock, past, noise if with_noise else ..., zeros)
            if _store(law(clock[TIME], history.seen, p), past, first, 1 + states):
                return
        except Exception:
            pass
        clock[STATUS] = max(clock[STATUS], FAILED)

    try:
        with warnings.catch_warnings(action="ignore"):
            law, signature = jitted(plain), types.void(_POINTER, _POINTER, _POINTER, types.voidptr)
            return cfunc(signature, error_model="numpy")(evaluate)
    except Exception as error:  # Numba's errors have no common base
        raise not_compiled(plain, error) from None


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
