"""Take one run under a law from its start to its end, a stretch of nodes at a time.

A node is a time at which a step begins or ends. Only a ring of the latest nodes is kept, so a run
of hours needs little memory. Before the ring overwrites a stretch, `comparing` checks on it that
the compiled law answers as its plain Python does.
"""

import math
from time import perf_counter

import numpy as np

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.block import LANE
from porpoise.kernel.cases import Cases
from porpoise.kernel.compiling import JIT
from porpoise.kernel.history import (
    ERROR,
    FAILED,
    FINE,
    FIRST_STATE,
    PARTS,
    RING,
    RING_TOO_SHORT,
    VALUES,
    VELOCITY,
    Clock,
    row_of,
)
from porpoise.kernel.law_motion import INSIDE, WORK, integrate_law
from porpoise.laws.calling import Caller, Noise
from porpoise.laws.comparing import Crosscheck
from porpoise.laws.compiling import Compiled
from porpoise.laws.parameters import OwnParameters
from porpoise.model import Diver

STRETCH = 2**15  # nodes: enough that the comparison takes little of the time
# Python notices Ctrl-C only between calls of the compiled loop, so each should take about this
# long. Their number of steps is doubled after a quicker one, and cut after a much slower one.
QUICK_CALL = 0.05  # s
MUCH_SLOWER = 4


class RingTooShort(Exception):
    """The law looks back further than the past that is kept. Run it again with a longer ring."""


class Stepper:
    """One run under a law: the one at `index` of these cases. `run` takes it to its end.

    `ring_length` is the number of past nodes to keep: a power of two, and at least two stretches.
    `blocks` holds the run's parameters and, once it has ended, its summary. It is the record in
    which the compiled loops keep many runs side by side, each in a lane. This run takes `LANE`.
    """

    def __init__(
        self,
        law: Compiled,
        own: OwnParameters,
        diver: Diver,
        cases: Cases,
        index: int,
        noise: Noise,
        ring_length: int,
    ) -> None:
        self.blocks = cases.blocks(index, index + 1)
        self.parts: list[Floats] = []  # of the record, one from each stretch
        self._law = law
        self._uses = cases.uses
        self._works = np.zeros(1, WORK)
        steps = int(cases.values["steps"])
        step = float(cases.values["step"])

        # The table that `kernel.history` describes. The rows before the ring hold the history
        # before time 0 and the present state, and both begin as the initial state.
        rows = RING + min(ring_length, steps + 1)
        self._past = np.empty((rows, PARTS, FIRST_STATE + law.states))
        self._past[:RING] = 0
        self._past[:RING, VALUES, ERROR] = self.blocks["initial_error"][0, LANE]
        self._past[:RING, VALUES, VELOCITY] = self.blocks["initial_velocity"][0, LANE]

        # In a ring that wraps, all of a stretch must still have its past when it is compared.
        reach = math.inf if steps < ring_length else ring_length - STRETCH - 1
        self._clock = Clock(
            step=step,
            steps_per_second=1 / step,
            ring_mask=ring_length - 1,
            reach=reach,
            noise_per_second=noise.points_per_second,
            noise_origin=noise.path.size // 2,
            status=FINE,
        )
        self._caller = Caller(law, own, diver, self._clock, self._past, noise)
        self._comparison = Crosscheck(self._caller, steps_per_delay=round(diver.delay / step))

    @property
    def outcome(self) -> int:
        return int(self.blocks["outcome"][0, LANE])

    def run(self, kicks: Floats, record_from: int | None) -> None:
        """Run to the end, and keep the error and velocity in `parts` from a node on, if any.

        The first stretch of a run that is kept is compared with Python at more moments.
        """
        is_kept = record_from is not None
        self._require_compiled()
        first = 0
        node = 0
        running = True
        while running:
            last = first + STRETCH - 1
            while running and node < last:
                node = self._advance(node, last, kicks)
                running = self.outcome == motion.RUNNING

            row = row_of(first, self._clock.ring_mask)
            values = self._past[row : row + node - first + 1, VALUES]
            if JIT and self.outcome != motion.UNSTABLE and node > first:
                # The law has not yet been asked at the latest node, and may never be.
                self._comparison.check(first, values[:-1], thorough=is_kept and first == 0)
            if record_from is not None:
                skipped = max(record_from - first, 0)
                self.parts.append(values[skipped:, :FIRST_STATE].copy())
            first += STRETCH

    def _require_compiled(self) -> None:
        """Raise the compiler's error, unless plain Python fails too, which is clearer."""
        if self._law.fault:
            # A run first calls the law just inside its first step, and not at time 0 itself.
            self._clock.time = INSIDE * self._clock.step
            if self._caller.plain_answers() is None:
                raise self._caller.fault()
            raise self._law.fault

    def _advance(self, node: int, last: int, kicks: Floats) -> int:
        """Call the compiled loop once, to go from `node` toward `last`. Return the node reached."""
        law = self._law
        began = perf_counter()
        integrate_law(
            self.blocks,
            self._works,
            self._uses,
            law.address if JIT else self._caller.answer_in_python,
            self._caller.arrays,
            law.states or None,
            kicks,
            min(node + law.steps_per_call, last),
        )
        took = perf_counter() - began
        reached = int(self._works["node"][0])

        if took > MUCH_SLOWER * QUICK_CALL:
            law.steps_per_call = max(law.steps_per_call // MUCH_SLOWER, 1)
        elif took < QUICK_CALL and reached - node == law.steps_per_call:
            law.steps_per_call *= 2

        if self._clock.status == FAILED:
            raise self._caller.fault("fails")
        if self._clock.status == RING_TOO_SHORT:
            raise RingTooShort
        return reached
