"""Compile a law into a function that `kernel.law_motion` can call through its address."""

import math
import warnings
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_void_p
from functools import lru_cache
from types import FunctionType
from typing import Any, cast

import cloudpickle
import numpy as np
from numba import cfunc, literal_unroll, types
from numba.core.ccallback import CFunc
from numba.extending import overload
from numba.np.numpy_support import carray

from porpoise.errors import InputError
from porpoise.kernel.compiling import JIT
from porpoise.kernel.history import CLOCK, FAILED, History, place_of_answers
from porpoise.kernel.law_motion import FIRST_RATE
from porpoise.laws.faults import definition_of, error_at, not_compiled
from porpoise.laws.namespace import fingerprint, jitted
from porpoise.laws.parameters import record_type

# A compiled law takes a pointer to each of `law_motion.LawArrays`, and returns nothing.
_FLOATS = types.CPointer(types.float64)  # type: ignore[no-untyped-call]
_NUMBA_SIGNATURE = types.void(types.voidptr, _FLOATS, _FLOATS, types.voidptr)
_C_SIGNATURE = CFUNCTYPE(None, c_void_p, c_void_p, c_void_p, c_void_p)

FIRST_STEPS_PER_CALL = 256  # few enough for a slow law; `stepping` raises it for a quick one


class Compiled:
    """A plain function and its machine code, shared by a law and all that `using` makes of it.

    It is never cached on disk, since Numba's cache misses an edit to a law's constants.

    Attributes
    ----------
    plain : function
        The law as the user wrote it.
    states : int
        The number of its own states.
    function, address, call
        Numba's object that owns the machine code, that code's address for the compiled loop, and
        a way to call it from Python. `refresh` sets them.
    fault : InputError or None
        Why the law does not compile. A run raises this, unless plain Python shows it more clearly.
    is_random : bool
        Whether the law uses its noise. With Numba switched off that is unknown, and is assumed.
    steps_per_call : int
        How many steps the compiled loop takes before it returns to Python.
    """

    def __init__(self, plain: FunctionType, states: int, parameters: tuple[str, ...]) -> None:
        self.plain = plain
        self.states = states
        self.fault: InputError | None = None
        self.is_random = not JIT
        self.steps_per_call = FIRST_STEPS_PER_CALL
        self._parameters = parameters
        self._fingerprint: list[object] = []

    def refresh(self) -> None:
        """Compile the law, unless its constants and helpers are as they were the last time."""
        if not JIT:
            return
        present = fingerprint(self.plain)
        if present == self._fingerprint:
            return
        try:
            self._compile()
        except InputError as fault:
            self.fault = fault
            self._fingerprint = []
        else:
            self.fault = None
            self._fingerprint = present

    def _compile(self) -> None:
        """Compile the law, and find out whether it is random.

        It is first given something that is no number as its noise. If it compiles even so, then it
        makes no use of the noise.
        """
        p_type = record_type(self._parameters)
        try:
            function = _compiled(self.plain, self.states, p_type, with_noise=False)
            self.is_random = False
        except InputError:
            function = _compiled(self.plain, self.states, p_type, with_noise=True)
            self.is_random = True
        self.function = function
        self.address = cast(int, function.address)
        self.call = _C_SIGNATURE(self.address)

        # The state of Numba's random generators has this name.
        if "_random_state" in function.inspect_llvm():
            raise error_at(
                definition_of(self.plain),
                "the law draws random numbers, which would depend on the step. Use seen(lag).noise",
            )

    def __deepcopy__(self, memo: object) -> "Compiled":
        return self

    def __reduce__(self) -> tuple[Callable[[bytes], "Compiled"], tuple[bytes]]:
        """Pickle the plain function by value.

        `pickle` alone would look for it under its name, and find the decorated law there.
        """
        return _unpickled, (cloudpickle.dumps((self.plain, self.states, self._parameters)),)


@lru_cache(maxsize=16)  # so that a pool's process compiles a law once for all its tasks
def _unpickled(saved: bytes) -> Compiled:
    return Compiled(*cloudpickle.loads(saved))


def _compiled(
    plain: FunctionType, states: int, p_type: np.dtype[np.void], with_noise: bool
) -> CFunc:
    """The law as a C function, which writes its answers to the past, or FAILED to the clock."""
    zeros = (0.0,) * states
    first_answer = place_of_answers(states)
    answer_count = FIRST_RATE + states

    def evaluate(clock_pointer: Any, past: Any, noise: Any, p_pointer: Any) -> None:
        clock = carray(clock_pointer, 1, CLOCK)[0]
        try:
            p = carray(p_pointer, 1, p_type)[0]
            history = History(clock, past, noise if with_noise else ..., zeros)  # type: ignore[arg-type]
            if _store(law(clock.time, history.seen, p), past, first_answer, answer_count):
                return
        except Exception:  # no error can leave a C function; `faults` finds it again in Python
            pass
        # RING_TOO_SHORT is greater, and stands: the law may have failed on what it wrongly saw.
        clock.status = max(clock.status, FAILED)

    try:
        with warnings.catch_warnings(action="ignore"):
            law = jitted(plain)
            function: CFunc = cfunc(_NUMBA_SIGNATURE, error_model="numpy")(evaluate)
    except Exception as error:  # Numba's errors have no common base
        raise not_compiled(plain, error) from None
    return function


def _store(answers: object, past: object, first: int, count: int) -> bool:
    """Write a law's answers from past[first] on. False unless they are `count` finite numbers."""
    raise NotImplementedError("only compiled code calls this")


@overload(_store, jit_options={"forceinline": True})
def _store_when_compiled(answers: Any, past: Any, first: Any, count: Any) -> Any:
    """Choose the code for `_store` by Numba's type of what the law returns."""

    def one_number(answers: Any, past: Any, first: Any, count: Any) -> Any:
        past[first] = answers
        return count == 1 and math.isfinite(past[first])

    def of_mixed_types(answers: Any, past: Any, first: Any, count: Any) -> Any:
        if len(answers) != count:
            return False
        finite = True
        place = first
        for answer in literal_unroll(answers):
            past[place] = answer
            finite = finite and math.isfinite(past[place])
            place += 1
        return finite

    def of_one_type(answers: Any, past: Any, first: Any, count: Any) -> Any:
        if len(answers) != count:
            return False
        finite = True
        for index in range(count):
            past[first + index] = answers[index]
            finite = finite and math.isfinite(answers[index])
        return finite

    if isinstance(answers, types.Tuple):  # such as (0, 0.5)
        return of_mixed_types
    if isinstance(answers, types.UniTuple | types.List | types.Array):
        return of_one_type
    return one_number
