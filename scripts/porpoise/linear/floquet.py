"""Floquet multipliers of x'' = p x + q x' + r x(t - delay) + s x'(t - delay).

The coefficients p, q, r and s are periodic. A basis of histories is carried through one period, a
delay at a time, by Chebyshev collocation. The multipliers are the eigenvalues of that map.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from porpoise.arrays import Complexes, Floats
from porpoise.linear.chebyshev import barycentric_weights, collocation


def multipliers(
    slopes: Callable[[Floats], Floats], delay: float, period: float, order: int = 64
) -> Complexes:
    """All the multipliers that this order gives. `slopes(times)` has p, q, r and s as four rows."""
    nodes, derivative = collocation(delay, order)
    size = nodes.size
    intervals = math.ceil(period / delay)

    # A history over one delay is a column: x at the nodes, newest first, and then x' at them.
    x_rows, velocity_rows = slice(None, size), slice(size, None)
    newest_rows = [0, size]
    oldest_rows = [size - 1, 2 * size - 1]
    identity = np.eye(2 * size)

    latest = identity
    before = identity
    for interval in range(1, intervals + 1):
        p, q, r, s = slopes(interval * delay + nodes)
        system = np.block([[derivative, -np.eye(size)], [-np.diag(p), derivative - np.diag(q)]])
        forcing = np.zeros_like(latest)
        forcing[velocity_rows] = r[:, None] * latest[x_rows] + s[:, None] * latest[velocity_rows]
        # The oldest node takes up where the last interval left off.
        system[oldest_rows] = identity[oldest_rows]
        forcing[oldest_rows] = latest[newest_rows]
        before = latest
        latest = np.linalg.solve(system, forcing)

    # The history at the period's end straddles the last two intervals, so interpolate in each.
    times = period - intervals * delay + nodes  # from the end of the latest interval
    in_latest = times >= -delay
    interpolate = BarycentricInterpolator(nodes, np.eye(size), wi=barycentric_weights(order))
    weights = interpolate(np.where(in_latest, times, times + delay))
    from_latest = np.where(in_latest[:, None], weights, 0.0)
    from_before = np.where(in_latest[:, None], 0.0, weights)
    monodromy = np.kron(np.eye(2), from_latest) @ latest + np.kron(np.eye(2), from_before) @ before
    return np.linalg.eigvals(monodromy).astype(complex)
