"""What a control law can see: the present, the recorded past, and a path of noise.

A node is a time at which a step begins or ends, and a stage is one of the four times that RK4 asks
for the law's answer in a step.

This code is compiled into each law, and also runs as plain Python when a law is checked or a fault
is traced. A function whose name ends in `_when_compiled` tells Numba what to compile in place of
the one above it. Its arguments are Numba's types, and not values.

The past is a table of rows, parts and values, as the constants below describe. It is kept flat,
since a compiled law receives it as a bare pointer, and `place_of` finds the places in it.
"""

import ctypes
import math
from collections.abc import MutableSequence, Sequence
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.cpython.unsafe.tuple import tuple_setitem
from numba.extending import overload, overload_method

from porpoise.kernel.compiling import inlined

# The rows of the past.
START = 0  # the constant history before time 0
PRESENT = 1  # the stage of RK4 for which the law is being called
RING = 2  # the first row of a ring of the latest nodes

# The parts of a row. There are two sets of slopes, since a law may jump at a node.
VALUES = 0
LEAVING = 1  # the values' slopes as the run leaves the node
ARRIVING = 2  # and as it arrives there
PARTS = 3

# The values in a part.
ERROR = 0
VELOCITY = 1
FIRST_STATE = 2  # of the law's own, if it has any

# The status of a run.
FINE = 0
FAILED = 1  # the law raised an error, or returned something other than its finite numbers
RING_TOO_SHORT = 2  # the law looked back further than the ring reaches


class Clock(ctypes.Structure):
    """Where a run is in time, and how a time leads to a place in its past and in its noise.

    It is a C structure, so that Python, the compiled loop and the compiled law share one copy.
    """

    _fields_ = (
        ("time", ctypes.c_double),  # s, of the present stage
        ("step", ctypes.c_double),  # s
        ("steps_per_second", ctypes.c_double),
        ("node", ctypes.c_int64),  # the latest one that is complete
        ("ring_mask", ctypes.c_int64),  # the ring's length, which is a power of two, less one
        ("reach", ctypes.c_double),  # the number of nodes by which a law may look back
        ("noise_per_second", ctypes.c_double),  # points of the noise's path
        ("noise_origin", ctypes.c_double),  # the point of that path at time 0
        ("status", ctypes.c_int64),
        ("saw_present", ctypes.c_int64),  # 1 if the law's last call read the row PRESENT
    )


CLOCK = np.dtype((np.record, np.dtype(Clock)))  # the same structure, as Numba takes it


@inlined
def place_of(row: int, part: int, states: int) -> int:
    """Where a part of a row begins in the flat past, for a law with this many states."""
    return (PARTS * row + part) * (FIRST_STATE + states)


@inlined
def place_of_answers(states: int) -> int:
    """Where a law's answers go: the gas that it wants, followed by the rates of its states.

    The rates are the present slopes of the states, and the gas borrows the place just before them.
    """
    return place_of(PRESENT, LEAVING, states) + VELOCITY


@inlined
def row_of(node: int, ring_mask: int) -> int:
    """The row that holds a node. The mask takes the remainder without a division."""
    return RING + (node & ring_mask)


class Seen(NamedTuple):
    """What a law gets from ``seen(lag)``."""

    error: float  # m, deeper is positive
    velocity: float  # m/s, downward is positive
    state: tuple[float, ...]
    noise: float


class History(NamedTuple):
    """A run so far. Its method `seen` is what a law receives as its second argument."""

    clock: Clock
    past: MutableSequence[float]
    noise: Sequence[float]  # or `...`, to compile a law without noise
    zeros: tuple[float, ...]  # one for each state, which tells the compiler their number

    def seen(self, lag: float) -> Seen:
        return _seen(self, lag)


@overload_method(types.BaseNamedTuple, "seen", jit_options={"forceinline": True})  # type: ignore[call-arg]
def _seen_when_compiled(history: Any, lag: Any) -> Any:
    def seen(history: Any, lag: Any) -> Any:
        return _seen(history, lag)

    return seen if history.instance_class is History else None


class _Blend(NamedTuple):
    """A moment between two rows, as a weighted sum of their values and slopes."""

    early: int  # the place in the past of the earlier row's values
    leaving: int  # and of the slopes with which the run left it
    late: int  # the place of the later row's values
    arriving: int  # and of the slopes with which the run arrived there
    early_weight: float
    leaving_weight: float
    late_weight: float
    arriving_weight: float


@inlined
def _seen(history: History, lag: float) -> Seen:
    """The state `lag` seconds ago, by cubic Hermite interpolation between the nodes around it."""
    if not 0 <= lag < math.inf:
        raise ValueError("seen() was given a lag that is negative, infinite or NaN")
    clock = history.clock
    time = clock.time - lag

    # The present, and any time up to 0, are simply the values of one row.
    early = late = PRESENT if lag == 0 else START
    early_weight = 1.0
    leaving_weight = late_weight = arriving_weight = 0.0
    if lag > 0 and time > 0:
        node = clock.node
        if node == 0:  # no step is complete yet, so take a straight line from the start
            late = PRESENT
            late_weight = time / clock.time
        else:
            time_in_steps = time * clock.steps_per_second
            # A time within the present step extends the last step's cubic.
            early_node = min(int(time_in_steps), node - 1)
            if node - early_node > clock.reach:
                clock.status = RING_TOO_SHORT
            early = row_of(early_node, clock.ring_mask)
            late = row_of(early_node + 1, clock.ring_mask)
            s = time_in_steps - early_node  # the share of the way from the early node to the late
            leaving_weight = clock.step * s * (1 - s) * (1 - s)
            late_weight = s * s * (3 - 2 * s)
            arriving_weight = clock.step * s * s * (s - 1)
        early_weight = 1 - late_weight
    if late == PRESENT:
        clock.saw_present = 1

    states = len(history.zeros)
    blend = _Blend(
        place_of(early, VALUES, states),
        place_of(early, LEAVING, states),
        place_of(late, VALUES, states),
        place_of(late, ARRIVING, states),
        early_weight,
        leaving_weight,
        late_weight,
        arriving_weight,
    )
    return Seen(
        _value(history.past, blend, ERROR),
        _value(history.past, blend, VELOCITY),
        _states(history.past, blend, history.zeros),
        _noise(clock, history.noise, time),
    )


@inlined
def _value(past: Sequence[float], blend: _Blend, index: int) -> float:
    return (
        blend.early_weight * past[blend.early + index]
        + blend.leaving_weight * past[blend.leaving + index]
        + blend.late_weight * past[blend.late + index]
        + blend.arriving_weight * past[blend.arriving + index]
    )


def _states(past: Sequence[float], blend: _Blend, zeros: tuple[float, ...]) -> tuple[float, ...]:
    return tuple(_value(past, blend, FIRST_STATE + index) for index in range(len(zeros)))


@overload(_states, jit_options={"forceinline": True})
def _states_when_compiled(past: Any, blend: Any, zeros: Any) -> Any:
    """Numba cannot build a tuple in a loop, but it can replace the items of one."""

    def filled(past: Any, blend: Any, zeros: Any) -> Any:
        states = zeros
        for index in range(len(zeros)):
            value = _value(past, blend, FIRST_STATE + index)
            states = tuple_setitem(states, index, value)  # type: ignore[call-arg]
        return states

    def empty(past: Any, blend: Any, zeros: Any) -> Any:
        return zeros

    return filled if len(zeros) else empty


def _noise(clock: Clock, path: Sequence[float], time: float) -> float:
    """The noise at a time. Its path is straight between its points, and constant before them."""
    place = max(clock.noise_origin + time * clock.noise_per_second, 0.0)
    point = int(place)
    value: float = path[point] + (place - point) * (path[point + 1] - path[point])
    return value


# `strict` would ask that `_noise` have the same annotations as the function below.
@overload(_noise, jit_options={"forceinline": True}, strict=False)
def _noise_when_compiled(clock: Any, path: Any, time: Any) -> Any:
    """With `...` for a path the noise is `...` too, so that a law that uses it cannot compile."""

    def absent(clock: Any, path: Any, time: Any) -> Any:
        return path

    return absent if isinstance(path, types.EllipsisType) else _noise
