"""How a measure responds to one of a diver's parameters."""

from collections.abc import Callable

from porpoise.model import Diver, Divers


def semi_elasticity(
    measure: Callable[[Diver], float], diver: Diver, parameter: str, step: float
) -> float:
    """The change in a measure for each relative change in a parameter: d measure / d ln parameter.

    It is a central difference, with the parameter raised and lowered by the share `step`. As
    `Divers`, the two may lie just past the limit of being neutral, which does not bend the slope.
    """
    own = getattr(diver, parameter)
    above = measure(Divers.like(diver, **{parameter: own * (1 + step)}))
    below = measure(Divers.like(diver, **{parameter: own * (1 - step)}))
    return (above - below) / (2 * step)
