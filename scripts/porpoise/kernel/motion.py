"""The equation of motion, and the compiled loop that steps it: delay-aligned RK4, fourth order.

One run waits on its own divisions, so the loop steps a block of runs side by side, one in each
lane of the processor's vectors. Lanes share no values and there is no fast-math, so a run gives
the same bits in any lane, and alone.

`integrator` and `ensemble` are the checked interfaces to this module.
"""

import math
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.kernel.compiling import compiled_once, inlined, prefer_widest_vectors
from porpoise.kernel.elementary import power, sine_of_turns

LANES = 64  # several vectors, so that their latencies overlap

# All that a run depends on; see `cases`. The lanes of a block may differ in any of these.
PARAMETERS = (
    *("weight", "buoyancy", "target_head", "linear_drag", "quadratic_drag"),
    *("suit_gas", "neutral_gas", "proportional_gain", "derivative_gain", "compensator_capacity"),
    *("dead_band", "inflate_rate", "vent_rate", "warming"),
    *("breathing_volume", "breathing_frequency", "initial_error", "initial_velocity"),
    *("min_error", "max_error", "max_speed", "step", "steps", "transient_steps"),
)
# The state of a run. First come the latest node's error, velocity and acceleration, and the gas
# that the compensator has and that the diver wants. Then comes all the gas at the middle and the
# end of the next step. Last are the extremes of the error in each half of the measured time, and
# the least velocity.
STATE = (
    *("x", "v", "a", "held", "wanted", "mid_gas", "end_gas"),
    *("early_low", "early_high", "low", "high", "least_v"),
)
SUMMARY = ("outcome", "last_node", "final_error", "peak_to_peak", "max_ascent_rate", "swing_change")
FIELDS = PARAMETERS + STATE + SUMMARY
# In one record the fields have fixed offsets, so the compiler can tell that they do not overlap.
BLOCK = np.dtype((np.record, np.dtype([(name, "f8", LANES) for name in FIELDS], align=True)))
Block: TypeAlias = Any  # one record of that type


class Extensions(NamedTuple):
    """The extensions that any run of a call has. Their code changes no bit of the other runs.

    None has a type of its own, so Numba compiles a kernel for each combination that is met, and
    leaves out the code of the others.
    """

    dead_band: Literal[True] | None = None
    valves: Literal[True] | None = None
    warming: Literal[True] | None = None


RUNNING, COMPLETED, SURFACED, SANK, UNSTABLE = range(-1, 4)
INSTANT = 1e-100  # s: in this time only a valve of infinite rate moves any gas
REST = 1e-3  # m: a diver who moves by less, and no more than before, has come to rest
ROUNDING = 1e-10  # m


@inlined
def command(b: Block, k: int, uses: Extensions, seen_error: float, seen_velocity: float) -> float:
    """The gas that the diver wants in the compensator, given the state one delay earlier."""
    if uses.dead_band:
        seen_error -= _clamp(seen_error, -b.dead_band[k], b.dead_band[k])
    gas: float = (
        b.neutral_gas[k]
        + b.proportional_gain[k] * seen_error
        + b.derivative_gain[k] * seen_velocity
    )
    return gas


@inlined
def within_capacity(b: Block, k: int, gas: float) -> float:
    return _clamp(gas, 0.0, b.compensator_capacity[k])


@inlined
def supply(b: Block, k: int, uses: Extensions, wanted: float, time: float) -> float:
    """The gas in suit and compensator, once the command has gone to `wanted` over this time."""
    held = _through_valves(b, k, wanted, time) if uses.valves else within_capacity(b, k, wanted)
    gas: float = b.suit_gas[k] + held
    return gas


@inlined
def _through_valves(b: Block, k: int, wanted: float, time: float) -> float:
    """The compensator's gas, which is exact if the command moves in a straight line."""
    held, before = b.held[k], b.wanted[k]
    # Gas that lags may meet the command part of the way, and turn there, though not before the
    # command is within capacity. To turn it at either end instead would cost an order.
    chase, change = b.inflate_rate[k] if held < before else -b.vent_rate[k], wanted - before
    share = (before - held) / (chase * time - change)
    entry = (within_capacity(b, k, before) - before) / change
    share = entry if entry > share else share
    meets = (share > 0) & (share < 1)
    held = before + share * change if meets else held
    time = (1 - share) * time if meets else time
    reached = _clamp(wanted, held - b.vent_rate[k] * time, held + b.inflate_rate[k] * time)
    b.held[k], b.wanted[k] = within_capacity(b, k, reached), wanted
    gas: float = b.held[k]
    return gas


@inlined
def breath(b: Block, k: int, steps: float) -> float:
    """The gas that breathing adds after this many steps."""
    gas: float = b.breathing_volume[k] * sine_of_turns(
        b.breathing_frequency[k] * (steps * b.step[k])
    )
    return gas


@inlined
def acceleration(b: Block, k: int, uses: Extensions, error: Any, velocity: Any, gas: float) -> Any:
    """Newton's second law per unit mass, downward positive. From Python it also takes arrays."""
    lift = gas * b.buoyancy[k] / (b.target_head[k] + error)  # rho g G P0 / P(z)
    if uses.warming:
        lift = lift * power(1 + error / b.target_head[k], b.warming[k])  # 1 - 1/n
    drag = (b.linear_drag[k] + b.quadratic_drag[k] * abs(velocity)) * velocity
    return b.weight[k] - lift - drag


@inlined
def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def start(b: Block, k: int, uses: Extensions) -> None:
    x, v = b.initial_error[k], b.initial_velocity[k]
    b.held[k] = b.wanted[k] = b.neutral_gas[k]
    gas = supply(b, k, uses, command(b, k, uses, x, v), INSTANT)
    b.x[k], b.v[k], b.a[k] = x, v, acceleration(b, k, uses, x, v, gas)
    b.least_v[k], b.outcome[k] = min(v, 0.0), RUNNING


@inlined
def _delayed_gas(b: Block, k: int, uses: Extensions, past: Floats, early: int, late: int) -> None:
    """Set the gas over the next step from these two rows of the past, by cubic Hermite."""
    x, v, eighth = past[late, 0, k], past[late, 1, k], b.step[k] / 8
    mid_x = (past[early, 0, k] + x) / 2 + eighth * (past[early, 1, k] - v)
    mid_v = (past[early, 1, k] + v) / 2 + eighth * (past[early, 2, k] - past[late, 2, k])
    b.mid_gas[k] = supply(b, k, uses, command(b, k, uses, mid_x, mid_v), b.step[k] / 2)
    b.end_gas[k] = supply(b, k, uses, command(b, k, uses, x, v), b.step[k] / 2)


@inlined
def _step(b: Block, k: int, uses: Extensions, kick: float) -> None:
    h, x1, v1, a1 = b.step[k], b.x[k], b.v[k], b.a[k]
    v2 = v1 + h / 2 * a1
    a2 = acceleration(b, k, uses, x1 + h / 2 * v1, v2, b.mid_gas[k])
    v3 = v1 + h / 2 * a2
    a3 = acceleration(b, k, uses, x1 + h / 2 * v2, v3, b.mid_gas[k])
    v4 = v1 + h * a3
    a4 = acceleration(b, k, uses, x1 + h * v3, v4, b.end_gas[k])
    b.x[k] = x1 + h * (1 / 6) * (v1 + 2 * (v2 + v3) + v4) + kick
    b.v[k] = v1 + h * (1 / 6) * (a1 + 2 * (a2 + a3) + a4)


@inlined
def complete_node(b: Block, k: int, uses: Extensions) -> bool:
    """Complete the new node, and tell whether it is out of bounds, as NaN is."""
    x, v = b.x[k], b.v[k]
    b.a[k] = acceleration(b, k, uses, x, v, b.end_gas[k])
    b.low[k], b.high[k] = min(b.low[k], x), max(b.high[k], x)
    b.least_v[k] = min(b.least_v[k], v)
    return not (x > b.min_error[k]) & (x <= b.max_error[k]) & (abs(v) < b.max_speed[k])


@inlined
def _swing_change(b: Block, k: int, duration: float) -> float:
    """How far the extremes moved between the two halves, as a share of the swing.

    It is 0 only at rest, and negative if the diver is closing in on the target.
    """
    swing, before = b.high[k] - b.low[k], b.early_high[k] - b.early_low[k]
    if duration and swing < REST and swing <= before + ROUNDING:
        return 0.0
    way = -1 if max(b.high[k], -b.low[k]) < max(b.early_high[k], -b.early_low[k]) else 1
    # The halves of one slow hump have the same extremes too, but it ends at one, still moving.
    if not b.low[k] < b.x[k] < b.high[k] and abs(b.v[k]) * duration >= swing / 2:
        return way * math.inf
    moved = max(abs(b.high[k] - b.early_high[k]), abs(b.low[k] - b.early_low[k]))
    return float(way * max(moved / swing, ROUNDING))


@inlined
def review(b: Block, k: int, node: int) -> float:
    """End the run, or a part of it, if it is time. Return the node at which it is next due."""
    x, middle = b.x[k], (b.transient_steps[k] + b.steps[k]) // 2
    if node <= b.transient_steps[k]:
        b.low[k] = b.high[k] = x
    if node == middle:
        b.early_low[k], b.early_high[k], b.low[k], b.high[k] = b.low[k], b.high[k], x, x
    # A numerical blow-up would cross a depth limit while still finite, and pass for an escape.
    resolved = abs(b.v[k]) < b.max_speed[k] and x > -b.target_head[k]
    if x <= b.min_error[k] and (resolved or not node):
        b.outcome[k] = SURFACED
    elif not resolved:
        b.outcome[k] = UNSTABLE
    elif x > b.max_error[k] and node:
        b.outcome[k] = SANK
    elif node == b.steps[k]:
        b.outcome[k] = COMPLETED
    elif node < b.transient_steps[k]:
        return float(b.transient_steps[k])
    else:
        return float(middle if node < middle else b.steps[k])

    b.last_node[k], b.final_error[k], b.max_ascent_rate[k] = node, x, abs(b.least_v[k])
    b.peak_to_peak[k] = b.swing_change[k] = math.nan
    if b.outcome[k] == COMPLETED:
        b.peak_to_peak[k] = max(b.high[k], b.early_high[k]) - min(b.low[k], b.early_low[k])
        b.swing_change[k] = _swing_change(b, k, (node - middle) * b.step[k])
    # The lane idles in bounds with a step of zero, which spares every other step a branch.
    b.step[k] = b.x[k] = b.v[k] = b.a[k] = b.inflate_rate[k] = b.vent_rate[k] = 0
    b.min_error[k], b.max_error[k], b.max_speed[k] = -math.inf, math.inf, math.inf
    return math.inf


@compiled_once
def integrate(
    blocks: NDArray[Any], runs: int, uses: Extensions, m: int, past: Floats, kicks: Floats
) -> None:
    """Fill in the summary of the first `runs` lanes of the blocks, using up their parameters.

    The delay is m steps. `past[row, :, lane]` is a ring of error, velocity and acceleration. It
    needs m + 1 rows; with a row for every node it never wraps, and ends up as the whole record.
    kicks[i] is added to the error after step i, unless `kicks` is empty.
    """
    prefer_widest_vectors()
    rows = past.shape[0]
    for index in range(blocks.size):
        b, lanes = blocks[index], min(LANES, runs - index * LANES)
        breathing = False
        for k in range(lanes):
            start(b, k, uses)
            breathing |= b.breathing_volume[k] != 0

        node = newest = late = out_of_bounds = 0
        due = 0.0
        while True:
            for k in range(lanes):
                past[newest, 0, k], past[newest, 1, k], past[newest, 2, k] = b.x[k], b.v[k], b.a[k]
            if out_of_bounds or node == due:
                due = math.inf
                for k in range(lanes):
                    if b.outcome[k] == RUNNING:
                        due = min(due, review(b, k, node))
                if due == math.inf:
                    break

            # For one delay both rows are the first: the history is constant, and its slopes cancel.
            early = late
            if node >= m:
                late = late + 1 if late + 1 < rows else 0
            for k in range(lanes):
                _delayed_gas(b, k, uses, past, early, late)
            if breathing:
                for k in range(lanes):
                    b.mid_gas[k] += breath(b, k, node + 0.5)
                    b.end_gas[k] += breath(b, k, node + 1.0)

            kick = kicks[node] if kicks.size else 0.0
            for k in range(lanes):
                _step(b, k, uses, kick)
            out_of_bounds = 0
            for k in range(lanes):
                out_of_bounds += complete_node(b, k, uses)
            node += 1
            newest = newest + 1 if newest + 1 < rows else 0
