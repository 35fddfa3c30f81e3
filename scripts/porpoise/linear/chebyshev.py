"""Polynomials through Chebyshev nodes over one delay."""

import numpy as np

from porpoise.arrays import Floats


def collocation(length: float, order: int) -> tuple[Floats, Floats]:
    """order + 1 nodes from 0 back to -length, and the matrix that differentiates on them."""
    nodes = length / 2 * (np.cos(np.pi * np.arange(order + 1) / order) - 1)
    weights = barycentric_weights(order)
    # The identity only avoids a division by 0. The diagonal is then set so that each row sums to
    # 0, as the slope of a constant must.
    differences = nodes[:, None] - nodes + np.eye(order + 1)
    derivative = weights / weights[:, None] / differences
    return nodes, derivative - np.diag(derivative.sum(axis=1))


def barycentric_weights(order: int) -> Floats:
    """The weights that interpolate through those nodes: 1 and -1 in turn, halved at both ends."""
    weights = (-1.0) ** np.arange(order + 1)
    weights[[0, -1]] /= 2
    return np.asarray(weights)
