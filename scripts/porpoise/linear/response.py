"""How the linear closed loop answers a sine in the gas."""

import math

import numpy as np
from numpy.typing import ArrayLike

from porpoise.arrays import Complexes
from porpoise.errors import NotApplicable
from porpoise.linear.hopf import is_stable
from porpoise.linear.quasipolynomial import evaluate
from porpoise.model import Diver
from porpoise.validation.arguments import as_numbers

GRID_POINTS = 20_001  # in the search for a resonance, which may be narrow


def frequency_response(diver: Diver, frequencies: ArrayLike) -> Complexes:
    """Return a hovering diver's steady response to a small sine in the gas.

    Parameters
    ----------
    diver : Diver
        The diver.
    frequencies : array_like
        The frequencies, in Hz.

    Returns
    -------
    ndarray of complex
        The depth error per unit of gas, in m/m3, with its phase.

    Raises
    ------
    NotApplicable
        If the diver does not hover, and so has no steady response.
    InputError
        If the diver cannot be neutral at the target depth.
    """
    require_stable(diver)
    mu = 2j * math.pi * as_numbers("frequencies", frequencies) / diver.rate
    return np.asarray(-diver.authority / diver.stiffness / evaluate(diver.groups, mu).value)


def resonance(diver: Diver) -> float:
    """The frequency of the largest response, in Hz: that of the least |chi(i Omega)|."""
    require_stable(diver)
    groups = diver.groups

    # Beyond this, Omega^2 + 1 outweighs the controller by more than chi(0).
    highest = groups.kappa_d + math.sqrt(2 * groups.kappa_p)
    grid = np.linspace(0, highest, GRID_POINTS)
    least = np.abs(evaluate(groups, np.asarray(1j * grid)).value).argmin()
    if least == 0:
        raise NotApplicable("the response falls steadily with frequency, so it has no resonance")

    nearby = np.linspace(grid[least - 1], grid[least + 1], GRID_POINTS)
    chi = evaluate(groups, np.asarray(1j * nearby))
    rise = (1j * chi.slope * chi.value.conjugate()).real  # half the slope of |chi|^2
    omega = float(np.interp(0, rise, nearby))
    return omega * diver.rate / (2 * math.pi)


def require_stable(diver: Diver) -> None:
    """Refuse a diver whose small errors do not die away."""
    if not is_stable(diver.groups):
        raise NotApplicable("the diver does not hover, so has no steady linear response")
