"""What a control law can see: the present, the recorded past, and a path of noise.

This code is compiled into each law, and also runs as plain Python when a law is checked or a fault
is traced. All arrays are flat, since compiled laws receive them as bare pointers.

`past` has rows of three parts: the values at a node, their slopes as the run leaves that node, and
their slopes as it arrives there. The values are the error, the velocity and the law's own states.
"""

import math
from typing import Any, NamedTuple

from numba import types
from numba.cpython.unsafe.tuple import tuple_setitem
from numba.extending import overload, overload_method

from porpoise.kernel.compiling import inlined

# The rows of `past`: the constant history before time 0, the present stage, and a ring of nodes.
# A law writes the gas that it wants to the place of the velocity's slope in the present stage.
START, PRESENT, RING = range(3)
# The entries of `clock`. The ring's length is a power of two, and MASK is one less. A law may look
# back by REACH nodes. The rates are steps, and points of the noise, per second.
TIME, STEP, STEP_RATE, NODE, MASK, REACH, NOISE_RATE, NOISE_ZERO, STATUS, SAW_PRESENT = range(10)
FINE, FAILED, RING_TOO_SHORT = range(3)


class Seen(NamedTuple):
    error: float  # m, deeper is positive
    velocity: float  # m/s, downward is positive
    state: tuple[float, ...]
    noise: float


class History(NamedTuple):
    clock: Any
    past: Any
    noise: Any
    zeros: tuple[float, ...]  # one for each state, which tells the compiler their number

    def seen(self, lag: float) -> Seen:
        return _seen(self, lag)


@overload_method(types.BaseNamedTuple, "seen", jit_options={"forceinline": True})  # type: ignore[call-arg]
def _seen_when_compiled(history: Any, lag: Any) -> Any:
    def seen(history: Any, lag: Any) -> Any:
        return _seen(history, lag)

    return seen if history.instance_class is History else None


@inlined
def _seen(history: History, lag: float) -> Seen:
    if not 0 <= lag < math.inf:
        raise ValueError("seen() was given a lag that is negative, infinite or NaN")
    clock, width = history.clock, 2 + len(history.zeros)
    step, node, mask = clock[STEP], int(clock[NODE]), int(clock[MASK])
    time = clock[TIME] - lag
    place = time * clock[STEP_RATE]
    early = late = PRESENT if lag == 0 else START
    weights = 1.0, 0.0, 0.0, 0.0
    if lag > 0 and time > 0 and node == 0:  # no step is complete yet, so take a straight line
        late, weights = PRESENT, (1 - time / clock[TIME], 0.0, time / clock[TIME], 0.0)
    elif lag > 0 and time > 0:
        first = min(int(place), node - 1)  # a lag within this step extends the last step's cubic
        if node - first > clock[REACH]:
            clock[STATUS] = RING_TOO_SHORT
        early, late = RING + (first & mask), RING + ((first + 1) & mask)
        s = place - first
        rise = s * s * (3 - 2 * s)
        weights = 1 - rise, step * s * (1 - s) * (1 - s), rise, step * s * s * (s - 1)
    if late == PRESENT:
        clock[SAW_PRESENT] = 1
    curve = history.past, 3 * width * early, 3 * width * late, width, weights
    states = _states(history.zeros, curve)
    return Seen(_value(curve, 0), _value(curve, 1), states, _noise(clock, history.noise, time))


@inlined
def _value(curve: Any, index: int) -> Any:
    """By cubic Hermite interpolation between two rows."""
    past, early, late, width, weights = curve
    return (
        weights[0] * past[early + index]
        + weights[1] * past[early + width + index]
        + weights[2] * past[late + index]
        + weights[3] * past[late + 2 * width + index]
    )


def _states(zeros: tuple[float, ...], curve: Any) -> tuple[float, ...]:
    return tuple(_value(curve, 2 + index) for index in range(len(zeros)))


@overload(_states, jit_options={"forceinline": True})
def _states_when_compiled(zeros: Any, curve: Any) -> Any:
    def filled(zeros: Any, curve: Any) -> Any:
        for index in range(len(zeros)):
            zeros = tuple_setitem(zeros, index, _value(curve, 2 + index))  # type: ignore[call-arg]
        return zeros

    def empty(zeros: Any, curve: Any) -> Any:
        return zeros

    return filled if len(zeros) else empty


def _noise(clock: Any, path: Any, time: Any) -> Any:
    """The path is straight between its points, and reaches equally far before and after time 0."""
    place = max(clock[NOISE_ZERO] + time * clock[NOISE_RATE], 0.0)
    first = int(place)
    return path[first] + (place - first) * (path[first + 1] - path[first])


@overload(_noise, jit_options={"forceinline": True})
def _noise_when_compiled(clock: Any, path: Any, time: Any) -> Any:
    def absent(clock: Any, path: Any, time: Any) -> Any:
        return path

    return absent if isinstance(path, types.EllipsisType) else _noise
