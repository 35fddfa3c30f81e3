"""How a measure responds to one of a diver's parameters."""

from collections.abc import Callable
from dataclasses import replace

from porpoise.model import Diver


def semi_elasticity(
    measure: Callable[[Diver], float], diver: Diver, parameter: str, step: float
) -> float:
    """d measure / d ln parameter, by a central difference."""
    above, below = (
        measure(replace(diver, **{parameter: getattr(diver, parameter) * factor}))
        for factor in (1 + step, 1 - step)
    )
    return (above - below) / (2 * step)
