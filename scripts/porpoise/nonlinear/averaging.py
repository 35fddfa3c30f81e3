"""The amplitude of porpoising near onset, in closed form.

Over a cycle of amplitude A and frequency omega, the quadratic drag c_2 |v| v takes as much energy
as a linear drag of (8 / 3 pi) c_2 omega A. The cycle grows until that has moved the critical delay
up to the diver's own, so A is proportional to the delay excess and not to its square root.
"""

import math

from porpoise.errors import NotApplicable
from porpoise.linear.hopf import hopf_onset
from porpoise.linear.quasipolynomial import evaluate
from porpoise.model import Diver


def amplitude_slope(diver: Diver) -> float:
    """The amplitude that is gained per second of delay beyond the critical one, in m/s."""
    theta, frequency = hopf_onset(diver.groups)
    if not diver.quadratic_drag:
        raise NotApplicable("there is no quadratic drag to limit the amplitude near onset")
    zeta = diver.damping_ratio
    mu = 1j * frequency  # the root at onset
    slope = evaluate(diver.groups._replace(theta=theta), mu).slope

    # How fast the root crosses the imaginary axis as zeta rises, and as theta does.
    growth_by_zeta = (-2 * mu / slope).real
    growth_by_theta = (mu * (1 - mu * mu - 2 * zeta * mu) / slope).real
    # The critical delay moves so that the two cancel.
    delay_per_drag = -growth_by_zeta / growth_by_theta / (2 * diver.stiffness)
    drag_per_amplitude = 8 / (3 * math.pi) * diver.quadratic_drag * frequency * diver.rate
    return float(1 / (delay_per_drag * drag_per_amplitude))
