"""The equation of motion, and the compiled loop that steps it by the classical Runge-Kutta method.

A node is a time at which a step begins or ends. The delay is a whole number of steps, so the
delayed state falls on a node of the past or halfway between two, and the method keeps its fourth
order.

One run alone would spend its time waiting for divisions. So the loop steps a block of runs side by
side, one in each lane of the processor's vectors; `block` describes its fields. Lanes share no
values and there is no fast-math, so a run gives the same bits in any lane, and alone.

Nothing here checks its arguments. `integrator` and `ensemble` are the interfaces that do.
"""

import math

from porpoise.arrays import FloatOrArray, Floats
from porpoise.kernel.block import LANES, Block, Blocks, Extensions
from porpoise.kernel.compiling import compiled_once, inlined, prefer_widest_vectors
from porpoise.kernel.elementary import power, sine_of_turns

# The outcomes of a run.
RUNNING = -1
COMPLETED = 0
SURFACED = 1
SANK = 2
UNSTABLE = 3  # the step was too long, and the run blew up

# What the past holds of each node.
ERROR, VELOCITY, ACCELERATION = range(3)
VALUES_PER_NODE = 3

INSTANT = 1e-100  # s: in this time only a valve of infinite rate moves any gas
REST = 1e-3  # m: a diver who moves by less, and no more than before, has come to rest
ROUNDING = 1e-10  # m: a smaller change in a swing may be rounding alone
NEVER = math.inf  # the node at which a run that has ended is due for review


# The equation of motion


@inlined
def command(
    block: Block, lane: int, uses: Extensions, seen_error: float, seen_velocity: float
) -> float:
    """The gas that the diver wants in the compensator, given the state one delay earlier."""
    if uses.dead_band:
        seen_error -= _clamp(seen_error, -block.dead_band[lane], block.dead_band[lane])
    return (
        block.neutral_gas[lane]
        + block.proportional_gain[lane] * seen_error
        + block.derivative_gain[lane] * seen_velocity
    )


@inlined
def within_capacity(block: Block, lane: int, gas: float) -> float:
    """The nearest volume to this one that the compensator can hold."""
    return _clamp(gas, 0.0, block.compensator_capacity[lane])


@inlined
def supply(block: Block, lane: int, uses: Extensions, wanted: float, time: float) -> float:
    """The gas in suit and compensator after `time` seconds, when the command has become `wanted`.

    With valves this also moves the compensator's state on by that time.
    """
    if uses.valves:
        held = _through_valves(block, lane, wanted, time)
    else:
        held = within_capacity(block, lane, wanted)
    return block.suit_gas[lane] + held


@inlined
def _through_valves(block: Block, lane: int, wanted: float, time: float) -> float:
    """Move the compensator's gas toward the command as fast as the valves allow, and return it.

    The result is exact if the command moves in a straight line during this time.
    """
    held = block.held[lane]
    wanted_before = block.wanted[lane]
    change = wanted - wanted_before

    # Gas that lags flows at a valve's full rate until it meets the command, and may then reverse.
    # That turn comes at the later of two moments, each a share of the time: the `meeting`, and the
    # command's `entry` into the range that the compensator can hold. To put the turn at either end
    # of the time instead would cost an order of accuracy.
    flow = block.inflate_rate[lane] if held < wanted_before else -block.vent_rate[lane]
    meeting = (wanted_before - held) / (flow * time - change)
    entry = (within_capacity(block, lane, wanted_before) - wanted_before) / change
    turn = entry if entry > meeting else meeting
    turns = (turn > 0) & (turn < 1)
    held = wanted_before + turn * change if turns else held
    time_left = (1 - turn) * time if turns else time

    least = held - block.vent_rate[lane] * time_left
    most = held + block.inflate_rate[lane] * time_left
    block.held[lane] = within_capacity(block, lane, _clamp(wanted, least, most))
    block.wanted[lane] = wanted
    return block.held[lane]


@inlined
def breath(block: Block, lane: int, steps: float) -> float:
    """The gas that breathing adds after this many steps."""
    time = steps * block.step[lane]
    return block.breathing_volume[lane] * sine_of_turns(block.breathing_frequency[lane] * time)


@inlined
def acceleration(
    block: Block,
    lane: int,
    uses: Extensions,
    error: FloatOrArray,
    velocity: FloatOrArray,
    gas: FloatOrArray,
) -> FloatOrArray:
    """Newton's second law per unit mass, downward positive. From Python it also takes arrays."""
    # By Boyle's law, the gas's volume and so its lift fall as one over the pressure.
    lift = gas * block.buoyancy[lane] / (block.target_head[lane] + error)
    if uses.warming:
        # Gas that is compressed grows warmer, and so shrinks by less than that.
        pressure_ratio = 1 + error / block.target_head[lane]
        lift = lift * power(pressure_ratio, block.warming[lane])
    drag = (block.linear_drag[lane] + block.quadratic_drag[lane] * abs(velocity)) * velocity
    return block.weight[lane] - lift - drag


@inlined
def _clamp(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


# From one node to the next


@inlined
def start(block: Block, lane: int, uses: Extensions) -> None:
    """Set the state at time 0. The compensator had its neutral load until then."""
    error = block.initial_error[lane]
    velocity = block.initial_velocity[lane]
    block.held[lane] = block.neutral_gas[lane]
    block.wanted[lane] = block.neutral_gas[lane]
    gas = supply(block, lane, uses, command(block, lane, uses, error, velocity), INSTANT)

    block.error[lane] = error
    block.velocity[lane] = velocity
    block.acceleration[lane] = acceleration(block, lane, uses, error, velocity, gas)
    block.least_velocity[lane] = min(velocity, 0.0)
    block.outcome[lane] = RUNNING


@inlined
def _set_delayed_gas(
    block: Block, lane: int, uses: Extensions, past: Floats, early: int, late: int
) -> None:
    """Set the gas at the middle and the end of the next step, from what the diver sees then.

    `early` and `late` are the rows of the past that lie one delay before the step's two ends.
    """
    early_x, late_x = past[early, ERROR, lane], past[late, ERROR, lane]
    early_v, late_v = past[early, VELOCITY, lane], past[late, VELOCITY, lane]
    early_a, late_a = past[early, ACCELERATION, lane], past[late, ACCELERATION, lane]
    step = block.step[lane]

    # The midpoint of the cubic that has the right value and slope at both nodes (Hermite's).
    mid_x = (early_x + late_x) / 2 + step / 8 * (early_v - late_v)
    mid_v = (early_v + late_v) / 2 + step / 8 * (early_a - late_a)

    mid_command = command(block, lane, uses, mid_x, mid_v)
    block.mid_gas[lane] = supply(block, lane, uses, mid_command, step / 2)
    end_command = command(block, lane, uses, late_x, late_v)
    block.end_gas[lane] = supply(block, lane, uses, end_command, step / 2)


@inlined
def _step(block: Block, lane: int, uses: Extensions, kick: float) -> None:
    """Advance the error x and the velocity v through the four stages of one step h."""
    h = block.step[lane]
    x1 = block.error[lane]
    v1 = block.velocity[lane]
    a1 = block.acceleration[lane]
    v2 = v1 + h / 2 * a1
    a2 = acceleration(block, lane, uses, x1 + h / 2 * v1, v2, block.mid_gas[lane])
    v3 = v1 + h / 2 * a2
    a3 = acceleration(block, lane, uses, x1 + h / 2 * v2, v3, block.mid_gas[lane])
    v4 = v1 + h * a3
    a4 = acceleration(block, lane, uses, x1 + h * v3, v4, block.end_gas[lane])
    block.error[lane] = x1 + h * (1 / 6) * (v1 + 2 * (v2 + v3) + v4) + kick
    block.velocity[lane] = v1 + h * (1 / 6) * (a1 + 2 * (a2 + a3) + a4)


@inlined
def complete_node(block: Block, lane: int, uses: Extensions) -> bool:
    """Update the acceleration and the extremes after a step. True if the run is out of bounds."""
    error = block.error[lane]
    velocity = block.velocity[lane]
    block.acceleration[lane] = acceleration(block, lane, uses, error, velocity, block.end_gas[lane])
    block.low[lane] = min(block.low[lane], error)
    block.high[lane] = max(block.high[lane], error)
    block.least_velocity[lane] = min(block.least_velocity[lane], velocity)

    # NaN fails these tests too. They are joined by `&`, as `and` would put branches in the loop.
    within_depths = (error > block.min_error[lane]) & (error <= block.max_error[lane])
    within_speed = abs(velocity) < block.max_speed[lane]
    return not (within_depths & within_speed)


# Measuring and ending a run


@inlined
def review(block: Block, lane: int, node: int) -> float:
    """Start a measurement or end the run, if either is due. Return the node of the next review.

    A run is reviewed at its start, where its transient ends, halfway through the measured time, at
    its end, and whenever it or a run beside it is out of bounds. The steps between need no tests.
    """
    error = block.error[lane]
    middle = (block.transient_steps[lane] + block.steps[lane]) // 2
    if node <= block.transient_steps[lane]:
        block.low[lane] = block.high[lane] = error
    if node == middle:
        block.early_low[lane] = block.low[lane]
        block.early_high[lane] = block.high[lane]
        block.low[lane] = block.high[lane] = error

    outcome = _outcome(block, lane, node)
    if outcome != RUNNING:
        _summarize(block, lane, outcome, node, middle)
        _idle(block, lane)
        return NEVER
    if node < block.transient_steps[lane]:
        return block.transient_steps[lane]
    return middle if node < middle else block.steps[lane]


@inlined
def _outcome(block: Block, lane: int, node: int) -> int:
    """How the run ends at this node, or RUNNING if it does not."""
    error = block.error[lane]
    # A numerical blow-up would cross a depth limit while still finite, and pass for an escape.
    resolved = (
        abs(block.velocity[lane]) < block.max_speed[lane] and error > -block.target_head[lane]
    )
    if error <= block.min_error[lane] and (resolved or node == 0):
        return SURFACED
    if not resolved:
        return UNSTABLE
    if error > block.max_error[lane] and node > 0:  # a start that is too deep still gets one step
        return SANK
    if node == block.steps[lane]:
        return COMPLETED
    return RUNNING


@inlined
def _summarize(block: Block, lane: int, outcome: int, node: int, middle: float) -> None:
    """Fill in the summary of a run that ends here. Its second measured half began at `middle`."""
    block.outcome[lane] = outcome
    block.last_node[lane] = node
    block.final_error[lane] = block.error[lane]
    block.max_ascent_rate[lane] = abs(block.least_velocity[lane])
    if outcome == COMPLETED:
        high = max(block.high[lane], block.early_high[lane])
        low = min(block.low[lane], block.early_low[lane])
        block.peak_to_peak[lane] = high - low
        block.swing_change[lane] = _swing_change(block, lane, (node - middle) * block.step[lane])
    else:
        block.peak_to_peak[lane] = math.nan
        block.swing_change[lane] = math.nan


@inlined
def _swing_change(block: Block, lane: int, duration: float) -> float:
    """How far the extremes moved between the halves of the measured time, as a share of the swing.

    It is 0 only at rest, and negative if the diver is closing in on the target. `duration` is that
    of the second half, in s.
    """
    low, high = block.low[lane], block.high[lane]
    early_low, early_high = block.early_low[lane], block.early_high[lane]
    swing = high - low
    early_swing = early_high - early_low
    if duration != 0 and swing < REST and swing <= early_swing + ROUNDING:
        return 0.0

    closing_in = max(high, -low) < max(early_high, -early_low)
    sign = -1 if closing_in else 1
    # The halves of one slow hump have the same extremes too, but it ends at one, still moving.
    ends_at_extreme = not low < block.error[lane] < high
    if ends_at_extreme and abs(block.velocity[lane]) * duration >= swing / 2:
        return sign * math.inf
    moved = max(abs(high - early_high), abs(low - early_low))
    return sign * max(moved / swing, ROUNDING)


@inlined
def _idle(block: Block, lane: int) -> None:
    """Freeze the lane of an ended run, in bounds, so that the loop need not skip it."""
    block.step[lane] = 0
    block.error[lane] = block.velocity[lane] = block.acceleration[lane] = 0
    block.inflate_rate[lane] = block.vent_rate[lane] = 0
    block.min_error[lane] = -math.inf
    block.max_error[lane] = math.inf
    block.max_speed[lane] = math.inf


# The loop


@compiled_once
def integrate(
    blocks: Blocks, runs: int, uses: Extensions, steps_per_delay: int, past: Floats, kicks: Floats
) -> None:
    """Take the first `runs` lanes of the blocks to their ends, and fill in their summaries.

    This overwrites some of their parameters, so a block can be run only once.

    `past[row, :, lane]` is a ring of each node's error, velocity and acceleration, and needs
    steps_per_delay + 1 rows. With a row for every node it never wraps, and ends up as the whole
    record. kicks[i] is added to the error after step i, unless `kicks` is empty.
    """
    prefer_widest_vectors()
    rows = past.shape[0]
    for index in range(blocks.size):
        block: Block = blocks[index]
        lanes = min(LANES, runs - index * LANES)
        breathing = False
        for lane in range(lanes):
            start(block, lane, uses)
            breathing |= block.breathing_volume[lane] != 0

        node = 0
        newest_row = 0
        late_row = 0  # the node one delay before the end of the next step
        out_of_bounds = 0  # a count of lanes
        due = 0.0  # the first node at which any lane must be reviewed
        # Each part of a step has a short loop of its own, which the compiler can put in vectors.
        while True:
            for lane in range(lanes):
                error, velocity = block.error[lane], block.velocity[lane]
                past[newest_row, ACCELERATION, lane] = block.acceleration[lane]
                past[newest_row, ERROR, lane] = error
                past[newest_row, VELOCITY, lane] = velocity
            if out_of_bounds or node == due:
                due = NEVER
                for lane in range(lanes):
                    if block.outcome[lane] == RUNNING:
                        due = min(due, review(block, lane, node))
                if due == NEVER:
                    break

            # During the first delay both are row 0, which gives the constant history.
            early_row = late_row
            if node >= steps_per_delay:
                late_row = _next_row(late_row, rows)
            for lane in range(lanes):
                _set_delayed_gas(block, lane, uses, past, early_row, late_row)
            if breathing:
                for lane in range(lanes):
                    block.mid_gas[lane] += breath(block, lane, node + 0.5)
                    block.end_gas[lane] += breath(block, lane, node + 1.0)

            kick = kicks[node] if kicks.size else 0.0
            for lane in range(lanes):
                _step(block, lane, uses, kick)
            out_of_bounds = 0
            for lane in range(lanes):
                out_of_bounds += complete_node(block, lane, uses)
            node += 1
            newest_row = _next_row(newest_row, rows)


@inlined
def _next_row(row: int, rows: int) -> int:
    """The next row of a ring, without the division that `%` would cost."""
    return row + 1 if row + 1 < rows else 0
