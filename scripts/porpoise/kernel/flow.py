"""The equation of `motion` on NumPy arrays, for the methods that do not march through time."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from porpoise.kernel import motion
from porpoise.kernel.cases import coefficients, extensions
from porpoise.model import Diver


class Flow:
    """It knows no valves, which have a memory. The caller must see that they are not reached."""

    def __init__(self, diver: Diver) -> None:
        values = coefficients(diver)
        self._lane = SimpleNamespace(**{name: [value] for name, value in values.items()})
        self._uses, self._suit_gas = extensions(values), diver.suit_gas

    def gas(self, seen_error: Any, seen_velocity: Any) -> Any:
        """All the gas, in m3, given the state one delay earlier."""

        def held(error: float, velocity: float) -> Any:
            wanted = motion.command(self._lane, 0, self._uses, error, velocity)
            return motion.within_capacity(self._lane, 0, wanted)

        return self._suit_gas + np.vectorize(held, [float])(seen_error, seen_velocity)

    def acceleration(self, error: Any, velocity: Any, gas: Any) -> Any:
        """In m/s2, downward positive."""
        return motion.acceleration(self._lane, 0, self._uses, error, velocity, gas)
