"""The equation of motion, and the compiled loops that step it: delay-aligned RK4, fourth order.

The two share a file because Numba's cache misses an edit to a callee in another file.
`integrator` is the checked interface to this module.
"""

import math
from typing import Any, TypeAlias

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

DIVER_FIELDS = (
    "effective_mass",
    "weight_excess",
    "target_head",
    "linear_drag",
    "quadratic_drag",
    "suit_gas",
    "neutral_gas",
    "proportional_gain",
    "derivative_gain",
    "compensator_capacity",
)
RUN_FIELDS = (
    "surface_pressure",
    "breathing_volume",
    "breathing_frequency",
    "initial_error",
    "initial_velocity",
    "min_error",
    "max_error",
    "step",
)
# All that one run depends on. The runs of an ensemble may differ in any field.
CASE = np.dtype([*((name, "f8") for name in DIVER_FIELDS + RUN_FIELDS), ("steps", "i8")])
Case: TypeAlias = Any  # one record of that type
Floats: TypeAlias = NDArray[np.float64]

COMPLETED, SURFACED, SANK, UNSTABLE = range(4)
RK4_STABILITY_LIMIT = 2.785  # on step x decay rate


@register_jitable
def carried_gas(case: Case, time: float, seen_error: float, seen_velocity: float) -> float:
    """All the gas at `time`, referred to the surface, given the state one delay earlier."""
    command = (
        case.neutral_gas
        + case.proportional_gain * seen_error
        + case.derivative_gain * seen_velocity
    )
    gas: float = case.suit_gas + min(max(command, 0.0), case.compensator_capacity)
    if case.breathing_volume:
        gas += case.breathing_volume * math.sin(2 * math.pi * case.breathing_frequency * time)
    return gas


@register_jitable
def acceleration(case: Case, error: Any, velocity: Any, gas: float) -> Any:
    """Newton's second law, downward positive. From Python it also takes arrays."""
    lift = gas * case.surface_pressure / (case.target_head + error)  # rho g G P0 / P(z)
    drag = (case.linear_drag + case.quadratic_drag * abs(velocity)) * velocity
    return (case.weight_excess - lift - drag) / case.effective_mass


@njit(cache=True, error_model="numpy")
def integrate(
    case: Case, m: int, kicks: Floats, x: Floats, v: Floats, a: Floats
) -> tuple[int, int]:
    """Fill x, v and a with error, velocity and acceleration; return the last node and the outcome.

    The delay is m steps. kicks[i] is added to the error after step i, unless `kicks` is empty.
    """
    h = case.step
    x[0], v[0] = case.initial_error, case.initial_velocity
    a[0] = acceleration(case, x[0], v[0], carried_gas(case, 0.0, x[0], v[0]))
    if x[0] <= case.min_error:
        return 0, SURFACED

    for i in range(case.steps):
        j = i - m
        if j < 0:
            # The history is constant. On its last interval too, the slope of velocity is the
            # history's zero: a[0] is the slope after t = 0, and would cost two orders.
            mid_x, mid_v, end_x, end_v = x[0], v[0], x[0], v[0]
        else:
            end_x, end_v = x[j + 1], v[j + 1]
            mid_x = (x[j] + end_x) / 2 + h / 8 * (v[j] - end_v)  # cubic Hermite
            mid_v = (v[j] + end_v) / 2 + h / 8 * (a[j] - a[j + 1])
        mid_gas = carried_gas(case, (i + 0.5) * h, mid_x, mid_v)
        end_gas = carried_gas(case, (i + 1) * h, end_x, end_v)

        v2 = v[i] + h / 2 * a[i]
        a2 = acceleration(case, x[i] + h / 2 * v[i], v2, mid_gas)
        v3 = v[i] + h / 2 * a2
        a3 = acceleration(case, x[i] + h / 2 * v2, v3, mid_gas)
        v4 = v[i] + h * a3
        a4 = acceleration(case, x[i] + h * v3, v4, end_gas)
        error = x[i] + h / 6 * (v[i] + 2 * v2 + 2 * v3 + v4)
        velocity = v[i] + h / 6 * (a[i] + 2 * a2 + 2 * a3 + a4)
        if kicks.size:
            error += kicks[i]
        x[i + 1], v[i + 1] = error, velocity
        a[i + 1] = acceleration(case, error, velocity, end_gas)

        # A numerical blow-up would cross a depth limit while still finite, and pass for an escape.
        damping = case.linear_drag + 2 * case.quadratic_drag * max(abs(velocity), abs(v[i]))
        resolved = h * damping < RK4_STABILITY_LIMIT * case.effective_mass
        if not (resolved and error > -case.target_head and math.isfinite(a[i + 1])):
            return i + 1, UNSTABLE
        if error <= case.min_error:
            return i + 1, SURFACED
        if error > case.max_error:
            return i + 1, SANK
    return case.steps, COMPLETED


@njit(cache=True, error_model="numpy")
def integrate_many(
    cases: NDArray[Any], m: int, transient: float, longest: int
) -> tuple[NDArray[np.int64], NDArray[np.int64], Floats, Floats]:
    """Each case's outcome, last node, final error, and peak-to-peak after the transient."""
    outcome, last = np.empty(cases.size, np.int64), np.empty(cases.size, np.int64)
    final_error, peak_to_peak = np.empty(cases.size), np.empty(cases.size)
    x, v, a = np.empty(longest + 1), np.empty(longest + 1), np.empty(longest + 1)
    no_kicks = np.empty(0)
    for k in range(cases.size):
        last[k], outcome[k] = integrate(cases[k], m, no_kicks, x, v, a)
        final_error[k] = low = high = x[last[k]]
        for i in range(int(transient * (last[k] + 1)), last[k]):
            low, high = min(low, x[i]), max(high, x[i])
        peak_to_peak[k] = high - low if outcome[k] == COMPLETED else np.nan
    return outcome, last, final_error, peak_to_peak
