"""The compiled loop that steps one run under a user's law, by RK4.

The forces, the valves and the rules that end a run are those of `motion`. The law is called through
its address, so this loop is compiled and cached once for all laws.
"""

import math
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.compiling import JIT, compiled_once, inlined
from porpoise.kernel.history import FINE, MASK, NODE, PRESENT, RING, SAW_PRESENT, STATUS, TIME
from porpoise.kernel.motion import Extensions

# A law may jump at a node. The first and last stages of a step are therefore evaluated just inside
# it, by this share of the step, and by enough to outweigh the rounding of a late time.
INSIDE, TIME_ROUNDING = 1e-9, 1e-14
LEAST_PIECE, MOST_TRIES = 2**-10, 64  # in dividing one step
ROUNDING = 1e-16  # a smaller change in an answer is no jump
SMALLEST, LARGEST_STATE = 1e-100, 1e30
MOST_STATES = 100
# The law's answers at each stage, which are the gas and the states' rates; each answer's usual
# change over a step; the states at the start of the present piece of a step; and, for a run that is
# paused, its node and the node of its next review.
_ANSWERS = 1 + MOST_STATES
_LISTS = [("answers", "f8", (4, _ANSWERS)), ("usual", "f8", _ANSWERS), ("before", "f8", _ANSWERS)]
WORK = np.dtype((np.record, [*_LISTS, ("node", "i8"), ("due", "f8")]))


def _call_address(_context: Any, law: Any, arrays: Any) -> Any:
    """Call the C function at this address with a pointer to each of the arrays."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        pointers = [
            context.make_array(kind)(context, builder, builder.extract_value(arguments[1], i)).data
            for i, kind in enumerate(arrays)
        ]
        function = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(arguments[0], function.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.none(law, arrays), emit


_call: Any = cast(Any, intrinsic(_call_address)) if JIT else lambda law, arrays: law(*arrays)


@inlined
def _stage(run: Any, stage: int, start: float, size: float, x: float, v: float) -> float:
    """The acceleration at one of RK4's stages. `start` and `size` are the piece's, in steps."""
    b, w, uses, law, arrays, states = run
    clock, past, part, h = arrays[0], arrays[1], (stage + 1) // 2 / 2, size * b.step[0]
    if clock[STATUS] != FINE:  # leave the stage that failed as it is, so that it can be traced
        return 0.0
    now, inside = 3 * PRESENT * (2 + states), (1 - 2 * part) * (INSIDE + TIME_ROUNDING * start)
    clock[TIME], past[now], past[now + 1] = (start + part * size + inside) * b.step[0], x, v
    for i in range(states):
        past[now + 2 + i] = w.before[i] + (part * h * w.answers[stage - 1, 1 + i] if stage else 0)
    if stage != 2 or clock[SAW_PRESENT]:  # or else the answers of stage 1 still hold
        clock[SAW_PRESENT] = 0
        _call(law, arrays)
    for i in range(1 + states):
        w.answers[stage, i] = past[now + 3 + states + i]

    valves, wanted = (b.held[0], b.wanted[0]), b.neutral_gas[0] + past[now + 3 + states]
    gas = motion.supply(b, 0, uses, wanted, h / 2 if stage else motion.INSTANT)
    if stage == 1:  # the next stage is at the same time, and the valves must not move twice
        b.held[0], b.wanted[0] = valves
    if b.breathing_volume[0]:
        gas += motion.breath(b, 0, start + part * size)
    b.end_gas[0] = gas
    return float(motion.acceleration(b, 0, uses, x, v, gas))


@inlined
def _jumped(w: Any, states: int, size: float) -> bool:
    """Whether one of the law's answers changed unusually much, and in one half of the piece."""
    jumped = False
    for i in range(1 + states):
        first, middle, last = w.answers[0, i], w.answers[2, i], w.answers[3, i]
        change, bend = abs(last - first), abs(last - 2 * middle + first)
        if bend > 4 * w.usual[i] and bend > 0.75 * change:
            jumped = True
        elif size == 1:
            w.usual[i] += (change + bend + ROUNDING - w.usual[i]) / 16
    return jumped


@inlined
def _is_stiff(w: Any, states: int) -> bool:
    """Whether a state relaxes within the piece, which makes the two middle stages disagree."""
    stiff = False
    for i in range(1, 1 + states):
        early, late = w.answers[1, i] - w.answers[0, i], w.answers[2, i] - w.answers[1, i]
        stiff |= late * early < 0 and abs(late) > abs(early) / 2 + w.usual[i] / 64 + ROUNDING
    return stiff


@inlined
def _flushed(value: float) -> float:
    """A value that decays for long would become subnormal, which makes arithmetic very slow."""
    return 0.0 if abs(value) < SMALLEST else value


@inlined
def _step(run: Any, node: int, slopes: int) -> None:
    """Advance by a step. A piece is halved if the law jumps in it, or a state is too fast for it.

    `slopes` is the place in `past` for the slopes with which the run leaves the node.
    """
    b, w, _, _, arrays, states = run
    past, done, size, tries = arrays[1], 0.0, 1.0, 0
    while done < 1:
        start, h, x, v1 = node + done, size * b.step[0], b.x[0], b.v[0]
        valves = b.held[0], b.wanted[0]
        a1 = _stage(run, 0, start, size, x, v1)
        v2 = v1 + h / 2 * a1
        a2 = _stage(run, 1, start, size, x + h / 2 * v1, v2)
        v3 = v1 + h / 2 * a2
        a3 = _stage(run, 2, start, size, x + h / 2 * v2, v3)
        v4 = v1 + h * a3
        a4 = _stage(run, 3, start, size, x + h * v3, v4)
        if not done:
            past[slopes], past[slopes + 1] = v1, a1
            for i in range(states):
                past[slopes + 2 + i] = w.answers[0, 1 + i]
        tries += 1
        too_long = _jumped(w, states, size) | _is_stiff(w, states)
        if too_long and size > LEAST_PIECE and tries < MOST_TRIES:
            b.held[0], b.wanted[0] = valves
            size /= 2
            continue
        b.x[0] = x + h * (1 / 6) * (v1 + 2 * (v2 + v3) + v4)
        b.v[0] = _flushed(v1 + h * (1 / 6) * (a1 + 2 * (a2 + a3) + a4))
        for i in range(states):
            rates = w.answers[0, 1 + i] + 2 * (w.answers[1, 1 + i] + w.answers[2, 1 + i])
            w.before[i] = _flushed(w.before[i] + h * (1 / 6) * (rates + w.answers[3, 1 + i]))
        done += size
        while done < 1 and done % (2 * size) == 0:
            size *= 2


@compiled_once
def integrate_law(
    blocks: NDArray[Any],
    work: NDArray[Any],
    uses: Extensions,
    law: Any,
    arrays: tuple[Floats, Floats, Floats, Floats],
    count: int | None,
    kicks: Floats,
    until: int,
) -> None:
    """Run the block's first lane on to the node `until`, its end, or a fault in the clock's STATUS.

    `arrays` are the law's arguments: the clock, the past, the noise and the parameters. `work` is
    one WORK record, of zeros at first. `count` is the number of states, or None if there are none.
    """
    b, w, clock, past = blocks[0], work[0], arrays[0], arrays[1]
    states = 0 if count is None else count
    run, mask, width = (b, w, uses, law, arrays, states), int(clock[MASK]), 2 + states
    node, due, out_of_bounds = w.node, w.due, False
    if not node:
        b.proportional_gain[0] = b.derivative_gain[0] = 0  # so that the start has the neutral load
        motion.start(b, 0, uses)
    while clock[STATUS] == FINE:
        values = 3 * width * (RING + (node & mask))
        slopes, arriving = values + width, values + 2 * width
        past[values], past[values + 1] = b.x[0], b.v[0]
        past[arriving], past[arriving + 1] = b.v[0], b.a[0]
        for i in range(states):
            past[values + 2 + i], past[arriving + 2 + i] = w.before[i], w.answers[3, 1 + i]
            if not abs(w.before[i]) < LARGEST_STATE:
                b.v[0], out_of_bounds = math.nan, True  # which ends the run as a blow-up
        if out_of_bounds or node == due:
            due = motion.review(b, 0, node)
        if due == math.inf or node == until:
            w.node, w.due = node, due
            return
        clock[NODE] = node
        _step(run, node, slopes)
        b.x[0] += kicks[node] if kicks.size else 0.0
        out_of_bounds = motion.complete_node(b, 0, uses)
        node += 1


@compiled_once
def correlate(path: Floats, kept: float) -> None:
    """Turn unit normal draws into an Ornstein-Uhlenbeck path that keeps this share at each step."""
    fresh = math.sqrt(1 - kept * kept)
    for index in range(1, path.size):
        path[index] = kept * path[index - 1] + fresh * path[index]
