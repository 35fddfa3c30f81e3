"""The equation of `motion` on NumPy arrays, for the methods that do not march through time."""

from types import SimpleNamespace
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Floats
from porpoise.kernel import motion
from porpoise.kernel.block import LANE, Block
from porpoise.kernel.cases import coefficients, extensions
from porpoise.model import Diver


class Flow:
    """One diver's gas and acceleration, as functions of the state.

    Valves are left out, since they make the gas depend on its own past. The caller must see to it
    that they would not limit the gas.
    """

    def __init__(self, diver: Diver) -> None:
        values = coefficients(diver)
        # As plain Python, the functions of `motion` take anything that looks like a block.
        one_lane = SimpleNamespace(**{name: [value] for name, value in values.items()})
        self._block = cast(Block, one_lane)
        self._uses = extensions(values)
        self._suit_gas = diver.suit_gas

    def gas(self, seen_error: ArrayLike, seen_velocity: ArrayLike) -> Floats:
        """All the gas, in m3, given the state one delay earlier."""

        def in_compensator(error: float, velocity: float) -> float:
            wanted = motion.command(self._block, LANE, self._uses, error, velocity)
            return motion.within_capacity(self._block, LANE, wanted)

        held: Floats = np.vectorize(in_compensator, [float])(seen_error, seen_velocity)
        return self._suit_gas + held

    def acceleration(self, error: Floats, velocity: Floats | float, gas: Floats | float) -> Floats:
        """The acceleration in m/s2, downward positive. The arguments broadcast together."""
        return motion.acceleration(
            self._block, LANE, self._uses, error, cast(Floats, velocity), cast(Floats, gas)
        )
