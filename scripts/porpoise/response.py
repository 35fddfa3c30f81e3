"""How the linear closed loop answers a sine in the gas, and white noise in the depth."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import quad
from scipy.optimize import brentq

from porpoise.errors import NotApplicable
from porpoise.hopf import hopf_onset, is_stable
from porpoise.model import Diver
from porpoise.quasipolynomial import evaluate
from porpoise.validation.arguments import as_numbers


def frequency_response(diver: Diver, frequencies: ArrayLike) -> NDArray[np.complex128]:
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
    """
    _require_stable(diver)
    mu = 2j * math.pi * as_numbers("frequencies", frequencies) / diver.rate
    return np.asarray(-diver.authority / diver.stiffness / evaluate(diver.groups, mu)[0])


def resonance(diver: Diver) -> float:
    """The frequency of the largest response, in Hz: that of the least |chi(i Omega)|."""
    _require_stable(diver)
    groups = diver.groups

    def rise(omega: float) -> float:
        value, slope, _ = evaluate(groups, 1j * omega)
        return float((1j * slope * value.conjugate()).real)

    # Beyond this, Omega^2 + 1 outweighs the controller by more than chi(0).
    grid = np.linspace(0, groups.kappa_d + math.sqrt(2 * groups.kappa_p), 20_001)
    if not (least := np.abs(evaluate(groups, 1j * grid)[0]).argmin()):
        raise NotApplicable("the response falls steadily with frequency, so it has no resonance")
    return brentq(rise, grid[least - 1], grid[least + 1], xtol=1e-14) * diver.rate / (2 * math.pi)


def autocovariance(diver: Diver, lag: float) -> float:
    """The depth's autocovariance, in m2, under kicks that would alone spread it by 1 m2/s.

    It is the cosine transform of the spectrum |(mu + 2 zeta + kappa_d exp(-mu theta)) / chi|^2.
    """
    _require_stable(diver)
    zeta, _, kappa_d, theta = groups = diver.groups
    shift, peak = abs(lag) * diver.rate, hopf_onset(groups).frequency

    # Less 1 / (1 + Omega^2), whose transform is known, the tail falls as the fourth power.
    def surplus(omega: float) -> float:
        mu = 1j * omega
        gain = (mu + 2 * zeta + kappa_d * np.exp(-mu * theta)) / evaluate(groups, mu)[0]
        return float((abs(gain) ** 2 - 1 / (1 + omega**2)) * math.cos(omega * shift))

    joints = [peak * 2.0**power for power in range(-8, 9)]
    integral = quad(surplus, 0, 2 * joints[-1], points=joints, epsabs=1e-8, limit=2000)[0]
    return (integral / math.pi + math.exp(-shift) / 2) / diver.rate


def _require_stable(diver: Diver) -> None:
    if not is_stable(diver.groups):
        raise NotApplicable("the diver does not hover, so has no steady linear response")
