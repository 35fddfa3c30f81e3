"""The compiled loop that steps one run under a user's law, by the classical Runge-Kutta method.

The forces, the valves and the rules that end a run are those of `motion`. The law is called through
its address, so this loop is compiled and cached once for all laws.

A law's "answers" are the gas that it wants, followed by the rates of its own states. A step is
taken in one piece, unless an answer jumps in it or a state is too fast for it. The piece is then
halved, and halved again, so that only a very short time is stepped inaccurately.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.block import LANE, Block, Blocks, Extensions
from porpoise.kernel.compiling import JIT, compiled_once, inlined
from porpoise.kernel.history import (
    ARRIVING,
    ERROR,
    FINE,
    FIRST_STATE,
    LEAVING,
    PRESENT,
    VALUES,
    VELOCITY,
    Clock,
    place_of,
    place_of_answers,
    row_of,
)

MOST_STATES = 100  # of a law's own, since the record `WORK` has a fixed size

# The stages of RK4, and the places of a law's answers at each.
FIRST_STAGE, SECOND_STAGE, THIRD_STAGE, LAST_STAGE = range(4)
GAS = 0
FIRST_RATE = 1

# A law may jump at a node, so the first and last stages are evaluated just inside their piece.
INSIDE = 1e-9  # steps
TIME_ROUNDING = 1e-14  # further steps for each that has passed, to outweigh a late time's rounding

# Limits on the halving, which bound the cost of a law that jumps all the time.
LEAST_PIECE = 2**-10  # steps
MOST_TRIES = 64  # pieces in one step

# An answer's bend is its second difference over a piece. A jump bends it by as much as it changes
# it, while a smooth answer hardly bends.
JUMP_OVER_USUAL = 4  # a jump's bend is over this many times the usual change in a step,
JUMP_OVER_CHANGE = 0.75  # and over this share of the change in the piece
USUAL_MEMORY = 16  # steps, over which the usual change is averaged
NEGLIGIBLE_SHARE = 1 / 64  # of the usual change: two stages may always differ by this much
ROUNDING = 1e-16  # a smaller change in an answer is no jump

SMALLEST = 1e-100  # a smaller velocity or state is taken for 0
LARGEST_STATE = 1e30  # a larger one has blown up


class Work(Protocol):
    """The fields of a `WORK` record, which carries a run from one call of the loop to the next."""

    answers: Floats  # the law's, in a row for each stage
    usual_change: Floats  # of each answer, over a step
    states: Floats  # the law's own, at the start of the present piece
    node: int  # at which the run is paused
    due: float  # the node of its next review


WORK = np.dtype(
    (
        np.record,
        [
            ("answers", "f8", (LAST_STAGE + 1, FIRST_RATE + MOST_STATES)),
            ("usual_change", "f8", FIRST_RATE + MOST_STATES),
            ("states", "f8", MOST_STATES),
            ("node", "i8"),
            ("due", "f8"),
        ],
    )
)


class LawArrays(NamedTuple):
    """The memory to which a compiled law receives pointers, in the order of its arguments."""

    clock: NDArray[np.void]  # one record of the type `history.CLOCK`
    past: Floats  # flat, as `history` lays it out
    noise: Floats
    parameters: Floats  # the bytes of the law's argument `p`


# The address of a compiled law. With Numba switched off, it is a function of the same arrays.
LawAddress = int | Callable[..., None]


class _Stepping(NamedTuple):
    """All that a step works on."""

    block: Block
    work: Work
    uses: Extensions
    clock: Clock
    law: LawAddress
    arrays: LawArrays
    states: int  # their number


def _call_address(_typing_context: Any, law: Any, arrays: Any) -> Any:
    """Call the C function at this address with a pointer to each of the arrays.

    This is a Numba intrinsic: it receives the arguments' types, and returns a function that writes
    the call in LLVM's code.
    """

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address, array_values = arguments
        pointers = []
        for index, array_type in enumerate(arrays):
            value = builder.extract_value(array_values, index)
            pointers.append(context.make_array(array_type)(context, builder, value).data)
        function = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(builder.inttoptr(address, function.as_pointer()), pointers)
        return context.get_dummy_value()

    return types.none(law, arrays), emit


_call: Any = cast(Any, intrinsic(_call_address)) if JIT else lambda law, arrays: law(*arrays)


@inlined
def _stage(
    run: _Stepping, stage: int, start: float, size: float, error: float, velocity: float
) -> float:
    """Ask the law for its answers at one stage of a piece, and return the acceleration there.

    The piece's `start` and `size` are in steps.
    """
    block = run.block
    work = run.work
    clock = run.clock
    past = run.arrays.past
    if clock.status != FINE:  # leave the stage that failed as it is, so that it can be traced
        return 0.0

    # Show the law this stage as the present.
    share = (stage + 1) // 2 / 2  # of the piece: 0, 1/2, 1/2 and 1
    duration = size * block.step[LANE]
    inward = (1 - 2 * share) * (INSIDE + TIME_ROUNDING * start)  # steps, toward the piece's middle
    clock.time = (start + share * size + inward) * block.step[LANE]
    present = place_of(PRESENT, VALUES, run.states)
    past[present + ERROR] = error
    past[present + VELOCITY] = velocity
    for i in range(run.states):
        change = 0.0
        if stage != FIRST_STAGE:
            change = share * duration * work.answers[stage - 1, FIRST_RATE + i]
        past[present + FIRST_STATE + i] = work.states[i] + change

    # The third stage is at the same time as the second. A law that did not look at the present
    # would only repeat its answers.
    if stage != THIRD_STAGE or clock.saw_present:
        clock.saw_present = 0
        _call(run.law, run.arrays)
    answers = place_of_answers(run.states)
    for i in range(FIRST_RATE + run.states):
        work.answers[stage, i] = past[answers + i]

    # Find the gas that the diver gets.
    valves_before = block.held[LANE], block.wanted[LANE]
    wanted = block.neutral_gas[LANE] + past[answers + GAS]
    valve_time = motion.INSTANT if stage == FIRST_STAGE else duration / 2
    gas = motion.supply(block, LANE, run.uses, wanted, valve_time)
    if stage == SECOND_STAGE:  # the third covers the same time, and the valves must not move twice
        block.held[LANE], block.wanted[LANE] = valves_before
    if block.breathing_volume[LANE]:
        gas += motion.breath(block, LANE, start + share * size)
    block.end_gas[LANE] = gas  # `motion.complete_node` takes the last stage's from there
    return motion.acceleration(block, LANE, run.uses, error, velocity, gas)


@inlined
def _jumped(work: Work, states: int, size: float) -> bool:
    """Whether one of the law's answers changed unusually much, and mostly in one half of the piece.

    An answer that did not jump in a whole step adds to the average of its usual change.
    """
    jumped = False
    for i in range(FIRST_RATE + states):
        first = work.answers[FIRST_STAGE, i]
        middle = work.answers[THIRD_STAGE, i]
        last = work.answers[LAST_STAGE, i]
        change = abs(last - first)
        bend = abs(last - 2 * middle + first)
        usual = work.usual_change[i]
        if bend > JUMP_OVER_USUAL * usual and bend > JUMP_OVER_CHANGE * change:
            jumped = True
        elif size == 1:
            work.usual_change[i] += (change + bend + ROUNDING - usual) / USUAL_MEMORY
    return jumped


@inlined
def _is_stiff(work: Work, states: int) -> bool:
    """Whether a state relaxes within the piece.

    The second stage then overshoots, and the third takes back over half of the change in its rate.
    """
    stiff = False
    for i in range(FIRST_RATE, FIRST_RATE + states):
        change = work.answers[SECOND_STAGE, i] - work.answers[FIRST_STAGE, i]
        correction = work.answers[THIRD_STAGE, i] - work.answers[SECOND_STAGE, i]
        allowed = abs(change) / 2 + NEGLIGIBLE_SHARE * work.usual_change[i] + ROUNDING
        stiff |= correction * change < 0 and abs(correction) > allowed
    return stiff


@inlined
def _flushed(value: float) -> float:
    """The value, or 0 if it is tiny. It would else decay to a subnormal, which is very slow."""
    return 0.0 if abs(value) < SMALLEST else value


@inlined
def _step(run: _Stepping, node: int, row: int) -> None:
    """Advance by one step from this node, whose row of the past gets the slopes that leave it."""
    block = run.block
    work = run.work
    done = 0.0  # steps
    size = 1.0  # steps, of the next piece
    tries = 0
    while done < 1:
        start = node + done
        valves_before = block.held[LANE], block.wanted[LANE]
        h = size * block.step[LANE]
        x1 = block.error[LANE]
        v1 = block.velocity[LANE]
        a1 = _stage(run, FIRST_STAGE, start, size, x1, v1)
        v2 = v1 + h / 2 * a1
        a2 = _stage(run, SECOND_STAGE, start, size, x1 + h / 2 * v1, v2)
        v3 = v1 + h / 2 * a2
        a3 = _stage(run, THIRD_STAGE, start, size, x1 + h / 2 * v2, v3)
        v4 = v1 + h * a3
        a4 = _stage(run, LAST_STAGE, start, size, x1 + h * v3, v4)
        if done == 0:
            _record_slopes(run, row, LEAVING, FIRST_STAGE, v1, a1)

        tries += 1
        too_long = _jumped(work, run.states, size) | _is_stiff(work, run.states)
        if too_long and size > LEAST_PIECE and tries < MOST_TRIES:
            block.held[LANE], block.wanted[LANE] = valves_before
            size /= 2
            continue

        block.error[LANE] = x1 + h * (1 / 6) * (v1 + 2 * (v2 + v3) + v4)
        block.velocity[LANE] = _flushed(v1 + h * (1 / 6) * (a1 + 2 * (a2 + a3) + a4))
        for i in range(run.states):
            r1 = work.answers[FIRST_STAGE, FIRST_RATE + i]
            r2 = work.answers[SECOND_STAGE, FIRST_RATE + i]
            r3 = work.answers[THIRD_STAGE, FIRST_RATE + i]
            r4 = work.answers[LAST_STAGE, FIRST_RATE + i]
            work.states[i] = _flushed(work.states[i] + h * (1 / 6) * (r1 + 2 * (r2 + r3) + r4))
        done += size
        # Once both halves of a halved piece are done, go back to its whole size.
        while done < 1 and done % (2 * size) == 0:
            size *= 2


@inlined
def _record_slopes(
    run: _Stepping, row: int, part: int, stage: int, velocity: float, acceleration: float
) -> None:
    """Write one of a row's two sets of slopes. Those of the states are the rates at this stage."""
    past = run.arrays.past
    slopes = place_of(row, part, run.states)
    past[slopes + ERROR] = velocity
    past[slopes + VELOCITY] = acceleration
    for i in range(run.states):
        past[slopes + FIRST_STATE + i] = run.work.answers[stage, FIRST_RATE + i]


@inlined
def _record_node(run: _Stepping, row: int) -> None:
    """Write the values at the node that the run has reached, and the slopes that it came with."""
    block = run.block
    past = run.arrays.past
    values = place_of(row, VALUES, run.states)
    velocity = block.velocity[LANE]
    past[values + ERROR] = block.error[LANE]
    past[values + VELOCITY] = velocity
    for i in range(run.states):
        past[values + FIRST_STATE + i] = run.work.states[i]
    _record_slopes(run, row, ARRIVING, LAST_STAGE, velocity, block.acceleration[LANE])


@compiled_once
def integrate_law(
    blocks: Blocks,
    works: NDArray[np.void],
    uses: Extensions,
    law: LawAddress,
    arrays: LawArrays,
    state_count: int | None,
    kicks: Floats,
    until: int,
) -> None:
    """Take a run on to the node `until`, unless it ends or its clock's status shows a fault first.

    `blocks` has one block, and `works` one record of the type `WORK`, which is all zeros at first.
    `state_count` is None for a law without states, so that Numba compiles a loop without their
    code. kicks[i] is added to the error after step i, unless `kicks` is empty.
    """
    block: Block = blocks[0]
    work: Work = works[0]
    clock: Clock = arrays.clock[0]
    states = 0 if state_count is None else state_count
    run = _Stepping(block, work, uses, clock, law, arrays, states)
    ring_mask = clock.ring_mask
    node = work.node
    due = work.due
    out_of_bounds = False
    if node == 0:
        # The law replaces the paper's gains. Without them, the run starts with the neutral load.
        block.proportional_gain[LANE] = block.derivative_gain[LANE] = 0
        motion.start(block, LANE, uses)

    while clock.status == FINE:
        row = row_of(node, ring_mask)
        _record_node(run, row)
        for i in range(states):
            if not abs(work.states[i]) < LARGEST_STATE:
                block.velocity[LANE] = math.nan  # which the review takes for a blow-up
                out_of_bounds = True
        if out_of_bounds or node == due:
            due = motion.review(block, LANE, node)
        if due == motion.NEVER or node == until:
            work.node = node
            work.due = due
            return

        clock.node = node
        _step(run, node, row)
        block.error[LANE] += kicks[node] if kicks.size else 0.0
        out_of_bounds = motion.complete_node(block, LANE, uses)
        node += 1


@compiled_once
def correlate(path: Floats, kept: float) -> None:
    """Turn unit normal draws, in place, into an Ornstein-Uhlenbeck path of unit variance.

    Each point keeps the share `kept` of the one before.
    """
    fresh = math.sqrt(1 - kept * kept)
    for index in range(1, path.size):
        path[index] = kept * path[index - 1] + fresh * path[index]
