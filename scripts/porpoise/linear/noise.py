"""How the linear closed loop answers white noise in the depth."""

import math

import numpy as np
from scipy.integrate import quad

from porpoise.linear.hopf import hopf_onset
from porpoise.linear.quasipolynomial import evaluate
from porpoise.linear.response import require_stable
from porpoise.model import Diver

OCTAVES = 8  # the spectrum's integral is split at each of so many octaves on each side of its peak


def autocovariance(diver: Diver, lag: float) -> float:
    """The depth's autocovariance at a lag in s, in m2, under random kicks to the depth.

    The kicks alone would raise the variance by 1 m2 each second.

    It is the cosine transform of the spectrum |(mu + 2 zeta + kappa_d exp(-mu theta)) / chi|^2.
    That has a long tail. So 1 / (1 + Omega^2), whose transform is known, is taken out of it, and
    what is left falls as the fourth power.
    """
    require_stable(diver)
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
