"""Polynomials through Chebyshev nodes over one delay."""

import numpy as np
from numpy.typing import NDArray


def collocation(length: float, order: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """order + 1 nodes from 0 back to -length, and the matrix that differentiates on them."""
    nodes = length / 2 * (np.cos(np.pi * np.arange(order + 1) / order) - 1)
    weights = barycentric_weights(order)
    derivative = weights / weights[:, None] / (nodes[:, None] - nodes + np.eye(order + 1))
    return nodes, derivative - np.diag(derivative.sum(axis=1))


def barycentric_weights(order: int) -> NDArray[np.float64]:
    index = np.arange(order + 1)
    return np.asarray((-1.0) ** index * np.where(index % order, 1, 0.5))
