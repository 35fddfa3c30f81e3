"""The equation of `motion` on NumPy arrays, for the methods that do not march through time."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from porpoise import motion
from porpoise.cases import coefficients
from porpoise.model import Diver


class Flow:
    def __init__(self, diver: Diver) -> None:
        self._lane = SimpleNamespace(**{name: [v] for name, v in coefficients(diver).items()})

    def gas(self, seen_error: Any, seen_velocity: Any) -> Any:
        """All the gas, in m3, given the state one delay earlier."""
        carried = np.vectorize(motion.carried_gas, [float], excluded={0})
        return carried(self._lane, 0, seen_error, seen_velocity)

    def acceleration(self, error: Any, velocity: Any, gas: Any) -> Any:
        """In m/s2, downward positive."""
        return motion.acceleration(self._lane, 0, error, velocity, gas)
