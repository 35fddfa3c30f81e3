"""Independent solvers, which the tests and the benchmark hold ours against."""

import numpy as np
import pytest
import symengine
from jitcdde import jitcdde, t, y


def jitcdde_solver(diver, breath=(0, 0), slope=0):
    """The equation written afresh from the paper, in depth and velocity."""
    rho, g, surface = 1025, 9.81, 101325

    def lift_per_gas(depth):
        ratio, index = surface / (surface + rho * g * depth), diver.polytropic_index
        at_target = diver.polytropic_reference == "target"
        start = surface / (surface + rho * g * diver.target_depth) if at_target else 1
        return rho * g * (ratio if index == 1 else start * (ratio / start) ** (1 / index))

    lag = diver.delay * symengine.exp(slope * (y(0) - diver.target_depth)) if slope else diver.delay
    error = y(0, t - lag) - diver.target_depth
    if band := diver.dead_band:
        error = symengine.Max(error - band, 0) + symengine.Min(error + band, 0)
    command = (
        diver.weight_excess / lift_per_gas(diver.target_depth)
        - diver.suit_gas
        + diver.proportional_gain * error
        + diver.derivative_gain * y(1, t - lag)
    )
    clamped = symengine.Min(symengine.Max(command, 0), diver.compensator_capacity)
    gas = diver.suit_gas + clamped + breath[0] * symengine.sin(2 * np.pi * breath[1] * t)
    force = (
        diver.weight_excess
        - gas * lift_per_gas(y(0))
        - diver.linear_drag * y(1)
        - rho * diver.drag_coefficient * diver.frontal_area * abs(y(1)) * y(1) / 2
    )
    return jitcdde(
        [y(1), force / diver.effective_mass],
        delays=[lag],
        max_delay=diver.delay * np.exp(10 * slope),
        verbose=False,
    )


def tdscontrol():
    return pytest.importorskip("tdscontrol", reason="tdscontrol has no wheel for this machine")


def tdscontrol_system(groups):
    zeta, kappa_p, kappa_d, theta = groups
    present = np.asfortranarray([[0.0, 1.0], [1.0, -2 * zeta]])
    delayed = np.asfortranarray([[0.0, 0.0], [-kappa_p, -kappa_d]])
    return tdscontrol().tds([present, delayed], [0.0, theta])


def tdscontrol_roots(groups, right_of):
    """Those with imaginary part >= 0, rightmost first."""
    distinct = []  # tdscontrol may list a root more than once
    for root in sorted(
        tdscontrol().roots(tdscontrol_system(groups), right_of), key=lambda r: -r.real
    ):
        if root.imag > -1e-9 and all(abs(root - other) > 1e-9 for other in distinct):
            distinct.append(root)
    return distinct
