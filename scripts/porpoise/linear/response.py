"""How the linear closed loop answers a sine in the gas, and white noise in the depth."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.optimize import brentq

from porpoise.arrays import Complexes
from porpoise.errors import NotApplicable
from porpoise.linear.hopf import hopf_onset, is_stable
from porpoise.linear.quasipolynomial import evaluate
from porpoise.model import Diver
from porpoise.validation.arguments import as_numbers

GRID_POINTS = 20_001  # in the search for a resonance, which may be narrow
OCTAVES = 8  # the spectrum's integral is split at each of so many octaves on each side of its peak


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
    _require_stable(diver)
    mu = 2j * math.pi * as_numbers("frequencies", frequencies) / diver.rate
    return np.asarray(-diver.authority / diver.stiffness / evaluate(diver.groups, mu).value)


def resonance(diver: Diver) -> float:
    """The frequency of the largest response, in Hz: that of the least |chi(i Omega)|."""
    _require_stable(diver)
    groups = diver.groups

    def rise(omega: float) -> float:
        """Half the slope of |chi(i Omega)|^2."""
        chi = evaluate(groups, 1j * omega)
        return float((1j * chi.slope * chi.value.conjugate()).real)

    # Beyond this, Omega^2 + 1 outweighs the controller by more than chi(0).
    highest = groups.kappa_d + math.sqrt(2 * groups.kappa_p)
    grid = np.linspace(0, highest, GRID_POINTS)
    least = np.abs(evaluate(groups, np.asarray(1j * grid)).value).argmin()
    if least == 0:
        raise NotApplicable("the response falls steadily with frequency, so it has no resonance")
    omega = brentq(rise, grid[least - 1], grid[least + 1], xtol=1e-14)
    return omega * diver.rate / (2 * math.pi)


def autocovariance(diver: Diver, lag: float) -> float:
    """The depth's autocovariance at a lag in s, in m2, under random kicks to the depth.

    The kicks alone would raise the variance by 1 m2 each second.

    It is the cosine transform of the spectrum |(mu + 2 zeta + kappa_d exp(-mu theta)) / chi|^2.
    That has a long tail. So 1 / (1 + Omega^2), whose transform is known, is taken out of it, and
    what is left falls as the fourth power.
    """
    _require_stable(diver)
    groups = diver.groups
    shift = abs(lag) * diver.rate  # the lag, without dimension

    def remainder(omega: float) -> float:
        mu = 1j * omega
        numerator = mu + 2 * groups.zeta + groups.kappa_d * np.exp(-mu * groups.theta)
        spectrum = abs(numerator / evaluate(groups, mu).value) ** 2
        return float((spectrum - 1 / (1 + omega**2)) * math.cos(omega * shift))

    peak = hopf_onset(groups).frequency
    joints = [peak * 2.0**octave for octave in range(-OCTAVES, OCTAVES + 1)]
    integral, _ = quad(remainder, 0, 2 * joints[-1], points=joints, epsabs=1e-8, limit=2000)
    known_part = math.exp(-shift) / 2
    return (integral / math.pi + known_part) / diver.rate


def _require_stable(diver: Diver) -> None:
    if not is_stable(diver.groups):
        raise NotApplicable("the diver does not hover, so has no steady linear response")
