"""Floquet multipliers of x'' = p x + q x' + r x(t - delay) + s x'(t - delay), for periodic p to s.

A basis of histories is carried through one period, a delay at a time, by Chebyshev collocation.
The multipliers are the eigenvalues of that map.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import BarycentricInterpolator

from porpoise.collocation.chebyshev import barycentric_weights, collocation


def multipliers(
    slopes: Callable[[NDArray[np.float64]], NDArray[np.float64]],
    delay: float,
    period: float,
    order: int = 64,
) -> NDArray[np.complex128]:
    """`slopes(times)` gives p, q, r and s as four rows."""
    nodes, derivative = collocation(delay, order)
    size, steps = nodes.size, math.ceil(period / delay)
    eye, joints = np.eye(2 * size), [size - 1, 2 * size - 1]
    latest = before = eye  # rows: x at the nodes, then x'; columns: the basis
    for step in range(1, steps + 1):
        p, q, r, s = slopes(step * delay + nodes)
        system = np.block([[derivative, -np.eye(size)], [-np.diag(p), derivative - np.diag(q)]])
        forcing = np.zeros_like(latest)
        forcing[size:] = r[:, None] * latest[:size] + s[:, None] * latest[size:]
        # The earliest node takes up where the last interval left off.
        system[joints], forcing[joints] = eye[joints], latest[[0, size]]
        before, latest = latest, np.linalg.solve(system, forcing)

    # The history at the period's end straddles the last two intervals.
    times = period - steps * delay + nodes
    late = (times >= -delay)[:, None]
    basis = BarycentricInterpolator(nodes, np.eye(size), wi=barycentric_weights(order))
    weights = basis(np.where(late[:, 0], times, times + delay))
    monodromy = np.kron(np.eye(2), late * weights) @ latest
    monodromy += np.kron(np.eye(2), ~late * weights) @ before
    return np.linalg.eigvals(monodromy).astype(complex)
