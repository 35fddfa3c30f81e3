"""How a measure responds to one of a diver's parameters."""

from collections.abc import Callable
from dataclasses import replace

from porpoise.model import Diver


def semi_elasticity(
    measure: Callable[[Diver], float], diver: Diver, parameter: str, step: float
) -> float:
    """The change in a measure for each relative change in a parameter: d measure / d ln parameter.

    It is a central difference, with the parameter raised and lowered by the share `step`.
    """
    own = getattr(diver, parameter)
    above = measure(replace(diver, **{parameter: own * (1 + step)}))
    below = measure(replace(diver, **{parameter: own * (1 - step)}))
    return (above - below) / (2 * step)
