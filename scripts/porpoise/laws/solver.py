"""Runs under one law."""

import math
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from types import FunctionType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from porpoise.arrays import Floats
from porpoise.errors import InputError, require
from porpoise.kernel import history, motion
from porpoise.kernel.cases import Cases
from porpoise.kernel.compiling import JIT
from porpoise.kernel.history import History
from porpoise.kernel.law_motion import WORK, correlate, integrate_law
from porpoise.laws import namespace
from porpoise.laws.compiling import compile_law, place_of_values
from porpoise.laws.faults import check_call, definition_of, error_at
from porpoise.laws.parameters import Parameters, as_record, record_type
from porpoise.model import Diver
from porpoise.validation.arguments import as_whole
from porpoise.validation.limits import MAX_STEPS

NOISE_STEP = 0.05  # s, or this share of the noise's memory if that is less
NOISE_LEAD = 60  # s by which the path outlasts a run, before time 0 as well as after
FIRST_RING = 2**11  # nodes; a run starts again with a longer ring if its law looks further back


@dataclass
class Compiled:
    """Shared by a law and all that `using` makes of it."""

    fingerprint: list[Any] = field(default_factory=list)
    function: Any = None
    is_random: bool = False


class Solver:
    """A law with the present values of the constants that it reads. Make one for each call."""

    def __init__(
        self,
        function: FunctionType,
        parameters: Mapping[str, float],
        states: int,
        noise_memory: float,
        compiled: Compiled,
    ) -> None:
        self._function, self._parameters, self._states = function, parameters, states
        self._memory, self._compiled = noise_memory, compiled
        if (present := namespace.fingerprint(function)) != compiled.fingerprint:
            namespace.require_repeatable(function)
            compiled.fingerprint, compiled.function = present, None
            compiled.is_random = namespace.reads_noise(function)
        self.is_random = compiled.is_random
        # A longer step would take the noise for a stronger one.
        self.longest_step = noise_memory / 10 if self.is_random else math.inf

    def record(
        self, diver: Diver, case: Cases, block: NDArray[Any], kicks: Floats, seed: int | None
    ) -> Floats:
        """Run the block's one case. Row i is the error and the velocity at node i."""
        nodes = int(case.values["steps"]) + 1
        return self._run(diver, case, block, kicks, seed, nodes)[history.RING :, 0, :2]

    def summarize(self, diver: Diver, cases: Cases, seed: int | None) -> dict[str, Floats]:
        """As `ensemble.summarize` does, for runs of one diver."""
        summary, nodes = {name: np.empty(cases.size) for name in motion.SUMMARY}, FIRST_RING
        for index in range(cases.size):
            while True:
                block = cases.blocks(index, index + 1)
                self._run(diver, cases, block, np.empty(0), seed, nodes)
                if block["outcome"][0, 0] != motion.RUNNING:
                    break
                nodes *= 8
            for name, values in summary.items():
                values[index] = block[name][0, 0]
        return {name: values.reshape(cases.shape) for name, values in summary.items()}

    def _run(
        self,
        diver: Diver,
        cases: Cases,
        block: NDArray[Any],
        kicks: Floats,
        seed: int | None,
        nodes: int,
    ) -> Floats:
        """The block's outcome is left at RUNNING if the law looks back by more than `nodes`."""
        allowed = "0 under a law of your own, since the dead band is part of the paper's law"
        require(not diver.dead_band, "dead_band", diver.dead_band, allowed)
        steps, step = int(cases.values["steps"]), float(cases.values["step"])
        mask = (1 << nodes.bit_length()) - 1
        past = np.empty((history.RING + min(mask, steps) + 1, 3, 2 + self._states))
        past[: history.RING], flat = 0, past.reshape(-1)
        past[: history.RING, 0, :2] = block["initial_error"][0, 0], block["initial_velocity"][0, 0]
        noise, noise_rate = self._noise(steps * step, seed)
        clock = np.array(
            [0, step, 1 / step, 0, mask, noise_rate, noise.size // 2, history.FINE, 0], float
        )

        def call_in_python(*_: Any) -> None:
            seen = History(clock, flat, noise, (0.0,) * self._states)
            values = check_call(self._function, seen, Parameters(diver, self._parameters))
            flat[place_of_values(self._states) :][: len(values)] = values

        if JIT and not self._compiled.function:
            call_in_python()  # most faults show here, and more clearly than to the compiler
            own = record_type(tuple(self._parameters))
            self._compiled.function = compile_law(self._function, self._states, own)
        law = self._compiled.function.address if JIT else call_in_python
        arrays = clock, flat, noise, as_record(diver, tuple(self._parameters.items()))
        integrate_law(
            block, np.zeros(1, WORK), cases.uses, law, arrays, self._states or None, kicks
        )
        if clock[history.STATUS] == history.FAILED:
            call_in_python()
            cause = f"the law fails at t = {clock[history.TIME]:.6g} s, but only when compiled"
            raise error_at(definition_of(self._function), cause)
        return past

    def _noise(self, horizon: float, seed: int | None) -> tuple[Floats, float]:
        """The path, and its points per second."""
        if not self.is_random:
            return np.full(3, math.nan), 0
        step = NOISE_STEP * min(1, self._memory)
        if (points := (horizon + NOISE_LEAD) / step) > MAX_STEPS:
            raise InputError(f"noise_memory is {self._memory:g} s, too short for {horizon:g} s")
        seed = secrets.randbits(64) if seed is None else as_whole("seed", seed, 0)
        rounded = 1024 * math.ceil(points / 1024)  # so that runs of nearly one length share a path
        return _noise_path(seed, math.exp(-step / self._memory), rounded), 1 / step


@lru_cache(maxsize=2)
def _noise_path(seed: int, kept: float, points: int) -> Floats:
    """With this many points on each side of time 0. A longer path extends a shorter one."""
    after, before = (
        np.random.default_rng(stream).standard_normal(points + 1)
        for stream in np.random.SeedSequence(seed).spawn(2)
    )
    before[0] = after[0]
    correlate(after, kept)
    correlate(before, kept)
    return np.concatenate([before[:0:-1], after])
