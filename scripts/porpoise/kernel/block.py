"""The record in which the compiled loops keep all the values of their runs.

A block holds `LANES` runs side by side. Each field is a row with one number for each run, so that
``block.velocity[lane]`` is the velocity of one of them. The classes here only list the fields: a
real block is one element of a NumPy array of the type `BLOCK`.

Gas volumes are referred to surface pressure. The error is the depth minus the target depth. A node
is a time at which a step begins or ends, and is counted from 0.
"""

from collections.abc import MutableSequence
from typing import Literal, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

LANES = 64  # several of the processor's vectors, so that their latencies overlap
LANE = 0  # the one that a single run takes
Lanes: TypeAlias = MutableSequence[float]


class Parameters(Protocol):
    """All that a run depends on. `cases` fills these in, and the lanes may differ in any."""

    # The forces, per unit of effective mass.
    weight: Lanes  # m/s2
    buoyancy: Lanes  # times the gas, over the pressure in m of water, this is the lift in m/s2
    target_head: Lanes  # m of water: the absolute pressure at the target depth
    linear_drag: Lanes  # 1/s
    quadratic_drag: Lanes  # 1/m

    # The gas and its control, as `Diver` describes them.
    suit_gas: Lanes  # m3
    neutral_gas: Lanes  # m3
    proportional_gain: Lanes  # m3/m
    derivative_gain: Lanes  # m3 s/m
    compensator_capacity: Lanes  # m3
    dead_band: Lanes  # m
    inflate_rate: Lanes  # m3/s
    vent_rate: Lanes  # m3/s
    warming: Lanes  # 1 - 1/n, for the polytropic index n

    # What disturbs the diver.
    breathing_volume: Lanes  # m3
    breathing_frequency: Lanes  # Hz
    initial_error: Lanes  # m
    initial_velocity: Lanes  # m/s

    # When the run ends, and which part of it is measured.
    min_error: Lanes  # m: the diver has surfaced here
    max_error: Lanes  # m: and has sunk beyond this
    max_speed: Lanes  # m/s: from this speed on, the step is too long for the drag
    step: Lanes  # s
    steps: Lanes  # in the whole run
    transient_steps: Lanes  # before the measured time begins


class State(Protocol):
    """What changes as a run goes from one node to the next."""

    # At the latest node. Downward is positive.
    error: Lanes  # m
    velocity: Lanes  # m/s
    acceleration: Lanes  # m/s2
    held: Lanes  # m3: the gas that the compensator has
    wanted: Lanes  # m3: the gas that the diver wants it to have

    # All the gas, in m3, at the middle and at the end of the next step.
    mid_gas: Lanes
    end_gas: Lanes

    # The extremes of the error, in m, in the first half of the measured time and since then.
    early_low: Lanes
    early_high: Lanes
    low: Lanes
    high: Lanes
    least_velocity: Lanes  # m/s, in the whole run


class Summary(Protocol):
    """What is known of a run once it has ended."""

    outcome: Lanes  # one of the outcomes in `motion`
    last_node: Lanes  # the number of steps that it took
    final_error: Lanes  # m
    peak_to_peak: Lanes  # m, over the measured time; NaN unless the run was completed
    max_ascent_rate: Lanes  # m/s
    swing_change: Lanes  # how far the run is from settled: see `motion._swing_change`


class Block(Parameters, State, Summary, Protocol):
    """One record of the type `BLOCK`."""


PARAMETERS = tuple(Parameters.__annotations__)
STATE = tuple(State.__annotations__)
SUMMARY = tuple(Summary.__annotations__)
FIELDS = PARAMETERS + STATE + SUMMARY

# In one record the fields have fixed offsets, so the compiler can tell that they do not overlap.
BLOCK = np.dtype((np.record, np.dtype([(name, "f8", LANES) for name in FIELDS], align=True)))
Blocks: TypeAlias = NDArray[np.void]  # an array of that type


class Extensions(NamedTuple):
    """The extensions of the paper's model that any run of a call has.

    Each is True or None, rather than True or False, because None has a type of its own. Numba then
    compiles a loop for each combination that it meets, and leaves out the code that is not needed.
    An extension's code changes no bit of the runs that do not use it.
    """

    dead_band: Literal[True] | None = None
    valves: Literal[True] | None = None
    warming: Literal[True] | None = None
