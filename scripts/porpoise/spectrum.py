"""Characteristic roots: Chebyshev collocation of the generator, corrected by Newton's method.

Collocation converges geometrically in its order. Roots are dimensionless; multiply by the diver's
`rate` for 1/s.
"""

import cmath
import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from porpoise.errors import ResolutionError, require
from porpoise.model import Groups

NEWTON_STEPS = 30
# Against the size of chi's terms, so a few roundings. A double root can meet this, though it
# could not meet a tolerance on Newton's step.
RESIDUAL_TOLERANCE = 1e-15
# An eigenvalue that Newton moves further than this, relative to its size, was not resolved.
CORRECTION_TOLERANCE = 1e-4


def characteristic(groups: Groups, mu: complex) -> complex:
    """chi(mu), which is zero at the roots."""
    zeta, kappa_p, kappa_d, theta = groups
    return mu * mu + 2 * zeta * mu - 1 + (kappa_p + kappa_d * mu) * cmath.exp(-mu * theta)


def rightmost_root(groups: Groups, order: int = 30) -> complex:
    """The root that decides stability, with imaginary part >= 0. Its real part is the abscissa."""
    return characteristic_roots(groups, 1, order)[0]


def characteristic_roots(groups: Groups, count: int, order: int = 30) -> list[complex]:
    """The `count` rightmost roots with imaginary part >= 0, rightmost first.

    Raises ResolutionError if collocation at this order does not resolve them all.
    """
    zeta, kappa_p, kappa_d, theta = map(float, groups)
    require(all(map(math.isfinite, groups)) and theta > 0, "groups", groups, "finite, theta > 0")
    require(1 <= count < order, "count", count, f"at least 1 and below the order, {order}")
    eigenvalues = np.linalg.eigvals(generator(zeta, kappa_p, kappa_d, theta, order))
    upper = eigenvalues[eigenvalues.imag >= 0]
    roots = []
    for eigenvalue in upper[np.argsort(-upper.real)[:count]]:
        root = _corrected(groups, complex(eigenvalue))
        if root is None:
            raise ResolutionError(
                f"collocation of order {order} does not resolve the root near {eigenvalue:.4g} "
                f"of {groups}; raise the order"
            )
        roots.append(complex(root.real, abs(root.imag)))
    return roots


def _corrected(groups: Groups, guess: complex) -> complex | None:
    """The root that Newton's method finds from `guess`, or None if there is none close by."""
    zeta, kappa_p, kappa_d, theta = groups
    mu = guess
    for _ in range(NEWTON_STEPS):
        try:
            delayed = cmath.exp(-mu * theta)
            residual = characteristic(groups, mu)
            control = (abs(kappa_p) + abs(kappa_d * mu)) * abs(delayed) * (1 + abs(mu * theta))
            if abs(residual) <= RESIDUAL_TOLERANCE * (abs(mu) ** 2 + abs(zeta * mu) + 1 + control):
                return mu
            slope = 2 * (mu + zeta) + (kappa_d - theta * (kappa_p + kappa_d * mu)) * delayed
            mu -= residual / slope
        except ArithmeticError:
            return None
        if abs(mu - guess) > CORRECTION_TOLERANCE * (1 + abs(guess)):
            return None
    return None


@njit(cache=True)
def generator(
    zeta: float, kappa_p: float, kappa_d: float, theta: float, order: int
) -> NDArray[np.float64]:
    """The generator on order + 1 Chebyshev nodes from 0 back to -theta, with x and x' at each."""
    matrix = np.zeros((2 * order + 2, 2 * order + 2))
    # The present obeys the linear delay equation.
    matrix[0, 1] = 1
    matrix[1, 0] = 1
    matrix[1, 1] = -2 * zeta
    matrix[1, 2 * order] = -kappa_p
    matrix[1, 2 * order + 1] = -kappa_d
    # The past is shifted, which is the barycentric derivative.
    nodes = np.empty(order + 1)
    weights = np.empty(order + 1)
    for j in range(order + 1):
        nodes[j] = theta / 2 * (math.cos(math.pi * j / order) - 1)
        weights[j] = (-1.0 if j % 2 else 1.0) * (0.5 if j == 0 or j == order else 1.0)
    for i in range(1, order + 1):
        for j in range(order + 1):
            if j != i:
                entry = weights[j] / weights[i] / (nodes[i] - nodes[j])
                for part in range(2):
                    matrix[2 * i + part, 2 * j + part] = entry
                    matrix[2 * i + part, 2 * i + part] -= entry
    return matrix
